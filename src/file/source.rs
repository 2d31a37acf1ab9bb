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

/// The samples of a WAV or AIFF file, as they lie in it.
pub(super) struct StoredSamples {
    chunks: Chunks,
    frame_bytes: u64,
    /// `None`: they go on to the end of the stream.
    size: Option<u64>,
    consumed: u64,
}

impl StoredSamples {
    /// `chunks` stands at the first sample. A file that is too short is refused at once.
    pub(super) fn new(chunks: Chunks, format: &Format, size: Option<u64>) -> Result<Self, Problem> {
        let frame_bytes = format.frame_bytes() as u64;
        let samples = StoredSamples { chunks, frame_bytes, size, consumed: 0 };
        if let Some(remaining) = samples.chunks.stream.remaining() {
            samples.check_end(remaining)?;
        }
        Ok(samples)
    }

    pub(super) fn frames(&self) -> Option<u64> {
        let left = self.chunks.stream.remaining().map(|remaining| remaining + self.consumed);
        self.size.or(left).map(|size| size / self.frame_bytes)
    }

    /// Whether the audio is whole if the stream ends after `found` bytes of it.
    fn check_end(&self, found: u64) -> Result<(), Problem> {
        let (frames, rest) = (found / self.frame_bytes, found % self.frame_bytes);
        let is_padding = rest == 1 && found.is_multiple_of(2);
        match self.size.map(|size| size / self.frame_bytes) {
            Some(promised) if frames < promised => Err(Problem::frames_missing(promised, frames)),
            None if rest != 0 && !is_padding => {
                Err(Problem::CutOff(format!("in the middle of frame {}", frames + 1)))
            }
            _ => Ok(()),
        }
    }
}

impl Samples for StoredSamples {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Problem> {
        let left = self.size.map_or(u64::MAX, |size| size - self.consumed);
        let wanted = left.min(buffer.len() as u64) as usize;
        let found = self.chunks.stream.fill(&mut buffer[..wanted])?;
        self.consumed += found as u64;
        if found < wanted {
            self.check_end(self.consumed)?;
        }
        Ok(found - found % self.frame_bytes as usize)
    }

    /// Empties a pipe, so that the program that feeds it does not fail.
    fn finish(&mut self) -> Result<Option<String>, Problem> {
        if self.chunks.stream.remaining().is_some() {
            return Ok(None);
        }
        self.chunks.skip_padding(self.consumed)?;
        let mut missed = None;
        while let Some(chunk) = self.chunks.next()? {
            if Metadata::keeps(&chunk.id) || &chunk.id == b"chna" {
                missed = Some(chunk.name());
            }
            self.chunks.stream.skip(chunk.size)?;
            self.chunks.skip_padding(chunk.size)?;
        }
        self.chunks.stream.skip(u64::MAX)?;
        Ok(missed.map(|name| {
            format!(
                "its \"{name}\" chunk follows the audio, too late in a pipe to be obeyed or kept; \
                 give the file's name"
            )
        }))
    }
}
