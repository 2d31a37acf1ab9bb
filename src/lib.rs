//! ITU-R BS.775 fold-down, bass management and metering: the engine of the Fold775 plugin and of
//! the `fold775` command.
//!
//! ```
//! use bs775::{Engine, Layout, Settings};
//!
//! let mut settings = Settings::default();
//! settings.set_text("centre", "0.5")?;
//! let mut engine = Engine::new(48_000.0, Layout::FIVE_ONE, None, &settings)?;
//!
//! // One frame of L R C LFE Ls Rs, folded in place.
//! let mut channels = [[0.25_f32], [0.0], [1.0], [1.0], [0.0], [0.0]];
//! engine.process(&mut channels.each_mut().map(|channel| &mut channel[..]), &[], &mut ());
//! assert_eq!(channels[..2], [[0.75], [0.5]]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]
// Much of the core serves only the command or the editor, so only the full build can tell what is dead.
#![cfg_attr(not(all(feature = "cli", feature = "editor")), allow(dead_code, unused_imports))]

mod analysis;
#[cfg(any(feature = "cli", feature = "plugin"))]
mod calibration;
mod config;
mod dsp;
mod engine;
mod generator;
mod layout;
mod matrix;
mod meter;
mod monitor;
mod position;
mod report;
mod save;
mod settings;
mod spec;
#[cfg(feature = "cli")]
mod stereo_mix;
mod sync;
#[cfg(test)]
mod testing;
mod text;
mod timeline;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod file;
mod line_up;
#[cfg(feature = "plugin")]
#[doc(hidden)]
pub mod plugin;

pub use engine::{Engine, Observer, Sample, SampleRateError, Tap, Taps};
pub use layout::{Layout, MAX_CHANNELS, Speaker};
// For the benchmarks; hidden items are no promise.
#[doc(hidden)]
pub use meter::Meters;
pub use settings::{Preset, PresetError, Setting, SettingError, Settings};
