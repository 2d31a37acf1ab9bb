//! Reads the header of a WAV file, in whatever order its chunks stand.

use super::{GUID_TAIL, NO_SIZE, TAG_EXTENSIBLE, TAG_FLOAT, TAG_PCM, adm};
use crate::file::chunks::Endian::Little;
use crate::file::chunks::{CHUNK_HEADER, Chunk, Chunks, is_tag};
use crate::file::error::Problem;
use crate::file::pcm::{Coding, SampleFormat};
use crate::file::source::{Format, NO_LENGTH, Source};
use crate::file::stored::StoredSamples;
use crate::file::{Metadata, Speakers};

/// The sub-format of an `.amb` file.
const B_FORMAT_GUID_TAIL: [u8; 14] = *b"\0\0\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\0\0\0";

struct FormatChunk {
    format: Format,
    mask: u32,
    is_b_format: bool,
}

#[derive(Default)]
struct Found {
    format: Option<FormatChunk>,
    ds64: Option<Vec<u8>>,
    chna: Vec<u8>,
    metadata: Metadata,
    warnings: Vec<String>,
}

pub(in crate::file) fn open(mut chunks: Chunks) -> Result<Source, Problem> {
    let riff = chunks.form(&[b"WAVE"], "a WAVE")?;
    let mut found = Found::default();
    let data = loop {
        match chunks.expect(if found.format.is_some() { "data" } else { "fmt" })? {
            chunk if &chunk.id == b"data" => break chunk,
            chunk => found.take(&mut chunks, chunk)?,
        }
    };
    let start = chunks.stream.position();
    let size = found.data_size(&mut chunks, data)?;
    match (chunks.stream.remaining(), size) {
        (Some(remaining), Some(size)) if size <= remaining => {
            chunks.stream.skip(size)?;
            chunks.skip_padding(size)?;
            found.take_trailing(&mut chunks, riff.size)?;
            chunks.stream.seek_to(start)?;
        }
        (Some(_), None) => found.warnings.push(NO_LENGTH.into()),
        (None, _) if found.format.is_none() => return Err(Problem::FormatAfterAudio),
        _ => {}
    }

    let Found { format, chna, mut metadata, mut warnings, .. } = found;
    let FormatChunk { format, mask, is_b_format } =
        format.ok_or_else(|| Problem::damaged("it has no \"fmt\" chunk"))?;
    // One byte over is the padding, which some writers count.
    if let Some(rest @ 2..) = size.map(|size| size % format.frame_bytes() as u64) {
        warnings.push(format!("its audio ends with {rest} bytes of a frame, which are left out"));
    }
    let adm_layout = adm::layout(&chna, format.channels)?;
    warnings.extend(metadata.interpret(format.channels, mask));
    let speakers = match is_b_format {
        true => Speakers::ambisonic(),
        false => Speakers::identify(format.channels, mask, adm_layout, &metadata),
    };
    let samples = StoredSamples::new(chunks, &format, size)?;
    let frames = samples.frames();
    Ok(Source { format, frames, speakers, metadata, warnings, samples: Box::new(samples) })
}

impl Found {
    fn take(&mut self, chunks: &mut Chunks, chunk: Chunk) -> Result<(), Problem> {
        match &chunk.id {
            b"fmt " if self.format.is_none() => {
                self.format = Some(parse_format(&chunks.body(chunk, true)?)?);
            }
            b"ds64" => self.ds64 = Some(chunks.body(chunk, true)?),
            b"chna" => self.chna = chunks.body(chunk, true)?,
            id => self.metadata.add(*id, chunks.body(chunk, Metadata::keeps(id))?),
        }
        Ok(())
    }

    /// The bytes of audio; `None` if the writer could not say.
    fn data_size(&mut self, chunks: &mut Chunks, data: Chunk) -> Result<Option<u64>, Problem> {
        let size = match &self.ds64 {
            Some(ds64) if data.size == u64::from(NO_SIZE) => Little.number(ds64, 8, 8),
            _ => data.size,
        };
        let remaining = chunks.stream.remaining();
        let fits = |size| remaining.is_some_and(|remaining| size <= remaining);
        if size == 0 {
            let is_empty = remaining == Some(0)
                || chunks.peek()?.is_some_and(|next| fits(CHUNK_HEADER + next.size));
            return Ok(is_empty.then_some(0));
        }
        let frame_bytes = self.format.as_ref().map_or(1, |found| found.format.frame_bytes() as u64);
        if is_placeholder(size, frame_bytes) && !ends_there(chunks, size)? {
            return Ok(None);
        }
        // Some programs go on past 4 GiB in plain WAV and let the size wrap round.
        let wraps = remaining.map_or(0, |remaining| remaining.saturating_sub(size) >> 32);
        if wraps > 0 && self.ds64.is_none() {
            self.warnings.push("it is over 4 GiB but not RF64; all of it is read".into());
            return Ok(Some(size + (wraps << 32)));
        }
        Ok(Some(size))
    }

    /// Reads what follows the audio. Damage there costs no samples, so it is only a warning.
    fn take_trailing(&mut self, chunks: &mut Chunks, riff_size: u64) -> Result<(), Problem> {
        let end = chunks.stream.position() + chunks.stream.remaining().unwrap_or(0);
        while let Some(chunk) = chunks.peek()? {
            if chunks.stream.position() + CHUNK_HEADER + chunk.size > end {
                break;
            }
            if &chunk.id == b"data" && chunk.size > 0 {
                return Err(Problem::damaged("it has two \"data\" chunks"));
            }
            chunks.next()?;
            self.take(chunks, chunk)?;
        }
        let promised = self.ds64.as_ref().map_or(riff_size, |ds64| Little.number(ds64, 0, 8));
        let rest = end - chunks.stream.position();
        let ahead = chunks.stream.peek(4096)?;
        // The size should leave out the first eight bytes, but not every writer knows.
        let uncounted = if rest == 0 { 0 } else { CHUNK_HEADER };
        if promised > end - uncounted && promised != u64::from(NO_SIZE) {
            self.warnings.push("it is cut off after its audio, so metadata may be missing".into());
        } else if rest >= CHUNK_HEADER && !is_tag(ahead) && !is_filler(ahead, rest) {
            self.warnings.push(format!(
                "{rest} bytes at its end belong to no chunk and are left out; if a recording was \
                 interrupted, its header needs repair"
            ));
        }
        Ok(())
    }
}

/// Zeros up to the end of a disk block.
fn is_filler(ahead: &[u8], rest: u64) -> bool {
    rest <= ahead.len() as u64 && ahead.iter().all(|&byte| byte == 0)
}

/// The sizes that ffmpeg, SoX, arecord and GStreamer write into a pipe, some of them rounded
/// down to a whole frame.
fn is_placeholder(size: u64, frame_bytes: u64) -> bool {
    [0xFFFF_FFFF, 0x7FFF_FFFF, 0x7FFF_F000, 0x7FFF_0000, 0x8000_0000, u64::MAX, i64::MAX as u64]
        .iter()
        .any(|&placeholder| size == placeholder || size == placeholder - placeholder % frame_bytes)
}

/// Whether the file ends, or goes on with a chunk, `size` bytes from here.
fn ends_there(chunks: &mut Chunks, size: u64) -> Result<bool, Problem> {
    let Some(rest) = chunks.stream.remaining().and_then(|left| left.checked_sub(size)) else {
        return Ok(false);
    };
    let start = chunks.stream.position();
    chunks.stream.skip(size + size % 2)?;
    let ends = rest <= 1 || chunks.peek()?.is_some_and(|next| next.size <= rest);
    chunks.stream.seek_to(start)?;
    Ok(ends)
}

fn parse_format(body: &[u8]) -> Result<FormatChunk, Problem> {
    let field = |offset, width| Little.number(body, offset, width) as usize;
    let is_extensible = field(0, 2) as u16 == TAG_EXTENSIBLE;
    if body.len() < if is_extensible { 40 } else { 16 } {
        return Err(Problem::damaged(format!("its \"fmt\" chunk has only {} bytes", body.len())));
    }
    // Under any other tag, what stands beyond the first 16 bytes is not a mask.
    let (tag, mask, guid_tail) = match is_extensible {
        true => (field(24, 2), field(20, 4) as u32, &body[26..40]),
        false => (field(0, 2), 0, &GUID_TAIL[..]),
    };
    let is_b_format = guid_tail == B_FORMAT_GUID_TAIL;
    if guid_tail != GUID_TAIL && !is_b_format {
        return Err(Problem::Coding("its sub-format".into()));
    }

    // Valid bits stand at the top of their container, so only the container matters.
    let (channels, frame_bytes, bits) = (field(2, 2), field(12, 2), field(14, 2));
    let bytes = frame_bytes / channels.max(1);
    let sample_format = match tag as u16 {
        TAG_PCM => SampleFormat::integer(bits.div_ceil(8).max(bytes)),
        TAG_FLOAT => SampleFormat::float(bits.div_ceil(8)),
        _ => return Err(Problem::Coding(format!("format tag {tag:#06x}"))),
    };
    let sample_format = sample_format
        .filter(|_| bits > 0)
        .ok_or_else(|| Problem::damaged(format!("its header gives {bits}-bit samples")))?;
    let format = Format::new(field(4, 4) as u32, channels, Coding::wav(sample_format))?;
    if format.frame_bytes() != frame_bytes {
        return Err(Problem::damaged(format!(
            "{channels} channels of {bits} bits do not make its frames of {frame_bytes} bytes"
        )));
    }
    Ok(FormatChunk { format, mask, is_b_format })
}
