//! Finds AC-3, DTS and their like where they pose as PCM, as on a DTS CD, over S/PDIF (IEC 61937)
//! or on a pair of a broadcast master (SMPTE ST 337). Taken as audio they are loud noise.

use fearless_simd::{Level, dispatch};

use crate::error::{Error, Result};
use crate::file::channel_list;

/// After so many blocks, only one in `STRIDE` is looked at. No codec's frame is a multiple of it.
const FIRST_BLOCKS: u64 = 256;
const STRIDE: u64 = 17;
/// Loud audio holds any two words now and then, but not so often among so few blocks.
const FEWEST_SYNCS: u32 = 3;
const MOST_BLOCKS_APART: u64 = 8192;

/// Words of so many bits, as samples.
const fn words(one: u32, other: u32, bits: u32) -> [f64; 2] {
    let full_scale = (1_u32 << 31) as f64;
    let (one, other) = ((one << (32 - bits)) as i32, (other << (32 - bits)) as i32);
    [one as f64 / full_scale, other as f64 / full_scale]
}

/// The two words that start each frame or burst, and the least and the most of the third.
struct Sync(&'static str, [f64; 2], [f64; 2]);

const ANY: [f64; 2] = [-1.0, 1.0];
const SYNCS: [Sync; 5] = [
    Sync("IEC 61937 or SMPTE ST 337", words(0xF872, 0x4E1F, 16), ANY),
    Sync("SMPTE ST 337", words(0x6_F872, 0x5_4E1F, 20), ANY),
    Sync("SMPTE ST 337", words(0x96_F872, 0xA5_4E1F, 24), ANY),
    Sync("DTS", words(0x7FFE, 0x8001, 16), words(0xFC00, 0xFFFF, 16)),
    Sync("DTS", words(0x1FFF, 0xE800, 16), words(0x07F0, 0x07FF, 16)),
];

#[derive(Default)]
pub(crate) struct CodedWatch {
    /// For each kind: how many blocks in a run have had its words, and the last of them.
    syncs: [(u32, u64); SYNCS.len()],
}

impl CodedWatch {
    /// Blocks count from 1.
    pub(crate) fn looks_at(block: u64) -> bool {
        block <= FIRST_BLOCKS || block.is_multiple_of(STRIDE)
    }

    /// Takes a block of the file `name`, and refuses that once it is certain to hold coded data.
    pub(crate) fn admit(&mut self, block: u64, rows: &[&mut [f64]], name: &str) -> Result<()> {
        let Some((kind, pair)) = self.push(block, rows) else { return Ok(()) };
        Err(Error::new(format!(
            "{name}: it holds coded data ({kind}) on channels {pair}, which is noise until it is \
             decoded; try: ffmpeg -i FILE decoded.wav"
        )))
    }

    /// The kind of data and its channels, once it is certain.
    fn push(&mut self, block: u64, rows: &[&mut [f64]]) -> Option<(&'static str, String)> {
        if !Self::looks_at(block) || !dispatch!(Level::new(), _ => has_a_first_word(rows)) {
            return None;
        }
        for (sync, (count, last)) in SYNCS.iter().zip(&mut self.syncs) {
            let Some(channels) = sync.find(rows) else { continue };
            *count = if block - *last > MOST_BLOCKS_APART { 1 } else { *count + 1 };
            *last = block;
            if *count == FEWEST_SYNCS {
                return Some((sync.0, channel_list(&channels)));
            }
        }
        None
    }
}

/// Without an early exit the compiler can use vectors.
#[inline(always)]
fn has_a_first_word(rows: &[&mut [f64]]) -> bool {
    let mut found = false;
    for row in rows {
        for &sample in &**row {
            found |= SYNCS.iter().fold(false, |is_first, sync| is_first | (sample == sync.1[0]));
        }
    }
    found
}

impl Sync {
    /// The channels that have its words: taking turns in a pair, or all in one.
    fn find(&self, rows: &[&mut [f64]]) -> Option<Vec<usize>> {
        let Sync(_, [first, second], [least, most]) = *self;
        rows.iter().enumerate().find_map(|(channel, row)| {
            let frame = row.iter().position(|&sample| sample == first)?;
            [2, 1].into_iter().find_map(|width| {
                let word =
                    |n: usize| rows.get(channel + n % width)?.get(frame + n / width).copied();
                (word(1)? == second && (least..=most).contains(&word(2)?))
                    .then(|| (channel..channel + width).collect())
            })
        })
    }
}
