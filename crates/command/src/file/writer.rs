//! Writes a file of any type, block by block.

use std::path::Path;

use super::destination::Destination;
use super::error::Error;
use super::ffmpeg::{Film, FilmSink, FilmType};
use super::flac_sink::FlacSink;
use super::metadata::Loudness;
use super::pcm::{BLOCK, Encoder};
use super::wav::{Header, WavSink};

/// The extensions of audio and video files.
const MEDIA: &str = "3gp aac ac3 aif aifc aiff ape asf au avi bw64 bwf caf dts dtshd eac3 ec3 flac \
    flv gxf m2t m2ts m4a m4b m4v mka mkv mlp mov mp2 mp3 mp4 mpa mpeg mpg mts mxf oga ogg ogv opus \
    rf64 thd ts vob w64 wav wave webm wma wmv wv";

/// Enough to make a call to the system rare, and little enough to stay in the cache.
const BUFFER_FRAMES: usize = 64 * BLOCK;

/// `extension` is in lower case.
pub(crate) fn is_media(extension: &str) -> bool {
    MEDIA.split(' ').any(|known| known == extension)
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FileType {
    Wav,
    Flac,
    Film(FilmType),
}

impl FileType {
    /// `None` for a name that promises a format which we cannot write.
    pub(crate) fn of(path: &Path) -> Option<FileType> {
        match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
            "flac" => Some(FileType::Flac),
            "mkv" => Some(FileType::Film(FilmType::Mkv)),
            "mov" => Some(FileType::Film(FilmType::Mov)),
            "mp4" => Some(FileType::Film(FilmType::Mp4)),
            "wav" | "wave" | "bwf" | "rf64" | "bw64" => Some(FileType::Wav),
            other => (!is_media(other)).then_some(FileType::Wav),
        }
    }
}

/// Makes a file of interleaved little-endian PCM.
pub(super) trait Sink: Send {
    /// Takes whole frames.
    fn write(&mut self, pcm: &[u8]) -> Result<(), Error>;

    fn close(self: Box<Self>, loudness: Option<Loudness>) -> Result<Destination, Error>;
}

/// Dropped before [`close`](Self::close), it leaves no file.
pub(crate) struct Writer {
    encoder: Encoder,
    frame_bytes: usize,
    sink: Box<dyn Sink>,
    buffer: Vec<u8>,
    filled: usize,
}

impl Writer {
    /// Of WAV. `frames` is the length, where it is known: a pipe cannot be told later.
    pub(crate) fn new(to: Destination, header: Header, frames: Option<u64>) -> Result<Self, Error> {
        Ok(Writer::of(WavSink::new(to, header.clone(), frames)?, &header))
    }

    pub(crate) fn flac(to: Destination, header: Header, text: Option<&str>) -> Result<Self, Error> {
        Ok(Writer::of(FlacSink::new(to, &header, text)?, &header))
    }

    /// Of a copy of `film`, in which what is written is one more track.
    pub(crate) fn film(to: Destination, header: Header, film: &Film<'_>) -> Result<Self, Error> {
        Ok(Writer::of(FilmSink::new(to, &header, film)?, &header))
    }

    fn of(sink: impl Sink + 'static, header: &Header) -> Writer {
        Writer {
            encoder: Encoder::new(header.format),
            frame_bytes: header.frame_bytes(),
            sink: Box::new(sink),
            buffer: vec![0; BUFFER_FRAMES * header.frame_bytes()],
            filled: 0,
        }
    }

    /// Takes a plane for each channel, of up to [`BLOCK`] frames.
    pub(crate) fn write(&mut self, planes: &[&[f64]]) -> Result<(), Error> {
        let bytes = planes[0].len() * self.frame_bytes;
        if self.filled + bytes > self.buffer.len() {
            self.sink.write(&self.buffer[..std::mem::take(&mut self.filled)])?;
        }
        self.encoder.encode(planes, &mut self.buffer[self.filled..][..bytes]);
        self.filled += bytes;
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
        self.close(None)?.commit()
    }

    /// Completes the file, which has no name until it is committed. A `bext` gets the `loudness`.
    pub(crate) fn close(mut self, loudness: Option<Loudness>) -> Result<Destination, Error> {
        self.sink.write(&self.buffer[..self.filled])?;
        self.sink.close(loudness)
    }
}
