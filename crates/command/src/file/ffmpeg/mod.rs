//! Any other format, through the user's own `ffprobe` and `ffmpeg`.
//!
//! `probe` makes a [`Container`] of ffprobe's `report` and of each track's `first_frame`. `decode`
//! runs an ffmpeg for each track that is read. That answers in `nut`, which gives every packet its
//! time, and `placing` puts the packets there. `program` starts the programs, and `log` picks out
//! those of their complaints that are about the audio.
//!
//! The other way, `film_sink` runs the commands of `film` to copy a container with one more track,
//! which for Matroska `splice` puts among the others.

mod decode;
mod film;
mod film_sink;
mod first_frame;
mod layouts;
mod log;
mod nut;
mod placing;
mod probe;
mod program;
mod report;
mod source;
mod splice;

pub(super) use decode::Decoding;
pub(crate) use film::{Film, FilmType};
pub(super) use film_sink::FilmSink;
pub(crate) use film_sink::stop_writing_film;
pub(super) use probe::{Container, probe};
#[cfg(any(test, feature = "fuzzing"))]
pub(super) use {placing::place_any_bytes, probe::parse_probe, splice::splice_any_bytes};
