//! FLAC, decoded by Symphonia.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};

use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as FlacError;
use symphonia::core::formats::{FormatOptions, FormatReader};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::default::codecs::FlacDecoder;
use symphonia::default::formats::FlacReader;

use super::chunks::Endian::{Big, Little};
use super::chunks::METADATA_LIMIT;
use super::error::Problem;
use super::pcm::{Coding, SampleFormat};
use super::source::{Format, NO_LENGTH, Samples, Source};
use super::stream::Stream;
use super::{Metadata, Speakers};

/// The layout of each number of channels, where no comment gives another (RFC 9639, 9.1.3).
const DEFAULT_MASKS: [u32; 8] = [0x4, 0x3, 0x7, 0x33, 0x37, 0x3F, 0x70F, 0x63F];
const MASK_COMMENT: &str = "waveformatextensible_channel_mask=0x";

const STREAM_INFO: u8 = 0;
const VORBIS_COMMENT: u8 = 4;
const LAST_BLOCK: u8 = 0x80;

struct FlacSamples {
    reader: FlacReader<'static>,
    decoder: FlacDecoder,
    format: Format,
    promised: Option<u64>,
    decoded: u64,
    words: Vec<i32>,
    pending: VecDeque<u8>,
}

pub(super) fn open(mut stream: Stream) -> Result<Source, Problem> {
    let is_file = stream.remaining().is_some();
    let (header, mask) = read_header(&mut stream)?;
    let bytes = Box::new(ReadOnlySource::new(Cursor::new(header).chain(stream)));
    let bytes = MediaSourceStream::new(bytes, Default::default());
    let reader = FlacReader::try_new(bytes, FormatOptions::default())?;
    let track = reader.tracks().first();
    let (track, parameters) = track
        .and_then(|track| Some((track, track.codec_params.as_ref()?.audio()?)))
        .ok_or_else(|| Problem::damaged("it has no audio"))?;
    let decoder = FlacDecoder::try_new(parameters, &AudioDecoderOptions::default().verify(true))?;

    let parameters = decoder.codec_params();
    let bytes = parameters.bits_per_sample.unwrap_or(32).div_ceil(8) as usize;
    let sample_format = SampleFormat::integer(bytes).unwrap_or(SampleFormat::S32);
    let format = Format::new(
        parameters.sample_rate.unwrap_or(0),
        parameters.channels.as_ref().map_or(0, |channels| channels.count()),
        Coding { format: sample_format, endian: Little, is_unsigned: false },
    )?;
    let mask = mask.or(DEFAULT_MASKS.get(format.channels - 1).copied()).unwrap_or(0);
    let metadata = Metadata::default();
    let speakers = Speakers::identify(format.channels, mask, None, &metadata);
    let frames = track.num_frames;
    let warnings = Vec::from_iter((is_file && frames.is_none()).then(|| NO_LENGTH.into()));
    let (words, pending) = Default::default();
    let samples =
        FlacSamples { reader, decoder, format, promised: frames, decoded: 0, words, pending };
    Ok(Source { format, frames, speakers, metadata, warnings, samples: Box::new(samples) })
}

/// Returns a header with STREAMINFO alone, and the channel mask from the comments. The decoder
/// would hold every picture in memory, and trust the sizes inside the other blocks.
fn read_header(stream: &mut Stream) -> Result<(Vec<u8>, Option<u32>), Problem> {
    let (mut header, mut mask) = (stream.bytes_up_to(4)?, None);
    loop {
        let block = stream.bytes_up_to(4)?;
        let size = Big.number(&block, 1, 3);
        let body = stream.bytes_up_to(size)?;
        if block.len() < 4 || (body.len() as u64) < size {
            return Err(Problem::CutOff("in its header".into()));
        }
        if stream.position() > METADATA_LIMIT {
            return Err(Problem::Metadata("fLaC".into()));
        }
        match block[0] & !LAST_BLOCK {
            STREAM_INFO if header.len() == 4 => {
                header.extend([&[STREAM_INFO | LAST_BLOCK], &block[1..], &body].concat());
            }
            _ if header.len() == 4 => return Err(Problem::damaged("it has no STREAMINFO")),
            VORBIS_COMMENT => mask = commented_mask(&body),
            _ => {}
        }
        if block[0] & LAST_BLOCK != 0 {
            return Ok((header, mask));
        }
    }
}

/// The block is the vendor's name, a count, and the comments, each text after its length.
fn commented_mask(block: &[u8]) -> Option<u32> {
    fn split_text(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        bytes.get(4..)?.split_at_checked(Little.number(bytes, 0, 4) as usize)
    }
    let mut rest = split_text(block)?.1.get(4..)?;
    loop {
        let (comment, after) = split_text(rest)?;
        if let Some((key, digits)) = comment.split_at_checked(MASK_COMMENT.len())
            && key.eq_ignore_ascii_case(MASK_COMMENT.as_bytes())
        {
            return u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
        }
        rest = after;
    }
}

impl FlacSamples {
    /// Returns `false` at the end.
    fn decode_packet(&mut self) -> Result<bool, Problem> {
        let packet = match self.reader.next_packet().map_err(Problem::from) {
            Ok(Some(packet)) => packet,
            Ok(None) | Err(Problem::CutOff(_)) if self.promised > Some(self.decoded) => {
                return Err(Problem::frames_missing(self.promised.unwrap_or(0), self.decoded));
            }
            Ok(None) => return Ok(false),
            Err(problem) => return Err(problem),
        };
        // The reader skips what fails its checksum, which would close the gap unnoticed.
        if packet.pts.get() as u64 != self.decoded {
            return Err(Problem::damaged(format!("audio is missing at frame {}", self.decoded)));
        }
        let audio = self.decoder.decode(&packet)?;
        self.decoded += audio.frames() as u64;
        if self.promised.is_some_and(|promised| self.decoded > promised) {
            return Err(Problem::damaged("it has more audio than its header says"));
        }
        audio.copy_to_vec_interleaved(&mut self.words);
        let unused = 4 - self.format.coding.format.bytes();
        for word in &self.words {
            self.pending.extend(&word.to_le_bytes()[unused..]);
        }
        Ok(true)
    }
}

impl Samples for FlacSamples {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Problem> {
        let mut filled = 0;
        while filled < buffer.len() && (!self.pending.is_empty() || self.decode_packet()?) {
            filled += self.pending.read(&mut buffer[filled..])?;
        }
        Ok(filled)
    }

    fn finish(&mut self) -> Result<Option<String>, Problem> {
        match self.decoder.finalize().verify_ok {
            Some(false) => Err(Problem::damaged("its audio does not match its MD5 checksum")),
            _ => Ok(None),
        }
    }
}

impl From<FlacError> for Problem {
    fn from(error: FlacError) -> Problem {
        match error {
            FlacError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Problem::CutOff("before the end of its audio".into())
            }
            FlacError::IoError(error) => Problem::Io(error),
            other => Problem::damaged(other.to_string()),
        }
    }
}
