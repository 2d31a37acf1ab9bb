//! Bass management. BS.775-4, Annex 7.
//!
//! There is one section for each distinct crossover frequency, in series. A section gives every
//! channel its all-pass, then moves the low band of its small loudspeakers to those that take it.
//! Moving loses nothing, so the feeds always add up to an all-pass of the inputs.
//! Each slope has sections of its own, so that one fades out while another fades in.

use arrayvec::ArrayVec;

use super::sub_meter::SubMeter;
use crate::dsp::Crossover;
use crate::engine::bus::SpeakerCrossover;
use crate::engine::bus::{BusId, Buses};
use crate::engine::parts::Mixer;
use crate::engine::plan::{Monitor, Plan};
use crate::engine::stage::{Context, Stage, Stateful, Tail};
use crate::engine::status::Status;
use crate::layout::{Group, SpeakerSet};
use crate::matrix::Term;
use crate::settings::{Choice, CrossoverSlope};

const SECTIONS: usize = Group::ALL.len();

struct Section {
    crossover: Box<SpeakerCrossover>,
    /// The same for the LFE alone, for the meter.
    lfe_crossover: Box<Crossover<1>>,
    hz: Option<f64>,
    small: SpeakerSet,
    moves: Mixer,
    ringing: SpeakerSet,
}

pub(in crate::engine) struct BassManager {
    context: Context,
    /// [`SECTIONS`] for each slope, in list order.
    sections: Vec<Section>,
    /// Those whose crossover is not idle.
    running: ArrayVec<usize, { SECTIONS * CrossoverSlope::NAMES.len() }>,
    pub(in crate::engine) meter: SubMeter,
}

impl Stage for BassManager {
    fn new(context: Context) -> BassManager {
        let section = |slope: CrossoverSlope| Section {
            crossover: SpeakerCrossover::new(context.sample_rate, slope.order()),
            lfe_crossover: Crossover::new(context.sample_rate, slope.order()),
            hz: None,
            small: SpeakerSet::EMPTY,
            moves: Mixer::new(context),
            ringing: SpeakerSet::EMPTY,
        };
        let sections = CrossoverSlope::all().flat_map(|slope| [slope; SECTIONS]).map(section);
        let meter = SubMeter::new(context);
        BassManager { context, sections: sections.collect(), running: ArrayVec::new(), meter }
    }

    fn set_target(&mut self, plan: &Plan) {
        self.assign_sections(&plan.monitor);
        self.meter.set_target(plan);
    }

    #[inline]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        let [feeds, lows] = buses.get([input, BusId::Scratch]);
        if self.running.is_empty() {
            self.meter.take_lfe(feeds);
        }
        for (index, &place) in self.running.iter().enumerate() {
            let section = &mut self.sections[place];
            section.ringing = section.ringing.union(feeds.live);
            feeds.split(&mut section.crossover, self.context.simd, section.ringing, lows);
            match index {
                0 => self.meter.take_lfe(feeds),
                _ => self.meter.follow(&mut section.lfe_crossover, feeds.frames),
            }
            section.moves.add(lows, feeds);
        }
        self.meter.measure(feeds);
        input
    }

    /// First forgets which section had which frequency, since their order shows in the last bit.
    fn start(&mut self, plan: &Plan) {
        for monitor in [&Monitor::SILENT, &plan.monitor] {
            self.assign_sections(monitor);
            self.restart();
        }
        self.meter.set_target(plan);
    }

    fn tail(&self, plan: &Plan) -> Tail {
        if plan.monitor.crossovers.iter().any(Option::is_some) { Tail::FILTER } else { Tail::NONE }
    }

    #[inline]
    fn report(&self, status: &mut Status) {
        [status.sub_lfe_peak, status.sub_redirected_peak] = self.meter.peaks;
    }
}

impl BassManager {
    fn assign_sections(&mut self, monitor: &Monitor) {
        for (slope, sections) in CrossoverSlope::all().zip(self.sections.chunks_mut(SECTIONS)) {
            if slope == monitor.slope {
                Self::assign(sections, monitor);
            } else if sections.iter().any(|section| section.hz.is_some()) {
                Self::assign(sections, &Monitor::SILENT);
            }
        }
        self.list_running();
    }

    fn list_running(&mut self) {
        let places = 0..self.sections.len();
        self.running = places.filter(|&place| !self.sections[place].crossover.is_idle()).collect();
    }

    fn assign(sections: &mut [Section], monitor: &Monitor) {
        let small_at = |hz| -> SpeakerSet {
            let small = SpeakerSet::ALL
                .iter()
                .filter(|&speaker| monitor.crossovers[speaker as usize] == Some(hz));
            small.collect()
        };
        // A frequency stays in its section if it can; else it glides with its loudspeakers.
        type Suits<'a> = &'a dyn Fn(&Section, f64) -> bool;
        let preferences: [Suits; 4] = [
            &|section, hz| section.hz == Some(hz),
            &|section, hz| !section.small.intersection(small_at(hz)).is_empty(),
            &|section, _| section.crossover.is_idle(),
            &|_, _| true,
        ];
        let mut chosen = [None; SECTIONS];
        for suits in preferences {
            for &hz in monitor.crossovers.iter().flatten() {
                let mut sections = sections.iter().zip(&chosen);
                let free =
                    sections.position(|(section, taken)| taken.is_none() && suits(section, hz));
                if let Some(index) = free.filter(|_| !chosen.contains(&Some(hz))) {
                    chosen[index] = Some(hz);
                }
            }
        }

        for (section, hz) in sections.iter_mut().zip(chosen) {
            if hz.is_none() && section.hz.is_none() {
                continue;
            }
            section.hz = hz;
            section.small = hz.map_or(SpeakerSet::EMPTY, small_at);
            section.crossover.set_target(hz);
            section.lfe_crossover.set_target(hz);
            let given = monitor.bass.terms().filter(|term| section.small.contains(term.from));
            section.moves.set_target(
                given.chain(section.small.iter().map(|small| Term::direct(small, small, -1.0))),
            );
        }
    }
}

impl Stateful for BassManager {
    fn restart(&mut self) {
        for section in &mut self.sections {
            section.crossover.restart();
            section.lfe_crossover.restart();
            section.moves.restart();
            section.ringing = SpeakerSet::EMPTY;
        }
        self.list_running();
        self.meter.restart();
    }

    fn tick(&mut self) {
        self.running.retain(|&mut place| {
            let section = &mut self.sections[place];
            section.crossover.tick();
            section.lfe_crossover.tick();
            section.moves.tick();
            !section.crossover.is_idle()
        });
        self.meter.tick();
    }
}
