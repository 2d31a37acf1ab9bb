//! The blocks that the meters work on, and their turn from channel rows into SIMD lanes.
//!
//! The meters gather whole blocks of their own, so that no reading depends on the host's.

use bs775_core::dsp;
use fearless_simd::{f32x4, f32x8, prelude::*};

pub(super) const BLOCK: usize = 64;
/// Enough for 5.1 and its stereo programme, and what one AVX register holds.
pub(super) const LANES: usize = 8;

/// Anything smaller, 240 dB down, is taken as silence: its square would be close to denormal.
pub(super) const SILENT: f32 = 1e-12;

/// One value for each of eight channels.
pub(super) type Lanes = [f32; LANES];

/// The last `LENGTH` frames, at least a block of them.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Frames<const LENGTH: usize = BLOCK>(pub(super) [Lanes; LENGTH]);

impl<const LENGTH: usize> Frames<LENGTH> {
    pub(super) const SILENCE: Self = Frames([[0.0; LANES]; LENGTH]);

    /// Moves on by a block, with a track in each lane.
    #[inline(always)]
    pub(super) fn push<S: Simd>(&mut self, simd: S, tracks: [&Track; LANES]) {
        self.0.copy_within(BLOCK.., 0);
        let (squares, _) = self.0[LENGTH - BLOCK..].as_chunks_mut::<4>();
        for (square, frames) in squares.iter_mut().enumerate() {
            let mut halves = [[f32x4::splat(simd, 0.0); 4]; 2];
            for lane in 0..LANES {
                let four = &tracks[lane].0.as_chunks().0[square];
                halves[lane / 4][lane % 4] = f32x4::load_array_ref(simd, four);
            }
            let (low, high) = (dsp::transpose(halves[0]), dsp::transpose(halves[1]));
            for frame in 0..4 {
                low[frame].combine(high[frame]).store_array(&mut frames[frame]);
            }
        }
    }
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, lanes: &Lanes) -> f32x8<S> {
    f32x8::load_array_ref(simd, lanes)
}

/// A filter's state, which would otherwise decay into denormals.
#[inline(always)]
pub(super) fn flushed<S: Simd>(values: f32x8<S>) -> Lanes {
    values.abs().simd_lt(SILENT).select(f32x8::splat(values.simd, 0.0), values).to_array()
}

/// One channel of a block.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Track([f32; BLOCK]);

impl Track {
    pub(super) const SILENCE: Track = Track([0.0; BLOCK]);

    /// Writes `samples` from frame `at`.
    #[inline(always)]
    pub(super) fn put(&mut self, at: usize, samples: &[f64]) {
        dsp::narrow(samples, &mut self.0[at..], SILENT);
    }

    pub(super) fn silence_from(&mut self, frame: usize) {
        self.0[frame..].fill(0.0);
    }

    pub(super) fn samples(&self) -> &[f32; BLOCK] {
        &self.0
    }

    /// Eight successive frames.
    #[inline(always)]
    pub(super) fn part<S: Simd>(&self, simd: S, part: usize) -> f32x8<S> {
        load(simd, &self.0.as_chunks().0[part])
    }

    #[inline(always)]
    pub(super) fn peak<S: Simd>(&self, simd: S) -> f32 {
        let mut peak = f32x8::splat(simd, 0.0);
        for part in 0..BLOCK / LANES {
            peak = peak.max(self.part(simd, part).abs());
        }
        peak.reduce_max()
    }
}
