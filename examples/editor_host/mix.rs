//! A synthetic mix with the shape of a programme: a voice, music, ambience and a few impacts.

use std::f64::consts::TAU;

use bs775::Speaker::{self, *};

pub const SAMPLE_RATE: f64 = 48_000.0;

/// One channel of the mix.
pub struct Voice {
    speaker: Speaker,
    frame: u64,
    /// Noise of its own, and noise that all channels share.
    own: Pink,
    common: Pink,
}

impl Voice {
    pub fn new(speaker: Speaker) -> Voice {
        Voice { speaker, frame: 0, own: Pink::new(speaker as u32 + 2), common: Pink::new(1) }
    }

    pub fn sample(&mut self) -> f64 {
        let time = self.frame as f64 / SAMPLE_RATE;
        self.frame += 1;
        let wave = |hz: f64| (TAU * hz * time).sin();
        let (own, common) = (self.own.sample(), self.common.sample());
        let scene = 1.0 + 0.35 * wave(0.031) + 0.2 * wave(0.083);
        let drift = 1.0 + 0.3 * wave(0.11 + 0.023 * f64::from(self.speaker as u8));
        let beat = (-5.0 * (time * 1.6).fract()).exp();
        let sound = match self.speaker {
            C => (0.6 + 0.4 * wave(3.1)) * (0.04 * wave(190.0) + 0.075 * own + 0.02 * common),
            L | R => drift * (0.035 * own + 0.03 * common) + 0.07 * beat * wave(62.0),
            Lfe => 0.07 * (0.4 + beat) * wave(37.0) * (1.0 + 0.4 * wave(7.0)),
            Ls | Rs => drift * (0.028 * own + 0.006 * common),
            _ => 0.014 * drift * own,
        };
        0.57 * scene * sound
    }
}

/// Roughly pink noise: white noise through three low-passes side by side.
struct Pink {
    random: u32,
    poles: [f64; 3],
}

impl Pink {
    fn new(seed: u32) -> Pink {
        Pink { random: seed.wrapping_mul(0x9e37_79b9), poles: [0.0; 3] }
    }

    fn sample(&mut self) -> f64 {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 17;
        self.random ^= self.random << 5;
        let white = f64::from(self.random as i32) / f64::from(i32::MAX);
        for (pole, rate) in self.poles.iter_mut().zip([0.008_f64, 0.06, 0.45]) {
            *pole += rate.sqrt() * white - rate * *pole;
        }
        self.poles.iter().sum()
    }
}
