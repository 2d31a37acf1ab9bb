//! Alignment tone, which is no part of the programme and breaks several of its rules.

use crate::analysis::bands::{KILOHERTZ_BAND, Powers, power};
use crate::analysis::filterbank::FIRST_TREBLE_BAND;
use crate::analysis::frame::{Frame, total};
use crate::analysis::routing::Routing;

const TOLERANCE_DB: f32 = 0.5;
/// The share of the power from 500 Hz up that must lie around 1 kHz.
const PURITY: f32 = 0.99;

/// Whether every main channel holds BS.645's 1 kHz at alignment level and nothing else.
pub(super) fn is_line_up(frame: &Frame, routing: &Routing) -> bool {
    let levels = routing.alignment_power * power(-TOLERANCE_DB)
        ..routing.alignment_power * power(TOLERANCE_DB);
    let is_tone = |powers: &Powers| {
        levels.contains(&powers[KILOHERTZ_BAND])
            && powers[KILOHERTZ_BAND] > PURITY * total(&powers[FIRST_TREBLE_BAND..])
    };
    routing.mains().all(|channel| is_tone(frame.channel(channel)))
}
