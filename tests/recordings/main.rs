//! Hits and false alarms of `fold775 check` on Debian's music and speech.
//!
//! None of these recordings trained the speech model. The first stereo track, the third and so on
//! helped to set the thresholds of `polarity` and `time-offset`; the others are held out. The
//! packages are looked for under `FOLD775_RECORDINGS`, or under `/`. `--nocapture` shows the
//! figures.
#![cfg(feature = "cli")]

mod audio;
#[path = "../common/command.rs"]
mod command;
mod delivery;
mod headphones;
mod music;
mod programme;
mod speech;
#[path = "../common/time_limit.rs"]
mod time_limit;
