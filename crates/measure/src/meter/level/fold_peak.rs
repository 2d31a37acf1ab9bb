//! The true peak of a channel that has no needles.

use fearless_simd::prelude::*;

use super::design::Design;
use super::oversample::{EARLIER_MIDPOINTS, HISTORY};
use crate::meter::block::{BLOCK, Track};

/// With no recursion to follow, the lanes can be successive frames, and none of them is wasted.
#[derive(Clone)]
pub(in crate::meter) struct FoldPeak {
    /// The end of the block before, then the last block.
    samples: [f32; HISTORY + BLOCK],
    midpoints: [f32; EARLIER_MIDPOINTS + BLOCK],
}

impl FoldPeak {
    pub(in crate::meter) const AT_REST: FoldPeak =
        FoldPeak { samples: [0.0; _], midpoints: [0.0; _] };

    #[inline(always)]
    pub(in crate::meter) fn process<S: Simd>(
        &mut self,
        simd: S,
        design: &Design,
        track: &Track,
    ) -> f32 {
        if track.is_silent() && self.samples == [0.0; _] {
            self.midpoints.fill(0.0);
            return 0.0;
        }
        self.samples.copy_within(BLOCK.., 0);
        self.samples[HISTORY..].copy_from_slice(track.samples());
        design.oversampler.block_peak(simd, &self.samples, &mut self.midpoints)
    }
}
