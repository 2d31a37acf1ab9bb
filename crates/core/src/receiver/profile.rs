//! The curves and times of the encoder's profiles.

use super::BLOCK_S;
use crate::settings::ReceiverProfile;

/// The share of the way to its target that a value with this time constant moves in a block.
fn share(seconds: f64) -> f64 {
    1.0 - libm::exp(-BLOCK_S / seconds)
}

/// How fast a level is followed in one direction.
#[derive(Clone, Copy)]
pub(super) struct Speed {
    pub(super) slow: f64,
    fast: f64,
    /// A difference beyond this is followed fast.
    jump_db: f64,
}

impl Speed {
    pub(super) fn share(&self, difference_db: f64) -> f64 {
        if difference_db > self.jump_db { self.fast } else { self.slow }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Profile {
    /// Levels with dialogue at −31 dB, and their gains. The curve is flat beyond both ends.
    corners: &'static [(f64, f64)],
    pub(super) attack: Speed,
    pub(super) release: Speed,
}

impl Profile {
    pub(super) fn new(profile: ReceiverProfile) -> Profile {
        use ReceiverProfile::*;
        let corners: &[_] = match profile {
            FilmLight => &[(-53.0, 6.0), (-41.0, 0.0), (-21.0, 0.0), (-11.0, -5.0), (9.0, -24.0)],
            FilmStandard => {
                &[(-43.0, 6.0), (-31.0, 0.0), (-26.0, 0.0), (-16.0, -5.0), (4.0, -24.0)]
            }
            MusicLight => &[(-65.0, 12.0), (-41.0, 0.0), (-21.0, 0.0), (27.0, -24.0)],
            MusicStandard => {
                &[(-55.0, 12.0), (-31.0, 0.0), (-26.0, 0.0), (-16.0, -5.0), (4.0, -24.0)]
            }
            Speech => &[(-49.75, 15.0), (-31.0, 0.0), (-26.0, 0.0), (-16.0, -5.0), (4.0, -24.0)],
            None => &[(0.0, 0.0)],
        };
        let (rise_db, fall_db, slow_release_s, fast_release_s) = match profile {
            FilmLight | FilmStandard | MusicLight => (15.0, 20.0, 3.0, 1.0),
            MusicStandard => (15.0, 20.0, 10.0, 1.0),
            Speech => (10.0, 10.0, 1.0, 0.2),
            // Only to leave another profile's gain smoothly.
            None => (f64::INFINITY, f64::INFINITY, 0.1, 0.1),
        };
        Profile {
            corners,
            attack: Speed { slow: share(0.1), fast: share(0.01), jump_db: rise_db },
            release: Speed {
                slow: share(slow_release_s),
                fast: share(fast_release_s),
                jump_db: fall_db,
            },
        }
    }

    pub(super) fn gain_db(&self, level_db: f64) -> f64 {
        let (below, above) =
            self.corners.split_at(self.corners.partition_point(|corner| corner.0 < level_db));
        match (below.last(), above.first()) {
            (Some(low), Some(high)) => {
                low.1 + (high.1 - low.1) * (level_db - low.0) / (high.0 - low.0)
            }
            (one, other) => one.or(other).map_or(0.0, |corner| corner.1),
        }
    }
}
