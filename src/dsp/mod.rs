//! Filters, ramps, delays and noise. Nothing here knows of BS.775.
//!
//! Coefficients come from `libm` and nothing uses fused multiply-add, so that every CPU and system
//! gives the same samples.

mod biquad;
mod noise;
mod ramp;

pub(crate) use biquad::{Biquad, k_weighting};
pub(crate) use noise::Noise;
pub(crate) use ramp::Ramp;

/// The most frames that are processed in one go.
pub(crate) const CHUNK: usize = 128;

/// One channel of a chunk.
pub(crate) type Row = [f64; CHUNK];

/// Filter state under this is silence, 400 dB down; left alone it would decay into denormals.
const SILENT: f64 = 1e-20;

pub(crate) fn db_to_gain(db: f64) -> f64 {
    libm::pow(10.0, db / 20.0)
}

/// Minus infinity for a gain of zero.
pub(crate) fn gain_to_db(gain: f64) -> f64 {
    20.0 * libm::log10(gain.abs())
}

/// Zeroes the values that have decayed to silence, and tells whether all have.
pub(crate) fn flush(state: &mut [f64]) -> bool {
    let mut all_silent = true;
    for value in state {
        let silent = value.abs() < SILENT;
        *value = if silent { 0.0 } else { *value };
        all_silent &= silent;
    }
    all_silent
}
