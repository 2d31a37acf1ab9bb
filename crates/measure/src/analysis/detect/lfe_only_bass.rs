//! Bass that is in the LFE and not in the mains, so that a fold is thin (BS.775-4, Figs. 8 and 10).
//!
//! A short or dying effect in the LFE alone is what the channel is for, and raises nothing.

use bs775_core::layout::{Speaker, SpeakerSet};

use super::detector::{Detector, Scene};
use super::spans::{Evidence, Spans};
use super::tracker::{Progress, Tracker, Vote};
use super::wording::figure;
use crate::analysis::bands::{BAND_HZ, band_at, decibels, power};
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::total;
use crate::analysis::tally::DEEPEST_LOSS_DB;

/// The bands that are judged, and those that lie under any usual crossover.
const BASS_BANDS: usize = band_at(100.0) + 1;
const DEEP_BANDS: usize = band_at(50.0) + 1;

/// The LFE, with its gain, is judged above this level and within this range of the mains.
const FLOOR_DBFS: f32 = -50.0;
const RANGE_DB: f32 = -12.0;

/// A band is missing from the mains if they lie this far under the LFE.
const MISSING_DB: f32 = -12.0;
/// The share of the bass that must be in such bands.
const MISSING_SHARE: f32 = 0.4;
/// The mains are thin if their bass under 90 Hz lies this far under their whole level.
const THIN_DB: f32 = -10.0;
/// They are thin too, whatever else they hold, if all their bass lies this far under the LFE's.
const DWARFED_DB: f32 = -15.0;

/// Under these parts of the run's highest level, the LFE is dying away, and then gone.
const TAIL_DB: f32 = -10.0;
const GONE_DB: f32 = -20.0;

const NEEDED_S: f64 = 4.0;
const PATIENCE_S: f64 = 3.0;

#[derive(Clone)]
struct Bass {
    lfe: f64,
    mains: f64,
    highest_lfe: f32,
}

impl Evidence for Bass {
    fn merge(&mut self, other: &Self) {
        self.lfe += other.lfe;
        self.mains += other.mains;
        self.highest_lfe = self.highest_lfe.max(other.highest_lfe);
    }
}

pub(super) struct LfeOnlyBass {
    tracker: Tracker<Bass>,
    spans: Spans<Bass>,
}

impl LfeOnlyBass {
    pub(super) fn new() -> LfeOnlyBass {
        LfeOnlyBass { tracker: Tracker::new(PATIENCE_S), spans: Spans::default() }
    }

    fn vote(&self, scene: &Scene<'_>) -> Vote<Bass> {
        let (lfe, mains) =
            (scene.frame.lfe.map(|lfe| lfe * scene.routing.lfe_power), scene.frame.mains);
        let (lfe_bass, mains_bass) = (total(&lfe[..BASS_BANDS]), total(&mains[..BASS_BANDS]));
        let highest = self.tracker.evidence().map_or(0.0, |bass| bass.highest_lfe);
        let floor =
            power(FLOOR_DBFS).max(total(&mains) * power(RANGE_DB)).max(highest * power(GONE_DB));
        // A voice that was sent to the LFE by mistake has its own finding.
        let is_bass = lfe_bass > total(&lfe) / 4.0;
        if scene.is_line_up || !scene.routing.silenced.is_empty() {
            return Vote::Against;
        } else if lfe_bass < floor || !is_bass {
            return Vote::Doubt;
        }
        let is_missing = |&band: &usize| mains[band] < lfe[band] * power(MISSING_DB);
        let missing: f32 = (0..BASS_BANDS).filter(is_missing).map(|band| lfe[band]).sum();
        let is_thin = total(&mains[..BASS_BANDS - 1]) < total(&mains) * power(THIN_DB)
            || mains_bass < lfe_bass * power(DWARFED_DB);
        let deep_mains = total(&mains[..DEEP_BANDS]);
        if lfe_bass < highest * power(TAIL_DB) {
            Vote::Abstain
        } else if missing > MISSING_SHARE * (lfe_bass + mains_bass) && is_thin {
            let bass =
                Bass { lfe: lfe_bass.into(), mains: mains_bass.into(), highest_lfe: lfe_bass };
            Vote::For(NEEDED_S, bass)
        } else if deep_mains > lfe_bass * power(MISSING_DB) {
            Vote::Against
        } else {
            // A note above the crossover says nothing about what lies under it.
            Vote::Abstain
        }
    }
}

impl Detector for LfeOnlyBass {
    fn judge(&mut self, scene: &Scene<'_>) {
        let vote = self.vote(scene);
        self.spans.extend(self.tracker.vote(scene.frame, vote));
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        for span in self.spans.with(self.tracker.open(progress)) {
            let Bass { lfe, mains, .. } = span.evidence;
            let loss = decibels(mains / (mains + lfe)).max(DEEPEST_LOSS_DB);
            let amount = match loss > DEEPEST_LOSS_DB {
                true => format!("{} dB of", figure(-loss)),
                false => "all of".into(),
            };
            let message = format!(
                "The bass is in the LFE and not in the main channels. A receiver that drops the \
                 LFE loses {amount} it and sounds thin (BS.775, Figs. 8 and 10)."
            );
            let advice = "Keep the programme's bass in the main channels and use the LFE only to \
                          add to effects. Check that bass management was not printed into the mix.";
            let lfe = SpeakerSet::from_iter([Speaker::Lfe]);
            let finding = span.finding(Code::LfeOnlyBass, lfe, loss, message, advice);
            findings
                .push(Finding { band_hz: Some((BAND_HZ[0], BAND_HZ[BASS_BANDS - 1])), ..finding });
        }
    }
}
