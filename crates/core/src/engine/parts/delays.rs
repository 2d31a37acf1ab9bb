//! Delays channels alike, to keep them in time with a stage that has latency.

use crate::dsp::Delay;
use crate::engine::bus::Bus;
use crate::engine::stage::Stateful;
use crate::layout::{Speaker, SpeakerSet};

pub(in crate::engine) struct Delays {
    lines: [Delay; Speaker::COUNT],
    length: usize,
    running: SpeakerSet,
}

impl Delays {
    pub(in crate::engine) fn new(longest: usize) -> Delays {
        Delays {
            lines: std::array::from_fn(|_| Delay::new(longest)),
            length: 0,
            running: SpeakerSet::EMPTY,
        }
    }

    pub(in crate::engine) fn set_target(&mut self, length: usize) {
        if length != self.length {
            self.length = length;
            self.restart();
        }
    }

    #[inline]
    pub(in crate::engine) fn is_active(&self) -> bool {
        self.length > 0
    }

    /// Delays those of `speakers` that have carried anything.
    pub(in crate::engine) fn process(&mut self, bus: &mut Bus, speakers: SpeakerSet) {
        if !self.is_active() {
            return;
        }
        for speaker in bus.live.intersection(speakers).minus(self.running).iter() {
            self.lines[speaker as usize].restart(self.length);
            self.running.insert(speaker);
        }
        for speaker in self.running.iter() {
            self.lines[speaker as usize].process(bus.row_mut(speaker));
        }
    }
}

impl Stateful for Delays {
    fn restart(&mut self) {
        self.running = SpeakerSet::EMPTY;
    }
}
