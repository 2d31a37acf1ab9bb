//! Content above 120 Hz in the LFE (BS.775-4, recommends 4 and 5).
//!
//! A filter's skirt is told from content by asking what would have had to go into a 24 dB/octave
//! low-pass to leave the level that is there, and whether that is believable.

use std::array::from_fn;

use bs775_core::layout::{LFE_CUTOFF_HZ, Speaker, SpeakerSet};

use super::detector::{Detector, Scene};
use super::spans::{Evidence, Spans};
use super::tracker::{Progress, Tracker, Vote};
use super::wording::{BandSet, figure};
use crate::analysis::bands::{BANDS, Powers, band_at, band_hz, decibels, power};
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::{add, highest, total};

const FIRST_BAND: usize = band_at(160.0);

/// The filter's input may exceed the LFE's own bass, or the mains in the same band, by this much.
const ALLOWANCE_DB: f32 = 6.0;
/// A band at this level is believable whatever else plays.
const BELIEVABLE_DBFS: f32 = -15.0;
/// The bass that excuses a skirt is remembered, fading by this much a second.
const FADE_DB_PER_S: f32 = 3.0;

/// Less than this, or this far under the LFE's bass, is noise and distortion.
const FLOOR_DBFS: f32 = -60.0;
const RANGE_DB: f32 = -35.0;

/// Longer than the click of an edit.
const NEEDED_S: f64 = 0.25;
const PATIENCE_S: f64 = 0.1;

/// The bands that are named lie within this of the strongest.
const NAMED_RANGE_DB: f32 = -20.0;

#[derive(Clone)]
struct Excess {
    highest: f32,
    bands: Powers,
}

impl Evidence for Excess {
    fn merge(&mut self, other: &Self) {
        self.highest = self.highest.max(other.highest);
        add(&mut self.bands, &other.bands, 1.0);
    }
}

pub(super) struct LfeWideband {
    /// A 4th-order Butterworth low-pass, a quarter of a band under each centre.
    skirt: Powers,
    recent_bass: f32,
    tracker: Tracker<Excess>,
    spans: Spans<Excess>,
}

impl LfeWideband {
    pub(super) fn new() -> LfeWideband {
        let skirt = |band| 1.0 / (1.0 + (band_hz(band as f64 - 0.25) / LFE_CUTOFF_HZ).powi(8));
        LfeWideband {
            skirt: from_fn(|band| skirt(band) as f32),
            recent_bass: 0.0,
            tracker: Tracker::new(PATIENCE_S),
            spans: Spans::default(),
        }
    }
}

impl Detector for LfeWideband {
    fn judge(&mut self, scene: &Scene<'_>) {
        let frame = scene.frame;
        let faded = self.recent_bass * power(-FADE_DB_PER_S * frame.seconds as f32);
        self.recent_bass = total(&frame.lfe[..FIRST_BAND]).max(faded).max(power(FLOOR_DBFS));
        let mut bands = [0.0; BANDS];
        for (band, excess) in bands.iter_mut().enumerate().skip(FIRST_BAND) {
            let input = self.recent_bass.max(frame.mains[band]) * power(ALLOWANCE_DB);
            if frame.lfe[band] > self.skirt[band] * input.max(power(BELIEVABLE_DBFS)) {
                *excess = frame.lfe[band];
            }
        }
        let floor = power(FLOOR_DBFS).max(self.recent_bass * power(RANGE_DB));
        let vote = match total(&bands) > floor && !scene.is_line_up {
            true => Vote::For(NEEDED_S, Excess { highest: total(&frame.lfe[FIRST_BAND..]), bands }),
            false => Vote::Against,
        };
        self.spans.extend(self.tracker.vote(frame, vote));
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        for span in self.spans.with(self.tracker.open(progress)) {
            let (level, powers) = (decibels(span.evidence.highest.into()), &span.evidence.bands);
            let mut bands = BandSet::default();
            let floor = highest(powers) * power(NAMED_RANGE_DB);
            (0..BANDS).filter(|&band| powers[band] > floor).for_each(|band| bands.insert(band));
            let message = format!(
                "The LFE has content above 120 Hz, {}, that reaches {} dBFS. Encoders and \
                 receivers filter it out (BS.775, recommends 4 and 5).",
                bands.describe(),
                figure(level)
            );
            let advice = "Move what must be heard to the main channels, and low-pass the LFE at \
                          120 Hz; the linear LFE filter does that without delaying it.";
            let lfe = SpeakerSet::from_iter([Speaker::Lfe]);
            let finding = span.finding(Code::LfeWideband, lfe, level, message, advice);
            findings.push(Finding { band_hz: bands.range_hz(), ..finding });
        }
    }
}
