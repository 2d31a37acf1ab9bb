//! Two all-passes whose phases differ by 90 degrees over the audio band, with no latency.

use std::f64::consts::FRAC_PI_2;

use super::biquad::prewarp;
use super::{Biquad, Cascade};

const LOWEST_HZ: f64 = 20.0;
const HIGHEST_HZ: f64 = 20_000.0;
const POLES: usize = 16;

/// The leading all-pass and the lagging one. Their real poles alternate, spaced by Jacobi's
/// function sc, which makes the error equiripple: about 0.1 degrees.
pub(crate) fn quadrature_pair(sample_rate: f64) -> [Cascade<4>; 2] {
    let highest_hz = HIGHEST_HZ.min(0.46 * sample_rate);
    let span = prewarp(sample_rate, LOWEST_HZ) / prewarp(sample_rate, highest_hz);
    // In multiples of the lowest frequency.
    let pole = |index: usize| jacobi_sc((index as f64 + 0.5) / POLES as f64, span);
    let section = |first: usize| {
        let (sum, product) = (pole(first) + pole(first + 2), pole(first) * pole(first + 2));
        Biquad::from_analogue(sample_rate, LOWEST_HZ, [1.0, -sum, product], [1.0, sum, product])
    };
    [1, 0].map(|first| Cascade::new(std::array::from_fn(|index| section(first + 4 * index))))
}

/// sc at `share` of the quarter period, for the complementary modulus `complement`, by the
/// arithmetic-geometric mean.
fn jacobi_sc(share: f64, complement: f64) -> f64 {
    const STEPS: usize = 10;
    let (mut arithmetic, mut geometric) = (1.0_f64, complement);
    let moduli: [f64; STEPS] = std::array::from_fn(|_| {
        let modulus = (arithmetic - geometric) / (arithmetic + geometric);
        (arithmetic, geometric) = (arithmetic.midpoint(geometric), (arithmetic * geometric).sqrt());
        modulus
    });
    let start = share * FRAC_PI_2 * (1 << STEPS) as f64;
    let halve = |angle: f64, modulus: &f64| (angle + libm::asin(modulus * libm::sin(angle))) / 2.0;
    libm::tan(moduli.iter().rev().fold(start, halve))
}
