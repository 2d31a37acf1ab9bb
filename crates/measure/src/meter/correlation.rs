//! The correlation of the stereo fold.

use fearless_simd::{f32x8, prelude::*};

use super::block::{BLOCK, LANES, Track};

const SMOOTHING_SECONDS: f64 = 0.3;
/// Under this mean square, at −100 dBFS, there is nothing to show.
const SILENT_POWER: f64 = 1e-10;

/// The sums of L², R² and L·R.
pub(super) type Products = [f64; 3];

#[derive(Clone, Default)]
pub(super) struct Correlation {
    /// The share that a block has in `recent`.
    weight: f64,
    recent: Products,
    overall: Products,
    /// The same whether or not the meter is paused or reset, until the timeline takes it.
    pub(super) recorded: Products,
}

impl Correlation {
    pub(super) fn set_sample_rate(&mut self, sample_rate: f64) {
        self.weight = -libm::expm1(-(BLOCK as f64) / (SMOOTHING_SECONDS * sample_rate));
    }

    pub(super) fn reset(&mut self) {
        self.overall = [0.0; 3];
    }

    #[inline(always)]
    pub(super) fn process<S: Simd>(&mut self, simd: S, left: &Track, right: &Track, measure: bool) {
        let mut sums = [f32x8::splat(simd, 0.0); 3];
        for part in 0..BLOCK / LANES {
            let (l, r) = (left.part(simd, part), right.part(simd, part));
            sums = [l.mul_add(l, sums[0]), r.mul_add(r, sums[1]), l.mul_add(r, sums[2])];
        }
        for (index, sum) in sums.into_iter().enumerate() {
            let mean = f64::from(sum.reduce_sum()) / BLOCK as f64;
            self.recent[index] += self.weight * (mean - self.recent[index]);
            self.overall[index] += if measure { mean } else { 0.0 };
            self.recorded[index] += mean;
        }
        bs775_core::dsp::flush(&mut self.recent);
    }

    pub(super) fn recent(&self) -> Option<f64> {
        coefficient(self.recent)
    }

    pub(super) fn overall(&self) -> Option<f64> {
        coefficient(self.overall)
    }
}

/// Zero if only one side has signal.
pub(super) fn coefficient([left, right, cross]: Products) -> Option<f64> {
    let both = left.min(right) > SILENT_POWER * 1e-3;
    (left.max(right) > SILENT_POWER)
        .then(|| if both { (cross / (left * right).sqrt()).clamp(-1.0, 1.0) } else { 0.0 })
}
