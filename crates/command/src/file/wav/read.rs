//! Reads the header of a WAV file, in whatever order its chunks stand.

use super::adm;
use super::constants::{GUID_TAIL, NO_SIZE, TAG_EXTENSIBLE, TAG_FLOAT, TAG_PCM};
use super::low_aligned::{LowAligned, SEARCH_BYTES, shows_top_alignment};
use crate::file::audio::{Audio, Format, NO_LENGTH, Samples};
use crate::file::chunks::Endian::Little;
use crate::file::chunks::{Chunk, Chunks, Dialect, ENDLESS};
use crate::file::error::Problem;
use crate::file::metadata::Metadata;
use crate::file::pcm::{Coding, SampleFormat};
use crate::file::speakers::Speakers;
use crate::file::stored::StoredSamples;
use crate::file::trailer::{Stray, skip_rest, starts_a_file};

/// The sub-format of an `.amb` file.
const B_FORMAT_GUID_TAIL: [u8; 14] = *b"\0\0\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\0\0\0";

struct FormatChunk {
    format: Format,
    mask: u32,
    is_b_format: bool,
    may_be_low_aligned: bool,
}

#[derive(Default)]
struct Found {
    format: Option<FormatChunk>,
    ds64: Option<Vec<u8>>,
    chna: Vec<u8>,
    metadata: Metadata,
    warnings: Vec<String>,
    stray: Stray,
}

pub(in crate::file) fn open(mut chunks: Chunks) -> Result<Audio, Problem> {
    let riff = chunks.form(&[b"WAVE", b"wave"], "a WAVE")?;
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

    let Found { format, chna, mut metadata, mut warnings, stray, .. } = found;
    let FormatChunk { format, mask, is_b_format, may_be_low_aligned } =
        format.ok_or_else(|| Problem::damaged("it has no \"fmt\" chunk"))?;
    // Some writers count the padding.
    let padding = if chunks.dialect == Dialect::Wave64 { 7 } else { 1 };
    if let Some(rest) =
        size.map(|size| size % format.frame_bytes() as u64).filter(|&rest| rest > padding)
    {
        warnings.push(format!("its audio ends with {rest} bytes of a frame, which are left out"));
    }
    let adm = adm::labels(&chna, format.channels)?;
    warnings.extend(metadata.interpret(format.channels, mask));
    let speakers = match &metadata.data_channel {
        _ if is_b_format => Speakers::ambisonic(),
        Some(data) => Speakers::stated(data.layout),
        None => Speakers::identify(format.channels, mask, &adm, &metadata.track_names),
    };
    let searched = size.unwrap_or(u64::MAX).min(SEARCH_BYTES as u64) as usize;
    let is_low_aligned = may_be_low_aligned && !shows_top_alignment(chunks.stream.peek(searched)?);
    let samples = StoredSamples::new(chunks, &format, size, stray)?;
    let frames = samples.frames();
    let samples: Box<dyn Samples> =
        if is_low_aligned { Box::new(LowAligned(samples)) } else { Box::new(samples) };
    Ok(Audio { format, frames, speakers, metadata, warnings, samples })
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
        if size == 0 {
            let is_empty = remaining == Some(0) || chunks.peek_whole()?.is_some();
            let is_joined = starts_a_file(chunks.stream.peek(4)?);
            return Ok((is_empty || is_joined).then_some(0));
        }
        let frame_bytes = self.format.as_ref().map_or(1, |found| found.format.frame_bytes() as u64);
        if is_placeholder(size, frame_bytes) && !ends_there(chunks, size)? {
            return Ok(None);
        }
        // Some programs go on past 4 GiB in plain WAV and let the size wrap round.
        let wraps = remaining.map_or(0, |remaining| remaining.saturating_sub(size) >> 32);
        if wraps > 0 && self.ds64.is_none() && chunks.dialect == Dialect::Riff {
            self.warnings.push("it is over 4 GiB but not RF64; all of it is read".into());
            return Ok(Some(size + (wraps << 32)));
        }
        Ok(Some(size))
    }

    /// Reads what follows the audio. Damage there costs no samples, so it is only a warning.
    fn take_trailing(&mut self, chunks: &mut Chunks, riff_size: u64) -> Result<(), Problem> {
        let end = chunks.stream.position() + chunks.stream.remaining().unwrap_or(0);
        while let Some(chunk) = chunks.next_whole()? {
            self.take(chunks, chunk)?;
        }
        let promised = self.ds64.as_ref().map_or(riff_size, |ds64| Little.number(ds64, 0, 8));
        let rest = end - chunks.stream.position();
        // The size should leave out the first eight bytes, but not every writer knows.
        let uncounted = if rest == 0 { 0 } else { chunks.dialect.header_bytes() };
        let is_cut_off = promised > end - uncounted && promised != u64::from(NO_SIZE);
        if is_cut_off {
            self.warnings.push("it is cut off after its audio, so metadata may be missing".into());
        }
        // What is left is then the start of a chunk, unless it is audio that the header left out.
        let body = chunks.stream.position() + chunks.dialect.header_bytes();
        let is_promised = |chunk: Chunk| body + chunk.size <= promised.saturating_add(uncounted);
        if !(is_cut_off && (rest < uncounted || chunks.peek()?.is_some_and(is_promised))) {
            self.stray = skip_rest(&mut chunks.stream)?;
        }
        Ok(())
    }
}

/// The sizes that ffmpeg, SoX, arecord and GStreamer write into a pipe, some of them rounded
/// down to a whole frame.
fn is_placeholder(size: u64, frame_bytes: u64) -> bool {
    [
        0xFFFF_FFFF,
        0x7FFF_FFFF,
        0x7FFF_F000,
        0x7FFF_0000,
        0x8000_0000,
        u64::MAX,
        i64::MAX as u64,
        ENDLESS,
    ]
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
        return Err(Problem::frames_do_not_fit(channels, bits, frame_bytes));
    }
    let may_be_low_aligned = !is_extensible && bits == 24 && sample_format == SampleFormat::S32;
    Ok(FormatChunk { format, mask, is_b_format, may_be_low_aligned })
}
