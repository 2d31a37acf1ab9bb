//! From each block's level and peak to its gain.

use super::profile::Profile;
use super::{BLOCK_S, DIALOGUE_DB, Reading};
use crate::settings::{Receiver, Setting, Settings};

/// The blocks for which a gain is held before it rises: the profile's, and the cap's in each mode.
const HOLD: u32 = 10;
const LINE_CAP_HOLD: u32 = 30;
const RF_CAP_HOLD: u32 = 5;
const LINE_CAP_RISE_DB_S: f64 = 1.125;
const RF_CAP_RISE_DB_S: f64 = 13.5;
/// Peaks are kept this far under full scale.
const LINE_MARGIN_DB: f64 = 0.2;
const RF_MARGIN_DB: f64 = 0.4;

/// A boost never lifts what is heard above this level, which is where dialogue usually lies. It
/// matters only with a higher dialnorm, and keeps a wrong one from making dialogue loud.
const HIGHEST_LIFT_DB: f64 = -23.0;
/// Under this level the transport has stopped, and what is heard keeps its gain for the next start.
const STOPPED_DB: f64 = -120.0;

/// The gain of one block, in two parts that add up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ReceiverGain {
    pub profile_db: f64,
    /// What overload protection takes beyond the profile's cut: zero or negative.
    pub protection_db: f64,
}

impl ReceiverGain {
    pub fn db(&self) -> f64 {
        self.profile_db + self.protection_db
    }
}

/// A level and its gain, smoothed together.
#[derive(Clone, Copy)]
struct Follower {
    level_db: f64,
    gain_db: f64,
    hold: u32,
}

impl Follower {
    const AT_REST: Follower = Follower { level_db: DIALOGUE_DB, gain_db: 0.0, hold: 0 };

    fn step(&mut self, profile: &Profile, level_db: f64, target_db: f64) {
        let rise_db = level_db - self.level_db;
        let share = if rise_db > 0.0 && target_db > self.gain_db {
            profile.release.slow
        } else if rise_db > 0.0 {
            self.hold = HOLD;
            profile.attack.share(rise_db)
        } else if self.hold > 0 {
            self.hold -= 1;
            0.0
        } else {
            profile.release.share(-rise_db)
        };
        self.level_db += share * rise_db;
        let distance_db = target_db - self.gain_db;
        // It lands, or it would decay into denormals.
        self.gain_db += if distance_db.abs() < 1e-9 { distance_db } else { share * distance_db };
    }
}

#[derive(Clone)]
pub struct Compressor {
    profile: Profile,
    is_rf: bool,
    /// From the source's levels to those with dialogue at −31 dB.
    offset_db: f64,
    is_for_listening: bool,
    capped: Follower,
    /// The same with no cap, which tells what protection has taken.
    free: Follower,
    /// The highest gain that overloads nothing.
    cap_db: f64,
    cap_hold: u32,
}

impl Compressor {
    pub fn new(settings: &Settings) -> Compressor {
        Compressor {
            profile: Profile::new(settings.choice()),
            is_rf: settings.choice::<Receiver>() == Receiver::Rf,
            offset_db: DIALOGUE_DB - settings.get(Setting::Dialnorm),
            is_for_listening: false,
            capped: Follower::AT_REST,
            free: Follower::AT_REST,
            cap_db: 0.0,
            cap_hold: 0,
        }
    }

    /// One whose boost cannot make anything loud.
    pub(crate) fn for_listening(settings: &Settings) -> Compressor {
        Compressor { is_for_listening: true, ..Compressor::new(settings) }
    }

    /// Takes up other settings, and goes on from its present gain.
    pub(crate) fn set(&mut self, settings: &Settings) {
        let Compressor { profile, is_rf, offset_db, .. } = Compressor::new(settings);
        (self.profile, self.is_rf, self.offset_db) = (profile, is_rf, offset_db);
    }

    pub(crate) fn restart(&mut self) {
        (self.capped, self.free) = (Follower::AT_REST, Follower::AT_REST);
        (self.cap_db, self.cap_hold) = (0.0, 0);
    }

    pub fn step(&mut self, Reading { level_db, peak_db }: Reading) -> ReceiverGain {
        if !self.is_for_listening || level_db > STOPPED_DB {
            self.follow_peak(peak_db + self.offset_db);
            let level = level_db.max(STOPPED_DB) + self.offset_db;
            let mut target_db = self.profile.gain_db(level);
            if self.is_for_listening {
                target_db = target_db.min((HIGHEST_LIFT_DB - level_db).max(0.0));
            }
            self.free.step(&self.profile, level, target_db);
            self.capped.step(&self.profile, level, target_db);
            self.capped.gain_db = self.capped.gain_db.min(self.cap_db);
        }
        // A boost that is only withheld ducks nothing.
        let protection_db = (self.capped.gain_db - self.free.gain_db.min(0.0)).min(0.0);
        ReceiverGain { profile_db: self.capped.gain_db - protection_db, protection_db }
    }

    fn follow_peak(&mut self, peak_db: f64) {
        let (margin_db, hold, rise_db_s) = match self.is_rf {
            true => (RF_MARGIN_DB, RF_CAP_HOLD, RF_CAP_RISE_DB_S),
            false => (LINE_MARGIN_DB, LINE_CAP_HOLD, LINE_CAP_RISE_DB_S),
        };
        let (allowed_db, risen_db) = (-margin_db - peak_db, self.cap_db + rise_db_s * BLOCK_S);
        if allowed_db < risen_db {
            (self.cap_db, self.cap_hold) = (allowed_db, hold);
        } else if self.cap_hold > 0 {
            self.cap_hold -= 1;
        } else {
            self.cap_db = risen_db;
        }
    }
}
