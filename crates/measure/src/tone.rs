//! Tells tone from other sound: in a tone, one sine holds nearly all of the power.
//!
//! The analysis has spectra already, and asks for their [`Line`]. The search for line-up and the
//! comparison with a stereo mix have samples, and ask a [`SineFinder`]. Only the idents' listener
//! goes another way, since it needs the phase of six known frequencies on every channel at all
//! times.

use std::f64::consts::TAU;
use std::iter::zip;
use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

/// The length of a [`SineFinder`]'s window, which holds two cycles of the lowest tone.
const WINDOW_S: f64 = 0.04;
/// A steady tone is this pure, and keeps its pitch and its level this well.
const STEADY_PURITY: f32 = 0.999;
const STEADY_HZ: f32 = 1.0;
const STEADY_DB: f32 = 0.2;

/// The strongest line of a spectrum.
pub(crate) struct Line {
    pub(crate) bins: Range<usize>,
    pub(crate) power: f32,
    /// Its share of the spectrum's power; 0 in silence.
    pub(crate) purity: f32,
}

impl Line {
    /// A sine spreads over so many bins on either side.
    pub(crate) fn strongest(powers: &[f32], spread: usize) -> Line {
        let top = (0..powers.len()).max_by(|&one, &other| powers[one].total_cmp(&powers[other]));
        let bins =
            top.map_or(0..0, |top| top.saturating_sub(spread)..powers.len().min(top + spread + 1));
        let power: f32 = powers[bins.clone()].iter().sum();
        Line { bins, power, purity: power / powers.iter().sum::<f32>().max(f32::MIN_POSITIVE) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sine {
    pub(crate) hz: f32,
    pub(crate) dbfs: f32,
    pub(crate) purity: f32,
}

pub struct SineFinder {
    sample_rate: f32,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
}

impl SineFinder {
    pub fn new(sample_rate: f64) -> SineFinder {
        let frames = 2 * (sample_rate * WINDOW_S / 2.0).round() as usize;
        let hann = |frame| 0.5 - 0.5 * libm::cos(TAU * frame as f64 / frames as f64) as f32;
        let (fft, window) = (RealFftPlanner::new().plan_fft_forward(frames), (0..frames).map(hann));
        SineFinder { sample_rate: sample_rate as f32, fft, window: window.collect() }
    }

    pub(crate) fn frames(&self) -> usize {
        self.window.len()
    }

    /// In the first [`frames`](Self::frames) of `samples`.
    pub(crate) fn strongest(&self, samples: &[f32]) -> Sine {
        let mut windowed: Vec<_> = zip(samples, &self.window).map(|(x, gain)| x * gain).collect();
        let mut spectrum = self.fft.make_output_vec();
        self.fft.process(&mut windowed, &mut spectrum).expect("buffers of the FFT's size");
        let powers: Vec<f32> = spectrum.iter().map(Complex32::norm_sqr).collect();
        let Line { bins, power, purity } = Line::strongest(&powers, 2);
        let (power, length) = (power.max(f32::MIN_POSITIVE), windowed.len() as f32);
        let bin = bins.map(|bin| bin as f32 * powers[bin]).sum::<f32>() / power;
        let peak_squared = power * 32.0 / (3.0 * length * length);
        Sine { hz: bin * self.sample_rate / length, dbfs: 10.0 * peak_squared.log10(), purity }
    }

    /// Whether `samples` are one unchanging sine from end to end.
    pub fn is_steady(&self, samples: &[f32]) -> bool {
        let mut sines = samples.chunks_exact(self.frames()).map(|it| self.strongest(it)).peekable();
        sines.peek().copied().is_some_and(|first| {
            sines.all(|Sine { hz, dbfs, purity }| {
                purity > STEADY_PURITY
                    && (hz - first.hz).abs() < STEADY_HZ
                    && (dbfs - first.dbfs).abs() < STEADY_DB
            })
        })
    }
}
