//! Samples in, frames out: a short transform for the treble and a long one for the bass.

use arrayvec::ArrayVec;
use bs775_core::layout::MAX_CHANNELS;
use fearless_simd::{Level, Simd, dispatch};

use super::bands::{BANDS, band_at};
use super::decimator::Decimator;
use super::frame::{Frame, highest};
use super::kernels::{Aligned, zeros};
use super::routing::Routing;
use super::stft::Stft;
use super::waveform::{Extremes, Waveform, extremes};

/// The first band that is read at the full rate.
pub(super) const FIRST_TREBLE_BAND: usize = band_at(500.0);

/// The bass window, in samples at the lower rate: about 0.7 s, for bins of 1.5 Hz.
pub(super) const BASS_WINDOW: usize = 1024;

/// Half a treble window, in samples at the lower rate.
const BASS_PER_HOP: usize = 32;
/// The hops that reach into the bass window, with one for the decimator.
const BASS_HOPS: usize = BASS_WINDOW / BASS_PER_HOP + 1;
pub(super) const HOPS_PER_FRAME: usize = 4;

/// The frames by which the middle of the bass window lies behind the treble.
pub(super) const BASS_DELAY: usize = 3;

pub(super) struct Filterbank {
    pub(super) bass: Stft,
    pub(super) treble: Stft,
    simd: Level,
    decimator: Decimator,
    /// Two hops of each row; the second is being filled.
    full_rate: Vec<Aligned<f32>>,
    low_rate: Vec<Aligned<f32>>,
    /// Of each row, in the latest hop.
    extremes: Vec<Extremes>,
    /// For how many hops each row has been all zeros.
    silent_hops: Vec<usize>,
    hop: usize,
    filled: usize,
    hops: usize,
    /// The frames whose treble waits for their bass, oldest first.
    frames: [Frame; BASS_DELAY + 1],
}

impl Filterbank {
    /// The rows are the source's channels and then the subwoofer's feed.
    pub(super) fn new(routing: &Routing) -> Filterbank {
        let (rate, channels) = (routing.sample_rate, routing.source.channels());
        let decimator = Decimator::new(rate);
        let low_rate = rate / decimator.factor() as f64;
        let hop = BASS_PER_HOP * decimator.factor();
        let frame = Frame::new(channels, (HOPS_PER_FRAME * hop) as f64 / rate);
        let mut filterbank = Filterbank {
            bass: Stft::new(low_rate, BASS_WINDOW, 0..FIRST_TREBLE_BAND, 0, channels + 1),
            treble: Stft::new(rate, 2 * hop, FIRST_TREBLE_BAND..BANDS, BASS_DELAY, channels + 1),
            simd: Level::new(),
            decimator,
            full_rate: vec![zeros(2 * hop); channels + 1],
            low_rate: vec![zeros(BASS_WINDOW); channels + 1],
            extremes: vec![Extremes::default(); channels + 1],
            silent_hops: vec![BASS_HOPS; channels + 1],
            hop,
            filled: 0,
            hops: 0,
            frames: std::array::from_fn(|_| frame.clone()),
        };
        filterbank.route(routing);
        filterbank
    }

    pub(super) fn route(&mut self, routing: &Routing) {
        self.bass.route(routing);
        self.treble.route(routing);
    }

    pub(super) fn frame_seconds(&self) -> f64 {
        self.frames[0].seconds
    }

    /// The most samples that the next `push` can take.
    pub(super) fn room(&self) -> usize {
        self.hop - self.filled
    }

    /// Takes `count` samples of each row, and silence where a row is shorter. True if that
    /// completes a frame.
    pub(super) fn push<'a>(
        &mut self,
        rows: impl Fn(usize) -> &'a [f32],
        count: usize,
        routing: &Routing,
    ) -> bool {
        let start = self.hop + self.filled;
        for (row, history) in self.full_rate.iter_mut().enumerate() {
            let (samples, target) = (rows(row), &mut history[start..start + count]);
            let (given, missing) = target.split_at_mut(samples.len().min(count));
            given.copy_from_slice(&samples[..given.len()]);
            missing.fill(0.0);
        }
        self.filled = (self.filled + count) % self.hop;
        self.filled == 0 && dispatch!(self.simd, simd => self.hop(simd, routing))
    }

    /// Whether the last `push` completed a hop, whose spectra are then in `treble`.
    pub(super) fn has_hop(&self) -> bool {
        self.filled == 0
    }

    /// The source's channels in the hop that `push` last completed.
    pub(super) fn waveforms(&self) -> ArrayVec<Waveform<'_>, MAX_CHANNELS> {
        let channels = self.full_rate.iter().zip(&self.extremes).take(self.extremes.len() - 1);
        channels.map(|(row, extremes)| Waveform { samples: &row[self.hop..], extremes }).collect()
    }

    /// The frame that `push` last completed. It ended [`BASS_DELAY`] frames before the input.
    pub(super) fn frame(&self) -> &Frame {
        &self.frames[0]
    }

    /// The frame that ends with the input. It has its treble only.
    pub(super) fn newest_frame(&self) -> &Frame {
        &self.frames[BASS_DELAY]
    }

    pub(super) fn date_frame(&mut self, input_s: f64) {
        self.frames[0].start_s = input_s - (BASS_DELAY + 1) as f64 * self.frame_seconds();
    }

    #[inline(always)]
    fn hop(&mut self, simd: impl Simd, routing: &Routing) -> bool {
        if self.hops == 0 {
            self.frames.rotate_left(1);
            self.frames[BASS_DELAY].clear();
            self.treble.begin_frame();
            let step = HOPS_PER_FRAME * BASS_PER_HOP;
            self.low_rate.iter_mut().for_each(|row| row.copy_within(step.., 0));
        }
        let newest = &mut self.frames[BASS_DELAY];
        let weight = 1.0 / HOPS_PER_FRAME as f32;
        let start = BASS_WINDOW - (HOPS_PER_FRAME - self.hops) * BASS_PER_HOP;
        for (row, (full, low)) in self.full_rate.iter_mut().zip(&mut self.low_rate).enumerate() {
            self.extremes[row] = extremes(simd, &full[self.hop..]);
            let peaks = [highest(&self.extremes[row][0]), highest(&self.extremes[row][1])];
            let silent_hops = &mut self.silent_hops[row];
            *silent_hops = if peaks == [0.0; 2] { BASS_HOPS.min(*silent_hops + 1) } else { 0 };
            let samples = (*silent_hops < 2).then_some(&full[..]);
            // A row that meets no other in a fold needs only its power, and so no overlap.
            let is_lfe = routing.lfe == Some(row);
            if row < routing.source.channels() && (!is_lfe || routing.folded_lfe_filter.is_some()) {
                self.treble.transform(simd, row, samples, weight);
            } else if self.hops % 2 == 1 {
                self.treble.transform(simd, row, samples, 2.0 * weight);
            }
            let low = &mut low[start..start + BASS_PER_HOP];
            if samples.is_some() {
                self.decimator.run(simd, full, low);
                full.copy_within(self.hop.., 0);
            } else {
                low.fill(0.0);
            }
            if let Some(so_far) = newest.extremes.get_mut(row) {
                *so_far = [so_far[0].max(peaks[0]), so_far[1].max(peaks[1])];
            }
        }
        self.treble.relate(simd, routing, weight, newest);
        self.hops = (self.hops + 1) % HOPS_PER_FRAME;
        if self.hops == 0 {
            self.treble.end_frame(routing, newest);
            self.bass.begin_frame();
            for (row, low) in self.low_rate.iter().enumerate() {
                let samples = (self.silent_hops[row] < BASS_HOPS).then_some(&low[..]);
                self.bass.transform(simd, row, samples, 1.0);
            }
            self.bass.relate(simd, routing, 1.0, &mut self.frames[0]);
            self.bass.end_frame(routing, &mut self.frames[0]);
        }
        self.hops == 0
    }
}
