//! Chooses the reader for a file by its first bytes, never by its name.

use super::audio::Audio;
use super::chunks::{Chunks, Dialect};
use super::error::Problem;
use super::stream::Stream;
use super::trailer::id3v2_bytes;
use super::{aiff, caf, flac, wav};

pub(super) fn open(mut stream: Stream) -> Result<Audio, Problem> {
    // Some taggers put an ID3v2 tag ahead of any kind of file.
    if let Some(bytes) = id3v2_bytes(stream.peek(10)?) {
        stream.skip(bytes)?;
    }
    match stream.peek(4)? {
        b"" => Err(Problem::Empty),
        b"RIFF" | b"RF64" | b"BW64" => wav::open(Chunks::new(stream, Dialect::Riff)),
        b"riff" => wav::open(Chunks::new(stream, Dialect::Wave64)),
        b"FORM" => aiff::open(Chunks::new(stream, Dialect::Aiff)),
        b"caff" => caf::open(Chunks::new(stream, Dialect::Caf)),
        b"fLaC" => flac::open(stream),
        _ => Err(Problem::UnknownFormat),
    }
}
