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

/// In LUFS, LU and dBTP. Silence has none of them.
#[derive(Clone, Copy)]
pub(crate) struct Loudness {
    pub(crate) integrated: Option<f64>,
    pub(crate) range: Option<f64>,
    pub(crate) true_peak: Option<f64>,
    pub(crate) highest_momentary: Option<f64>,
    pub(crate) highest_short_term: Option<f64>,
}

impl Loudness {
    /// Writes it into the `bext` among whole `chunks` of our own making, which becomes version 2.
    pub(in crate::file) fn record_in(&self, mut chunks: &mut [u8]) {
        while !chunks.is_empty() && !chunks.starts_with(b"bext") {
            let size = Little.number(chunks, 4, 4) as usize;
            chunks = &mut chunks[8 + size.next_multiple_of(2)..];
        }
        let Some(body) = chunks.get_mut(8..) else { return };
        let Loudness { integrated, range, true_peak, highest_momentary, highest_short_term } =
            *self;
        let fields = [integrated, range, true_peak, highest_momentary, highest_short_term];
        let hundredths = |value: Option<f64>| match value.filter(|value| value.abs() < 100.0) {
            Some(value) => (value * 100.0).round() as i16,
            None => NOT_MEASURED,
        };
        body[VERSION..][..2].copy_from_slice(&2_u16.to_le_bytes());
        body[LOUDNESS].copy_from_slice(fields.map(hundredths).map(i16::to_le_bytes).as_flattened());
    }
}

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
