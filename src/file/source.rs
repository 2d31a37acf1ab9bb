//! One opened file: what its header says, and its samples as interleaved PCM.

use super::chunks::{Chunks, Endian};
use super::error::Problem;
use super::pcm::Coding;
use super::stream::Stream;
use super::{Metadata, SAMPLE_RATES, Speakers, aiff, flac, wav};
use crate::layout::MAX_CHANNELS;

pub(super) const NO_LENGTH: &str =
    "its header gives no length, so it is read to its end and may be incomplete";

pub(super) struct Source {
    pub(super) format: Format,
    /// `None` where only the end of the stream will tell.
    pub(super) frames: Option<u64>,
    pub(super) speakers: Speakers,
    pub(super) metadata: Metadata,
    pub(super) warnings: Vec<String>,
    pub(super) samples: Box<dyn Samples>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Format {
    pub(super) sample_rate: u32,
    pub(super) channels: usize,
    pub(super) coding: Coding,
}

impl Format {
    pub(super) fn new(sample_rate: u32, channels: usize, coding: Coding) -> Result<Self, Problem> {
        match channels {
            0 => Err(Problem::damaged("its header says that it has no channels")),
            _ if channels > MAX_CHANNELS => Err(Problem::Channels(channels)),
            _ if !SAMPLE_RATES.contains(&sample_rate) => Err(Problem::SampleRate(sample_rate)),
            _ => Ok(Format { sample_rate, channels, coding }),
        }
    }

    pub(super) fn frame_bytes(&self) -> usize {
        self.channels * self.coding.format.bytes()
    }
}

pub(super) trait Samples: Send {
    /// Fills `buffer`, whose length is a number of frames, and falls short only at the end.
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Problem>;

    /// After the last samples: checks what only the end can show, and returns any warning.
    fn finish(&mut self) -> Result<Option<String>, Problem>;
}

impl Source {
    /// Goes by the first bytes, never by the name.
    pub(super) fn open(mut stream: Stream) -> Result<Source, Problem> {
        skip_id3(&mut stream)?;
        match stream.peek(4)? {
            b"" => Err(Problem::Empty),
            b"RIFF" | b"RF64" | b"BW64" => wav::open(Chunks::new(stream, Endian::Little)),
            b"FORM" => aiff::open(Chunks::new(stream, Endian::Big)),
            b"fLaC" => flac::open(stream),
            _ => Err(Problem::UnknownFormat),
        }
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
