//! How the needles rise and fall. BS.645-2, Annex 2, Table 1.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_10};

use fearless_simd::{f32x8, prelude::*};

use crate::meter::block::BLOCK;

/// A steady fall, in nepers a second.
const fn fall(db: f64, seconds: f64) -> f64 {
    db / seconds * LN_10 / 20.0
}

const TYPE_1_FALL: f64 = fall(20.0, 1.7);
const TYPE_2A_FALL: f64 = fall(26.0, 3.0);
const TYPE_2B_FALL: f64 = fall(24.0, 2.8);

/// The charging time with which a 5 ms burst reads 2 dB low.
const TYPE_1_CHARGE_S: f64 = 0.001_35;
/// The mean of these two reads 2 dB low at 10 ms. One alone could do that, but would read short
/// bursts 2 dB under the table of EBU Tech 3205.
const TYPE_2_CHARGE_S: [f64; 2] = [0.001_15, 0.004_9];

/// Note 5 gives the slow mode no figures; these are ours.
const SLOW_RISE_S: f64 = 0.5;
const SLOW_FALL: f64 = fall(24.0, 3.8);

/// The movement that reaches 99 % in 300 ms and then overshoots by 1.26 %.
const VU_DAMPING: f64 = 0.812;
const VU_RADIANS_A_SECOND: f64 = 13.49;

/// A capacitor that the rectified signal charges through a diode, and that always leaks.
#[derive(Clone, Copy)]
pub(super) struct Detector {
    pub(super) charge: f32,
    /// Negative.
    pub(super) leak: f32,
    /// Makes up for the leak, so that a steady sine reads its peak.
    pub(super) gain: f32,
    /// What the level keeps of itself in a silent block.
    pub(super) keeps: f32,
}

impl Detector {
    fn new(sample_rate: f64, charge_s: f64, fall: f64) -> Detector {
        let share = |per_second: f64| -libm::expm1(-per_second / sample_rate);
        // The level at which a sine of 1 brings in as much as leaks out.
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..30 {
            let level: f64 = (low + high) / 2.0;
            let excess = FRAC_2_PI * ((1.0 - level * level).sqrt() - level * libm::acos(level));
            *(if excess / charge_s > fall * level { &mut low } else { &mut high }) = level;
        }
        let charge = share(1.0 / charge_s);
        Detector {
            charge: (charge / 4.0) as f32,
            leak: -(charge + share(fall)) as f32,
            gain: (1.0 / low) as f32,
            keeps: libm::exp(-fall * BLOCK as f64 / sample_rate) as f32,
        }
    }
}

/// A detector's level after a frame with these four rectified points.
#[inline(always)]
pub(super) fn detect<S: Simd, V: SimdFloat<S>>(
    level: V,
    [a, b, c, d]: [V; 4],
    [charge, leak]: [V; 2],
) -> V {
    let above = (a.max(level) + b.max(level)) + (c.max(level) + d.max(level));
    above.mul_add(charge, level.mul_add(leak, level))
}

#[derive(Clone)]
pub(super) struct Ballistics {
    /// Type I, then the two of type IIa.
    pub(super) detectors: [Detector; 3],
    /// What a peak reading keeps of itself in a block. It falls as type I does.
    pub(super) peak_keeps: f32,
    type_2b_keeps: f32,
    slow_rises: f32,
    slow_keeps: f32,
    /// Takes the needle's distance from its goal, and its speed, through one block.
    vu: [[f32; 2]; 2],
}

impl Ballistics {
    pub(super) fn new(sample_rate: f64) -> Ballistics {
        let block_s = BLOCK as f64 / sample_rate;
        let keeps = |per_second: f64| libm::exp(-per_second * block_s) as f32;
        let [quick, slow] = TYPE_2_CHARGE_S;
        let detectors =
            [(TYPE_1_CHARGE_S, TYPE_1_FALL), (quick, TYPE_2A_FALL), (slow, TYPE_2A_FALL)];

        let ringing = (1.0 - VU_DAMPING * VU_DAMPING).sqrt();
        let angle = VU_RADIANS_A_SECOND * block_s;
        let envelope = libm::exp(-VU_DAMPING * angle);
        let cos = envelope * libm::cos(ringing * angle);
        let sin = envelope * libm::sin(ringing * angle) / ringing;
        let vu = [[cos + VU_DAMPING * sin, sin], [-sin, cos - VU_DAMPING * sin]];

        Ballistics {
            detectors: detectors.map(|(charge, fall)| Detector::new(sample_rate, charge, fall)),
            peak_keeps: keeps(TYPE_1_FALL),
            type_2b_keeps: keeps(TYPE_2B_FALL),
            slow_rises: 1.0 - keeps(1.0 / SLOW_RISE_S),
            slow_keeps: keeps(SLOW_FALL),
            vu: vu.map(|row| row.map(|value| value as f32)),
        }
    }

    /// Type IIb after a block. It rises as type IIa does, and falls a little more slowly.
    #[inline(always)]
    pub(super) fn type_2b<S: Simd>(&self, needle: f32x8<S>, type_2a: f32x8<S>) -> f32x8<S> {
        type_2a.max(needle * self.type_2b_keeps)
    }

    /// The slow needle after a block at whose end type IIb reads `normal`.
    #[inline(always)]
    pub(super) fn slow<S: Simd>(&self, needle: f32x8<S>, normal: f32x8<S>) -> f32x8<S> {
        (normal - needle).mul_add(self.slow_rises, needle).max(needle * self.slow_keeps)
    }

    /// The VU needle and its speed after a block whose rectified mean is `mean`.
    #[inline(always)]
    pub(super) fn vu<S: Simd>(
        &self,
        needle: f32x8<S>,
        speed: f32x8<S>,
        mean: f32x8<S>,
    ) -> (f32x8<S>, f32x8<S>) {
        let goal = mean * FRAC_PI_2 as f32;
        let distance = needle - goal;
        let [to_distance, to_speed] = self.vu;
        (
            goal + distance.mul_add(to_distance[0], speed * to_distance[1]),
            distance.mul_add(to_speed[0], speed * to_speed[1]),
        )
    }
}
