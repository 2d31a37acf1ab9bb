//! The VST3 and CLAP plugin.
//!
//! An instance is a `Shared`, which any thread may use, and a `Processor`, which belongs to the
//! audio thread. The adapters put them in a host; [`Fold775`] puts them in the framework.

mod adapter;
#[cfg(feature = "editor")]
pub mod editor;
mod framework;
mod log;
mod measuring;
mod parameter;
mod playback;
mod processor;
mod sets;
mod shared;
mod slow_rise;
mod state;
mod sweeps;

pub use adapter::clap::entry::clap_entry;
pub use framework::Fold775;
