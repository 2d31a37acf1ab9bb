//! The broadcast extension chunk (EBU Tech 3285).

use std::ops::Range;

use crate::file::chunks::Endian::Little;
use crate::file::pcm::SampleFormat;

const TIME_REFERENCE: usize = 338;
const VERSION: usize = 346;
const UMID: Range<usize> = 348..412;
const LOUDNESS: Range<usize> = 412..422;
const CODING_HISTORY: usize = 602;
const NOT_MEASURED: i16 = 0x7FFF;

pub(super) fn time_reference(bext: &[u8]) -> u64 {
    Little.number(bext, TIME_REFERENCE, 8)
}

pub(super) fn set_time_reference(bext: &mut Vec<u8>, samples: u64) {
    bext.resize(bext.len().max(CODING_HISTORY), 0);
    bext[TIME_REFERENCE..][..8].copy_from_slice(&samples.to_le_bytes());
}

/// Clears the loudness and the identifier, which were the source's, and adds to the history.
pub(super) fn for_render(
    bext: &[u8],
    channels: usize,
    sample_rate: u32,
    format: SampleFormat,
) -> Vec<u8> {
    let (fixed, history) = bext.split_at(CODING_HISTORY.min(bext.len()));
    let mut body = fixed.to_vec();
    body.resize(CODING_HISTORY, 0);
    body[UMID].fill(0);
    // Before version 2 these bytes are reserved.
    let unset = if Little.number(bext, VERSION, 2) >= 2 { NOT_MEASURED } else { 0 };
    body[LOUDNESS].as_chunks_mut().0.fill(unset.to_le_bytes());

    let history = history.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii_end();
    if !history.is_empty() {
        body.extend([history, b"\r\n"].concat());
    }
    // EBU R98.
    let mode = ["mono", "stereo"].get(channels - 1).unwrap_or(&"multichannel");
    let bits = format.bits();
    body.extend(format!("A=PCM,F={sample_rate},W={bits},M={mode},T=Fold775\r\n").bytes());
    body.resize(body.len().next_multiple_of(2), 0);
    body
}
