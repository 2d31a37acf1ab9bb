//! The orders in which tools put the same speakers.

use arrayvec::ArrayVec;

use super::Speaker::{self, *};
use super::{Layout, MAX_CHANNELS};

/// The `order` setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Whatever the file or the bus says.
    Auto,
    Wav,
    Smpte,
    Film,
    Dts,
    Aac,
}

impl Layout {
    /// The same speakers in `order`; `None` if that order has no place for one of them.
    #[doc(hidden)]
    pub fn in_order(&self, order: Order) -> Option<Layout> {
        let places: &[Speaker] = match order {
            Order::Auto => return Some(*self),
            Order::Wav => return Some(self.in_wav_order()),
            Order::Smpte => {
                &[L, R, C, Lfe, Ls, Rs, Lrs, Rrs, Cs, Lc, Rc, Lw, Rw, Ltf, Rtf, Lts, Rts, Ltr, Rtr]
            }
            Order::Film => {
                &[L, Lc, C, Rc, R, Ls, Cs, Rs, Lrs, Rrs, Lfe, Ltf, Rtf, Lts, Rts, Ltr, Rtr]
            }
            Order::Dts => &[L, R, Ls, Rs, C, Lfe],
            Order::Aac => &[C, L, R, Ls, Rs, Lfe],
        };
        let present = places.iter().copied().filter(|&speaker| self.contains(speaker));
        Layout::new(&present.collect::<ArrayVec<_, MAX_CHANNELS>>())
            .filter(|ordered| ordered.channels() == self.channels())
    }
}
