//! How a channel's power lies within a band.

use super::frame::total;

/// The share of a band's power that must have moved to other bins for it to count as changing.
const CHANGE: f32 = 0.08;

#[derive(Clone, Copy, Default)]
pub(super) struct Texture {
    /// A held note is one observation however long it lasts, and any phase between its channels
    /// may be chance.
    pub(super) is_changing: bool,
    /// The mean and the mean square of the power's place in the band, from 0 to 1.
    pub(super) place: [f32; 2],
}

impl Texture {
    /// From the power in each bin, now and a little earlier.
    pub(super) fn of(now: &[f32], before: &[f32]) -> Texture {
        let step = 1.0 / now.len() as f32;
        let place = |bin: i32| (bin as f32 + 0.5) * step;
        let sums = [
            sum_over(now, now, |bin, power, _| power * place(bin)),
            sum_over(now, now, |bin, power, _| power * place(bin) * place(bin)),
        ];
        let scale = inverse_sum(now);
        Texture { is_changing: has_changed(now, before), place: sums.map(|sum| sum * scale) }
    }
}

/// Whether two power spectra differ in shape, whatever their levels.
pub(super) fn has_changed(now: &[f32], before: &[f32]) -> bool {
    let (now_scale, before_scale) = (inverse_sum(now), inverse_sum(before));
    let moved = |_, now: f32, before: f32| (now * now_scale - before * before_scale).abs();
    sum_over(now, before, moved) / 2.0 > CHANGE
}

/// Adds up a term of each bin's number and two values, in eight sums so that it vectorises.
#[inline(always)]
fn sum_over(first: &[f32], second: &[f32], term: impl Fn(i32, f32, f32) -> f32) -> f32 {
    let ((first, first_rest), (second, second_rest)) =
        (first.as_chunks::<8>(), second.as_chunks::<8>());
    let (mut sums, mut bin) = ([0.0; 8], 0);
    for (first, second) in first.iter().zip(second) {
        for lane in 0..8 {
            sums[lane] += term(bin + lane as i32, first[lane], second[lane]);
        }
        bin += 8;
    }
    let rest = (bin..).zip(first_rest).zip(second_rest);
    sums.into_iter().chain(rest.map(|((bin, &first), &second)| term(bin, first, second))).sum()
}

fn inverse_sum(powers: &[f32]) -> f32 {
    1.0 / total(powers).max(f32::MIN_POSITIVE)
}
