//! Audio files: WAV, RF64, BW64, AIFF, FLAC and sets of stems in, WAV and RF64 out.

mod aiff;
mod background;
mod chunks;
mod destination;
mod error;
mod flac;
#[cfg(any(test, fuzzing))]
mod fuzz_harness;
mod labels;
mod metadata;
mod pcm;
mod reader;
mod source;
mod speakers;
mod stems;
mod stored;
mod stream;
#[cfg(test)]
mod tests;
mod wav;

pub(crate) use destination::Destination;
pub(crate) use error::Error;
#[cfg(fuzzing)]
pub use fuzz_harness::read_any_bytes;
pub(crate) use metadata::{DataChannel, Metadata};
pub(crate) use pcm::{BLOCK, SampleFormat};
pub(crate) use reader::Reader;
pub(crate) use speakers::Speakers;
pub(crate) use wav::{Header, Writer};

use std::ops::RangeInclusive;
use std::path::Path;

/// The sample rates that are read and written, in hertz.
pub(crate) const SAMPLE_RATES: RangeInclusive<u32> = 8_000..=384_000;

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}
