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

// The engine, which every build has. Parts of it serve only the command or only the editor.
mod config;
mod dsp;
#[cfg_attr(not(all(feature = "cli", feature = "editor")), allow(dead_code, unused_imports))]
mod engine;
mod generator;
mod layout;
mod matrix;
#[cfg_attr(not(all(feature = "cli", feature = "editor")), allow(dead_code, unused_imports))]
mod meter;
#[cfg_attr(not(all(feature = "cli", feature = "editor")), allow(dead_code, unused_imports))]
mod monitor;
mod save;
mod settings;
mod sync;
#[cfg(test)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod testing;
#[cfg_attr(not(any(feature = "cli", feature = "plugin")), allow(dead_code))]
mod text;
mod unwind;

// What the command and the plugin share. Each of them uses only some of it.
#[cfg(any(feature = "cli", feature = "plugin"))]
mod analysis;
#[cfg(any(feature = "cli", feature = "plugin"))]
#[cfg_attr(not(all(feature = "cli", feature = "editor")), allow(dead_code, unused_imports))]
mod calibration;
#[cfg(any(feature = "cli", feature = "plugin"))]
mod line_up;
#[cfg(any(feature = "cli", feature = "plugin"))]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod position;
#[cfg(any(feature = "cli", feature = "plugin"))]
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
mod report;
#[cfg(any(feature = "cli", feature = "plugin"))]
#[cfg_attr(not(any(feature = "cli", feature = "editor")), allow(dead_code))]
mod spec;
#[cfg(any(feature = "cli", feature = "plugin"))]
#[cfg_attr(not(all(feature = "cli", feature = "editor")), allow(dead_code, unused_imports))]
mod timeline;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod file;
#[cfg(feature = "plugin")]
#[cfg_attr(not(feature = "editor"), allow(dead_code, unused_imports))]
#[doc(hidden)]
pub mod plugin;
#[cfg(feature = "cli")]
mod stereo_mix;

pub use engine::{Engine, Observer, Sample, SampleRateError, Tap, Taps};
pub use layout::{Layout, MAX_CHANNELS, Speaker};
// For the benchmarks; hidden items are no promise.
#[doc(hidden)]
pub use meter::Meters;
pub use settings::{Preset, PresetError, Setting, SettingError, Settings};
