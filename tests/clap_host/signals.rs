//! Signals to play, and ways to measure what comes back.

use std::f64::consts::TAU;

use crate::host::{Audio, RATE};

/// A seeded xorshift generator.
pub struct Random(pub u64);

impl Random {
    /// From 0 up to 1.
    pub fn fraction(&mut self) -> f64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.fraction() * limit as f64) as usize
    }
}

/// Different noise on every channel, within ±0.1.
pub fn noise(channels: usize, frames: usize) -> Audio {
    let mut random = Random(0x9E37_79B9_7F4A_7C15);
    let mut channel = |_| (0..frames).map(|_| (random.fraction() * 0.2 - 0.1) as f32).collect();
    (0..channels).map(&mut channel).collect()
}

pub fn silence(channels: usize, frames: usize) -> Audio {
    vec![vec![0.0; frames]; channels]
}

pub fn frames(seconds: f64) -> usize {
    (seconds * RATE).round() as usize
}

pub fn sine(hz: f64, dbfs: f64, frames: usize) -> Vec<f32> {
    let amplitude = 10_f64.powf(dbfs / 20.0);
    (0..frames).map(|frame| (amplitude * (TAU * hz * frame as f64 / RATE).sin()) as f32).collect()
}

/// The peak level in dBFS of the sine at `hz`, of which `samples` holds whole cycles.
pub fn level(samples: &[f32], hz: f64) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (frame, &sample) in samples.iter().enumerate() {
        let (sine, cosine) = (TAU * hz * frame as f64 / RATE).sin_cos();
        real += f64::from(sample) * cosine;
        imaginary += f64::from(sample) * sine;
    }
    20.0 * (2.0 * real.hypot(imaginary) / samples.len() as f64).log10()
}

/// The largest sample; NaN if there is one.
pub fn peak<'a>(samples: impl IntoIterator<Item = &'a f32>) -> f32 {
    samples.into_iter().map(|sample| sample.abs()).max_by(f32::total_cmp).unwrap_or(0.0)
}

/// The largest difference between two pieces of audio of the same shape; NaN if there is one.
pub fn difference(left: &Audio, right: &Audio) -> f32 {
    assert!(left.iter().map(Vec::len).eq(right.iter().map(Vec::len)), "the shapes differ");
    let pairs = left.iter().flatten().zip(right.iter().flatten());
    peak(&pairs.map(|(left, right)| left - right).collect::<Vec<_>>())
}

#[track_caller]
pub fn assert_near(measured: f64, expected: f64, tolerance: f64) {
    assert!((measured - expected).abs() <= tolerance, "{measured} is not {expected} ± {tolerance}");
}
