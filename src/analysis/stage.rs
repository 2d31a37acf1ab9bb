//! A windowed transform of every channel, read for one part of the audible range.

use std::collections::VecDeque;
use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use fearless_simd::Simd;
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::bands::{BANDS, band_hz};
use super::frame::{Frame, terms, total};
use super::kernels::{add_power, add_scaled, cross_power};
use super::routing::Routing;
use super::texture::Texture;

pub(super) struct Stage {
    pub(super) bin_hz: f64,
    /// In each bin of the frame in hand: of each row, of the mains together, and of the fold.
    powers: Vec<Vec<f32>>,
    source: Vec<f32>,
    fold: Vec<f32>,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// Each band that this stage measures, with its bins.
    bands: Vec<(usize, Range<usize>)>,
    /// The latest transform of each of the source's channels, then of the subwoofer's feed.
    spectra: Vec<Vec<Complex32>>,
    sounding: Vec<bool>,
    /// The LFE's low-pass at each bin; empty unless the folds take the LFE.
    lfe_response: Vec<Complex32>,
    filtered_lfe: Vec<Complex32>,
    /// The rows' powers in earlier frames, oldest first.
    earlier: VecDeque<Vec<Vec<f32>>>,
    windowed: Vec<f32>,
    scratch: Vec<Complex32>,
    mix: Vec<Complex32>,
}

impl Stage {
    /// Change is judged against the frame `change_frames` before.
    pub(super) fn new(
        rate: f64,
        size: usize,
        bands: Range<usize>,
        change_frames: usize,
        rows: usize,
    ) -> Stage {
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let bin_hz = rate / size as f64;
        let edge =
            |band: usize| ((band_hz(band as f64 - 0.5) / bin_hz).ceil() as usize).min(size / 2);
        // The spectra read a little past the last band.
        let bins = edge((bands.end + 1).min(BANDS));
        // A Hann window, scaled so that the bins of a full-scale sine sum to a power of 1.
        let scale = 2.0 / (size as f64 * (3.0f64 / 8.0).sqrt());
        let window = (0..size).map(|index| scale * (PI * index as f64 / size as f64).sin().powi(2));
        let silence = vec![0.0; bins];
        let bands: Vec<_> = bands.map(|band| (band, edge(band)..edge(band + 1))).collect();
        Stage {
            bin_hz,
            powers: vec![silence.clone(); rows],
            source: silence.clone(),
            fold: silence.clone(),
            window: window.map(|weight| weight as f32).collect(),
            bands,
            spectra: vec![fft.make_output_vec(); rows],
            sounding: vec![false; rows],
            lfe_response: Vec::new(),
            filtered_lfe: vec![Complex32::ZERO; bins],
            earlier: vec![vec![silence; rows]; change_frames].into(),
            windowed: fft.make_input_vec(),
            scratch: fft.make_scratch_vec(),
            mix: vec![Complex32::ZERO; bins],
            fft,
        }
    }

    pub(super) fn bins(&self) -> usize {
        self.mix.len()
    }

    pub(super) fn spectrum(&self, channel: usize) -> &[Complex32] {
        &self.spectra[channel]
    }

    /// Whether the row's latest window held only zeros.
    pub(super) fn is_silent(&self, row: usize) -> bool {
        !self.sounding[row]
    }

    pub(super) fn route(&mut self, routing: &Routing) {
        self.lfe_response =
            routing.lfe_response((0..self.bins()).map(|bin| bin as f64 * self.bin_hz));
    }

    pub(super) fn begin_frame(&mut self) {
        let powers = self.powers.iter_mut().chain([&mut self.source, &mut self.fold]);
        powers.for_each(|powers| powers.fill(0.0));
    }

    /// Transforms a window of every row and adds it, times `weight`, to the frame.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        simd: impl Simd,
        rows: &[Vec<f32>],
        routing: &Routing,
        weight: f32,
        frame: &mut Frame,
    ) {
        for (row, samples) in rows.iter().enumerate() {
            self.transform(row, samples);
            if self.sounding[row] {
                add_power(&mut self.powers[row], &self.spectra[row], weight);
            }
        }
        let channels = routing.source.channels();
        if let Some(lfe) = routing.lfe {
            let filtered = self.spectra[lfe].iter().zip(&self.lfe_response);
            self.filtered_lfe
                .iter_mut()
                .zip(filtered)
                .for_each(|(bin, (raw, gain))| *bin = raw * gain);
        }
        let as_folded = |channel: usize| match routing.lfe == Some(channel) {
            true => &self.filtered_lfe,
            false => &self.spectra[channel],
        };
        let is_folded = |&channel: &usize| {
            self.sounding[channel]
                && (routing.lfe != Some(channel) || !self.lfe_response.is_empty())
        };
        for side in &routing.stereo {
            self.mix.fill(Complex32::ZERO);
            for (channel, gain) in terms(side).filter(|(channel, _)| is_folded(channel)) {
                add_scaled(&mut self.mix, as_folded(channel), gain);
            }
            add_power(&mut self.fold, &self.mix, weight);
        }
        for first in (0..channels).filter(is_folded) {
            for second in (first..channels).filter(is_folded) {
                let (left, right) = (as_folded(first), as_folded(second));
                let cross = frame.cross_mut(first, second);
                for (band, bins) in &self.bands {
                    cross[*band] +=
                        weight * cross_power(simd, &left[bins.clone()], &right[bins.clone()]);
                }
            }
        }
    }

    #[inline(always)]
    fn transform(&mut self, row: usize, samples: &[f32]) {
        let mut bits = 0;
        for ((out, sample), weight) in self.windowed.iter_mut().zip(samples).zip(&self.window) {
            *out = sample * weight;
            bits |= sample.to_bits();
        }
        self.sounding[row] = bits != 0;
        if self.sounding[row] {
            self.fft
                .process_with_scratch(&mut self.windowed, &mut self.spectra[row], &mut self.scratch)
                .expect("the buffers were made by this transform");
        } else {
            self.spectra[row].fill(Complex32::ZERO);
        }
    }

    #[inline(always)]
    pub(super) fn end_frame(&mut self, routing: &Routing, frame: &mut Frame) {
        self.earlier.rotate_left(1);
        let Some(earlier) = self.earlier.back_mut() else { return };
        for (channel, (textures, earlier)) in frame.textures.iter_mut().zip(earlier).enumerate() {
            let (powers, is_lfe) = (&self.powers[channel], routing.lfe == Some(channel));
            for (band, bins) in &self.bands {
                let (now, before) = (&powers[bins.clone()], &earlier[bins.clone()]);
                textures[*band] = Texture::of(now, before);
                let level = if is_lfe { &mut frame.lfe } else { &mut frame.mains };
                level[*band] += total(now);
            }
            if !is_lfe {
                self.source.iter_mut().zip(powers).for_each(|(source, power)| *source += power);
            }
            earlier.copy_from_slice(powers);
        }
    }

    /// The frame's power in each bin of the source, the fold, the LFE and the subwoofer's feed.
    pub(super) fn shown(&self, routing: &Routing) -> [&[f32]; 4] {
        let lfe = routing.lfe.map_or(&[][..], |lfe| &self.powers[lfe]);
        [&self.source, &self.fold, lfe, &self.powers[routing.source.channels()]]
    }
}
