//! The sound of Fold775, with no host, window or audio file.
//!
//! [`settings`] and a [`layout`] give a plan, whose gains come from [`matrix`]. The [`engine`] runs
//! that plan on audio, with the filters of [`dsp`], the test signals of [`generator`] and the
//! loudspeakers that a [`monitor_set`] describes. [`receiver`] is a broadcast decoder's gain. The
//! other modules are small services that the later crates share.
//!
//! Only what `bs775` re-exports is a promise to other programs.

// So that `testing` names this crate as it does in the others, which compile it too.
#[cfg(test)]
extern crate self as bs775_core;

pub mod config;
pub mod dsp;
pub mod engine;
pub mod generator;
pub mod layout;
pub mod matrix;
pub mod monitor_set;
pub mod receiver;
pub mod save;
pub mod settings;
pub mod sync;
#[cfg(test)]
pub mod testing;
pub mod text;
pub mod toml_file;
pub mod unwind;
