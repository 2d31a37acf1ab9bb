//! The samples of one hop, with the extremes of each short piece, which most detectors can stop at.

use fearless_simd::{f32x16, prelude::*};

/// The pieces in a hop. At 48 kHz each lasts 1.3 ms.
pub(super) const PIECES: usize = 16;

/// How far each piece goes above zero, and how far below. Neither is negative.
pub(super) type Extremes = [[f32; PIECES]; 2];

#[derive(Clone, Copy)]
pub(super) struct Waveform<'a> {
    pub(super) samples: &'a [f32],
    pub(super) extremes: &'a Extremes,
}

impl Waveform<'_> {
    pub(super) fn peak(&self, piece: usize) -> f32 {
        self.extremes[0][piece].max(self.extremes[1][piece])
    }
}

#[inline(always)]
pub(super) fn extremes<S: Simd>(simd: S, samples: &[f32]) -> Extremes {
    let mut extremes = [[0.0; PIECES]; 2];
    for (piece, samples) in samples.chunks_exact(samples.len() / PIECES).enumerate() {
        let (vectors, rest) = samples.as_chunks::<16>();
        let [mut high, mut low] = [f32x16::splat(simd, 0.0); 2];
        for vector in vectors {
            let vector = f32x16::load_array_ref(simd, vector);
            (high, low) = (high.max(vector), low.max(-vector));
        }
        let (mut high, mut low) = (high.reduce_max(), low.reduce_max());
        for &sample in rest {
            (high, low) = (high.max(sample), low.max(-sample));
        }
        (extremes[0][piece], extremes[1][piece]) = (high, low);
    }
    extremes
}
