//! Sets up loudspeakers from a microphone's recording of sweeps. BS.775-4, recommends 2, and Annex 7.
//!
//! A [`Sweep`] plays on each loudspeaker in turn. Each recording of it is a [`Take`], and the takes
//! give a [`Calibration`].

mod arrival;
mod error;
mod impulse;
mod locate;
mod microphone;
mod modes;
mod propose;
mod spectrum;
mod subwoofer;
mod sweep;
mod take;
#[cfg(test)]
mod tests;
mod words;

pub use error::CalibrationError;
pub use microphone::Microphone;
pub use propose::{Calibration, Change, Correction, curve_hz};
pub use sweep::{Player, Sweep};
pub use take::Take;
