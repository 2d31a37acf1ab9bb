//! ITU-R BS.775 fold-down, bass management and metering: the engine of the Fold775 plugin and of
//! the `fold775` command.

mod analysis;
mod dsp;
mod engine;
mod layout;
mod matrix;
pub mod meter;
mod settings;
mod signal;
#[cfg(test)]
mod testing;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod file;
#[cfg(feature = "plugin")]
#[doc(hidden)]
pub mod plugin;

pub use engine::{Engine, Observer, Sample, SampleRateError, Tap, Taps};
pub use layout::{Layout, MAX_CHANNELS, Speaker};
pub use settings::{Preset, PresetError, Setting, SettingError, Settings};
