//! What a verdict on dialogue rests on, and when it is too near a limit to trust.

use super::definition::Spec;
use super::figures::Figures;
use super::limits::{Gate, Limits};
use crate::analysis::{Dialogue, figure};
use crate::meter::Mix;

/// Another gate could read the dialogue this much louder or quieter, and its share this many points
/// higher or lower.
const UNCERTAINTY_LU: f64 = 1.0;
const SHARE_UNCERTAINTY_PERCENT: f64 = 3.0;

const OWN_GATE: &str = "Dialogue is measured with Fold775's own gate, not Dolby's.";

impl Spec {
    /// What a render to [`Spec::target`] rests on.
    pub fn target_notes(&self, dialogue: &Dialogue) -> Vec<String> {
        let limits = self.levelled();
        let is_gated = limits.target(Some(dialogue)).is_some_and(|it| it.gate == Gate::Dialogue);
        let mut notes = share_notes("mix", dialogue.share, limits);
        notes.extend(is_gated.then(|| OWN_GATE.into()));
        notes
    }
}

fn share_notes(name: &str, share: f64, limits: &Limits) -> Vec<String> {
    let (percent, mut notes) = (100.0 * share, Vec::new());
    if let Some(under) = limits.fallback.map(|fallback| fallback.under_percent) {
        if percent < under {
            notes.push(format!("With {percent:.0} % dialogue the whole {name} is measured."));
        }
        if (percent - under).abs() < SHARE_UNCERTAINTY_PERCENT {
            notes.push(format!(
                "The share of dialogue is too near {under} % to be sure which target holds."
            ));
        }
    }
    notes
}

pub(super) fn gate_notes(
    name: &str,
    figures: &Figures<'_>,
    mix: Mix,
    limits: &Limits,
) -> Vec<String> {
    let mut notes = share_notes(name, figures.dialogue.map_or(0.0, |it| it.share), limits);
    let Some(lufs) = figures.dialogue_lufs(mix) else {
        let unjudged = format!("No dialogue was found to compare the {name} with.");
        notes.extend(limits.over_dialogue_lu.map(|_| unjudged));
        return notes;
    };
    let gated = limits.target(figures.dialogue).filter(|target| target.gate == Gate::Dialogue);
    let beyond = [
        gated.map(|target| (lufs - target.lufs).abs() - target.tolerance_lu),
        limits
            .over_dialogue_lu
            .zip(figures.integrated_lufs(mix))
            .map(|(most, whole)| whole - lufs - most),
    ];
    if let Some(nearest) = beyond.into_iter().flatten().map(f64::abs).reduce(f64::min) {
        let mut note = OWN_GATE.to_string();
        if nearest < UNCERTAINTY_LU {
            note += &format!(
                " In the {name} it is {} LU from a limit, too near to trust.",
                figure(nearest)
            );
        }
        notes.push(note);
    }
    notes
}
