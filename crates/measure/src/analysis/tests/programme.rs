//! Seeded sounds that behave like programme: beds, bass lines, music in a hall, effects.

use std::f64::consts::TAU;

use bs775_core::dsp::{Biquad, Noise, db_to_gain};

/// The tests' usual rate. It is low, to keep them quick; every rate gives frames of much the same
/// length and resolution.
pub(super) const RATE: f64 = 12_000.0;

/// The quality factors of a 4th-order Butterworth filter, and of a 2nd-order one.
const FOURTH_ORDER: [f64; 2] = [0.5411961, 1.3065630];
pub(super) const SECOND_ORDER: f64 = std::f64::consts::FRAC_1_SQRT_2;

pub(super) fn frames(seconds: f64) -> usize {
    (seconds * RATE).round() as usize
}

#[derive(Clone, Default)]
pub(super) struct Sound(pub(super) Vec<f64>);

impl Sound {
    pub(super) fn tone(hz: f64, dbfs: f64, seconds: f64) -> Sound {
        Sound(crate::testing::sine(RATE, hz, dbfs, seconds)).faded(0.02)
    }

    pub(super) fn white(seed: u64, dbfs: f64, seconds: f64) -> Sound {
        Sound(crate::testing::noise(seed, 1.0, frames(seconds))).at_level(dbfs)
    }

    /// Roughly pink: white noise through one-pole low-passes two octaves apart.
    pub(super) fn pink(seed: u64, dbfs: f64, seconds: f64) -> Sound {
        let poles = [20.0, 80.0, 320.0, 1280.0, 5120.0]
            .map(|hz: f64| ((-TAU * hz / RATE).exp(), hz.sqrt()));
        let mut states = [0.0; 5];
        let step = |input: f64| {
            let sections = states.iter_mut().zip(poles).map(|(state, (keep, root))| {
                *state = *state * keep + input * (1.0 - keep);
                *state / root
            });
            sections.sum()
        };
        Sound(Sound::white(seed, 0.0, seconds).0.into_iter().map(step).collect()).at_level(dbfs)
    }

    /// Notes of `note_s` each, drawn from the octave above `lowest_hz`. `tune` picks the notes;
    /// `place` picks each partial's level and phase at each pitch, as a microphone's place in a
    /// hall does.
    pub(super) fn notes(tune: u64, place: u64, lowest_hz: f64, note_s: f64, seconds: f64) -> Sound {
        let mut tune = Noise::new(tune);
        let mut sound = Sound::default();
        while sound.0.len() < frames(seconds) {
            let step = (6.0 * (tune.sample() + 1.0)).floor();
            let mut hall = Noise::new(100 * place + step as u64);
            let hz = lowest_hz * (step / 12.0).exp2();
            let partials = [1.0, 2.0, 3.0, 4.0, 5.0].map(|number: f64| {
                (
                    TAU * hz * number / RATE,
                    (1.0 + 0.5 * hall.sample()) / number,
                    TAU * hall.sample(),
                )
            });
            let sample = |frame: usize| {
                let partials = partials
                    .iter()
                    .map(|(step, size, phase)| size * (step * frame as f64 + phase).sin());
                partials.sum::<f64>() * (-0.7 * frame as f64 / frames(note_s) as f64).exp()
            };
            sound.0.extend(Sound((0..frames(note_s)).map(sample).collect()).faded(0.02).0);
        }
        sound.0.truncate(frames(seconds));
        sound
    }

    /// A low rumble that dies by 40 dB over its length.
    pub(super) fn boom(seed: u64, dbfs: f64, seconds: f64) -> Sound {
        let rumble = Sound::white(seed, 0.0, seconds).low_passed(80.0).at_level(dbfs);
        let fall = |frame: usize| db_to_gain(-40.0 * frame as f64 / frames(seconds) as f64);
        Sound(rumble.0.iter().enumerate().map(|(frame, sample)| sample * fall(frame)).collect())
    }

    /// With the power of a sine whose peak is at `dbfs`.
    pub(super) fn at_level(self, dbfs: f64) -> Sound {
        let power = self.0.iter().map(|sample| sample * sample).sum::<f64>() / self.0.len() as f64;
        self.times(db_to_gain(dbfs) / (2.0 * power).sqrt())
    }

    pub(super) fn times(self, gain: f64) -> Sound {
        Sound(self.0.into_iter().map(|sample| sample * gain).collect())
    }

    pub(super) fn after(self, seconds: f64) -> Sound {
        Sound([vec![0.0; frames(seconds)], self.0].concat())
    }

    pub(super) fn plus(mut self, other: &Sound) -> Sound {
        self.0.resize(self.0.len().max(other.0.len()), 0.0);
        self.0.iter_mut().zip(&other.0).for_each(|(sum, sample)| *sum += sample);
        self
    }

    pub(super) fn faded(mut self, seconds: f64) -> Sound {
        let (length, fade) = (self.0.len(), frames(seconds) as f64);
        for (frame, sample) in self.0.iter_mut().enumerate() {
            *sample *= (frame.min(length - 1 - frame) as f64 / fade).min(1.0);
        }
        self
    }

    pub(super) fn through(mut self, sections: &[Biquad]) -> Sound {
        for section in sections {
            let mut state = [0.0; 2];
            self.0.iter_mut().for_each(|sample| *sample = section.step(&mut state, *sample));
        }
        self
    }

    /// At 24 dB an octave.
    pub(super) fn low_passed(self, hz: f64) -> Sound {
        self.through(&FOURTH_ORDER.map(|q| Biquad::low_pass(RATE, hz, q)))
    }

    pub(super) fn high_passed(self, hz: f64) -> Sound {
        self.through(&FOURTH_ORDER.map(|q| Biquad::high_pass(RATE, hz, q)))
    }

    /// The low and high halves of a Linkwitz-Riley crossover.
    pub(super) fn split(self, hz: f64) -> (Sound, Sound) {
        let low = self.clone().through(&[Biquad::low_pass(RATE, hz, SECOND_ORDER); 2]);
        (low, self.through(&[Biquad::high_pass(RATE, hz, SECOND_ORDER); 2]))
    }
}
