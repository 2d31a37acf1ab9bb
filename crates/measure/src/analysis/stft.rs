//! A windowed transform of every channel, read for one part of the audible range.

use std::collections::VecDeque;
use std::f64::consts::PI;
use std::ops::Range;

use arrayvec::ArrayVec;
use bs775_core::layout::MAX_CHANNELS;
use fearless_simd::Simd;
use realfft::num_complex::Complex32;

use super::band_shape::BandShape;
use super::bands::{BANDS, band_hz};
use super::frame::{Frame, terms, total};
use super::kernels::{Aligned, add_power, add_scaled, aligned, cross_power, zeros};
use super::real_fft::RealFft;
use super::routing::Routing;

pub(super) struct Stft {
    pub(super) bin_hz: f64,
    /// In each bin of the frame in hand: of each row, of the mains together, and of the fold.
    powers: Vec<Aligned<f32>>,
    source: Aligned<f32>,
    fold: Aligned<f32>,
    fft: RealFft,
    /// Each band that this stft measures, with its bins.
    bands: Vec<(usize, Range<usize>)>,
    /// The latest transform of each of the source's channels, then of the subwoofer's feed.
    spectra: Vec<Aligned<Complex32>>,
    sounding: Vec<bool>,
    /// The LFE's low-pass at each bin; empty unless the folds take the LFE.
    lfe_response: Vec<Complex32>,
    filtered_lfe: Aligned<Complex32>,
    /// The rows' powers in earlier frames, oldest first.
    earlier: VecDeque<Vec<Aligned<f32>>>,
    mix: Aligned<Complex32>,
}

impl Stft {
    /// Change is judged against the frame `change_frames` before.
    pub(super) fn new(
        rate: f64,
        size: usize,
        bands: Range<usize>,
        change_frames: usize,
        rows: usize,
    ) -> Stft {
        let bin_hz = rate / size as f64;
        let edge =
            |band: usize| ((band_hz(band as f64 - 0.5) / bin_hz).ceil() as usize).min(size / 2);
        // The spectra read a little past the last band.
        let bins = edge((bands.end + 1).min(BANDS));
        // A Hann window, scaled so that the bins of a full-scale sine sum to a power of 1.
        let scale = 2.0 / (size as f64 * (3.0f64 / 8.0).sqrt());
        let window = (0..size).map(|index| scale * (PI * index as f64 / size as f64).sin().powi(2));
        let fft = RealFft::new(aligned(window.map(|weight| weight as f32)));
        let silence = zeros(bins);
        let bands: Vec<_> = bands.map(|band| (band, edge(band)..edge(band + 1))).collect();
        Stft {
            bin_hz,
            powers: vec![silence.clone(); rows],
            source: silence.clone(),
            fold: silence.clone(),
            bands,
            spectra: vec![zeros(fft.bins()); rows],
            sounding: vec![false; rows],
            lfe_response: Vec::new(),
            filtered_lfe: zeros(bins),
            earlier: vec![vec![silence; rows]; change_frames].into(),
            mix: zeros(bins),
            fft,
        }
    }

    pub(super) fn bins(&self) -> usize {
        self.mix.len()
    }

    pub(super) fn spectrum(&self, channel: usize) -> &[Complex32] {
        &self.spectra[channel]
    }

    /// The frequency at a [place](BandShape::place) in a band, if this measures that band.
    pub(super) fn hz_at(&self, band: usize, place: f32) -> Option<f32> {
        let (_, bins) = self.bands.iter().find(|own| own.0 == band)?;
        Some((bins.start as f32 + place * bins.len() as f32 - 0.5) * self.bin_hz as f32)
    }

    /// The windowed mean of a channel's samples.
    pub(super) fn mean(&self, channel: usize) -> f32 {
        self.spectra[channel][0].re * (3.0f32 / 8.0).sqrt()
    }

    pub(super) fn route(&mut self, routing: &Routing) {
        self.lfe_response =
            routing.lfe_response((0..self.bins()).map(|bin| bin as f64 * self.bin_hz));
    }

    pub(super) fn begin_frame(&mut self) {
        let powers = self.powers.iter_mut().chain([&mut self.source, &mut self.fold]);
        powers.for_each(|powers| powers.fill(0.0));
    }

    /// Adds what the rows' latest transforms have in common, times `weight`, to the frame.
    #[inline(always)]
    pub(super) fn relate(
        &mut self,
        simd: impl Simd,
        routing: &Routing,
        weight: f32,
        frame: &mut Frame,
    ) {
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
        let folded =
            (0..channels).filter(is_folded).map(|channel| (channel, &**as_folded(channel)));
        let folded: ArrayVec<_, MAX_CHANNELS> = folded.collect();
        // Band by band, so that each channel's bins stay in the nearest cache for all its pairs.
        for (band, bins) in &self.bands {
            for (at, &(first, left)) in folded.iter().enumerate() {
                // A main channel's own power is in its bins already.
                for &(second, right) in &folded[at + usize::from(routing.lfe != Some(first))..] {
                    frame.cross_mut(first, second)[*band] +=
                        weight * cross_power(simd, &left[bins.clone()], &right[bins.clone()]);
                }
            }
        }
    }

    /// Transforms a window of one row, and adds its power times `weight`. False if it is all zeros.
    #[inline(always)]
    pub(super) fn transform(
        &mut self,
        simd: impl Simd,
        row: usize,
        samples: &[f32],
        weight: f32,
    ) -> bool {
        let is_sounding = self.fft.transform(simd, samples, &mut self.spectra[row]);
        let was_sounding = std::mem::replace(&mut self.sounding[row], is_sounding);
        if is_sounding {
            add_power(&mut self.powers[row], &self.spectra[row], weight);
        } else if was_sounding {
            self.spectra[row].fill(Complex32::ZERO);
        }
        is_sounding
    }

    #[inline(always)]
    pub(super) fn end_frame(&mut self, routing: &Routing, frame: &mut Frame) {
        self.earlier.rotate_left(1);
        let Some(earlier) = self.earlier.back_mut() else { return };
        for (channel, earlier) in earlier[..routing.source.channels()].iter_mut().enumerate() {
            let (powers, is_lfe) = (&self.powers[channel], routing.lfe == Some(channel));
            for &(band, ref bins) in &self.bands {
                let (now, before) = (&powers[bins.clone()], &earlier[bins.clone()]);
                frame.shapes[channel][band] = BandShape::of(now, before);
                let power = total(now);
                if is_lfe {
                    frame.lfe[band] = power;
                } else {
                    frame.mains[band] += power;
                    frame.cross_mut(channel, channel)[band] = power;
                }
            }
            if !is_lfe {
                self.source.iter_mut().zip(&**powers).for_each(|(source, power)| *source += power);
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
