//! Any other format, through the user's own `ffprobe` and `ffmpeg`.
//!
//! `probe` makes a [`Container`] of ffprobe's `report` and of each track's `first_frame`. `decode`
//! runs an ffmpeg for each track that is read. That answers in `nut`, which gives every packet its
//! time, and `placing` puts the packets there. `program` starts the programs, and `log` picks out
//! those of their complaints that are about the audio.

mod decode;
mod first_frame;
mod layouts;
mod log;
mod nut;
mod placing;
mod probe;
mod program;
mod report;
mod source;

pub(super) use decode::Decoding;
pub(super) use probe::{Container, probe};
#[cfg(any(test, feature = "fuzzing"))]
pub(super) use {placing::place_any_bytes, probe::parse_probe};
