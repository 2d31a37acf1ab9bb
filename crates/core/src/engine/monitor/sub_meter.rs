//! Tells the LFE from the redirected bass in the subwoofer's feed.
//!
//! It keeps a copy of the LFE that passes the same all-passes. The rest of the feed is redirected.

use std::slice::from_mut;

use fearless_simd::{Level, dispatch};

use crate::dsp::{CHUNK, Crossover, Row, SILENCE, db_to_gain, peak};
use crate::engine::bus::Bus;
use crate::engine::plan::{Mode, Plan};
use crate::engine::stage::{Context, Stateful};
use crate::layout::Speaker::Lfe;

/// As a digital peak meter falls. IEC 60268-18.
const FALL_DB_S: f64 = 20.0 / 1.7;
const FLOOR: f64 = 1e-6;

#[repr(C, align(64))]
pub(in crate::engine) struct SubMeter {
    lfe: Row,
    scratch: Row,
    simd: Level,
    fall: f64,
    /// From the bass manager to the feed; zero if there is nothing to show.
    gain: f64,
    /// Of the LFE, and of the redirected bass.
    pub(super) peaks: [f64; 2],
}

impl SubMeter {
    pub(super) fn new(Context { sample_rate, simd }: Context) -> SubMeter {
        SubMeter {
            simd,
            fall: db_to_gain(-FALL_DB_S * CHUNK as f64 / sample_rate),
            gain: 0.0,
            lfe: SILENCE,
            scratch: SILENCE,
            peaks: [0.0; 2],
        }
    }

    pub(in crate::engine) fn set_target(&mut self, Plan { mode, room, monitor, .. }: &Plan) {
        let is_shown = *mode == Mode::Bus && room.is_some_and(|room| room.has_lfe());
        let gain = monitor.trims[Lfe as usize].abs() * monitor.level_of(Lfe);
        self.gain = if is_shown { gain } else { 0.0 };
    }

    /// From feeds in which no bass has been moved yet.
    #[inline]
    pub(super) fn take_lfe(&mut self, feeds: &Bus) {
        if self.gain > 0.0 {
            self.lfe[..feeds.frames].copy_from_slice(feeds.row(Lfe));
        }
    }

    pub(super) fn follow(&mut self, crossover: &mut Crossover<1>, frames: usize) {
        if self.gain > 0.0 {
            let (lfe, low) = (from_mut(&mut self.lfe), from_mut(&mut self.scratch));
            crossover.split(self.simd, 1, lfe, low, frames);
        }
    }

    #[inline]
    pub(super) fn measure(&mut self, feeds: &Bus) {
        if self.gain > 0.0 {
            for ((rest, feed), lfe) in self.scratch.iter_mut().zip(feeds.row(Lfe)).zip(&self.lfe) {
                *rest = feed - lfe;
            }
            for (held, row) in self.peaks.iter_mut().zip([&self.lfe, &self.scratch]) {
                let peak = dispatch!(self.simd, simd => peak(simd, &row[..feeds.frames]));
                *held = held.max(self.gain * peak);
            }
        }
    }
}

impl Stateful for SubMeter {
    fn restart(&mut self) {
        self.peaks = [0.0; 2];
    }

    fn tick(&mut self) {
        self.peaks = self.peaks.map(|peak| if peak < FLOOR { 0.0 } else { peak * self.fall });
    }
}
