//! Speakers, the layouts they form, and the orders and masks that files give them.

mod mask;
mod named;
mod order;
mod speaker;
#[cfg(test)]
mod tests;

use std::fmt;

use Speaker::*;
pub use named::NamedLayout;
pub use order::Order;
pub use speaker::Speaker;
pub use speaker::{Group, SpeakerSet};

/// The most channels that a layout can have.
pub const MAX_CHANNELS: usize = 16;

/// The top of the LFE's band. BS.775-4, recommends 4.
pub const LFE_CUTOFF_HZ: f64 = 120.0;

/// An ordered list of different speakers: what each channel of a file or a bus carries.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Layout {
    // Unused places hold `L`, so that the derived comparison is right.
    speakers: [Speaker; MAX_CHANNELS],
    channels: u8,
}

impl Layout {
    /// Whether it has every speaker of `other`.
    #[doc(hidden)]
    pub fn carries(&self, other: Layout) -> bool {
        other.set().minus(self.set()).is_empty()
    }

    /// 1/0: C.
    pub const MONO: Layout = Layout::of(&[C]);
    /// 2/0: L R.
    pub const STEREO: Layout = Layout::of(&[L, R]);
    /// 3/2.1: L R C LFE Ls Rs.
    pub const FIVE_ONE: Layout = Layout::of(&[L, R, C, Lfe, Ls, Rs]);

    /// The layout with these speakers in this order; `None` for no speakers, more than
    /// [`MAX_CHANNELS`], or one that stands twice.
    pub const fn new(speakers: &[Speaker]) -> Option<Layout> {
        if speakers.is_empty() || speakers.len() > MAX_CHANNELS {
            return None;
        }
        let mut layout = Layout { speakers: [L; MAX_CHANNELS], channels: 0 };
        let mut seen = SpeakerSet::EMPTY;
        while layout.channels() < speakers.len() {
            let speaker = speakers[layout.channels()];
            if seen.contains(speaker) {
                return None;
            }
            seen.insert(speaker);
            layout.speakers[layout.channels as usize] = speaker;
            layout.channels += 1;
        }
        Some(layout)
    }

    /// For constants, where a bad list fails the build.
    #[doc(hidden)]
    pub const fn of(speakers: &[Speaker]) -> Layout {
        Layout::new(speakers).expect("1 to 16 different speakers")
    }

    /// The layout with one of the names that the settings take, such as `5.1`, `3/2` or `stereo`.
    pub fn named(name: &str) -> Option<Layout> {
        NamedLayout::parse(name).map(NamedLayout::layout)
    }

    /// The speakers, in channel order.
    #[inline]
    pub fn speakers(&self) -> &[Speaker] {
        &self.speakers[..self.channels()]
    }

    /// The number of channels.
    pub const fn channels(&self) -> usize {
        self.channels as usize
    }

    /// The channel that carries `speaker`.
    pub fn index_of(&self, speaker: Speaker) -> Option<usize> {
        self.speakers().iter().position(|&other| other == speaker)
    }

    #[doc(hidden)]
    #[inline]
    pub fn contains(&self, speaker: Speaker) -> bool {
        self.speakers().contains(&speaker)
    }

    #[doc(hidden)]
    #[inline]
    pub fn has_lfe(&self) -> bool {
        self.contains(Lfe)
    }

    #[doc(hidden)]
    #[inline]
    pub fn set(&self) -> SpeakerSet {
        self.speakers().iter().copied().collect()
    }

    /// Degrees clockwise from the front. BS.775-4, Figs. 1 and 2; BS.2051 for wides and heights.
    /// The LFE has no direction and gives 0.
    #[doc(hidden)]
    pub fn azimuth(&self, speaker: Speaker) -> f64 {
        let size = match speaker {
            C | Lfe => 0.0,
            Lc | Rc => 15.0,
            L | R => 30.0,
            Ltf | Rtf => 45.0,
            Lw | Rw => 60.0,
            Ls | Rs if self.contains(Lrs) || self.contains(Rrs) => 90.0,
            Lts | Rts => 90.0,
            Ls | Rs => 110.0,
            Ltr | Rtr => 135.0,
            Lrs | Rrs => 150.0,
            Cs => 180.0,
        };
        if speaker.mirror() == speaker || speaker.is_right() { size } else { -size }
    }

    /// The weight of the speaker's power in loudness. BS.1770-5, Annex 3.
    #[doc(hidden)]
    pub fn loudness_weight(&self, speaker: Speaker) -> f64 {
        match speaker.group() {
            None => 0.0,
            Some(Group::Top) => 1.0,
            Some(_) if (60.0..=120.0).contains(&self.azimuth(speaker).abs()) => 1.41,
            Some(_) => 1.0,
        }
    }
}

/// The settings' name for these speakers, such as `3/2.1`, or else the list of them.
impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match NamedLayout::of(self) {
            Some(named) => formatter.pad(named.name()),
            None => write!(formatter, "{self:?}"),
        }
    }
}

/// The speakers in channel order, such as `L R C LFE Ls Rs`.
impl fmt::Debug for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels: Vec<_> = self.speakers().iter().map(|speaker| speaker.label()).collect();
        formatter.pad(&labels.join(" "))
    }
}
