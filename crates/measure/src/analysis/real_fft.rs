//! The windowed transform of real samples, as a complex one of half the length.
//!
//! `realfft` works the same way, but takes the bins apart one at a time, which costs more than the
//! transform itself.

use std::f64::consts::TAU;
use std::iter::zip;
use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::{f32x16, f64x8, prelude::*};
use realfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::kernels::{Aligned, aligned, zeros};

pub(super) struct RealFft {
    fft: Arc<dyn Fft<f32>>,
    window: Aligned<f32>,
    /// Even samples as real parts and odd ones as imaginary, and one more place for bin 0 again.
    packed: Aligned<Complex32>,
    scratch: Aligned<Complex32>,
    /// The factor of each bin of the lower half: its real part twice, and its imaginary part
    /// negated and plain.
    factors: [Aligned<f32>; 2],
}

impl RealFft {
    /// The length of `window` is a multiple of 32.
    pub(super) fn new(window: Aligned<f32>) -> RealFft {
        let half = window.len() / 2;
        let fft = FftPlanner::new().plan_fft_forward(half);
        let turns = (0..half / 2).map(|bin| libm::sincos(TAU * bin as f64 / window.len() as f64));
        let real = turns.clone().flat_map(|(sine, _)| [(0.5 - 0.5 * sine) as f32; 2]);
        let imaginary = turns.flat_map(|(_, cosine)| [0.5, -0.5].map(|it| (it * cosine) as f32));
        RealFft {
            packed: zeros(half + 1),
            scratch: zeros(fft.get_inplace_scratch_len()),
            factors: [aligned(real), aligned(imaginary)],
            fft,
            window,
        }
    }

    pub(super) fn bins(&self) -> usize {
        self.packed.len()
    }

    #[inline(always)]
    pub(super) fn transform<S: Simd>(
        &mut self,
        simd: S,
        samples: &[f32],
        spectrum: &mut [Complex32],
    ) {
        let half = self.bins() - 1;
        let packed: &mut [f32] = cast_slice_mut(&mut self.packed);
        for (packed, (sample, weight)) in zip(packed, zip(samples, &*self.window)) {
            *packed = sample * weight;
        }
        self.fft.process_with_scratch(&mut self.packed[..half], &mut self.scratch);
        (self.packed[half], spectrum[half / 2]) = (self.packed[0], self.packed[half / 2].conj());

        // A bin and its mirror image are made of the same two values.
        let conjugate = f32x16::from_fn(simd, |part| [1.0, -1.0][part % 2]);
        let packed: &[f32] = cast_slice(&self.packed);
        let bins = zip(packed.as_chunks().0, packed[2..].as_chunks().0.iter().rev());
        let factors = zip(self.factors[0].as_chunks().0, self.factors[1].as_chunks().0);
        let (lower, upper) = cast_slice_mut(spectrum).split_at_mut(half + 2);
        let places = zip(lower.as_chunks_mut().0, upper.as_chunks_mut().0.iter_mut().rev());
        for ((lower, upper), ((own, mirror), (real, imaginary))) in places.zip(bins.zip(factors)) {
            let own = f32x16::load_array_ref(simd, own);
            let mirror = reversed(f32x16::load_array_ref(simd, mirror)) * conjugate;
            let difference = own - mirror;
            let turned = difference * f32x16::load_array_ref(simd, real)
                + swapped(difference) * f32x16::load_array_ref(simd, imaginary);
            (mirror + turned).store_array(lower);
            reversed((own - turned) * conjugate).store_array(upper);
        }
    }
}

/// As eight doubles, so that the parts of each bin stay together.
#[inline(always)]
fn reversed<S: Simd>(parts: f32x16<S>) -> f32x16<S> {
    parts.bitcast::<f64x8<S>>().reverse().bitcast()
}

/// With each real part and its imaginary part exchanged.
#[inline(always)]
fn swapped<S: Simd>(parts: f32x16<S>) -> f32x16<S> {
    let [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p] = parts.to_array();
    f32x16::simd_from(parts.simd, [b, a, d, c, f, e, h, g, j, i, l, k, n, m, p, o])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn it_gives_the_bins_of_realfft() {
        let [samples, window] =
            [1, 2].map(|seed| noise(seed, 1.0, 64).iter().map(|&it| it as f32).collect::<Vec<_>>());
        let mut windowed: Vec<_> = samples.iter().zip(&window).map(|(a, b)| a * b).collect();
        let (mut found, mut expected) = ([Complex32::ZERO; 33], [Complex32::ZERO; 33]);
        let oracle = realfft::RealFftPlanner::new().plan_fft_forward(64);
        oracle.process(&mut windowed, &mut expected).unwrap();
        let mut fft = RealFft::new(aligned(window));
        fft.transform(fearless_simd::Fallback::new(), &samples, &mut found);
        assert!(found.iter().zip(expected).all(|(found, bin)| (found - bin).norm() < 1e-5));
    }
}
