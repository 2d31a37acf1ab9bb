//! AIFF and uncompressed AIFF-C, with Core Audio's `CHAN` chunk for the layout.

use super::chunks::Endian::{Big, Little};
use super::chunks::{Chunks, push_chunk};
use super::error::Problem;
use super::pcm::{Coding, SampleFormat};
use super::source::{Format, NO_LENGTH, Source};
use super::stored::StoredSamples;
use super::{Metadata, Speakers};
use crate::layout::Speaker::*;
use crate::layout::{Layout, Speaker};

pub(super) fn open(mut chunks: Chunks) -> Result<Source, Problem> {
    let is_aifc = &chunks.form(&[b"AIFF", b"AIFC"], "an AIFF")?.id == b"AIFC";
    let (mut common, mut channel_layout, mut metadata) = (None, Vec::new(), Metadata::default());
    let mut start = None;
    loop {
        let chunk = match (start, &common) {
            (None, _) => chunks.expect("SSND")?,
            (_, None) => chunks.expect("COMM")?,
            _ => match chunks.next()? {
                Some(chunk) if Some(chunk.size) <= chunks.stream.remaining() => chunk,
                _ => break,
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
    let size = match stored {
        Some(stored) if stored < promised => {
            return Err(Problem::frames_missing(frames, stored / format.frame_bytes() as u64));
        }
        None if frames == 0 => {
            warnings.extend(is_file.then(|| NO_LENGTH.into()));
            None
        }
        _ => Some(promised),
    };
    let speakers = speakers(&channel_layout, format.channels, &metadata);
    let samples = StoredSamples::new(chunks, &format, size)?;
    let frames = samples.frames();
    Ok(Source { format, frames, speakers, metadata, warnings, samples: Box::new(samples) })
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

/// Reads an `AudioChannelLayout`: a tag, a bitmap with WAV's bits, or a label for each channel.
fn speakers(chan: &[u8], channels: usize, metadata: &Metadata) -> Speakers {
    let listed: Option<Vec<Speaker>> = match Big.number(chan, 0, 2) {
        _ if chan.is_empty() => return Speakers::identify(channels, 0, None, metadata),
        1 => return Speakers::identify(channels, Big.number(chan, 4, 4) as u32, None, metadata),
        107 | 190 | 191 => return Speakers::ambisonic(),
        0 => {
            let labels = (0..channels).map(|index| Big.number(chan, 12 + 20 * index, 4));
            let labels: Vec<_> = labels.collect();
            labels.iter().map(|&label| labelled(label, labels.contains(&10))).collect()
        }
        tag => tagged(tag).map(Vec::from),
    };
    match listed.and_then(|speakers| Layout::new(&speakers)) {
        Some(layout) if layout.channels() == channels => Speakers::stated(layout),
        _ if channels <= 2 => Speakers::identify(channels, 0, None, metadata),
        _ => Speakers::Unknown("its \"CHAN\" chunk gives a layout that is not known here".into()),
    }
}

/// `kAudioChannelLayoutTag_*`, without the number of channels in its low half.
fn tagged(tag: u64) -> Option<&'static [Speaker]> {
    Some(match tag {
        108 | 132 => &[L, R, Ls, Rs],
        113 => &[L, R, C],
        114 => &[C, L, R],
        115 => &[L, R, C, Cs],
        116 => &[C, L, R, Cs],
        117 => &[L, R, C, Ls, Rs],
        109 | 118 => &[L, R, Ls, Rs, C],
        119 => &[L, C, R, Ls, Rs],
        120 => &[C, L, R, Ls, Rs],
        121 => &[L, R, C, Lfe, Ls, Rs],
        122 => &[L, R, Ls, Rs, C, Lfe],
        123 => &[L, C, R, Ls, Rs, Lfe],
        124 => &[C, L, R, Ls, Rs, Lfe],
        125 => &[L, R, C, Lfe, Ls, Rs, Cs],
        126 => &[L, R, C, Lfe, Ls, Rs, Lc, Rc],
        128 => &[L, R, C, Lfe, Ls, Rs, Lrs, Rrs],
        131 => &[L, R, Cs],
        133 => &[L, R, Lfe],
        _ => return None,
    })
}

/// `kAudioChannelLabel_*`. Beside a side pair, the plain surrounds are the rears.
fn labelled(label: u64, has_sides: bool) -> Option<Speaker> {
    Some(match label {
        5 if has_sides => Lrs,
        6 if has_sides => Rrs,
        1..=11 => [L, R, C, Lfe, Ls, Rs, Lc, Rc, Cs, Ls, Rs][label as usize - 1],
        13 => Ltf,
        15 => Rtf,
        16 => Ltr,
        18 => Rtr,
        33..=36 => [Lrs, Rrs, Lw, Rw][label as usize - 33],
        _ => return None,
    })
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
