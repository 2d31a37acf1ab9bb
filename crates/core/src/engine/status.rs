//! What the stages show on the meters.

use crate::dsp::gain_to_db;
use crate::layout::Speaker;

/// The gains that the engine sets by itself, and what it has had to replace.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Status {
    pub match_db: f64,
    pub drc_db: f64,
    /// Zero or negative.
    pub duck_db: f64,
    /// Zero or negative.
    pub limiter_db: f64,
    /// The gain of the receiver's profile.
    pub receiver_db: f64,
    /// What the receiver's overload protection takes besides: zero or negative.
    pub protection_db: f64,
    /// The LFE's share of the subwoofer's feed, as a falling peak with 1 for full scale. It has
    /// the feed's trim and volume, but not its EQ's filters. Only a plugin's engine measures it.
    pub sub_lfe_peak: f64,
    /// The same for the bass that is redirected to the subwoofer.
    pub sub_redirected_peak: f64,
    /// Where a walking signal or an ident is now.
    pub sounding: Option<Speaker>,
    /// Input samples that were not finite or absurdly large, and were taken as silence.
    pub replaced_samples: u64,
}

/// Spares the logarithm while nothing is reduced, which is nearly always.
#[inline]
pub(super) fn reduction_db(gain: f64) -> f64 {
    if gain == 1.0 { 0.0 } else { gain_to_db(gain) }
}
