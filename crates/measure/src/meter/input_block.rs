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
}

#[derive(Clone)]
pub(super) struct InputBlock {
    pub(super) layouts: Layouts,
    /// The frames gathered so far.
    pub(super) filled: usize,
    pub(super) lanes: [[Track; LANES]; BANKS],
    /// Of each channel of the programme: one after the source's, or that of the source's channel
    /// for as long as it has held the same samples.
    pub(super) programme_lanes: [usize; MAX_CHANNELS],
    pub(super) lanes_in_use: usize,
    /// By speaker: what the folds are mixed from when the block is whole.
    pub(super) prepared: [Track; Speaker::COUNT],
    pub(super) has_stem: bool,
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
        programme_lanes: {
            let mut lanes = [0; _];
            (lanes[0], lanes[1]) = (2, 3);
            lanes
        },
        lanes_in_use: 4,
        prepared: [Track::SILENCE; _],
        has_stem: false,
        folds: [Track::SILENCE; _],
        parts: [Track::SILENCE; _],
        input: [Track::SILENCE; _],
        feeds: [Track::SILENCE; _],
    };

    pub(super) fn programme_lanes(&self) -> &[usize] {
        &self.programme_lanes[..self.layouts.programme.channels()]
    }

    /// Changes the layouts, and gives the lanes that have changed hands. With `may_share`, the
    /// programme starts out in the source's lanes.
    pub(super) fn arrange(&mut self, layouts: Layouts, may_share: bool) -> Range<usize> {
        let before = std::mem::replace(&mut self.layouts, layouts);
        let first = if layouts.source != before.source {
            self.prepared.fill(Track::SILENCE);
            0
        } else if layouts.programme != before.programme {
            layouts.source_lanes().end
        } else {
            BANKS * LANES
        };
        if first < BANKS * LANES {
            self.lanes_in_use = layouts.source.channels();
            for (channel, &speaker) in layouts.programme.speakers().iter().enumerate() {
                match layouts.source.index_of(speaker).filter(|_| may_share) {
                    Some(lane) => self.programme_lanes[channel] = lane,
                    None => _ = self.give_own_lane(channel),
                }
            }
        }
        self.lanes.as_flattened_mut()[first..].fill(Track::SILENCE);
        for speaker in before.feeds.set().minus(layouts.feeds.set()).iter() {
            self.feeds[speaker as usize] = Track::SILENCE;
        }
        first..BANKS * LANES
    }

    /// Moves a channel of the programme to the next free lane.
    pub(super) fn give_own_lane(&mut self, channel: usize) -> usize {
        self.programme_lanes[channel] = self.lanes_in_use;
        self.lanes_in_use += 1;
        self.programme_lanes[channel]
    }

    /// Makes up the block with silence.
    pub(super) fn pad(&mut self) {
        let lanes = self.lanes.as_flattened_mut().iter_mut().chain(&mut self.prepared);
        let lanes = lanes.chain(&mut self.parts);
        for track in lanes.chain(&mut self.input).chain(&mut self.feeds) {
            track.silence_from(self.filled);
        }
        self.filled = BLOCK;
    }
}
