//! The gain that an AC-3 encoder computes and the viewer's decoder applies.
//!
//! The `detector` takes a level and a peak from each block of the source. The [`Compressor`] turns
//! those into a gain, by the curve and the times of a `profile`, and caps it against overload. The
//! engine plays that gain, and the reports measure it. Neither dialnorm's own shift nor the 11 dB of
//! RF mode is part of it.

mod compressor;
mod detector;
mod profile;

pub use compressor::{Compressor, ReceiverGain};
pub use detector::{Detector, Reading};

use crate::settings::{Receiver, Setting, Settings};

/// The gain is computed once for each AC-3 block.
pub const BLOCK_S: f64 = 256.0 / 48_000.0;

/// A decoder moves dialogue from dialnorm to here.
const DIALOGUE_DB: f64 = -31.0;
const RF_RAISE_DB: f64 = 11.0;

/// What the decoder does to everything, besides the compressor's gain.
pub fn shift_db(settings: &Settings) -> f64 {
    let raise_db = if settings.choice::<Receiver>() == Receiver::Rf { RF_RAISE_DB } else { 0.0 };
    DIALOGUE_DB - settings.get(Setting::Dialnorm) + raise_db
}
