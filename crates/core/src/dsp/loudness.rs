//! The filter and the scale of loudness. BS.1770-5, Annex 1.

use super::{Biquad, db_to_gain};

/// Equation 2.
const OFFSET_DB: f64 = -0.691;

/// Equation 6.
pub const ABSOLUTE_GATE_LUFS: f64 = -70.0;

/// The loudness of a K-weighted mean square.
pub fn power_to_lufs(power: f64) -> f64 {
    OFFSET_DB + 10.0 * libm::log10(power)
}

pub fn lufs_to_power(lufs: f64) -> f64 {
    libm::pow(10.0, (lufs - OFFSET_DB) / 10.0)
}

/// The head's shelf and the RLB high-pass, for any sample rate.
pub fn k_weighting(sample_rate: f64) -> [Biquad; 2] {
    const SHELF_HZ: f64 = 1681.974450955533;
    const SHELF_DB: f64 = 3.999843853973347;
    const SHELF_Q: f64 = 0.7071752369554196;
    // The shelf's gain at its midpoint, as a power of its full gain, that gives Table 1 at 48 kHz.
    const SHELF_MIDPOINT: f64 = 0.4996667741545416;
    const HIGH_PASS_HZ: f64 = 38.13547087602444;
    const HIGH_PASS_Q: f64 = 0.5003270373238773;

    let high = db_to_gain(SHELF_DB);
    let top = [high, libm::pow(high, SHELF_MIDPOINT) / SHELF_Q, 1.0];
    let shelf = Biquad::from_analogue(sample_rate, SHELF_HZ, top, [1.0, 1.0 / SHELF_Q, 1.0]);
    // Table 2 leaves the numerator unscaled.
    let high_pass = Biquad::high_pass(sample_rate, HIGH_PASS_HZ, HIGH_PASS_Q);
    [shelf, Biquad { b0: 1.0, b1: -2.0, b2: 1.0, ..high_pass }]
}
