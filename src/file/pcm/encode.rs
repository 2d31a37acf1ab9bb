//! Planes to interleaved little-endian PCM, with dither where it is due.

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

use super::{BLOCK, SampleFormat};

/// Adding this rounds to the nearest integer and leaves it in the low bits, on any CPU.
const ROUNDER: f64 = (3_u64 << 51) as f64;

pub(in crate::file) struct Encoder {
    format: SampleFormat,
    level: Level,
    /// How many samples have been dithered, which is all the state that the noise has.
    dithered: u64,
}

impl Encoder {
    pub(in crate::file) fn new(format: SampleFormat) -> Encoder {
        Encoder::at_level(format, Level::new())
    }

    pub(super) fn at_level(format: SampleFormat, level: Level) -> Encoder {
        Encoder { format, level, dithered: 0 }
    }

    pub(in crate::file) fn has_dithered(&self) -> bool {
        self.dithered > 0
    }

    /// Fills `bytes` from up to [`BLOCK`] frames. Integers stop at full scale.
    pub(in crate::file) fn encode(&mut self, planes: &[&[f64]], bytes: &mut [u8]) {
        dispatch!(self.level, simd => encode(simd, self, planes, bytes));
    }

    #[inline(always)]
    fn quantise(&mut self, samples: &[f64], words: &mut [u32]) {
        let scale = (1_u64 << (self.format.bits() - 1)) as f64;
        let offset = if self.format == SampleFormat::U8 { 128 } else { 0 };
        let word = |steps: f64| {
            let rounded = steps.clamp(-scale, scale - 1.0) + ROUNDER;
            (rounded.to_bits() as u32).wrapping_add(offset)
        };
        // Samples that the format holds exactly, untouched channels and silence among them, have
        // no rounding error for dither to hide.
        let is_exact = |sample: &f64| (sample * scale + ROUNDER) - ROUNDER == sample * scale;
        if self.format <= SampleFormat::S16 && !samples.iter().all(is_exact) {
            for (index, (out, sample)) in words.iter_mut().zip(samples).enumerate() {
                *out = word(sample * scale + triangular(self.dithered + index as u64));
            }
            self.dithered += samples.len() as u64;
        } else {
            for (out, sample) in words.iter_mut().zip(samples) {
                *out = word(sample * scale);
            }
        }
    }
}

#[simd]
fn encode<S: Simd>(_: S, encoder: &mut Encoder, planes: &[&[f64]], bytes: &mut [u8]) {
    let mut words = [0; BLOCK];
    let channels = planes.len();
    for (channel, &samples) in planes.iter().enumerate() {
        let words = &mut words[..samples.len()];
        match encoder.format {
            SampleFormat::F64 => {
                let packed = samples.iter().map(|sample| sample.to_le_bytes());
                interleave(packed, channel, channels, bytes);
                continue;
            }
            SampleFormat::F32 => {
                for (word, &sample) in words.iter_mut().zip(samples) {
                    *word = (sample as f32).to_bits();
                }
            }
            _ => encoder.quantise(samples, words),
        }
        let words = words.iter().map(|word| word.to_le_bytes());
        match encoder.format.bytes() {
            1 => interleave(words.map(|[a, ..]| [a]), channel, channels, bytes),
            2 => interleave(words.map(|[a, b, ..]| [a, b]), channel, channels, bytes),
            3 => interleave(words.map(|[a, b, c, _]| [a, b, c]), channel, channels, bytes),
            _ => interleave(words, channel, channels, bytes),
        }
    }
}

#[inline(always)]
fn interleave<const WIDTH: usize>(
    samples: impl Iterator<Item = [u8; WIDTH]>,
    channel: usize,
    channels: usize,
    bytes: &mut [u8],
) {
    for (frame, sample) in bytes.as_chunks_mut().0.chunks_exact_mut(channels).zip(samples) {
        frame[channel] = sample;
    }
}

/// White noise with a triangular density over ±1: the two halves of a SplitMix64 value, added.
#[inline(always)]
fn triangular(index: u64) -> f64 {
    let mut bits = (index + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^= bits >> 31;
    (f64::from(bits as i32) + f64::from((bits >> 32) as i32)) / (1_u64 << 32) as f64
}
