//! The samples of a WAV or AIFF file, as they lie in it.

use super::Metadata;
use super::chunks::Chunks;
use super::error::Problem;
use super::source::{Format, Samples};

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
