//! FLAC, decoded by the `flac-codec` crate.

use std::io::ErrorKind::UnexpectedEof;
use std::io::{self, BufReader, Chain, Cursor, Read, Take};
use std::sync::mpsc::{Receiver, Sender, channel};

use bs775_core::unwind::catch_quietly;
use flac_codec::Error as FlacError;
use flac_codec::decode::{FlacSampleReader, Metadata as _};

use super::audio::{Audio, Format, NO_LENGTH, Samples};
use super::chunks::Endian::{Big, Little};
use super::error::Problem;
use super::limits::METADATA_LIMIT;
use super::metadata::Metadata;
use super::missing::{Ending, Unread};
use super::pcm::{Coding, SampleFormat};
use super::speakers::Speakers;
use super::stream::Stream;
use super::trailer::skip_rest;

/// The layout of each number of channels, where no comment gives another (RFC 9639, 9.1.3).
const DEFAULT_MASKS: [u32; 8] = [0x4, 0x3, 0x7, 0x33, 0x37, 0x3F, 0x70F, 0x63F];
const MASK_COMMENT: &str = "waveformatextensible_channel_mask=0x";

const STREAM_INFO: u8 = 0;
const VORBIS_COMMENT: u8 = 4;
const LAST_BLOCK: u8 = 0x80;

const ID3V1_BYTES: u64 = 128;
const TOO_LONG: &str = "it has more audio than its header says";

type Decoder = FlacSampleReader<Input>;
type Bytes = BufReader<Chain<Cursor<Vec<u8>>, Take<Stream>>>;

/// The header and the frames. The decoder never gives its input back, so this does when dropped.
struct Input {
    bytes: Option<Bytes>,
    back: Sender<Stream>,
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.as_mut().map_or(Ok(0), |bytes| bytes.read(buffer))
    }
}

impl Drop for Input {
    fn drop(&mut self) {
        let Some(bytes) = self.bytes.take() else { return };
        let unused = bytes.buffer().to_vec();
        let mut stream = bytes.into_inner().into_inner().1.into_inner();
        stream.put_back(&unused);
        self.back.send(stream).ok();
    }
}

/// A decoder of the frames in `stream`, and where that comes back to.
fn decoder(header: &[u8], mut stream: Stream) -> Result<(Decoder, Receiver<Stream>), Problem> {
    let audio_bytes = bytes_before_tag(&mut stream)?;
    let bytes = Cursor::new(header.to_vec()).chain(stream.take(audio_bytes));
    let (back, rest) = channel();
    let input = Input { bytes: Some(BufReader::with_capacity(1 << 16, bytes)), back };
    Ok((FlacSampleReader::new(input)?, rest))
}

struct FlacSamples {
    /// `None` once it has finished.
    reader: Option<Decoder>,
    rest: Receiver<Stream>,
    header: Vec<u8>,
    format: Format,
    /// The bits of each sample's bytes that it leaves unused.
    shift: u32,
    /// In samples of all channels, as is `decoded`.
    promised: Option<u64>,
    decoded: u64,
    checksum: md5::Context,
}

pub(super) fn open(mut stream: Stream) -> Result<Audio, Problem> {
    let is_file = stream.remaining().is_some();
    let (mut header, mask) = read_header(&mut stream)?;
    let frames = take_length(&mut header)?;
    let (reader, rest) = decoder(&header, stream)?;

    let bits = reader.bits_per_sample();
    let sample_format =
        SampleFormat::integer(bits.div_ceil(8) as usize).unwrap_or(SampleFormat::S32);
    let coding = Coding { format: sample_format, endian: Little, is_unsigned: false };
    let format = Format::new(reader.sample_rate(), reader.channel_count().into(), coding)?;
    let mask = mask.or(DEFAULT_MASKS.get(format.channels - 1).copied()).unwrap_or(0);
    let speakers = Speakers::of_mask(format.channels, mask);
    let warnings = Vec::from_iter((is_file && frames.is_none()).then(|| NO_LENGTH.into()));
    let samples = Box::new(FlacSamples {
        reader: Some(reader),
        rest,
        header,
        format,
        shift: sample_format.bits() as u32 - bits,
        promised: frames.map(|frames| frames * format.channels as u64),
        decoded: 0,
        checksum: md5::Context::new(),
    });
    Ok(Audio { format, frames, speakers, metadata: Metadata::default(), warnings, samples })
}

/// Takes the number of frames out of STREAMINFO, so that the decoder shows audio beyond it too, and
/// opens its limits on block sizes, which some encoders leave at zero.
fn take_length(header: &mut [u8]) -> Result<Option<u64>, Problem> {
    let info =
        header.get_mut(8..42).ok_or_else(|| Problem::damaged("its STREAMINFO is too short"))?;
    let frames = Big.number(info, 13, 5) & ((1 << 36) - 1);
    info[..4].copy_from_slice(&[0, 16, 0xFF, 0xFF]);
    info[13] &= 0xF0;
    info[14..18].fill(0);
    Ok((frames > 0).then_some(frames))
}

/// What is left of a file without the ID3v1 tag that some programs append.
fn bytes_before_tag(stream: &mut Stream) -> Result<u64, Problem> {
    let Some(before) = stream.remaining().and_then(|left| left.checked_sub(ID3V1_BYTES)) else {
        return Ok(u64::MAX);
    };
    let start = stream.position();
    stream.seek_to(start + before)?;
    let has_tag = stream.peek(3)? == b"TAG";
    stream.seek_to(start)?;
    Ok(if has_tag { before } else { u64::MAX })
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
    /// Why the audio stops here, with the frame.
    fn stopped(&self, error: FlacError) -> Problem {
        let channels = self.format.channels as u64;
        let frame = self.decoded / channels;
        let changes = |what| match frame {
            0 => Problem::damaged(format!("its header and its audio differ in {what}")),
            _ => Problem::Decoder(format!("its {what} changes at frame {frame}; split it there")),
        };
        match error {
            FlacError::SampleRateMismatch => changes("sample rate"),
            FlacError::ChannelsMismatch => changes("number of channels"),
            FlacError::BitsPerSampleMismatch => changes("sample format"),
            error => match (error.into(), self.promised) {
                (Problem::CutOff(_), Some(all)) => Problem::frames_missing(all / channels, frame),
                (problem, _) => problem,
            },
        }
    }
}

impl Samples for FlacSamples {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Problem> {
        let width = self.format.coding.format.bytes();
        let mut filled = 0;
        while filled < buffer.len()
            && Some(self.decoded) != self.promised
            && let Some(reader) = &mut self.reader
        {
            let words = match next_samples(reader) {
                Ok([]) if self.promised.is_none() => break,
                Ok([]) => return Err(self.stopped(FlacError::Io(UnexpectedEof.into()))),
                Ok(words) => words,
                Err(error) => return Err(self.stopped(error)),
            };
            let left = self.promised.map_or(u64::MAX, |promised| promised - self.decoded);
            if words.len() as u64 > left {
                return Err(Problem::damaged(TOO_LONG));
            }
            let count = words.len().min((buffer.len() - filled) / width);
            let (words, bytes) = (&words[..count], &mut buffer[filled..filled + count * width]);
            pack(words, 0, bytes);
            self.checksum.consume(&*bytes);
            if self.shift > 0 {
                pack(words, self.shift, bytes);
            }
            reader.consume(count);
            self.decoded += count as u64;
            filled += count * width;
        }
        Ok(filled)
    }

    fn finish(&mut self) -> Result<Ending, Problem> {
        let stated = self.reader.take().and_then(|reader| reader.md5().copied());
        let Ok(mut rest) = self.rest.try_recv() else { return Ok(Ending::default()) };
        if let [0xFF, 0xF8 | 0xF9] = rest.peek(2)? {
            return Err(match next_samples(&mut decoder(&self.header, rest)?.0) {
                Ok(_) => Problem::damaged(TOO_LONG),
                Err(error) => self.stopped(error),
            });
        }
        if stated.is_some_and(|stated| stated != self.checksum.clone().finalize().0) {
            return Err(Problem::damaged("its audio does not match its MD5 checksum"));
        }
        let from_s = self.format.seconds(self.decoded * self.format.coding.format.bytes() as u64);
        let bytes = skip_rest(&mut rest)?.bytes;
        let unread = Unread { file: String::new(), from_s, bytes, seconds: None };
        Ok(Ending { unread: (bytes > 0).then_some(unread), ..Ending::default() })
    }
}

/// The decoder panics on a damaged frame that has more partitions than samples.
fn next_samples(reader: &mut Decoder) -> Result<&[i32], FlacError> {
    catch_quietly(|| reader.fill_buf().map(drop))
        .unwrap_or(Err(FlacError::InvalidPartitionOrder))?;
    reader.fill_buf()
}

/// Fills `bytes` with the low bytes of each word, shifted up.
fn pack(words: &[i32], shift: u32, bytes: &mut [u8]) {
    fn of_width<const WIDTH: usize>(words: &[i32], shift: u32, bytes: &mut [u8]) {
        for (place, word) in bytes.as_chunks_mut::<WIDTH>().0.iter_mut().zip(words) {
            place.copy_from_slice(&(word << shift).to_le_bytes()[..WIDTH]);
        }
    }
    match bytes.len() / words.len() {
        1 => of_width::<1>(words, shift, bytes),
        2 => of_width::<2>(words, shift, bytes),
        3 => of_width::<3>(words, shift, bytes),
        _ => of_width::<4>(words, shift, bytes),
    }
}

impl From<FlacError> for Problem {
    fn from(error: FlacError) -> Problem {
        match error {
            FlacError::Io(error) if error.kind() == UnexpectedEof => {
                Problem::CutOff("before the end of its audio".into())
            }
            FlacError::Io(error) => Problem::Io(error),
            other => Problem::damaged(other.to_string()),
        }
    }
}
