//! The block that is being gathered, and which channel goes in which lane.

use std::ops::Range;

use bs775_core::layout::{Layout, MAX_CHANNELS, Speaker};

use super::block::{BLOCK, LANES, Track};
use super::products::PARTS;

pub(super) const BANKS: usize = 2 * MAX_CHANNELS / LANES;

/// The source's lanes come first, so that a change of programme leaves them alone.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Layouts {
    pub(super) source: Layout,
    pub(super) programme: Layout,
    pub(super) feeds: Layout,
}

impl Layouts {
    pub(super) const STEREO: Layouts =
        Layouts { source: Layout::STEREO, programme: Layout::STEREO, feeds: Layout::STEREO };

    pub(super) fn source_lanes(&self) -> Range<usize> {
        0..self.source.channels()
    }

    pub(super) fn programme_lanes(&self) -> Range<usize> {
        let first = self.source_lanes().end;
        first..first + self.programme.channels()
    }
}

#[derive(Clone)]
pub(super) struct InputBlock {
    pub(super) layouts: Layouts,
    /// The frames gathered so far.
    pub(super) filled: usize,
    pub(super) lanes: [[Track; LANES]; BANKS],
    /// Left and right of the stereo fold, and the mono fold.
    pub(super) folds: [Track; 3],
    /// What the folds are made of, and a dialogue stem; for the timeline only.
    pub(super) parts: [Track; PARTS],
    /// By channel of the bus or file.
    pub(super) input: [Track; MAX_CHANNELS],
    /// By speaker.
    pub(super) feeds: [Track; Speaker::COUNT],
}

impl InputBlock {
    pub(super) const EMPTY: InputBlock = InputBlock {
        layouts: Layouts::STEREO,
        filled: 0,
        lanes: [[Track::SILENCE; _]; _],
        folds: [Track::SILENCE; _],
        parts: [Track::SILENCE; _],
        input: [Track::SILENCE; _],
        feeds: [Track::SILENCE; _],
    };

    /// Changes the layouts, and gives the lanes that have changed hands.
    pub(super) fn arrange(&mut self, layouts: Layouts) -> Range<usize> {
        let before = std::mem::replace(&mut self.layouts, layouts);
        let first = if layouts.source != before.source {
            0
        } else if layouts.programme != before.programme {
            layouts.source_lanes().end
        } else {
            BANKS * LANES
        };
        self.lanes.as_flattened_mut()[first..].fill(Track::SILENCE);
        for speaker in before.feeds.set().minus(layouts.feeds.set()).iter() {
            self.feeds[speaker as usize] = Track::SILENCE;
        }
        first..BANKS * LANES
    }

    /// Makes up the block with silence.
    pub(super) fn pad(&mut self) {
        let lanes = self.lanes.as_flattened_mut().iter_mut().chain(&mut self.folds);
        let lanes = lanes.chain(&mut self.parts);
        for track in lanes.chain(&mut self.input).chain(&mut self.feeds) {
            track.silence_from(self.filled);
        }
        self.filled = BLOCK;
    }
}
