//! What Fold775 measures, for the plugin and the command alike.
//!
//! The engine's taps go to the [`meter`] for levels and loudness, and to the [`analysis`] for
//! spectra, dialogue and findings. The [`timeline`] stores both for each stretch of time, and finds
//! a programme's [`line_up`]. A delivery [`spec`] judges its summary, and [`report`] writes that
//! out, with the gains of a `receiver`. [`calibration`] is apart: it turns
//! a microphone's recording into a monitor set.

pub mod analysis;
pub mod calibration;
pub mod line_up;
pub mod meter;
pub mod position;
mod receiver;
pub mod report;
pub mod spec;
#[cfg(test)]
#[path = "../../core/src/testing.rs"]
pub mod testing;
pub mod timeline;
pub mod tone;
