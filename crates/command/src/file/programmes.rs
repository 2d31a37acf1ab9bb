//! Finds the programmes among named channels: `L R C LFE Ls Rs Lt Rt` is 5.1 and stereo.

use std::ops::Range;

use bs775_core::layout::{Layout, MAX_CHANNELS, NamedLayout, Speaker};

use super::labels;

/// Neighbouring channels of an input that belong together.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ChannelGroup {
    pub(super) first: usize,
    pub(super) layout: Layout,
}

impl ChannelGroup {
    pub(super) fn channels(&self) -> Range<usize> {
        self.first..self.first + self.layout.channels()
    }
}

/// The layout, if every one of `names` is another speaker.
pub(super) fn layout(names: &[impl AsRef<str>]) -> Option<Layout> {
    let speakers: Vec<Speaker> = labels::speakers(names).into_iter().collect::<Option<_>>()?;
    Layout::new(&speakers)
}

/// The runs of two or more names that make a known layout, in channel order. Longer runs win.
pub(super) fn find(names: &[impl AsRef<str>]) -> Vec<ChannelGroup> {
    let mut found: Vec<ChannelGroup> = Vec::new();
    for width in (2..=names.len().min(MAX_CHANNELS)).rev() {
        for (first, run) in names.windows(width).enumerate() {
            let overlaps =
                |other: &ChannelGroup| other.first < first + width && first < other.channels().end;
            if !found.iter().any(overlaps) {
                found.extend(
                    layout(run)
                        .filter(|it| is_likely(it) && (width == names.len() || starts_in_front(it)))
                        .map(|layout| ChannelGroup { first, layout }),
                );
            }
        }
    }
    found.sort_by_key(|programme| programme.first);
    found
}

/// Two tracks that end in "C" and "S" are far more likely microphones than 1/1.
fn is_likely(layout: &Layout) -> bool {
    let has_front =
        [Speaker::L, Speaker::R, Speaker::C].iter().all(|&front| layout.contains(front));
    NamedLayout::of(layout).is_some_and(|named| {
        named.usual_name() != named.name() || has_front || layout.channels() > 4
    })
}

/// Every usual order does. Any other run is the end of one programme and the start of the next.
fn starts_in_front(layout: &Layout) -> bool {
    matches!(layout.speakers(), [Speaker::L, ..] | [Speaker::C, Speaker::L | Speaker::Lc, ..])
}
