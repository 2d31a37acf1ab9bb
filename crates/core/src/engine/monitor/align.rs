//! Each loudspeaker's delay and level.

use crate::dsp::{Course, FractionalDelay, Ramp};
use crate::engine::bus::{BusId, Buses};
use crate::engine::plan::Mode;
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful, Tail};
use crate::layout::{Speaker, SpeakerSet};

pub(in crate::engine) struct Aligner {
    sample_rate: f64,
    /// Whether a delay can still be set, so that even an undelayed feed must keep its past.
    can_change: bool,
    delays: [FractionalDelay; Speaker::COUNT],
    gains: [Ramp; Speaker::COUNT],
    course: Box<Course>,
    /// The feeds whose past is being kept, so that a new delay has something to play at once.
    running: SpeakerSet,
}

impl Stage for Aligner {
    fn new(Context { sample_rate, .. }: Context) -> Aligner {
        let longest = Plan::longest_delay_seconds() * sample_rate;
        Aligner {
            sample_rate,
            can_change: true,
            delays: std::array::from_fn(|_| FractionalDelay::new(sample_rate, longest)),
            gains: [Ramp::new(sample_rate, 1.0); Speaker::COUNT],
            course: Box::new(Course::NONE),
            running: SpeakerSet::EMPTY,
        }
    }

    fn set_target(&mut self, Plan { monitor, mode, .. }: &Plan) {
        self.can_change = *mode != Mode::File;
        for speaker in Speaker::ALL {
            let index = speaker as usize;
            self.delays[index].set_target(monitor.delays_seconds[index] * self.sample_rate);
            self.gains[index].set_target(monitor.trims[index] * monitor.level_of(speaker));
            if !self.running.contains(speaker) {
                self.delays[index].finish();
                self.gains[index].finish();
            }
        }
    }

    #[inline]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        let feeds = &mut buses[input];
        self.running = self.running.union(feeds.live);
        for speaker in self.running.iter() {
            let samples = feeds.row_mut(speaker);
            let delay = &mut self.delays[speaker as usize];
            if self.can_change || !delay.is_none() {
                delay.process(samples);
            }
            self.gains[speaker as usize].apply_along(&mut self.course, samples);
        }
        input
    }

    fn tail(&self, plan: &Plan) -> Tail {
        Tail { delay_s: plan.monitor.delays_seconds.into_iter().fold(0.0, f64::max), ..Tail::NONE }
    }
}

impl Stateful for Aligner {
    fn restart(&mut self) {
        for speaker in std::mem::take(&mut self.running).iter() {
            self.delays[speaker as usize].finish();
            self.delays[speaker as usize].clear();
            self.gains[speaker as usize].finish();
        }
    }

    fn tick(&mut self) {
        self.running.iter().for_each(|speaker| self.delays[speaker as usize].tick());
    }
}
