//! The part of a plan that the monitor chain follows.

use super::set::{EqFigures, Routing};
use crate::layout::{Layout, Speaker, SpeakerSet};
use crate::matrix::{Encoding, Matrix};
use crate::monitor_set::{MonitorSet, Slot};
use crate::settings::{CrossoverSlope, Device};

/// Which signal goes to the loudspeakers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heard {
    /// Or the format that is auditioned in its place.
    Programme,
    Source,
    /// Noise, and anything on a single loudspeaker, tests the room and passes no fold.
    Generator,
}

/// A format, and the fold from the source to it.
#[derive(Clone, Debug)]
pub struct Format {
    pub layout: Layout,
    pub encoding: Encoding,
    pub fold: Matrix,
}

/// Which loudspeakers play: the monitor set, and its outputs.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::engine) struct Connection(Option<Slot>, Option<Routing>);

#[derive(Clone, Debug)]
pub struct Monitor {
    /// That of `audition`, or else the programme's.
    pub format: Format,
    pub heard: Heard,
    /// From what is heard to the signals that are bass-managed, with the LFE's gain.
    pub(crate) to_room: Matrix,
    /// `Off` also while the generator tests the room.
    pub device: Device,
    /// The crossover of each small loudspeaker, in Hz.
    pub crossovers: [Option<f64>; Speaker::COUNT],
    pub slope: CrossoverSlope,
    /// Where the bass of each small loudspeaker goes.
    pub bass: Matrix,
    /// From the bass-managed signals to the loudspeakers.
    pub spread: Matrix,
    /// On headphones, the loudspeakers that they imitate.
    pub virtual_speakers: Option<Layout>,
    /// From 0 to 1.
    pub(in crate::engine) headphone_room: f64,
    /// The monitor set in force.
    pub slot: Option<Slot>,
    pub(super) routing: Option<Routing>,
    pub(in crate::engine) eq: [EqFigures; Speaker::COUNT],
    pub(crate) lip_sync_s: f64,
    /// Each loudspeaker's trim and polarity, and its EQ's preamp.
    pub trims: [f64; Speaker::COUNT],
    pub delays_seconds: [f64; Speaker::COUNT],
    /// The loudspeakers that `bass-check` silences.
    pub muted: SpeakerSet,
    /// Volume, dim and mute.
    pub level: f64,
    /// From the feeds to the output.
    pub placement: Matrix,
}

impl Monitor {
    pub(in crate::engine) const SILENT: Monitor = Monitor {
        format: Format { layout: Layout::STEREO, encoding: Encoding::Discrete, fold: Matrix::ZERO },
        heard: Heard::Programme,
        to_room: Matrix::ZERO,
        crossovers: [None; Speaker::COUNT],
        slope: CrossoverSlope::Db24,
        bass: Matrix::ZERO,
        spread: Matrix::ZERO,
        device: Device::Off,
        virtual_speakers: None,
        headphone_room: MonitorSet::USUAL_HEADPHONE_ROOM / 100.0,
        slot: None,
        routing: None,
        eq: [EqFigures::FLAT; Speaker::COUNT],
        lip_sync_s: 0.0,
        trims: [1.0; Speaker::COUNT],
        delays_seconds: [0.0; Speaker::COUNT],
        muted: SpeakerSet::EMPTY,
        level: 0.0,
        placement: Matrix::ZERO,
    };

    /// What is left of a loudspeaker after volume, dim and the mutes.
    pub(in crate::engine) fn level_of(&self, speaker: Speaker) -> f64 {
        if self.muted.contains(speaker) { 0.0 } else { self.level }
    }

    pub(in crate::engine) fn connection(&self) -> Connection {
        Connection(self.slot, self.routing)
    }
}
