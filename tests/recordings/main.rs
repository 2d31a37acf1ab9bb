//! Hits and false alarms of `fold775 check` on Debian's music and speech.
//!
//! None of these recordings was used to train the speech model or to set a threshold. The packages
//! are looked for under `FOLD775_RECORDINGS`, or under `/`. `--nocapture` shows the figures.
#![cfg(feature = "cli")]

mod audio;
mod headphones;
mod music;
mod speech;
#[path = "../common/time_limit.rs"]
mod time_limit;
