//! Samples that can be read more than once, and from any frame: a file is opened again, and what
//! came through a pipe is kept in a temporary file.

use std::io::{self, Read, Seek, Write};
use std::ops::Range;

use tempfile::SpooledTempFile;

use super::audio::{Format, Samples, discard};
use super::error::Problem;
use super::missing::Ending;

/// So much of a pipe is kept in memory.
const IN_MEMORY_BYTES: usize = 4 << 20;

pub(super) type Reopen = Box<dyn Fn() -> Result<Box<dyn Samples>, Problem> + Send>;

pub(super) struct Replay {
    samples: Box<dyn Samples>,
    format: Format,
    /// `None` for a pipe.
    reopen: Option<Reopen>,
    is_untouched: bool,
    kept: SpooledTempFile,
    is_keeping: bool,
    /// Still to pass over if positive, or to give as silence if negative.
    lead_bytes: i64,
    /// Until the pass ends. What lies beyond is not read, so it cannot fail.
    left_bytes: u64,
    /// What the end of a pipe gave, once it has been reached.
    ending: Option<Ending>,
}

impl Replay {
    pub(super) fn new(samples: Box<dyn Samples>, format: Format, reopen: Option<Reopen>) -> Replay {
        let kept = SpooledTempFile::new(IN_MEMORY_BYTES);
        Replay {
            samples,
            format,
            reopen,
            is_untouched: true,
            kept,
            is_keeping: false,
            lead_bytes: 0,
            left_bytes: u64::MAX,
            ending: None,
        }
    }

    pub(super) fn is_pipe(&self) -> bool {
        self.reopen.is_none()
    }

    /// Begins a pass over `frames`, which may begin before the start. A pipe is read to its end all
    /// the same. No pass follows the one that `is_last`.
    pub(super) fn begin(&mut self, frames: Range<i64>, is_last: bool) -> Result<(), Problem> {
        match &self.reopen {
            Some(reopen) if !self.is_untouched => self.samples = reopen()?,
            Some(_) => {}
            None => self.kept.rewind().map_err(Problem::Spool)?,
        }
        (self.is_untouched, self.is_keeping) = (false, self.is_pipe() && !is_last);
        let frame_bytes = self.format.frame_bytes();
        let length = if self.is_pipe() { u64::MAX } else { frames.end.abs_diff(frames.start) };
        self.lead_bytes = frames.start.saturating_mul(frame_bytes as i64);
        self.left_bytes = length.saturating_mul(frame_bytes as u64);
        Ok(())
    }

    fn fill_from_here(&mut self, buffer: &mut [u8]) -> Result<usize, Problem> {
        let mut kept = Read::by_ref(&mut self.kept).take(buffer.len() as u64);
        let old = io::copy(&mut kept, &mut &mut *buffer).map_err(Problem::Spool)? as usize;
        let rest = &mut buffer[old..];
        let new =
            if rest.is_empty() || self.ending.is_some() { 0 } else { self.samples.fill(rest)? };
        if self.is_keeping {
            self.kept.write_all(&rest[..new]).map_err(Problem::Spool)?;
        }
        Ok(old + new)
    }
}

impl Samples for Replay {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Problem> {
        if let Ok(bytes @ 1..) = u64::try_from(self.lead_bytes) {
            self.lead_bytes = 0;
            match self.is_pipe() {
                true => discard(bytes, buffer, |buffer| self.fill_from_here(buffer))?,
                false => self.samples.skip(bytes, buffer)?,
            }
        }
        let wanted = self.left_bytes.min(buffer.len() as u64) as usize;
        let buffer = &mut buffer[..wanted];
        let silence = self.lead_bytes.unsigned_abs().min(buffer.len() as u64) as usize;
        self.lead_bytes += silence as i64;
        buffer[..silence].fill(0);
        let filled = silence + self.fill_from_here(&mut buffer[silence..])?;
        self.left_bytes -= filled as u64;
        Ok(filled)
    }

    fn is_plain(&self) -> bool {
        self.samples.is_plain()
    }

    fn finish(&mut self) -> Result<Ending, Problem> {
        let ending = match self.ending.take() {
            Some(ending) => ending,
            None if self.left_bytes == 0 => self.samples.so_far(),
            None => self.samples.finish()?,
        };
        self.ending = self.is_pipe().then(|| ending.clone());
        Ok(ending)
    }
}
