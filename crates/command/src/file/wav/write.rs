//! Writes a WAV file.

use super::header::Header;
use crate::file::destination::Destination;
use crate::file::error::Error;
use crate::file::metadata::Loudness;
use crate::file::writer::Sink;

pub(in crate::file) struct WavSink {
    destination: Destination,
    header: Header,
    promised: Option<u64>,
    bytes: u64,
}

impl WavSink {
    pub(in crate::file) fn new(
        mut destination: Destination,
        header: Header,
        frames: Option<u64>,
    ) -> Result<WavSink, Error> {
        destination.write(&header.to_bytes(frames))?;
        Ok(WavSink { destination, header, promised: frames, bytes: 0 })
    }
}

impl Sink for WavSink {
    fn write(&mut self, pcm: &[u8]) -> Result<(), Error> {
        self.bytes += pcm.len() as u64;
        self.destination.write(pcm)
    }

    fn close(self: Box<Self>, loudness: Option<Loudness>) -> Result<Destination, Error> {
        let WavSink { mut destination, mut header, promised, bytes } = *self;
        if (promised.is_some() || destination.can_rewind()) && bytes % 2 == 1 {
            destination.write(&[0])?;
        }
        if destination.can_rewind() {
            loudness.inspect(|loudness| loudness.record_in(&mut header.metadata));
            destination.rewind()?;
            destination.write(&header.to_bytes(Some(bytes / header.frame_bytes() as u64)))?;
        }
        Ok(destination)
    }
}
