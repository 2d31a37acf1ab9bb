//! Core Audio Format, with uncompressed samples.

use super::audio::{Audio, Format, NO_LENGTH};
use super::chunks::Endian::{Big, Little};
use super::chunks::{Chunks, ENDLESS};
use super::core_audio;
use super::error::Problem;
use super::metadata::Metadata;
use super::pcm::{Coding, SampleFormat};
use super::stored::StoredSamples;
use super::trailer::{Stray, skip_rest};

const IS_FLOAT: u64 = 1;
const IS_LITTLE_ENDIAN: u64 = 2;

pub(super) fn open(mut chunks: Chunks) -> Result<Audio, Problem> {
    chunks.stream.skip(8)?;
    let (mut format, mut layout, mut warnings) = (None, Vec::new(), Vec::new());
    let data = loop {
        let chunk = chunks.expect("data")?;
        match &chunk.id {
            b"data" => break chunk,
            b"desc" => format = Some(parse_description(&chunks.body(chunk, true)?)?),
            b"chan" => layout = chunks.body(chunk, true)?,
            _ => drop(chunks.body(chunk, false)?),
        }
    };
    let format = format.ok_or_else(|| Problem::damaged("it has no \"desc\" chunk"))?;
    // The audio follows a count of edits.
    chunks.stream.skip(4)?;
    let size = (data.size < ENDLESS).then(|| data.size.saturating_sub(4));
    let (start, mut stray) = (chunks.stream.position(), Stray::default());
    match (chunks.stream.remaining(), size) {
        (Some(remaining), Some(size)) if size <= remaining => {
            chunks.stream.skip(size)?;
            while let Some(chunk) = chunks.next_whole()? {
                match &chunk.id {
                    b"chan" => layout = chunks.body(chunk, true)?,
                    _ => drop(chunks.body(chunk, false)?),
                }
            }
            stray = skip_rest(&mut chunks.stream)?;
            chunks.stream.seek_to(start)?;
        }
        (Some(_), None) => warnings.push(NO_LENGTH.into()),
        _ => {}
    }
    let speakers = core_audio::speakers(&layout, format.channels);
    let samples = StoredSamples::new(chunks, &format, size, stray)?;
    let (frames, metadata) = (samples.frames(), Metadata::default());
    Ok(Audio { format, frames, speakers, metadata, warnings, samples: Box::new(samples) })
}

fn parse_description(body: &[u8]) -> Result<Format, Problem> {
    if body.len() < 32 {
        return Err(Problem::damaged(format!("its \"desc\" chunk has only {} bytes", body.len())));
    }
    if &body[8..12] != b"lpcm" {
        return Err(Problem::Coding(format!("compression \"{}\"", body[8..12].escape_ascii())));
    }
    let flags = Big.number(body, 12, 4);
    let [frame_bytes, channels, bits] = [16, 24, 28].map(|at| Big.number(body, at, 4) as usize);
    // Samples stand at the top of their container, as in WAV.
    let bytes = frame_bytes / channels.max(1);
    let format = match flags & IS_FLOAT {
        0 => SampleFormat::integer(bytes),
        _ => SampleFormat::float(bytes),
    };
    let format = format.filter(|_| bytes * channels == frame_bytes && bits <= 8 * bytes);
    let format = format.ok_or_else(|| Problem::frames_do_not_fit(channels, bits, frame_bytes))?;
    let endian = if flags & IS_LITTLE_ENDIAN == 0 { Big } else { Little };
    let sample_rate = f64::from_bits(Big.number(body, 0, 8)).round() as u32;
    Format::new(sample_rate, channels, Coding { format, endian, is_unsigned: false })
}
