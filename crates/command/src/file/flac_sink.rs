//! Writes FLAC, with the `flac-codec` crate.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::sync::mpsc::{Receiver, Sender, channel};

use flac_codec::byteorder::LittleEndian;
use flac_codec::encode::{FlacByteWriter, Options};

use super::destination::Destination;
use super::error::Error;
use super::metadata::Loudness;
use super::wav::Header;
use super::writer::Sink;

pub(super) struct FlacSink {
    encoder: FlacByteWriter<Output, LittleEndian>,
    flushed: Receiver<io::Result<()>>,
    destination: Destination,
}

/// The encoder neither flushes its output nor gives it back, and the last write can fail too.
struct Output {
    file: BufWriter<File>,
    flushed: Sender<io::Result<()>>,
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Output {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        self.flushed.send(self.file.flush()).ok();
    }
}

impl FlacSink {
    pub(super) fn new(
        destination: Destination,
        &Header { sample_rate, channels, mask, format, .. }: &Header,
        text: Option<&str>,
    ) -> Result<FlacSink, Error> {
        let mut options =
            Options::default().tag("WAVEFORMATEXTENSIBLE_CHANNEL_MASK", format!("0x{mask:04X}"));
        if let Some(text) = text {
            options = options.tag("COMMENT", text);
        }
        let file = File::options().write(true).open(destination.hidden_path()?);
        let file = BufWriter::new(file.map_err(|error| destination.failure(error))?);
        let (sender, flushed) = channel();
        let (output, bits) = (Output { file, flushed: sender }, format.bits() as u32);
        match FlacByteWriter::new(output, options, sample_rate, bits, channels as u8, None) {
            Ok(encoder) => Ok(FlacSink { encoder, flushed, destination }),
            Err(error) => Err(destination.failure(error.into())),
        }
    }
}

impl Sink for FlacSink {
    fn write(&mut self, pcm: &[u8]) -> Result<(), Error> {
        self.encoder.write_all(pcm).map_err(|error| self.destination.failure(error))
    }

    fn close(self: Box<Self>, _: Option<Loudness>) -> Result<Destination, Error> {
        let FlacSink { encoder, flushed, destination } = *self;
        encoder.finalize().map_err(|error| destination.failure(error.into()))?;
        flushed.try_iter().collect::<io::Result<()>>().map_err(|it| destination.failure(it))?;
        Ok(destination)
    }
}
