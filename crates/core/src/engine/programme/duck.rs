//! Lowers the programme while an audio description speaks.

use crate::dsp::{Ramp, SILENCE, db_to_gain, flush};
use crate::engine::bus::Bus;
use crate::engine::stage::{Context, Stateful};

/// The mean square of −50 dBFS: above a booth's noise, and well below speech.
const SPEECH_POWER: f64 = 1e-5;
const DETECTOR_SECONDS: f64 = 0.01;
const DOWN_SECONDS: f64 = 0.06;
/// Longer than the gaps between words and phrases.
const HOLD_SECONDS: f64 = 0.7;
const UP_SECONDS: f64 = 0.5;

pub(super) struct Ducker {
    sample_rate: f64,
    /// The gain when fully ducked.
    floor: Ramp,
    power: f64,
    hold: u32,
    /// From 0, not ducked, to 1.
    depth: f64,
    gain: f64,
}

impl Ducker {
    pub(super) fn new(Context { sample_rate, .. }: Context) -> Ducker {
        Ducker {
            sample_rate,
            floor: Ramp::new(sample_rate, 1.0),
            power: 0.0,
            hold: 0,
            depth: 0.0,
            gain: 1.0,
        }
    }

    pub(super) fn set_target(&mut self, duck_db: f64) {
        if self.is_idle() {
            self.restart();
        }
        self.floor.set_target(db_to_gain(-duck_db));
    }

    pub(super) fn is_idle(&self) -> bool {
        self.floor.rests_at(1.0)
    }

    pub(super) fn gain(&self) -> f64 {
        self.gain
    }

    pub(super) fn process(&mut self, description: &[f64], programme: &mut Bus) {
        if self.is_idle() {
            return;
        }
        let [follow, down, up] = [DETECTOR_SECONDS, DOWN_SECONDS, UP_SECONDS]
            .map(|seconds| 1.0 / (seconds * self.sample_rate));
        let hold = (HOLD_SECONDS * self.sample_rate) as u32;
        let mut gains = SILENCE;
        for (gain, sample) in gains.iter_mut().zip(description) {
            self.power += follow * (sample * sample - self.power);
            self.hold = if self.power > SPEECH_POWER { hold } else { self.hold.saturating_sub(1) };
            self.depth = (self.depth + if self.hold > 0 { down } else { -up }).clamp(0.0, 1.0);
            let eased = self.depth * self.depth * (3.0 - 2.0 * self.depth);
            self.gain = 1.0 + (self.floor.step() - 1.0) * eased;
            *gain = self.gain;
        }
        programme.scale(&gains);
    }
}

impl Stateful for Ducker {
    fn restart(&mut self) {
        self.floor.finish();
        (self.power, self.hold, self.depth, self.gain) = (0.0, 0, 0.0, 1.0);
    }

    fn tick(&mut self) {
        flush(std::slice::from_mut(&mut self.power));
    }
}
