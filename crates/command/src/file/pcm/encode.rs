//! Planes to interleaved little-endian PCM, with dither where it is due.

use std::iter::zip;

use bs775_core::dsp::{transpose, triangular_noise};
use bs775_core::layout::MAX_CHANNELS;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16, u32x4};
use fearless_simd_macros::simd;

use super::format::{BLOCK, SampleFormat};
use super::prefetch::prefetch;

/// A source and its fold can share a file.
const MOST_CHANNELS: usize = 2 * MAX_CHANNELS;

/// Adding this rounds to the nearest integer and leaves it in the low bits, on any CPU.
const ROUNDER: f64 = (3_u64 << 51) as f64;

pub(in crate::file) struct Encoder {
    format: SampleFormat,
    level: Level,
    /// How many samples have been dithered, which is all the state that the noise has.
    dithered: u64,
    /// Where in the noise it starts.
    noise_start: u64,
    rows: Box<[[u32; BLOCK]; MOST_CHANNELS]>,
    interleaved: Box<[u32; BLOCK * MOST_CHANNELS]>,
    /// Moves the bytes that are kept of four words together.
    gather: [u8; 16],
}

impl Encoder {
    pub(in crate::file) fn new(format: SampleFormat) -> Encoder {
        Encoder::at_level(format, Level::new())
    }

    pub(super) fn at_level(format: SampleFormat, level: Level) -> Encoder {
        let width = format.bytes();
        let gather = std::array::from_fn(|place| ((place / width * 4 + place % width) % 16) as u8);
        let (rows, interleaved) = (Box::new([[0; _]; _]), Box::new([0; _]));
        Encoder { format, level, dithered: 0, noise_start: 0, rows, interleaved, gather }
    }

    pub(in crate::file) fn choose_dither(&mut self, number: u64) {
        self.noise_start = number << 48;
    }

    pub(in crate::file) fn has_dithered(&self) -> bool {
        self.dithered > 0
    }

    /// Fills `bytes` from up to [`BLOCK`] frames. Integers stop at full scale.
    pub(in crate::file) fn encode(&mut self, planes: &[&[f64]], bytes: &mut [u8]) {
        if self.format != SampleFormat::F64 {
            return dispatch!(self.level, simd => encode(simd, self, planes, bytes));
        }
        for (index, frame) in bytes.as_chunks_mut().0.chunks_exact_mut(planes.len()).enumerate() {
            zip(frame, planes).for_each(|(place, plane)| *place = plane[index].to_le_bytes());
        }
    }

    #[inline(always)]
    fn quantise(&mut self, samples: &[f64], channel: usize) {
        let words = &mut self.rows[channel];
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
                *out = word(
                    sample * scale
                        + triangular_noise(self.noise_start + self.dithered + index as u64),
                );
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
fn encode<S: Simd>(simd: S, encoder: &mut Encoder, planes: &[&[f64]], bytes: &mut [u8]) {
    let channels = planes.len();
    for (channel, &samples) in planes.iter().enumerate() {
        if encoder.format == SampleFormat::F32 {
            for (word, &sample) in encoder.rows[channel].iter_mut().zip(samples) {
                *word = (sample as f32).to_bits();
            }
        } else {
            encoder.quantise(samples, channel);
        }
    }

    let words = &mut *encoder.interleaved;
    match &encoder.rows[..channels] {
        [mono] => words[..BLOCK].copy_from_slice(mono),
        // With a constant stride the compiler shuffles whole vectors.
        [left, right] => {
            for (frame, (&left, &right)) in words.as_chunks_mut().0.iter_mut().zip(zip(left, right))
            {
                *frame = [left, right];
            }
        }
        _ => interleave(simd, &encoder.rows, channels, words),
    }
    let gather = u8x16::from_slice(simd, &encoder.gather);
    pack(simd, words, encoder.format.bytes(), gather, bytes);
}

/// Works on tiles of four channels by four frames. A last group of fewer channels runs over into
/// the next frame, so it goes first.
#[inline(always)]
fn interleave<S: Simd>(
    simd: S,
    rows: &[[u32; BLOCK]; MOST_CHANNELS],
    channels: usize,
    words: &mut [u32],
) {
    for (group, [a, b, c, d]) in rows.as_chunks().0[..channels.div_ceil(4)].iter().enumerate().rev()
    {
        for start in (0..BLOCK).step_by(4) {
            let load = |row: &[u32; BLOCK]| u32x4::from_slice(simd, &row[start..start + 4]);
            let frames = transpose([load(a), load(b), load(c), load(d)]);
            let tile = &mut words[start * channels + 4 * group..][..3 * channels + 4];
            for (frame, four) in frames.into_iter().enumerate() {
                four.store_slice(&mut tile[frame * channels..][..4]);
            }
        }
    }
}

/// Keeps the low `width` bytes of each of the first `words`, to fill `bytes`.
#[inline(always)]
fn pack<S: Simd>(simd: S, words: &[u32], width: usize, gather: u8x16<S>, bytes: &mut [u8]) {
    let (mut sixteens, step) = (words.as_chunks::<16>().0.iter(), 16 * width);
    let (mut done, block_bytes) = (0, bytes.len());
    while let Some(place) = bytes[done..].first_chunk_mut()
        && let Some(sixteen) = sixteens.next()
    {
        prefetch(simd, place, block_bytes);
        pack_sixteen(simd, sixteen, width, gather, place);
        done += step;
    }
    // The last ones have no room to run over.
    for (place, sixteen) in zip(bytes[done..].chunks_mut(step), sixteens) {
        let mut packed = [0; 64];
        pack_sixteen(simd, sixteen, width, gather, &mut packed);
        place.copy_from_slice(&packed[..place.len()]);
    }
}

/// Four words at a time. Each store runs over into the place of the next.
#[inline(always)]
fn pack_sixteen<S: Simd>(
    simd: S,
    words: &[u32; 16],
    width: usize,
    gather: u8x16<S>,
    place: &mut [u8; 64],
) {
    for (index, four) in words.as_chunks().0.iter().enumerate() {
        let packed = u32x4::load_array_ref(simd, four).to_bytes();
        let start = index * 4 * width.min(4);
        packed.swizzle_dyn_within_blocks(gather).store_slice(&mut place[start..start + 16]);
    }
}
