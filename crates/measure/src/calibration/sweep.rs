//! The test signal: an exponential sweep on each loudspeaker in turn, and again on the first.
//!
//! All of it is recorded in one take, so the unknown latency is the same for every loudspeaker. The
//! repeat shows how far the microphone's clock drifts.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use bs775_core::layout::{Layout, Speaker};

pub(super) const LOWEST_HZ: f64 = 10.0;
pub(super) const HIGHEST_HZ: f64 = 18_000.0;
pub(super) const SECONDS: f64 = 2.0;

const FADE_IN_SECONDS: f64 = 0.05;
const FADE_OUT_SECONDS: f64 = 0.01;
const FIRST_START_S: f64 = 0.5;
const SHORTEST_GAP_S: f64 = 1.0;
/// No two gaps are alike, so a take fits the pattern in one way only, even with sweeps missing.
const GAP_STEP_S: f64 = 0.1;
/// Leaves room for a host's latency and the room's decay.
const LAST_GAP_S: f64 = 1.5;

/// The sweeps of one room.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sweep {
    room: Layout,
}

impl Sweep {
    pub const LEVELS_DBFS: RangeInclusive<f64> = -84.0..=-6.0;
    pub const LOWEST_RATE: f64 = 44_100.0;

    pub fn new(room: Layout) -> Sweep {
        Sweep { room: room.in_wav_order() }
    }

    /// In WAV order.
    pub fn room(&self) -> Layout {
        self.room
    }

    /// Each sweep's loudspeaker and its start in seconds.
    pub fn turns(&self) -> impl Iterator<Item = (Speaker, f64)> + Clone {
        let speakers = self.room.speakers();
        let start_s = |turn: f64| {
            FIRST_START_S + turn * (SECONDS + SHORTEST_GAP_S + GAP_STEP_S * (turn - 1.0) / 2.0)
        };
        let turns = speakers.iter().chain(&speakers[..1]).zip(0..);
        turns.map(move |(&speaker, turn)| (speaker, start_s(turn.into())))
    }

    pub fn seconds(&self) -> f64 {
        self.turns().last().map_or(0.0, |(_, start_s)| start_s) + SECONDS + LAST_GAP_S
    }

    /// One loudspeaker's sweep, at full scale.
    pub(super) fn samples(sample_rate: f64) -> Vec<f64> {
        let fade = |share: f64| 0.5 - 0.5 * libm::cos(PI * share.min(1.0));
        let sample = |frame: usize| {
            let time_s = frame as f64 / sample_rate;
            let phase =
                TAU * LOWEST_HZ * time_constant_s() * libm::expm1(time_s / time_constant_s());
            fade(time_s / FADE_IN_SECONDS)
                * fade((SECONDS - time_s) / FADE_OUT_SECONDS)
                * libm::sin(phase)
        };
        (0..(SECONDS * sample_rate) as usize).map(sample).collect()
    }
}

/// The time in which the frequency grows by a factor of e.
pub(super) fn time_constant_s() -> f64 {
    SECONDS / libm::log(HIGHEST_HZ / LOWEST_HZ)
}

/// The sweeps at one sample rate.
pub struct Player {
    samples: Vec<f64>,
    /// Each sweep's first frame, and its loudspeaker's place in the room.
    turns: Vec<(usize, usize)>,
}

impl Player {
    pub fn new(sweep: &Sweep, sample_rate: f64) -> Player {
        let turn = |(turn, (_, start_s)): (usize, (Speaker, f64))| {
            ((start_s * sample_rate).round() as usize, turn % sweep.room.channels())
        };
        Player {
            samples: Sweep::samples(sample_rate),
            turns: sweep.turns().enumerate().map(turn).collect(),
        }
    }

    /// Which of the room's loudspeakers plays at `frame`, and its sample.
    pub fn at(&self, frame: usize) -> Option<(usize, f64)> {
        let &(start, channel) = self.turns.iter().rfind(|(start, _)| *start <= frame)?;
        Some((channel, *self.samples.get(frame - start)?))
    }
}
