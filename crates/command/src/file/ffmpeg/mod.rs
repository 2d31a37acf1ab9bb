//! Any other format, decoded by the user's own `ffprobe` and `ffmpeg`.

mod decode;
mod layouts;
mod probe;
mod program;

pub(super) use decode::{Decoding, Track};
#[cfg(any(test, feature = "fuzzing"))]
pub(super) use probe::parse_probe;
pub(super) use probe::probe;
