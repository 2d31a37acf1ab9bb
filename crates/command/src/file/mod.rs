//! Audio files: WAV, AIFF, CAF, FLAC, sets of stems and what ffmpeg decodes in; WAV, FLAC and
//! a track of a film out.
//!
//! A [`Reader`] is made of parts: one file, a container's tracks, or stems. `open` picks a file's
//! parser by its first bytes, and `ffmpeg` takes the rest. `speakers` says what the channels are,
//! and `selection` which of them are the programme. Samples come through `replay` and `read_ahead`
//! and are converted by `pcm`; what a pass could not read comes back as `missing`. A [`Writer`]
//! goes the other way, into a [`Destination`] that has no name until it is whole.

mod ac3;
mod aiff;
mod audio;
mod caf;
mod chunks;
mod core_audio;
mod destination;
mod error;
mod ffmpeg;
mod flac;
mod flac_sink;
#[cfg(any(test, feature = "fuzzing"))]
mod fuzz_harness;
mod labels;
mod limits;
mod metadata;
mod missing;
mod open;
mod pcm;
mod programmes;
mod read_ahead;
mod reader;
mod replay;
mod selection;
mod speakers;
mod stems;
mod stored;
mod stream;
#[cfg(test)]
mod tests;
mod tracks;
mod trailer;
mod wav;
mod writer;

pub(crate) use ac3::Signalled;
pub(crate) use destination::Destination;
pub(crate) use error::Error;
pub(crate) use ffmpeg::{Film, FilmType, stop_writing_film};
#[cfg(feature = "fuzzing")]
pub use fuzz_harness::read_any_bytes;
pub(crate) use limits::{MAX_INPUT_CHANNELS, SAMPLE_RATES};
pub(crate) use metadata::{DataChannel, Loudness, Metadata, Share};
pub(crate) use missing::{Hole, Unread};
pub(crate) use pcm::{BLOCK, SampleFormat};
pub(crate) use reader::{Reader, Unpacker};
pub(crate) use selection::{Programme, Wanted, channel_list};
pub(crate) use speakers::{STEREO_MIX_BITS, Speakers};
pub(crate) use stems::group_stems;
pub(crate) use stream::is_standard_stream;
pub(crate) use tracks::TrackChoice;
pub(crate) use wav::Header;
pub(crate) use writer::{FileType, Writer, is_media};
