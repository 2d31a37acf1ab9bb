//! BS.645's sine waves.

use std::f64::consts::TAU;

use super::test_signal::TestSignal;
use crate::dsp::{Ramp, db_to_gain};
use crate::settings::Signal;

/// BS.645-2, §1 and §3.
pub(super) const STANDARD_HZ: f64 = 1000.0;
/// BS.645-2, §2: relative to the alignment signal.
const MEASUREMENT_DB: f64 = -12.0;
/// BS.645-2, §3: relative to the alignment signal.
const MAXIMUM_DB: f64 = 9.0;

/// Measurement, alignment and maximum, for a third of this time each. BS.645-2, Annex 1, §7
/// leaves the timing to BS.661; this one is ours.
pub(super) const THREE_LEVEL_SECONDS: f64 = 9.0;

/// An oscillator whose frequency and level glide.
pub(super) struct Tone {
    sample_rate: f64,
    /// The gain of each third of the three-level cycle, relative to alignment level.
    levels: [f64; 3],
    /// In turns.
    phase: f64,
    frequency_hz: Ramp,
    alignment: Ramp,
    level: Ramp,
}

impl Tone {
    pub(super) fn new(sample_rate: f64, test_signal: &TestSignal) -> Tone {
        let levels = match test_signal.signal {
            Signal::Measurement => [MEASUREMENT_DB; 3],
            Signal::Maximum => [MAXIMUM_DB; 3],
            Signal::ThreeLevel => [MEASUREMENT_DB, 0.0, MAXIMUM_DB],
            _ => [0.0; 3],
        }
        .map(db_to_gain);
        Tone {
            sample_rate,
            levels,
            phase: 0.0,
            frequency_hz: Ramp::new(sample_rate, frequency_hz(test_signal)),
            alignment: Ramp::new(sample_rate, db_to_gain(test_signal.alignment_dbfs)),
            level: Ramp::new(sample_rate, levels[0]),
        }
    }

    pub(super) fn retune(&mut self, test_signal: &TestSignal) {
        self.frequency_hz.set_target(frequency_hz(test_signal));
        self.alignment.set_target(db_to_gain(test_signal.alignment_dbfs));
    }

    /// The amplitude of alignment level, for the signals that are not this tone.
    pub(super) fn fill_gain(&mut self, gains: &mut [f64]) {
        gains.fill_with(|| self.alignment.step());
    }

    pub(super) fn fill(&mut self, samples: &mut [f64], first_frame: u64) {
        let third = ((THREE_LEVEL_SECONDS / 3.0 * self.sample_rate).round() as u64).max(1);
        for (sample, frame) in samples.iter_mut().zip(first_frame..) {
            self.level.set_target(self.levels[(frame / third % 3) as usize]);
            let gain = self.alignment.step() * self.level.step();
            let turns = self.frequency_hz.step() / self.sample_rate;
            // A frequency that the rate cannot carry would come out as another one.
            *sample = if turns < 0.5 { gain * libm::sin(TAU * self.phase) } else { 0.0 };
            self.phase = (self.phase + turns).fract();
        }
    }
}

fn frequency_hz(test_signal: &TestSignal) -> f64 {
    if test_signal.signal == Signal::Measurement { test_signal.frequency_hz } else { STANDARD_HZ }
}
