//! The channel mask of WAVE_FORMAT_EXTENSIBLE, which FLAC uses too.

use arrayvec::ArrayVec;

use super::Speaker::{self, *};
use super::{Layout, MAX_CHANNELS};

const BACK_PAIR: u32 = 0x30;
const SIDE_PAIR: u32 = 0x600;

/// The speaker on each bit, lowest first. A lone surround pair is Ls and Rs on either pair of
/// bits; beside two pairs, the bits of Lc and Rc carry the wides.
fn speakers_by_bit(two_pairs: bool) -> [Option<Speaker>; 18] {
    let [bl, br, lc, rc] = if two_pairs { [Lrs, Rrs, Lw, Rw] } else { [Ls, Rs, Lc, Rc] };
    let mut speakers = [None; 18];
    let bed = [L, R, C, Lfe, bl, br, lc, rc, Cs, Ls, Rs].into_iter().enumerate();
    for (bit, speaker) in bed.chain([(12, Ltf), (14, Rtf), (15, Ltr), (17, Rtr)]) {
        speakers[bit] = Some(speaker);
    }
    speakers
}

impl Layout {
    /// The layout of `channels` channels under `mask`, or `None` if the mask does not name each
    /// with a speaker that we know. The top sides have no bits: two channels after a mask of 5.x,
    /// 7.x or 9.x.4 are read as those, which is how Nuendo writes them.
    #[doc(hidden)]
    pub fn from_mask(mask: u32, channels: usize) -> Option<Layout> {
        let by_bit = speakers_by_bit(mask & BACK_PAIR != 0 && mask & SIDE_PAIR != 0);
        let mut speakers = ArrayVec::<Speaker, MAX_CHANNELS>::new();
        for bit in (0..u32::BITS as usize).filter(|bit| mask >> bit & 1 == 1) {
            speakers.try_push((*by_bit.get(bit)?)?).ok()?;
        }
        let has_bed = [L, R, C, Ls, Rs].iter().all(|speaker| speakers.contains(speaker));
        if has_bed && speakers.len() + 2 == channels {
            speakers.try_extend_from_slice(&[Lts, Rts]).ok()?;
        }
        Layout::new(&speakers).filter(|layout| layout.channels() == channels)
    }

    /// The mask to write for these speakers in [WAV order](Self::in_wav_order).
    #[doc(hidden)]
    pub fn mask(&self) -> u32 {
        let bits = self.speakers().iter().filter_map(|&speaker| self.bit(speaker));
        bits.fold(0, |mask, bit| mask | 1 << bit)
    }

    /// The same speakers in the order of their bits, with the top sides last.
    #[doc(hidden)]
    pub fn in_wav_order(&self) -> Layout {
        let mut sorted = *self;
        sorted.speakers[..self.channels()]
            .sort_unstable_by_key(|&speaker| self.bit(speaker).unwrap_or(32 + speaker as usize));
        sorted
    }

    fn bit(&self, speaker: Speaker) -> Option<usize> {
        let by_bit = speakers_by_bit(self.contains(Lrs) || self.contains(Rrs));
        by_bit.iter().position(|&on_bit| on_bit == Some(speaker))
    }
}
