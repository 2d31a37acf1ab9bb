//! Alignment tone, which is no part of the programme and breaks several of its rules.

use crate::analysis::bands::{KILOHERTZ_BAND, Powers, power};
use crate::analysis::filterbank::FIRST_TREBLE_BAND;
use crate::analysis::frame::Frame;
use crate::analysis::routing::Routing;
use crate::tone::Line;

const TOLERANCE_DB: f32 = 0.5;
/// The share of the power from 500 Hz up that must lie around 1 kHz.
const PURITY: f32 = 0.99;

/// BS.645's measurement and permitted maximum levels, against alignment level.
const OTHER_LEVELS_DB: [f32; 2] = [-12.0, 9.0];

/// Whether every main channel holds 1 kHz at alignment level and nothing else. The other levels of
/// BS.645 are more easily met by chance, and count only if the LFE has the tone too.
pub(super) fn is_line_up(frame: &Frame, routing: &Routing) -> bool {
    let is_tone = |powers: &Powers, db: f32| {
        let levels = power(db - TOLERANCE_DB)..power(db + TOLERANCE_DB);
        levels.contains(&(powers[KILOHERTZ_BAND] / routing.alignment_power)) && {
            let line = Line::strongest(&powers[FIRST_TREBLE_BAND..], 0);
            line.purity > PURITY && FIRST_TREBLE_BAND + line.bins.start == KILOHERTZ_BAND
        }
    };
    let fills_the_mains = |db| routing.mains().all(|channel| is_tone(frame.channel(channel), db));
    fills_the_mains(0.0)
        || OTHER_LEVELS_DB.into_iter().any(|db| is_tone(&frame.lfe, db) && fills_the_mains(db))
}
