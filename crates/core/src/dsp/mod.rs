//! Filters, ramps, delays and noise. Nothing here knows of BS.775.
//!
//! Coefficients come from `libm` and nothing uses fused multiply-add, so that every CPU and system
//! gives the same samples.

mod biquad;
mod block_transform;
mod cascade;
mod convolver;
mod crossover;
mod decorrelator;
mod delay;
mod fft;
mod fir;
mod fractional_delay;
mod limiter;
mod linear_phase;
mod loudness;
mod noise;
mod quadrature;
mod ramp;
mod simd;
mod small_room;

pub use biquad::Biquad;
pub(crate) use biquad::prewarp;
pub use cascade::Cascade;
pub(crate) use convolver::{Convolver, StereoResponse};
pub use crossover::{Crossover, crossover_response};
pub(crate) use decorrelator::Decorrelator;
pub use delay::Delay;
pub use fft::Fft;
pub(crate) use fft::rotation;
pub use fir::windowed_sinc;
pub(crate) use fractional_delay::FractionalDelay;
pub(crate) use limiter::{LimiterGain, PeakFinder, PeakHistory};
pub(crate) use linear_phase::LinearPhaseLowPass;
pub use loudness::{ABSOLUTE_GATE_LUFS, k_weighting, lufs_to_power, power_to_lufs};
pub use noise::Noise;
pub use noise::triangular_noise;
pub(crate) use quadrature::quadrature_pair;
pub(crate) use ramp::Course;
pub use ramp::Ramp;
pub use simd::{narrow, peak, transpose};
pub(crate) use small_room::SmallRoom;

/// The most frames that are processed in one go.
pub const CHUNK: usize = 256;

/// One channel of a chunk.
pub type Row = [f64; CHUNK];

pub static SILENCE: Row = [0.0; CHUNK];

/// Filter state under this is silence, 400 dB down; left alone it would decay into denormals.
const SILENT: f64 = 1e-20;

pub fn db_to_gain(db: f64) -> f64 {
    libm::pow(10.0, db / 20.0)
}

/// Minus infinity for a gain of zero.
pub fn gain_to_db(gain: f64) -> f64 {
    20.0 * libm::log10(gain.abs())
}

/// Zeroes the values that have decayed to silence.
pub fn flush(state: &mut [f64]) {
    for value in state {
        *value = if value.abs() < SILENT { 0.0 } else { *value };
    }
}
