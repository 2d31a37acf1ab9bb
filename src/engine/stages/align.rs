//! Each loudspeaker's delay and level.

use super::{Context, Stage};
use crate::dsp::{FractionalDelay, Ramp};
use crate::engine::Plan;
use crate::engine::bus::Bus;
use crate::engine::plan::Monitor;
use crate::layout::{Speaker, SpeakerSet};

pub(in crate::engine) struct Aligner {
    sample_rate: f64,
    is_fixed: bool,
    delays: [FractionalDelay; Speaker::COUNT],
    gains: [Ramp; Speaker::COUNT],
    /// The feeds whose past is being kept, so that a new delay has something to play at once.
    running: SpeakerSet,
}

impl Aligner {
    pub(in crate::engine) fn new(Context { sample_rate, is_fixed, .. }: Context) -> Aligner {
        let longest = Plan::longest_delay_seconds() * sample_rate;
        Aligner {
            sample_rate,
            is_fixed,
            delays: std::array::from_fn(|_| FractionalDelay::new(sample_rate, longest)),
            gains: [Ramp::new(sample_rate, 1.0); Speaker::COUNT],
            running: SpeakerSet::EMPTY,
        }
    }

    pub(in crate::engine) fn set_target(&mut self, monitor: &Monitor) {
        for speaker in Speaker::ALL {
            let index = speaker as usize;
            self.delays[index].set_target(monitor.delays_seconds[index] * self.sample_rate);
            self.gains[index].set_target(monitor.trims[index] * monitor.level);
            if !self.running.contains(speaker) {
                self.delays[index].finish();
                self.gains[index].finish();
            }
        }
    }

    pub(in crate::engine) fn process(&mut self, feeds: &mut Bus) {
        self.running = self.running.union(feeds.live);
        for speaker in self.running.iter() {
            let samples = feeds.row_mut(speaker);
            let delay = &mut self.delays[speaker as usize];
            if !(self.is_fixed && delay.is_none()) {
                delay.process(samples);
            }
            self.gains[speaker as usize].apply(samples);
        }
    }
}

impl Stage for Aligner {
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
