//! One head's virtual loudspeakers.

use arrayvec::ArrayVec;

use crate::dsp::{Convolver, Ramp, Row, SILENCE};
use crate::engine::bus::Bus;
use crate::engine::stage::{Context, Stateful};
use crate::layout::{Layout, SpeakerSet};
use crate::monitor_set::{DIRECTIONS, HeadFilters, direction_of, speaker_at};

/// It is the inputs that fade, so a head that is left rings out, and one that joins has no past.
pub(in crate::engine) struct VirtualSpeakers {
    convolver: Convolver,
    gains: [Ramp; DIRECTIONS],
    faded: Box<[Row]>,
    is_running: bool,
    pub(super) seconds: f64,
}

impl VirtualSpeakers {
    pub(in crate::engine) fn new(context: Context, filters: HeadFilters) -> Box<VirtualSpeakers> {
        Box::new(VirtualSpeakers {
            convolver: Convolver::new(context.simd, filters.responses),
            gains: [Ramp::new(context.sample_rate, 0.0); DIRECTIONS],
            faded: vec![SILENCE; DIRECTIONS].into(),
            is_running: false,
            seconds: filters.seconds,
        })
    }

    /// `None` fades it out. Speakers that `layout` lacks stay open, since an earlier stage fades them.
    pub(super) fn set_target(&mut self, layout: Option<Layout>) {
        self.is_running |= layout.is_some();
        if self.is_running {
            for (direction, gain) in self.gains.iter_mut().enumerate() {
                let speaker = speaker_at(direction);
                let is_open = |layout| direction_of(&layout, speaker) == direction;
                gain.set_target(
                    (SpeakerSet::MAINS.contains(speaker) && layout.is_some_and(is_open)).into(),
                );
            }
        }
    }

    pub(super) fn is_running(&self) -> bool {
        self.is_running
    }

    /// Adds all of `input` but the LFE to `ears`.
    pub(super) fn add(&mut self, input: &Bus, ears: [&mut [f64]; 2]) {
        if !self.is_running {
            return;
        }
        let mut inputs = ArrayVec::<(usize, &[f64]), DIRECTIONS>::new();
        for (direction, (gain, faded)) in self.gains.iter_mut().zip(&mut self.faded).enumerate() {
            let speaker = speaker_at(direction);
            if !input.live.contains(speaker) || gain.rests_at(0.0) {
                gain.skip(input.frames);
            } else if gain.is_moving() {
                let faded = &mut faded[..input.frames];
                faded.copy_from_slice(input.row(speaker));
                gain.apply(faded);
                inputs.push((direction, faded));
            } else {
                inputs.push((direction, input.row(speaker)));
            }
        }
        self.convolver.process(&inputs, ears);
    }
}

impl Stateful for VirtualSpeakers {
    fn restart(&mut self) {
        if self.is_running {
            self.gains.iter_mut().for_each(Ramp::finish);
            self.convolver.clear();
            self.tick();
        }
    }

    fn tick(&mut self) {
        let is_closed = || self.gains.iter().all(|gain| gain.rests_at(0.0));
        if self.is_running && is_closed() && self.convolver.is_silent() {
            self.convolver.clear();
            self.is_running = false;
        }
    }
}
