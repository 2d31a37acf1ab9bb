//! Programmes and line-up, and what the ebur128 crate reads in them.

use ebur128::{EbuR128, Mode};

use crate::support::*;

pub const MAINS: [usize; 5] = [L, R, C, LS, RS];

pub fn gain(db: f64) -> f32 {
    10f64.powf(db / 20.0) as f32
}

/// Dull noise whose level wanders. Each seed gives another.
pub fn noise(seed: u64, seconds: f32) -> Vec<f32> {
    let (mut state, mut low) = (seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1, 0.0);
    let sample = |frame: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        low += 0.2 * ((state >> 40) as f32 / (1 << 23) as f32 - 1.0 - low);
        0.2 * low * (1.0 + 0.5 * (frame as f32 / 9000.0 + seed as f32).sin())
    };
    (0..(seconds * RATE as f32) as usize).map(sample).collect()
}

impl Mix {
    /// Unrelated noise in each main channel, at this loudness.
    pub fn programme(seed: u64, seconds: f32, lufs: f64) -> Mix {
        let add = |mix: Mix, channel: usize| {
            let level = if channel < LS { 1.0 } else { 0.5 };
            mix.with(channel, &noise(10 * seed + channel as u64, seconds), level, 0.0)
        };
        let mut mix = MAINS.into_iter().fold(Mix::default(), add);
        let gain = gain(lufs - integrated_lufs(&mix.channels));
        mix.channels.iter_mut().flatten().for_each(|sample| *sample *= gain);
        mix
    }

    pub fn with_all(self, channels: &[usize], sound: &[f32], start_s: f32) -> Mix {
        channels.iter().fold(self, |mix, &channel| mix.with(channel, sound, 1.0, start_s))
    }

    pub fn then(self, later: &Mix, start_s: f32) -> Mix {
        (0..6).fold(self, |mix, channel| mix.with(channel, &later.channels[channel], 1.0, start_s))
    }

    /// BS.775's equations for two channels.
    pub fn folded(&self, centre: f32, surround: f32) -> [Vec<f32>; 2] {
        [(L, LS), (R, RS)].map(|(front, back)| {
            let parts = [(front, 1.0), (C, centre), (back, surround)];
            let add = |sum: Mix, (channel, gain): (usize, f32)| {
                sum.with(L, &self.channels[channel], gain, 0.0)
            };
            std::mem::take(&mut parts.into_iter().fold(Mix::default(), add).channels[L])
        })
    }
}

pub fn meter(channels: &[Vec<f32>], mode: Mode) -> EbuR128 {
    let mut meter = EbuR128::new(channels.len() as u32, RATE as u32, mode).unwrap();
    meter.add_frames_f32(&interleaved(channels)).unwrap();
    meter
}

pub fn integrated_lufs(channels: &[Vec<f32>]) -> f64 {
    meter(channels, Mode::I).loudness_global().unwrap()
}

pub fn true_peak_dbtp(channels: &[Vec<f32>]) -> f64 {
    let meter = meter(channels, Mode::TRUE_PEAK);
    let peaks = (0..channels.len() as u32).map(|channel| meter.true_peak(channel).unwrap());
    20.0 * peaks.fold(0.0, f64::max).log10()
}
