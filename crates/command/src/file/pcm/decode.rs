//! Interleaved PCM to planes.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i32x16, u8x16, u8x64};
use fearless_simd_macros::simd;

use super::format::{BLOCK, Coding, SampleFormat};
use super::prefetch::prefetch;
use crate::file::chunks::Endian;
use crate::file::limits::MAX_INPUT_CHANNELS;

/// An integer at the top of 32 bits, times this, is the sample.
const STEP: f64 = 1.0 / (1_u64 << 31) as f64;

/// The frames in a tile.
const TILE: usize = 16;

#[derive(Clone)]
pub(in crate::file) struct Decoder {
    coding: Coding,
    level: Level,
    /// Spreads four packed samples over four little-endian words, each at the top of its word.
    spread: [u8; 16],
}

impl Decoder {
    pub(in crate::file) fn new(coding: Coding) -> Decoder {
        Decoder::at_level(coding, Level::new())
    }

    pub(super) fn at_level(coding: Coding, level: Level) -> Decoder {
        let width = coding.format.bytes();
        let spread = std::array::from_fn(|place| {
            let (sample, from_top) = (place / 4, (3 - place % 4).min(width - 1));
            let byte = if coding.endian == Endian::Big { from_top } else { width - 1 - from_top };
            (sample * width + byte) as u8
        });
        Decoder { coding, level, spread }
    }

    /// Decodes up to [`BLOCK`] frames of `bytes` into the start of each of `planes`, and returns the frames.
    pub(in crate::file) fn decode(&self, bytes: &[u8], planes: &mut [&mut [f64]]) -> usize {
        let width = self.coding.format.bytes();
        let frame_bytes = width * planes.len();
        let frames = BLOCK.min(bytes.len() / frame_bytes);
        let done = match self.coding.format {
            _ if self.coding.is_unsigned => 0,
            SampleFormat::F64 => 0,
            SampleFormat::F32 => {
                dispatch!(self.level, simd => decode_tiles::<_, true>(simd, self, bytes, planes))
            }
            _ => dispatch!(self.level, simd => decode_tiles::<_, false>(simd, self, bytes, planes)),
        };
        for (index, frame) in bytes.chunks_exact(frame_bytes).enumerate().take(frames).skip(done) {
            for (plane, sample) in planes.iter_mut().zip(frame.chunks_exact(width)) {
                plane[index] = self.sample(sample);
            }
        }
        frames
    }

    fn sample(&self, bytes: &[u8]) -> f64 {
        let bits = match (bytes.try_into(), self.coding.endian) {
            (Ok(eight), Endian::Little) => u64::from_le_bytes(eight),
            (_, endian) => endian.number(bytes, 0, bytes.len()),
        };
        match self.coding.format {
            SampleFormat::F64 => f64::from_bits(bits),
            SampleFormat::F32 => f32::from_bits(bits as u32).into(),
            format => {
                let sign_flip = if self.coding.is_unsigned { i32::MIN } else { 0 };
                f64::from((bits << (32 - format.bits())) as i32 ^ sign_flip) * STEP
            }
        }
    }
}

/// Works on tiles of four channels. Returns the frames done; the last few of `bytes`
/// are left, as a load would overrun.
#[simd]
fn decode_tiles<S: Simd, const FLOAT: bool>(
    simd: S,
    decoder: &Decoder,
    bytes: &[u8],
    planes: &mut [&mut [f64]],
) -> usize {
    let width = decoder.coding.format.bytes();
    let frame_bytes = width * planes.len();
    let tiles = (BLOCK / TILE).min(bytes.len().saturating_sub(16) / (TILE * frame_bytes));
    for (group, planes) in planes.chunks_mut(4).enumerate() {
        let bytes = &bytes[(4 * width * group).min(bytes.len())..];
        let column = Column::<_, FLOAT> { simd, decoder, bytes, frame_bytes, tiles };
        match planes {
            [a] => column.decode([a]),
            [a, b] => column.decode([a, b]),
            [a, b, c] => column.decode([a, b, c]),
            [a, b, c, d, ..] => column.decode([a, b, c, d]),
            [] => {}
        }
    }
    tiles * TILE
}

/// The tiles of up to four channels.
struct Column<'a, S, const FLOAT: bool> {
    simd: S,
    decoder: &'a Decoder,
    /// From the first sample of the first of the channels.
    bytes: &'a [u8],
    frame_bytes: usize,
    tiles: usize,
}

impl<S: Simd, const FLOAT: bool> Column<'_, S, FLOAT> {
    /// A load for each frame, a byte shuffle, and a transposition.
    #[inline(always)]
    fn decode<const CHANNELS: usize>(self, planes: [&mut [f64]; CHANNELS]) {
        let Column { simd, decoder, bytes, frame_bytes, tiles } = self;
        // No frame is longer. Knowing that, the compiler checks the bounds once for a whole tile.
        let frame_bytes = frame_bytes.min(4 * MAX_INPUT_CHANNELS);
        let spread = u8x64::block_splat(u8x16::from_slice(simd, &decoder.spread));
        let valid_bits = -1 << (32 - decoder.coding.format.bits());
        let mut planes = planes.map(|plane| &mut plane.as_chunks_mut::<TILE>().0[..tiles]);
        for tile in 0..tiles {
            let bytes = &bytes[tile * TILE * frame_bytes..][..(TILE - 1) * frame_bytes + 16];
            if CHANNELS == 4 || frame_bytes < 16 {
                // Another core has read the next block. It crosses over while this one works.
                prefetch(simd, bytes, BLOCK * frame_bytes);
            }
            let load = |frame: usize| u8x16::from_slice(simd, &bytes[frame * frame_bytes..][..16]);
            let mut rows = [i32x16::splat(simd, 0); 4];
            for (row, frame) in rows.iter_mut().zip([0, 4, 8, 12]) {
                let early = load(frame).combine(load(frame + 1));
                let packed = early.combine(load(frame + 2).combine(load(frame + 3)));
                *row = packed.swizzle_dyn_within_blocks(spread).bitcast();
            }
            let (early, late) = (rows[0].deinterleave(rows[1]), rows[2].deinterleave(rows[3]));
            let (even, odd) = (early.0.deinterleave(late.0), early.1.deinterleave(late.1));
            for (plane, words) in planes.iter_mut().zip([even.0, odd.0, even.1, odd.1]) {
                let words = if FLOAT { words } else { words & valid_bits };
                for (sample, word) in plane[tile].iter_mut().zip(words.to_array()) {
                    *sample = match FLOAT {
                        true => f32::from_bits(word as u32).into(),
                        false => f64::from(word) * STEP,
                    };
                }
            }
        }
    }
}
