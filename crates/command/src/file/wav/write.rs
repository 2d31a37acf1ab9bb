//! Writes a WAV file, block by block.

use super::header::Header;
use crate::file::background::WriteBehind;
use crate::file::destination::Destination;
use crate::file::error::Error;
use crate::file::pcm::Encoder;

/// Dropped before [`close`](Self::close), it leaves no file.
pub(crate) struct Writer {
    header: Header,
    encoder: Encoder,
    behind: WriteBehind,
    promised: Option<u64>,
    written: u64,
}

impl Writer {
    /// `frames` is the length, where it is known: a pipe cannot be told later.
    pub(crate) fn new(
        mut destination: Destination,
        header: Header,
        frames: Option<u64>,
    ) -> Result<Writer, Error> {
        destination.write(&header.to_bytes(frames))?;
        let encoder = Encoder::new(header.format);
        let behind = WriteBehind::new(destination, header.channels);
        Ok(Writer { header, encoder, behind, promised: frames, written: 0 })
    }

    /// Takes a plane for each channel, of up to [`BLOCK`](crate::file::BLOCK) frames.
    pub(crate) fn write(&mut self, planes: &[&[f64]]) -> Result<(), Error> {
        let frames = planes[0].len();
        self.encoder.encode(planes, self.behind.space(frames * self.header.frame_bytes())?);
        self.written += frames as u64;
        Ok(())
    }

    /// Whether any of the samples so far needed dither.
    pub(crate) fn has_dithered(&self) -> bool {
        self.encoder.has_dithered()
    }

    /// Files that are played together need different noise, so each has its own `number`.
    pub(crate) fn choose_dither(&mut self, number: u64) {
        self.encoder.choose_dither(number);
    }

    pub(crate) fn finish(self) -> Result<(), Error> {
        self.close()?.commit()
    }

    /// Completes the file, which has no name until it is committed.
    pub(crate) fn close(self) -> Result<Destination, Error> {
        let mut destination = self.behind.finish()?;
        let has_length = self.promised.is_some() || destination.can_rewind();
        if has_length && self.written * self.header.frame_bytes() as u64 % 2 == 1 {
            destination.write(&[0])?;
        }
        if self.promised != Some(self.written) && destination.can_rewind() {
            destination.rewind()?;
            destination.write(&self.header.to_bytes(Some(self.written)))?;
        }
        Ok(destination)
    }
}
