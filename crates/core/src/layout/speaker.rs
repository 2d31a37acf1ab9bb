//! The loudspeaker positions that a channel can be meant for.

use std::fmt;

/// A loudspeaker position, or the channel that feeds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Speaker {
    /// Left.
    L,
    /// Right.
    R,
    /// Centre.
    C,
    /// The low-frequency effects channel; in a room, the subwoofer.
    Lfe,
    /// Left surround; the side one where there are rears too.
    Ls,
    /// Right surround; the side one where there are rears too.
    Rs,
    /// Left rear surround.
    Lrs,
    /// Right rear surround.
    Rrs,
    /// Centre surround, BS.775's mono surround.
    Cs,
    /// Left of centre.
    Lc,
    /// Right of centre.
    Rc,
    /// Left wide.
    Lw,
    /// Right wide.
    Rw,
    /// Left top front.
    Ltf,
    /// Right top front.
    Rtf,
    /// Left top side.
    Lts,
    /// Right top side.
    Rts,
    /// Left top rear.
    Ltr,
    /// Right top rear.
    Rtr,
}

use Speaker::*;

/// The loudspeakers that share a crossover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Front,
    Centre,
    Surround,
    Top,
}

impl Group {
    pub const ALL: [Group; 4] = [Group::Front, Group::Centre, Group::Surround, Group::Top];
}

impl Speaker {
    #[doc(hidden)]
    pub const COUNT: usize = 19;

    /// Every speaker, in the order of the per-speaker settings.
    pub const ALL: [Speaker; Self::COUNT] =
        [L, R, C, Lfe, Ls, Rs, Lrs, Rrs, Cs, Lc, Rc, Lw, Rw, Ltf, Rtf, Lts, Rts, Ltr, Rtr];

    /// The channel's name, as in "Ls" or "LFE".
    pub const fn label(self) -> &'static str {
        const LABELS: [&str; Speaker::COUNT] = [
            "L", "R", "C", "LFE", "Ls", "Rs", "Lrs", "Rrs", "Cs", "Lc", "Rc", "Lw", "Rw", "Ltf",
            "Rtf", "Lts", "Rts", "Ltr", "Rtr",
        ];
        LABELS[self as usize]
    }

    /// The loudspeaker's name: as [`label`](Self::label), with "Sub" for the LFE.
    #[doc(hidden)]
    pub const fn room_label(self) -> &'static str {
        match self {
            Lfe => "Sub",
            _ => self.label(),
        }
    }

    /// The same position on the other side.
    #[doc(hidden)]
    pub const fn mirror(self) -> Speaker {
        const MIRRORED: [Speaker; Speaker::COUNT] =
            [R, L, C, Lfe, Rs, Ls, Rrs, Lrs, Cs, Rc, Lc, Rw, Lw, Rtf, Ltf, Rts, Lts, Rtr, Ltr];
        MIRRORED[self as usize]
    }

    #[doc(hidden)]
    pub const fn is_right(self) -> bool {
        (self.mirror() as usize) < self as usize
    }

    /// The crossover that the speaker follows; the subwoofer has none.
    #[doc(hidden)]
    pub const fn group(self) -> Option<Group> {
        match self {
            Lfe => None,
            C => Some(Group::Centre),
            L | R | Lc | Rc | Lw | Rw => Some(Group::Front),
            Ls | Rs | Lrs | Rrs | Cs => Some(Group::Surround),
            Ltf | Rtf | Lts | Rts | Ltr | Rtr => Some(Group::Top),
        }
    }
}

impl fmt::Display for Speaker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.label())
    }
}

/// An unordered set of speakers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SpeakerSet(u32);

impl SpeakerSet {
    pub const EMPTY: SpeakerSet = SpeakerSet(0);
    pub const ALL: SpeakerSet = SpeakerSet((1 << Speaker::COUNT) - 1);
    /// Every speaker but the LFE.
    pub const MAINS: SpeakerSet = SpeakerSet(Self::ALL.0 & !(1 << Lfe as u32));

    /// A bit for each member, in the order of [`Speaker::ALL`].
    pub const fn bits(self) -> u32 {
        self.0
    }

    pub const fn contains(self, speaker: Speaker) -> bool {
        self.0 & (1 << speaker as u32) != 0
    }

    pub const fn insert(&mut self, speaker: Speaker) {
        self.0 |= 1 << speaker as u32;
    }

    pub const fn remove(&mut self, speaker: Speaker) {
        self.0 &= !(1 << speaker as u32);
    }

    pub const fn intersection(self, other: SpeakerSet) -> SpeakerSet {
        SpeakerSet(self.0 & other.0)
    }

    pub const fn union(self, other: SpeakerSet) -> SpeakerSet {
        SpeakerSet(self.0 | other.0)
    }

    pub const fn minus(self, other: SpeakerSet) -> SpeakerSet {
        SpeakerSet(self.0 & !other.0)
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The members, in the order of [`Speaker::ALL`].
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Speaker> + Clone {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let speaker = Speaker::ALL.get(rest.trailing_zeros() as usize).copied();
            rest &= rest.wrapping_sub(1);
            speaker
        })
    }
}

impl FromIterator<Speaker> for SpeakerSet {
    fn from_iter<I: IntoIterator<Item = Speaker>>(speakers: I) -> Self {
        let mut set = SpeakerSet::EMPTY;
        speakers.into_iter().for_each(|speaker| set.insert(speaker));
        set
    }
}
