//! Holds what was measured to a spec.

use super::definition::Spec;
use super::figures::Figures;
use super::gate_notes::gate_notes;
use super::limits::{Gate, Limits};
use super::signal::Signal;
use crate::analysis::{Code, Finding, Severity};
use crate::meter::{LoudnessPoint, Mix};

/// What a spec makes of a programme.
pub struct Judgement {
    pub findings: Vec<Finding>,
    /// What it rests on, and where it is too near a limit to trust, as sentences.
    pub notes: Vec<String>,
}

impl Spec {
    /// `points` are in order of time.
    pub fn judge(
        &self,
        figures: &Figures<'_>,
        points: impl IntoIterator<Item = LoudnessPoint>,
    ) -> Judgement {
        // A fold that is over the ceiling too has been failed already.
        let overload_fails = self.severity(Code::FoldOverload) == Some(Severity::Error);
        let mut fold = self.fold;
        fold.true_peak_dbtp =
            fold.true_peak_dbtp.filter(|&limit| limit < figures.ceiling_dbtp || !overload_fails);
        let parts = [("source", Mix::Source, self.source), ("stereo fold", Mix::Stereo, fold)];
        let mut signals =
            parts.map(|(name, mix, limits)| Signal::new(&self.name, name, figures, mix, limits));
        for point in points {
            signals.iter_mut().for_each(|signal| signal.add(&point));
        }
        let notes =
            parts.iter().flat_map(|(name, mix, limits)| gate_notes(name, figures, *mix, limits));
        Judgement {
            findings: signals.iter().flat_map(Signal::findings).collect(),
            notes: notes.collect(),
        }
    }

    /// Holds a supplied stereo mix, which `figures` has as its source, to the limits on the fold.
    /// Its dialogue is not measured.
    pub fn judge_stereo_mix(
        &self,
        figures: &Figures<'_>,
        points: &[LoudnessPoint],
    ) -> Vec<Finding> {
        let loudness = self.fold.loudness.filter(|target| target.gate == Gate::Programme);
        let limits = Limits { loudness, ..self.fold };
        let mut signal = Signal::new(&self.name, "stereo mix", figures, Mix::Source, limits);
        points.iter().for_each(|point| signal.add(point));
        signal.findings().collect()
    }
}
