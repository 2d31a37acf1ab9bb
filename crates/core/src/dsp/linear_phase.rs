//! A linear-phase low-pass for the bass. It works at about 3 kHz, between a decimator and an
//! interpolator, so its cost is small and the same for every sample.

use std::f64::consts::TAU;

use super::fir::{RecentSamples, low_pass, tune_low_pass, window};

const LOW_RATE_HZ: f64 = 3000.0;
/// Half the length of the resampling filter, in samples of the low rate.
const RESAMPLER_HALF: usize = 4;
const RESAMPLER_STOP_DB: f64 = 100.0;
/// With this window the transition band is 60 Hz wide.
const CORE_HALF_SECONDS: f64 = 0.0333;
const CORE_STOP_DB: f64 = 64.0;

pub(crate) struct LinearPhaseLowPass {
    sample_rate: f64,
    factor: usize,
    resampler: Vec<f64>,
    core: Vec<f64>,
    core_window: Vec<f64>,
    /// The resampler's taps for each phase of the interpolation.
    phases: Vec<[f64; 2 * RESAMPLER_HALF]>,
    phase: usize,
    input: RecentSamples,
    decimated: RecentSamples,
    filtered: RecentSamples,
}

impl LinearPhaseLowPass {
    /// It is silent until it is tuned.
    pub fn new(sample_rate: f64) -> Self {
        let (factor, core_half) = shape(sample_rate);
        let resampler = low_pass(0.5 / factor as f64, RESAMPLER_HALF * factor, RESAMPLER_STOP_DB);
        let core = vec![0.0; 2 * core_half + 1];
        // The resampler's last tap lies on a zero of the sinc, so it is left out.
        let taps =
            |phase| std::array::from_fn(|age| resampler[phase + age * factor] * factor as f64);
        LinearPhaseLowPass {
            sample_rate,
            factor,
            phases: (0..factor).map(taps).collect(),
            phase: 0,
            input: RecentSamples::new(resampler.len()),
            decimated: RecentSamples::new(core.len()),
            filtered: RecentSamples::new(2 * RESAMPLER_HALF),
            resampler,
            core,
            core_window: window(core_half, CORE_STOP_DB),
        }
    }

    /// Moves the middle of the transition band. It does not allocate.
    pub fn tune(&mut self, cutoff_hz: f64) {
        let cutoff = cutoff_hz * self.factor as f64 / self.sample_rate;
        tune_low_pass(&mut self.core, &self.core_window, cutoff);
    }

    /// The delay in samples, the same at every frequency.
    pub fn latency(sample_rate: f64) -> usize {
        let (factor, core_half) = shape(sample_rate);
        (2 * RESAMPLER_HALF + core_half) * factor
    }

    pub fn process(&mut self, samples: &mut [f64]) {
        for sample in samples {
            self.input.push(*sample);
            if self.phase == 0 {
                self.decimated.push(self.input.convolve(&self.resampler));
                self.filtered.push(self.decimated.convolve(&self.core));
            }
            *sample = self.filtered.convolve(&self.phases[self.phase]);
            self.phase = if self.phase + 1 == self.factor { 0 } else { self.phase + 1 };
        }
    }

    /// The response at `hz`, less the latency, which leaves it real.
    pub fn response(&self, hz: f64) -> f64 {
        let amplitude = |taps: &[f64], turn: f64| -> f64 {
            let middle = (taps.len() / 2) as f64;
            taps.iter()
                .enumerate()
                .map(|(index, tap)| tap * (turn * (index as f64 - middle)).cos())
                .sum()
        };
        let turn = TAU * hz / self.sample_rate;
        amplitude(&self.resampler, turn).powi(2) * amplitude(&self.core, turn * self.factor as f64)
    }

    pub fn clear(&mut self) {
        self.phase = 0;
        [&mut self.input, &mut self.decimated, &mut self.filtered]
            .into_iter()
            .for_each(RecentSamples::clear);
    }
}

/// The decimation factor, and half the core's length in samples of the low rate.
fn shape(sample_rate: f64) -> (usize, usize) {
    let factor = (sample_rate / LOW_RATE_HZ).floor().max(1.0);
    (factor as usize, (CORE_HALF_SECONDS * sample_rate / factor).ceil() as usize)
}
