//! The samples of a WAV, AIFF or CAF file, as they lie in it.

use super::audio::{Format, Samples};
use super::chunks::Chunks;
use super::error::Problem;
use super::metadata::Metadata;
use super::missing::{Ending, Unread};
use super::trailer::{Stray, skip_rest};

pub(super) struct StoredSamples {
    chunks: Chunks,
    format: Format,
    /// `None`: they go on to the end of the stream.
    size: Option<u64>,
    consumed: u64,
    /// What follows them in a file. A pipe shows that at its end.
    stray: Stray,
}

impl StoredSamples {
    /// `chunks` stands at the first sample. A file that is too short is refused at once.
    pub(super) fn new(
        chunks: Chunks,
        format: &Format,
        size: Option<u64>,
        stray: Stray,
    ) -> Result<Self, Problem> {
        let samples = StoredSamples { chunks, format: *format, size, consumed: 0, stray };
        if let Some(remaining) = samples.chunks.stream.remaining() {
            samples.check_end(remaining)?;
        }
        Ok(samples)
    }

    /// Before any are read.
    pub(super) fn frames(&self) -> Option<u64> {
        Some(self.size.or(self.chunks.stream.remaining())? / self.format.frame_bytes() as u64)
    }

    fn ending(&self, Stray { bytes, is_another_file }: Stray) -> Ending {
        let unread = (bytes > 0).then(|| Unread {
            file: String::new(),
            from_s: self.format.seconds(self.consumed),
            bytes,
            seconds: (!is_another_file).then(|| self.format.seconds(bytes)),
        });
        Ending { unread, ..Ending::default() }
    }

    /// Whether the audio is whole if the stream ends after `found` bytes of it.
    fn check_end(&self, found: u64) -> Result<(), Problem> {
        let frame_bytes = self.format.frame_bytes() as u64;
        let (frames, rest) = (found / frame_bytes, found % frame_bytes);
        let is_padding = rest == 1 && found.is_multiple_of(2);
        match self.size.map(|size| size / frame_bytes) {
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
        Ok(found - found % self.format.frame_bytes())
    }

    fn skip(&mut self, bytes: u64, _: &mut [u8]) -> Result<(), Problem> {
        let left = self.size.map_or(u64::MAX, |size| size - self.consumed);
        self.consumed += self.chunks.stream.skip(bytes.min(left))?;
        Ok(())
    }

    fn is_plain(&self) -> bool {
        self.chunks.stream.remaining().is_some()
    }

    /// Empties a pipe, so that the program that feeds it does not fail.
    fn finish(&mut self) -> Result<Ending, Problem> {
        if self.chunks.stream.remaining().is_some() {
            return Ok(self.ending(self.stray));
        }
        self.chunks.skip_padding(self.consumed)?;
        // Audio can look like the header of a chunk, so one counts only if it is whole and what
        // follows it makes sense too.
        let (mut missed, mut doubtful, mut is_whole) = (None, self.chunks.stream.position(), true);
        while is_whole && let Some(chunk) = self.chunks.peek()? {
            doubtful = self.chunks.stream.position();
            self.chunks.next()?;
            let is_wanted =
                Metadata::keeps(&chunk.id) || matches!(&chunk.id, b"chna" | b"CHAN" | b"chan");
            missed = is_wanted.then(|| chunk.name()).or(missed);
            let is_audio = self.chunks.holds_audio(chunk);
            is_whole = self.chunks.stream.skip(chunk.size)? == chunk.size && !is_audio;
            self.chunks.skip_padding(chunk.size)?;
        }
        let stray = skip_rest(&mut self.chunks.stream)?;
        if stray.is_another_file && is_whole {
            return Ok(self.ending(stray));
        } else if stray.bytes > 0 || !is_whole {
            let bytes = self.chunks.stream.position() - doubtful;
            return Ok(self.ending(Stray { bytes, is_another_file: false }));
        }
        let warning = missed.map(|name| {
            format!(
                "its \"{name}\" chunk follows the audio, too late in a pipe to be obeyed or kept; \
                 give the file's name"
            )
        });
        Ok(Ending { warnings: Vec::from_iter(warning), ..Ending::default() })
    }
}
