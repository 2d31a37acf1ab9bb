//! AIFF and uncompressed AIFF-C, with Core Audio's `CHAN` chunk for the layout.

use super::audio::{Audio, Format, NO_LENGTH};
use super::chunks::Endian::{Big, Little};
use super::chunks::{Chunks, push_chunk};
use super::core_audio;
use super::error::Problem;
use super::metadata::Metadata;
use super::pcm::{Coding, SampleFormat};
use super::stored::StoredSamples;
use super::trailer::{Stray, skip_rest};

/// The bytes of audio that SoX promises when it writes to a pipe.
const PLACEHOLDER: u64 = 0x7F00_0000;

pub(super) fn open(mut chunks: Chunks) -> Result<Audio, Problem> {
    let is_aifc = &chunks.form(&[b"AIFF", b"AIFC"], "an AIFF")?.id == b"AIFC";
    let (mut common, mut channel_layout, mut metadata) = (None, Vec::new(), Metadata::default());
    let (mut start, mut stray) = (None, Stray::default());
    loop {
        let chunk = match (start, &common) {
            (None, _) => chunks.expect("SSND")?,
            (_, None) => chunks.expect("COMM")?,
            _ => match chunks.next_whole()? {
                Some(chunk) => chunk,
                None => {
                    stray = skip_rest(&mut chunks.stream)?;
                    break;
                }
            },
        };
        match &chunk.id {
            b"COMM" => common = Some(parse_common(&chunks.body(chunk, true)?, is_aifc)?),
            b"CHAN" => channel_layout = chunks.body(chunk, true)?,
            b"MARK" => add_markers(&chunks.body(chunk, true)?, &mut metadata),
            b"SSND" if start.is_none() => {
                let end = chunks.stream.position() + chunk.size;
                let offset = Big.number(&chunks.stream.bytes_up_to(8)?, 0, 4);
                chunks.stream.skip(offset)?;
                let here = chunks.stream.position();
                start = Some((here, end.checked_sub(here)));
                if chunks.stream.remaining().is_none() || end < here {
                    break;
                }
                chunks.stream.skip(end - here)?;
                chunks.skip_padding(chunk.size)?;
            }
            _ => drop(chunks.body(chunk, false)?),
        }
    }

    let (format, frames) = common.ok_or(Problem::FormatAfterAudio)?;
    let (start, stored) = start.expect("the loop ends only after the samples are found");
    let is_file = chunks.stream.remaining().is_some();
    if is_file {
        chunks.stream.seek_to(start)?;
    }
    let promised = frames * format.frame_bytes() as u64;
    let mut warnings = Vec::new();
    let is_placeholder = frames == PLACEHOLDER / format.frame_bytes() as u64
        && chunks
            .stream
            .remaining()
            .is_none_or(|remaining| remaining < promised || stray.bytes > 0);
    // A recorder fills in the sizes last, so an unfinished file promises no audio.
    let is_unfinished =
        frames == 0 && stored.is_none_or(|stored| stored == 0 && (stray.bytes > 0 || !is_file));
    let size = match stored {
        _ if is_placeholder || is_unfinished => {
            warnings.extend(is_file.then(|| NO_LENGTH.into()));
            stray = Stray::default();
            None
        }
        Some(stored) if stored < promised => {
            return Err(Problem::frames_missing(frames, stored / format.frame_bytes() as u64));
        }
        Some(stored) if frames == 0 => Some(stored),
        _ => {
            let beyond = stored.filter(|_| is_file).map_or(0, |stored| stored - promised);
            let beyond = if beyond < format.frame_bytes().max(2) as u64 { 0 } else { beyond };
            stray.bytes += beyond;
            Some(promised)
        }
    };
    let speakers = core_audio::speakers(&channel_layout, format.channels);
    let samples = StoredSamples::new(chunks, &format, size, stray)?;
    let frames = samples.frames();
    Ok(Audio { format, frames, speakers, metadata, warnings, samples: Box::new(samples) })
}

/// The format and the number of frames.
fn parse_common(body: &[u8], is_aifc: bool) -> Result<(Format, u64), Problem> {
    if body.len() < if is_aifc { 22 } else { 18 } {
        return Err(Problem::damaged(format!("its \"COMM\" chunk has only {} bytes", body.len())));
    }
    let bits = Big.number(body, 6, 2) as usize;
    let integer = SampleFormat::integer(bits.div_ceil(8));
    let compression = if is_aifc { &body[18..22] } else { b"NONE" };
    let (format, endian) = match &compression.to_ascii_lowercase()[..] {
        b"none" | b"twos" | b"in24" | b"in32" | b"raw " => (integer, Big),
        b"sowt" | b"42ni" | b"23ni" => (integer, Little),
        b"fl32" => (Some(SampleFormat::F32), Big),
        b"fl64" => (Some(SampleFormat::F64), Big),
        other => return Err(Problem::Coding(format!("compression \"{}\"", other.escape_ascii()))),
    };
    let format =
        format.ok_or_else(|| Problem::damaged(format!("its header gives {bits}-bit samples")))?;
    let coding = Coding { format, endian, is_unsigned: compression == b"raw " };

    // An 80-bit float: a biased exponent, then 64 bits with the point after the first.
    let exponent = Big.number(body, 8, 2) as i32 - 16383 - 63;
    let sample_rate = libm::scalbn(Big.number(body, 10, 8) as f64, exponent).round() as u32;
    let format = Format::new(sample_rate, Big.number(body, 0, 2) as usize, coding)?;
    Ok((format, Big.number(body, 2, 4)))
}

/// Turns AIFF's markers into WAV's cue points and labels.
fn add_markers(mark: &[u8], metadata: &mut Metadata) {
    let (mut points, mut labels) = (Vec::new(), Vec::from(b"adtl"));
    let mut rest = mark.get(2..).unwrap_or_default();
    while let Some(name) = rest.get(6).and_then(|&length| rest.get(7..7 + usize::from(length))) {
        let [id, frame] = [(0, 2), (2, 4)]
            .map(|(offset, width)| (Big.number(rest, offset, width) as u32).to_le_bytes());
        points.push([id, frame, *b"data", [0; 4], [0; 4], frame]);
        push_chunk(&mut labels, b"labl", &[&id, name, &[0]].concat());
        rest = rest.get((7 + name.len()).next_multiple_of(2)..).unwrap_or_default();
    }
    if !points.is_empty() {
        let count = (points.len() as u32).to_le_bytes();
        metadata.add(*b"cue ", [&count, points.as_flattened().as_flattened()].concat());
        metadata.add(*b"LIST", labels);
    }
}
