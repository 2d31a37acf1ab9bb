//! Chooses the reader for a file by its first bytes, never by its name.

use super::audio::Audio;
use super::chunks::{Chunks, Dialect};
use super::error::Problem;
use super::stream::Stream;
use super::{aiff, caf, flac, wav};

pub(super) fn open(mut stream: Stream) -> Result<Audio, Problem> {
    skip_id3(&mut stream)?;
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

/// Some taggers put an ID3v2 tag ahead of any kind of file. Its size has seven bits a byte.
fn skip_id3(stream: &mut Stream) -> Result<(), Problem> {
    if let [b'I', b'D', b'3', _, _, flags, size @ ..] = stream.peek(10)? {
        let size = size.iter().fold(0, |size, &byte| size << 7 | u64::from(byte & 0x7F));
        let footer = if flags & 0x10 == 0 { 0 } else { 10 };
        stream.skip(10 + size + footer)?;
    }
    Ok(())
}
