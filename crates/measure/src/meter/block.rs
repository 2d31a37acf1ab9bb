//! The blocks that the meters work on, and their turn from channel rows into SIMD lanes.
//!
//! The meters gather whole blocks of their own, so that no reading depends on the host's.

use std::iter::zip;

use arrayvec::ArrayVec;
use bs775_core::dsp;
use bs775_core::layout::{MAX_CHANNELS, Speaker};
use fearless_simd::{f32x4, f32x8, f32x16, prelude::*};

pub(super) const BLOCK: usize = 64;
/// Enough for 5.1 and its stereo programme, and what one AVX register holds.
pub(super) const LANES: usize = 8;

/// Anything smaller, 240 dB down, is taken as silence: its square would be close to denormal.
pub(super) const SILENT: f32 = 1e-12;

/// One value for each of eight channels.
pub(super) type Lanes = [f32; LANES];

/// A block, which begins at frame `START`. Those before it are the end of the last one.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Frames<const START: usize = 0, const LENGTH: usize = BLOCK>(
    pub(super) [Lanes; LENGTH],
);

impl<const START: usize, const LENGTH: usize> Frames<START, LENGTH> {
    pub(super) const SILENCE: Self = Frames([[0.0; LANES]; LENGTH]);

    /// Moves on by a block, with a track in each lane.
    #[inline(always)]
    pub(super) fn push<S: Simd>(&mut self, simd: S, tracks: [&Track; LANES]) {
        self.0.copy_within(BLOCK..BLOCK + START, 0);
        // In squares of four, since shuffles across the halves of a wider vector are slow.
        for (part, frames) in self.0[START..][..BLOCK].as_chunks_mut::<4>().0.iter_mut().enumerate()
        {
            for half in 0..LANES / 4 {
                let mut rows = [f32x4::splat(simd, 0.0); 4];
                for (row, track) in zip(&mut rows, &tracks[4 * half..]) {
                    *row = f32x4::load_array_ref(simd, &track.0.as_chunks().0[part]);
                }
                for (row, frame) in zip(dsp::transpose(rows), &mut *frames) {
                    row.store_array(&mut frame.as_chunks_mut().0[half]);
                }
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

/// The speakers that a mix uses, with their gains.
pub(super) type Terms = ArrayVec<(Speaker, f32), MAX_CHANNELS>;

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

    /// Becomes a mix of the speakers' tracks. With no fused multiply-add, opposites cancel exactly.
    #[inline(always)]
    pub(super) fn mix<S: Simd>(
        &mut self,
        simd: S,
        tracks: &[Track; Speaker::COUNT],
        terms: &Terms,
    ) {
        let mut sums = [f32x16::splat(simd, 0.0); BLOCK / 16];
        for &(speaker, gain) in terms {
            for (sum, part) in sums.iter_mut().zip(tracks[speaker as usize].0.as_chunks().0) {
                *sum += f32x16::load_array_ref(simd, part) * gain;
            }
        }
        for (sum, part) in sums.into_iter().zip(self.0.as_chunks_mut().0) {
            sum.store_array(part);
        }
    }

    /// For a sound, the first samples tell.
    #[inline(always)]
    pub(super) fn is_silent(&self) -> bool {
        let is_zero = |run: &[f32]| run.iter().fold(true, |is_zero, &it| is_zero & (it == 0.0));
        self.0.chunks_exact(16).all(is_zero)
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
