//! A windowed transform of every channel, read for one part of the audible range.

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

/// The frames that are remembered: the bass is compared with the frame four before, and the treble
/// is judged three frames late.
const FRAMES: usize = 5;

pub(super) struct Stft {
    pub(super) bin_hz: f64,
    /// In each bin of each row, in the latest frames. The one in hand comes first.
    powers: [Vec<Aligned<f32>>; FRAMES],
    /// The age of the frame that is judged.
    delay_frames: usize,
    /// Whether spectra are wanted. They show the mains together and the fold too.
    pub(super) is_shown: bool,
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
    mix: Aligned<Complex32>,
}

impl Stft {
    pub(super) fn new(
        rate: f64,
        size: usize,
        bands: Range<usize>,
        delay_frames: usize,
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
            powers: std::array::from_fn(|_| vec![silence.clone(); rows]),
            delay_frames,
            is_shown: true,
            source: silence.clone(),
            fold: silence,
            bands,
            spectra: vec![zeros(fft.bins()); rows],
            sounding: vec![false; rows],
            lfe_response: Vec::new(),
            filtered_lfe: zeros(bins),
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

    fn bins_of(&self, band: usize) -> Range<usize> {
        self.bands[band - self.bands[0].0].1.clone()
    }

    /// Of one of its bands in the frame that is judged.
    pub(super) fn shape(&self, channel: usize, band: usize) -> BandShape {
        let powers = |age: usize| &self.powers[age][channel][self.bins_of(band)];
        BandShape::of(powers(self.delay_frames), powers(FRAMES - 1))
    }

    /// The frequency at a [place](BandShape::place) in one of its bands.
    pub(super) fn hz_at(&self, band: usize, place: f32) -> f32 {
        let bins = self.bins_of(band);
        (bins.start as f32 + place * bins.len() as f32 - 0.5) * self.bin_hz as f32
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
        self.powers.rotate_right(1);
        let powers = self.powers[0].iter_mut().chain([&mut self.source, &mut self.fold]);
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
        for side in routing.stereo.iter().filter(|_| self.is_shown) {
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

    /// Transforms a window of one row, and adds its power times `weight`. `None` is silence.
    #[inline(always)]
    pub(super) fn transform(
        &mut self,
        simd: impl Simd,
        row: usize,
        samples: Option<&[f32]>,
        weight: f32,
    ) {
        let was_sounding = std::mem::replace(&mut self.sounding[row], samples.is_some());
        if let Some(samples) = samples {
            self.fft.transform(simd, samples, &mut self.spectra[row]);
            add_power(&mut self.powers[0][row], &self.spectra[row], weight);
        } else if was_sounding {
            self.spectra[row].fill(Complex32::ZERO);
        }
    }

    #[inline(always)]
    pub(super) fn end_frame(&mut self, routing: &Routing, frame: &mut Frame) {
        for (channel, powers) in self.powers[0][..routing.source.channels()].iter().enumerate() {
            let is_lfe = routing.lfe == Some(channel);
            for &(band, ref bins) in &self.bands {
                let power = total(&powers[bins.clone()]);
                if is_lfe {
                    frame.lfe[band] = power;
                } else {
                    frame.mains[band] += power;
                    frame.cross_mut(channel, channel)[band] = power;
                }
            }
            if self.is_shown && !is_lfe {
                self.source.iter_mut().zip(&**powers).for_each(|(source, power)| *source += power);
            }
        }
    }

    /// The frame's power in each bin of the source, the fold, the LFE and the subwoofer's feed.
    pub(super) fn shown(&self, routing: &Routing) -> [&[f32]; 4] {
        let (powers, sub) = (&self.powers[0], routing.source.channels());
        let lfe = routing.lfe.map_or(&[][..], |lfe| &powers[lfe]);
        if self.is_shown { [&self.source, &self.fold, lfe, &powers[sub]] } else { [&[]; 4] }
    }
}
