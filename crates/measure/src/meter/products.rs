//! The cross-products from which a fold's power follows for any `centre` and `surround`.
//!
//! A fold is linear in both: a fixed part, plus `centre` times a second, plus `surround` times a
//! third. Stereo is taken as mid and side. The side has no centre part, and mono differs from the
//! mid only in its fixed part, and only when the LFE is mixed in.

use std::array::from_fn;
use std::f64::consts::SQRT_2;

pub(super) const PARTS: usize = 7;
pub(super) const MONO: usize = 0;
pub(super) const CENTRE: usize = 1;
pub(super) const SURROUND: usize = 2;
pub(super) const MID: usize = 3;
pub(super) const SIDE: usize = 4;
pub(super) const SIDE_SURROUND: usize = 5;
/// No part of a fold, but a dialogue stem that is compared with them.
pub(super) const STEM: usize = 6;

/// The parts that meet. Those of the folds are at most two places apart, which suits SIMD lanes.
pub(super) const PAIRS: [(usize, usize); 9] = [
    (MONO, CENTRE),
    (MONO, SURROUND),
    (CENTRE, MID),
    (SURROUND, MID),
    (CENTRE, SURROUND),
    (SIDE, SIDE_SURROUND),
    (CENTRE, STEM),
    (MID, STEM),
    (SURROUND, STEM),
];

/// K-weighted mean products of the parts, without `gain` or normalising.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FoldProducts {
    pub(super) powers: [f32; PARTS],
    /// In the order of [`PAIRS`].
    pub(super) crosses: [f32; PAIRS.len()],
}

impl FoldProducts {
    /// The power of both sides of the stereo fold.
    pub fn stereo(&self, centre: f64, surround: f64) -> f64 {
        let (power, cross) = (self.powers.map(f64::from), self.crosses.map(f64::from));
        let side = power[SIDE] + surround * (2.0 * cross[5] + surround * power[SIDE_SURROUND]);
        self.sum(power[MID], [cross[2], cross[3]], centre, surround) + side.max(0.0)
    }

    pub fn mono(&self, centre: f64, surround: f64) -> f64 {
        let crosses = [self.crosses[0].into(), self.crosses[1].into()];
        self.sum(self.powers[MONO].into(), crosses, centre, surround)
    }

    /// The power of the centre channel alone.
    pub fn centre(&self) -> f64 {
        f64::from(self.powers[CENTRE]) / 2.0
    }

    /// A dialogue stem, summed to mono, times itself, the centre, both sides of the folds' fixed
    /// part, and both sides of their surround part. All zero without a stem.
    pub fn stem(&self) -> [f64; 4] {
        let [.., centre, fixed, surround] = self.crosses.map(f64::from);
        [self.powers[STEM].into(), centre / SQRT_2, fixed * SQRT_2, surround * SQRT_2]
    }

    fn sum(&self, fixed: f64, crosses: [f64; 2], centre: f64, surround: f64) -> f64 {
        let own = centre * centre * f64::from(self.powers[CENTRE])
            + surround * surround * f64::from(self.powers[SURROUND]);
        let shared = centre * crosses[0]
            + surround * crosses[1]
            + centre * surround * f64::from(self.crosses[4]);
        // Rounding can leave a perfect cancellation just under zero.
        (fixed + own + 2.0 * shared).max(0.0)
    }

    pub(crate) fn add(&mut self, other: &FoldProducts, weight: f32) {
        let sums = self.powers.iter_mut().chain(&mut self.crosses);
        for (sum, product) in sums.zip(other.powers.iter().chain(&other.crosses)) {
            *sum += weight * product;
        }
    }

    /// The parts' powers and the pairs' correlations. Mono's come first and the stem's last.
    pub fn split(&self) -> ([f32; PARTS], [f32; PAIRS.len()]) {
        let correlation = |pair: usize| match size(&self.powers, pair) {
            0.0 => 0.0,
            size => (self.crosses[pair] / size).clamp(-1.0, 1.0),
        };
        (self.powers, from_fn(correlation))
    }

    /// The reverse of [`split`](Self::split).
    pub fn join(powers: [f32; PARTS], correlations: [f32; PAIRS.len()]) -> FoldProducts {
        FoldProducts { powers, crosses: from_fn(|pair| correlations[pair] * size(&powers, pair)) }
    }

    pub fn pack(&self) -> PackedProducts {
        let (powers, correlations) = self.split();
        PackedProducts {
            powers: powers.map(|power| ((power.to_bits() + (1 << 14)) >> 15) as u16),
            correlations: correlations.map(|value| (value * f32::from(i16::MAX)).round() as i16),
        }
    }
}

fn size(powers: &[f32; PARTS], pair: usize) -> f32 {
    let (first, second) = PAIRS[pair];
    powers[first].sqrt() * powers[second].sqrt()
}

/// [`FoldProducts`] in half the room, to 0.01 dB.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PackedProducts {
    /// The sixteen bits of an `f32` that follow its sign.
    powers: [u16; PARTS],
    correlations: [i16; PAIRS.len()],
}

impl PackedProducts {
    /// The parts ahead of the stem.
    pub const FOLD_PARTS: usize = STEM;

    pub fn power(&self, part: usize) -> f32 {
        f32::from_bits(u32::from(self.powers[part]) << 15)
    }

    pub fn unpack(&self) -> FoldProducts {
        FoldProducts::join(
            from_fn(|part| self.power(part)),
            self.correlations.map(|value| f32::from(value) / f32::from(i16::MAX)),
        )
    }
}
