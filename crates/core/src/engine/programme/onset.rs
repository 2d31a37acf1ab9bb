//! Keeps the boost that `drc` gives a quiet passage off the loud onset that ends it.
//!
//! There is no look-ahead, so the boost is cut on the very sample that it would lift above the
//! recent peaks.

use crate::dsp::{CHUNK, SILENCE, db_to_gain};
use crate::engine::bus::Bus;
use crate::engine::stage::Context;

/// Anything as loud as the reference peaks above this, even treble spread over five channels.
const FLOOR_UNDER_REFERENCE_DB: f64 = 9.0;
const MARGIN_DB: f64 = 1.0;
/// Slow enough that an onset is known to be loud before the ceiling has followed it.
const CEILING_RISE_DB_S: f64 = 120.0;
/// Slow enough to bridge the gaps between words.
const CEILING_FALL_DB_S: f64 = 6.0;
const RECOVERY_DB_S: f64 = 120.0;

pub(super) struct OnsetGuard {
    /// While it is off, a boost that was held back recovers.
    pub(super) is_on: bool,
    /// The highest peak that a boost may make.
    ceiling: f64,
    floor: f64,
    /// The highest boost allowed now; infinite once nothing holds it back.
    cap: f64,
    /// The highest peak that the boost would have made in this chunk.
    wanted_peak: f64,
    margin: f64,
    rise: f64,
    fall: f64,
    recovery: f64,
}

impl OnsetGuard {
    pub(super) fn new(Context { sample_rate, .. }: Context) -> OnsetGuard {
        let tick_s = CHUNK as f64 / sample_rate;
        OnsetGuard {
            is_on: false,
            ceiling: 0.0,
            floor: 0.0,
            cap: f64::INFINITY,
            wanted_peak: 0.0,
            margin: db_to_gain(MARGIN_DB),
            rise: db_to_gain(CEILING_RISE_DB_S * tick_s),
            fall: db_to_gain(-CEILING_FALL_DB_S * tick_s),
            recovery: db_to_gain(RECOVERY_DB_S / sample_rate),
        }
    }

    pub(super) fn set_reference(&mut self, lufs: f64) {
        self.floor = db_to_gain(lufs - FLOOR_UNDER_REFERENCE_DB);
    }

    pub(super) fn restart(&mut self) {
        self.is_on = false;
        (self.ceiling, self.cap, self.wanted_peak) = (self.floor, f64::INFINITY, 0.0);
    }

    /// Lowers those of `gains` that would lift `bus` over the ceiling, but never below unity.
    pub(super) fn limit(&mut self, bus: &Bus, gains: &mut [f64]) {
        let mut peaks = SILENCE;
        for speaker in bus.live.iter() {
            for (peak, sample) in peaks.iter_mut().zip(bus.row(speaker)) {
                *peak = peak.max(sample.abs());
            }
        }
        let ceiling = if self.is_on { self.ceiling } else { f64::INFINITY };
        for (gain, peak) in gains.iter_mut().zip(peaks) {
            self.wanted_peak = self.wanted_peak.max(peak * *gain);
            self.cap = (self.cap * self.recovery).min(ceiling / peak).max(1.0);
            *gain = gain.min(self.cap);
        }
    }

    /// Ends a chunk. The ceiling follows only what is quieter than the reference.
    pub(super) fn tick(&mut self, is_loud: bool) {
        let wanted = std::mem::take(&mut self.wanted_peak) * self.margin;
        let followed = if is_loud { 0.0 } else { wanted };
        let (lowest, highest) = (self.ceiling * self.fall, self.ceiling * self.rise);
        self.ceiling = followed.max(lowest).min(highest).max(self.floor);
    }
}
