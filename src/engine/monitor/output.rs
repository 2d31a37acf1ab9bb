//! Places the feeds on the output, or passes the input there while bypassed.

use crate::engine::bus::{BusId, Buses};
use crate::engine::parts::{Converter, Delays, Mixer, passing_all_but};
use crate::engine::plan::Plan;
use crate::engine::programme::ProgrammeChain;
use crate::engine::stage::{Context, Stage, Stateful, Tail};
use crate::layout::SpeakerSet;
use crate::matrix::Matrix;
use crate::settings::{LfeFilter, Overload, Settings};

pub(in crate::engine) struct OutputStage {
    sample_rate: f64,
    placement: Converter,
    /// Keeps the bypassed input as late as the host expects it.
    bypass_delay: Delays,
    bypass: Mixer,
}

impl Stage for OutputStage {
    fn new(context: Context) -> OutputStage {
        let mut slowest = Settings::default();
        slowest.choose(LfeFilter::Linear);
        slowest.choose(Overload::Limit);
        OutputStage {
            sample_rate: context.sample_rate,
            placement: Converter::new(context),
            bypass_delay: Delays::new(ProgrammeChain::latency(&slowest, context.sample_rate)),
            bypass: Mixer::new(context),
        }
    }

    fn set_target(&mut self, plan: &Plan) {
        let bypass = plan.bypass();
        let is_bypassed = bypass != Matrix::ZERO;
        let unplaced = passing_all_but(plan.feeds).filter(|_| !is_bypassed);
        self.placement.set_target(plan.monitor.placement.terms().chain(unplaced));
        self.bypass_delay.set_target(ProgrammeChain::latency(&plan.settings, self.sample_rate));
        self.bypass.set_target(bypass.terms());
    }

    fn process(&mut self, buses: &mut Buses, feeds: BusId) -> BusId {
        buses.feeds = feeds;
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
