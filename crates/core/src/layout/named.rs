//! The layouts that `from`, `to` and `room` offer.

use super::Layout;
use super::Speaker::{self, *};

/// BS.775's code, the usual name, and the speakers in WAV order. Hosts store automation by
/// position in this list, so it never changes.
const NAMED: [(&str, &str, Layout); NamedLayout::COUNT] = {
    const fn row(
        code: &'static str,
        usual: &'static str,
        speakers: &[Speaker],
    ) -> (&'static str, &'static str, Layout) {
        (code, usual, Layout::of(speakers))
    }
    [
        row("1/0", "mono", &[C]),
        row("1/0.1", "1/0.1", &[C, Lfe]),
        row("1/1", "1/1", &[C, Cs]),
        row("1/1.1", "1/1.1", &[C, Lfe, Cs]),
        row("2/0", "stereo", &[L, R]),
        row("2/0.1", "2.1", &[L, R, Lfe]),
        row("2/1", "2/1", &[L, R, Cs]),
        row("2/1.1", "2/1.1", &[L, R, Lfe, Cs]),
        row("2/2", "quad", &[L, R, Ls, Rs]),
        row("2/2.1", "2/2.1", &[L, R, Lfe, Ls, Rs]),
        row("3/0", "LCR", &[L, R, C]),
        row("3/0.1", "3/0.1", &[L, R, C, Lfe]),
        row("3/1", "LCRS", &[L, R, C, Cs]),
        row("3/1.1", "3/1.1", &[L, R, C, Lfe, Cs]),
        row("3/2", "5.0", &[L, R, C, Ls, Rs]),
        row("3/2.1", "5.1", &[L, R, C, Lfe, Ls, Rs]),
        row("3/3", "6.0", &[L, R, C, Ls, Rs, Cs]),
        row("3/3.1", "6.1", &[L, R, C, Lfe, Ls, Rs, Cs]),
        row("3/4", "7.0", &[L, R, C, Lrs, Rrs, Ls, Rs]),
        row("3/4.1", "7.1", &[L, R, C, Lfe, Lrs, Rrs, Ls, Rs]),
        row("5/2", "5/2", &[L, R, C, Ls, Rs, Lc, Rc]),
        row("5/2.1", "SDDS", &[L, R, C, Lfe, Ls, Rs, Lc, Rc]),
        row("5.1.2", "5.1.2", &[L, R, C, Lfe, Ls, Rs, Lts, Rts]),
        row("5.1.4", "5.1.4", &[L, R, C, Lfe, Ls, Rs, Ltf, Rtf, Ltr, Rtr]),
        row("7.1.2", "7.1.2", &[L, R, C, Lfe, Lrs, Rrs, Ls, Rs, Lts, Rts]),
        row("7.1.4", "7.1.4", &[L, R, C, Lfe, Lrs, Rrs, Ls, Rs, Ltf, Rtf, Ltr, Rtr]),
        row("9.1.4", "9.1.4", &[L, R, C, Lfe, Lrs, Rrs, Lw, Rw, Ls, Rs, Ltf, Rtf, Ltr, Rtr]),
        row(
            "9.1.6",
            "9.1.6",
            &[L, R, C, Lfe, Lrs, Rrs, Lw, Rw, Ls, Rs, Ltf, Rtf, Ltr, Rtr, Lts, Rts],
        ),
    ]
};

/// One entry of the list of layouts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NamedLayout(u8);

impl NamedLayout {
    pub const COUNT: usize = 28;
    pub const MONO: NamedLayout = NamedLayout(0);
    pub const STEREO: NamedLayout = NamedLayout(4);
    pub const FIVE_ONE: NamedLayout = NamedLayout(15);

    /// The entry at a position of the list; the last one past its end.
    pub const fn at(index: usize) -> NamedLayout {
        NamedLayout(if index < Self::COUNT { index } else { Self::COUNT - 1 } as u8)
    }

    pub fn all() -> impl Iterator<Item = NamedLayout> + Clone {
        (0..Self::COUNT as u8).map(NamedLayout)
    }

    /// Takes BS.775's code or the usual name, in any letter case and with a decimal comma.
    pub fn parse(text: &str) -> Option<NamedLayout> {
        let text = text.trim().replace(',', ".");
        Self::all().find(|named| {
            [named.name(), named.usual_name()].iter().any(|name| name.eq_ignore_ascii_case(&text))
        })
    }

    /// The entry with the same speakers as `layout`, in whatever order.
    pub fn of(layout: &Layout) -> Option<NamedLayout> {
        Self::all().find(|named| named.layout().set() == layout.set())
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// BS.775's code, such as `3/2.1`.
    pub const fn name(self) -> &'static str {
        NAMED[self.index()].0
    }

    /// What mixers call it, such as `5.1` or `stereo`; the code where there is no other name.
    pub const fn usual_name(self) -> &'static str {
        NAMED[self.index()].1
    }

    pub const fn layout(self) -> Layout {
        NAMED[self.index()].2
    }
}

impl Layout {
    /// The name for a sentence: `5.1` or `stereo`, else the list of speakers.
    #[doc(hidden)]
    pub fn usual_name(&self) -> String {
        NamedLayout::of(self).map_or_else(|| self.to_string(), |named| named.usual_name().into())
    }
}
