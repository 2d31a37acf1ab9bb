//! Fold775, the VST3 and CLAP plugin for ITU-R BS.775 fold-down, bass management and metering, and
//! its engine as a library.
//!
//! # Where a host's block goes
//!
//! The host calls `process` in `adapter/vst3/processor.rs` or `adapter/clap/process.rs`. Both hand
//! the block to `adapter/instance.rs`, which splits it at each change of a parameter and gives the
//! parts to **`Processor::process` in `processor.rs`**. That runs the [`Engine`], and sends what it
//! shows to the worker in `measuring`. The `editor` and the host's other threads see only `shared`.
//! With no host, `standalone.rs` gives the sound card's blocks to the same `Processor`.
//!
//! # As a library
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
// Without a window, nothing reads what the plugin keeps ready for one.
#![cfg_attr(not(feature = "editor"), allow(dead_code, unused_imports))]

#[cfg(feature = "plugin")]
mod adapter;
#[cfg(feature = "editor")]
#[doc(hidden)]
pub mod editor;
#[cfg(feature = "plugin")]
mod identity;
#[cfg(feature = "plugin")]
mod log;
#[cfg(feature = "plugin")]
mod measuring;
#[cfg(feature = "plugin")]
mod output;
#[cfg(feature = "plugin")]
mod parameter;
#[cfg(feature = "plugin")]
mod playback;
#[cfg(feature = "plugin")]
mod processor;
#[cfg(feature = "plugin")]
mod sets;
#[cfg(feature = "plugin")]
mod shared;
#[cfg(feature = "plugin")]
mod slow_rise;
#[cfg(feature = "standalone")]
mod standalone;
#[cfg(feature = "plugin")]
mod state;
#[cfg(feature = "plugin")]
mod sweeps;
#[cfg(test)]
#[path = "../crates/core/src/testing.rs"]
pub mod testing;

pub use bs775_core::engine::{Engine, Observer, Sample, SampleRateError, Tap, Taps};
pub use bs775_core::layout::{Layout, MAX_CHANNELS, Speaker};
pub use bs775_core::settings::{Preset, PresetError, Setting, SettingError, Settings};
// For our own programs and test hosts; hidden items are no promise.
#[cfg(feature = "plugin")]
#[doc(hidden)]
pub use adapter::clap::clap_entry;
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub use standalone::Standalone;
