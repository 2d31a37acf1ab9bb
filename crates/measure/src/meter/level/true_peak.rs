//! The highest true peak of a long signal, at little cost: most blocks cannot hold a new one.

use std::iter::zip;

use bs775_core::dsp::CHUNK;
use fearless_simd::{Level, dispatch, prelude::*};
use fearless_simd_macros::simd;

use super::oversample::{EARLIER_MIDPOINTS, HISTORY, Oversampler};
use crate::meter::block::BLOCK;

/// A peak, and its place to within a block.
#[derive(Clone, Copy)]
pub struct PlacedPeak {
    pub value: f64,
    pub channel: usize,
    pub frame: u64,
}

/// It reads what the true-peak meters read.
pub struct TruePeakWatch {
    oversampler: Oversampler,
    overshoot: f32,
    channels: Vec<Channel>,
    /// The floor, until a peak is over it.
    to_beat: f32,
    highest: Option<PlacedPeak>,
}

#[derive(Clone)]
struct Channel {
    /// The history of the next block, and then the frames that have not made a whole block yet.
    samples: [f32; HISTORY + BLOCK + CHUNK],
    filled: usize,
    midpoints: [f32; EARLIER_MIDPOINTS + BLOCK],
    frames_done: u64,
}

impl TruePeakWatch {
    /// Peaks up to `floor` are of no interest.
    pub fn new(channels: usize, floor: f32) -> TruePeakWatch {
        let channel =
            Channel { samples: [0.0; _], filled: HISTORY, midpoints: [0.0; _], frames_done: 0 };
        let oversampler = Oversampler::new();
        TruePeakWatch {
            oversampler,
            overshoot: oversampler.largest_overshoot(),
            channels: vec![channel; channels],
            to_beat: floor,
            highest: None,
        }
    }

    /// Takes up to a chunk of each channel.
    pub fn scan<'a>(&mut self, rows: impl Iterator<Item = &'a [f64]>) {
        let level = Level::new();
        for (channel, row) in rows.enumerate() {
            dispatch!(level, simd => scan(simd, self, channel, row));
        }
    }

    /// As [`scan`](Self::scan), for one channel whose highest sample is known.
    pub fn scan_below(&mut self, index: usize, row: &[f64], sample_peak: f64) {
        let harmless = self.to_beat / self.overshoot;
        let Channel { samples, filled, midpoints, frames_done } = &mut self.channels[index];
        let is_quiet = sample_peak as f32 <= harmless && !is_over(&samples[..HISTORY], harmless);
        if is_quiet && *filled == HISTORY && row.len() == CHUNK {
            zip(samples, &row[CHUNK - HISTORY..]).for_each(|(place, &it)| *place = it as f32);
            midpoints[BLOCK..].fill(0.0);
            *frames_done += CHUNK as u64;
        } else {
            dispatch!(Level::new(), simd => scan(simd, self, index, row));
        }
    }

    pub fn finish(&mut self) -> Option<PlacedPeak> {
        self.scan(std::iter::repeat_n(&[0.0; 2 * BLOCK][..], self.channels.len()));
        self.highest
    }
}

#[simd]
fn scan<S: Simd>(simd: S, watch: &mut TruePeakWatch, index: usize, row: &[f64]) {
    let Channel { samples, filled, midpoints, frames_done } = &mut watch.channels[index];
    samples[*filled..].iter_mut().zip(row).for_each(|(place, &sample)| *place = sample as f32);
    *filled += row.len();
    let whole = (*filled - HISTORY) / BLOCK * BLOCK;
    let harmless = watch.to_beat / watch.overshoot;
    for start in (0..whole).step_by(BLOCK) {
        let window = &samples[start..start + HISTORY + BLOCK];
        if !is_over(window, harmless) {
            // The next block needs the last of them only for points that are harmless too.
            midpoints[BLOCK..].fill(0.0);
            continue;
        }
        let peak = watch.oversampler.block_peak(simd, window, midpoints);
        if peak > watch.to_beat {
            let frame = *frames_done + start as u64;
            (watch.to_beat, watch.highest) =
                (peak, Some(PlacedPeak { value: peak.into(), channel: index, frame }));
        }
    }
    samples.copy_within(whole..*filled, 0);
    (*filled, *frames_done) = (*filled - whole, *frames_done + whole as u64);
}

#[inline(always)]
fn is_over(samples: &[f32], limit: f32) -> bool {
    samples.iter().fold(false, |is_over, sample| is_over | (sample.abs() > limit))
}
