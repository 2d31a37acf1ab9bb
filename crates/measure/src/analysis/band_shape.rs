//! How a channel's power lies within a band.

use super::kernels::{sum_over, total};

/// The share of a band's power that must have moved to other bins for it to count as changing.
const CHANGE: f32 = 0.08;

#[derive(Clone, Copy, Default)]
pub(super) struct BandShape {
    /// A held note is one observation however long it lasts, and any phase between its channels
    /// may be chance.
    pub(super) is_changing: bool,
    /// The mean and the mean square of the power's place in the band, from 0 to 1.
    pub(super) place: [f32; 2],
}

impl BandShape {
    /// From the power in each bin, now and a little earlier.
    pub(super) fn of(now: &[f32], before: &[f32]) -> BandShape {
        let step = 1.0 / now.len() as f32;
        let place = |bin: i32| (bin as f32 + 0.5) * step;
        let sums = [
            sum_over(now, now, |bin, power, _| power * place(bin)),
            sum_over(now, now, |bin, power, _| power * place(bin) * place(bin)),
        ];
        let scale = inverse_sum(now);
        BandShape { is_changing: has_changed(now, before), place: sums.map(|sum| sum * scale) }
    }
}

/// Whether two power spectra differ in shape, whatever their levels.
#[inline(always)]
pub(super) fn has_changed(now: &[f32], before: &[f32]) -> bool {
    let (now_scale, before_scale) = (inverse_sum(now), inverse_sum(before));
    let moved = |_, now: f32, before: f32| (now * now_scale - before * before_scale).abs();
    sum_over(now, before, moved) / 2.0 > CHANGE
}

#[inline(always)]
fn inverse_sum(powers: &[f32]) -> f32 {
    1.0 / total(powers).max(f32::MIN_POSITIVE)
}
