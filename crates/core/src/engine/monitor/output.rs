//! Places the feeds on the output, or passes the input there while bypassed.

use crate::dsp::Ramp;
use crate::engine::bus::{BusId, Buses};
use crate::engine::parts::{Converter, Delays, Mixer, passing_all_but};
use crate::engine::plan::{Connection, Plan};
use crate::engine::programme::ProgrammeChain;
use crate::engine::stage::{Context, Stage, Stateful, Tail};
use crate::layout::SpeakerSet;
use crate::matrix::Matrix;
use crate::settings::{LfeFilter, Overload, Settings};

/// A change of set breaks before it makes. In a crossfade, each set's loudspeakers would get a
/// share of the other's level and EQ.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Open,
    /// The outputs fade out, and the monitor chain keeps its targets.
    Closing,
    /// The chain fades to its new targets, unheard.
    Closed,
}

pub(in crate::engine) struct OutputStage {
    sample_rate: f64,
    connection: Connection,
    phase: Phase,
    /// Moves for as long as the fades of this phase do.
    fades: Ramp,
    placement: Converter,
    /// Keeps the bypassed input as late as the host expects it.
    bypass_delay: Delays,
    bypass: Mixer,
}

impl OutputStage {
    /// Whether the monitor chain can take up `plan` now. If not, the outputs are fading out for it.
    pub(in crate::engine) fn admits(&mut self, plan: &Plan) -> bool {
        if self.phase == Phase::Open && plan.monitor.connection() != self.connection {
            self.phase = Phase::Closing;
            self.placement.set_target(std::iter::empty());
            self.fades.rise();
        }
        self.phase != Phase::Closing
    }

    /// Ends a phase whose fades are over. If it does, the monitor chain needs its targets again.
    pub(in crate::engine) fn advance(&mut self) -> bool {
        if self.phase == Phase::Open || self.fades.is_moving() {
            return false;
        }
        self.phase = if self.phase == Phase::Closing { Phase::Closed } else { Phase::Open };
        true
    }
}

impl Stage for OutputStage {
    fn new(context: Context) -> OutputStage {
        let mut slowest = Settings::default();
        slowest.choose(LfeFilter::Linear);
        slowest.choose(Overload::Limit);
        OutputStage {
            sample_rate: context.sample_rate,
            connection: Connection::default(),
            phase: Phase::Open,
            fades: Ramp::new(context.sample_rate, 1.0),
            placement: Converter::new(context),
            bypass_delay: Delays::new(ProgrammeChain::latency(&slowest, context.sample_rate)),
            bypass: Mixer::new(context),
        }
    }

    fn set_target(&mut self, plan: &Plan) {
        let bypass = plan.bypass();
        let is_bypassed = bypass != Matrix::ZERO;
        let unplaced = passing_all_but(plan.feeds).filter(|_| !is_bypassed);
        let is_open = self.phase == Phase::Open;
        let terms = plan.monitor.placement.terms().chain(unplaced);
        self.placement.set_target(terms.filter(|_| is_open));
        let connection = plan.monitor.connection();
        if std::mem::replace(&mut self.connection, connection) != connection && !is_open {
            self.fades.rise();
        }
        self.bypass_delay.set_target(ProgrammeChain::latency(&plan.settings, self.sample_rate));
        self.bypass.set_target(bypass.terms());
    }

    #[inline]
    fn process(&mut self, buses: &mut Buses, feeds: BusId) -> BusId {
        buses.feeds = feeds;
        self.fades.skip(buses[feeds].frames);
        let placed = self.placement.convert(buses, feeds, BusId::Output);
        let mut untouched = BusId::Input;
        if self.bypass_delay.is_active() {
            untouched = buses.copy(BusId::Input, BusId::Scratch);
            self.bypass_delay.process(&mut buses[untouched], SpeakerSet::ALL);
        }
        if self.bypass.is_silent() {
            return placed;
        }
        buses.copy(placed, BusId::Output);
        let [untouched, output] = buses.get([untouched, BusId::Output]);
        self.bypass.add(untouched, output);
        BusId::Output
    }

    fn start(&mut self, plan: &Plan) {
        self.phase = Phase::Open;
        self.set_target(plan);
        self.restart();
    }

    fn tail(&self, plan: &Plan) -> Tail {
        Converter::tail(&plan.monitor.placement)
    }
}

impl Stateful for OutputStage {
    fn restart(&mut self) {
        self.placement.restart();
        self.bypass_delay.restart();
        self.bypass.restart();
    }

    fn tick(&mut self) {
        self.placement.tick();
        self.bypass.tick();
    }
}
