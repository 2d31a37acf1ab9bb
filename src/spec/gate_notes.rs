//! What a verdict on dialogue rests on, and when it is too near a limit to trust.

use super::figures::Figures;
use super::limits::{Gate, Limits};
use crate::analysis::figure;
use crate::meter::Mix;

/// A share of dialogue within so many points of a limit could lie on either side of it.
const SHARE_UNCERTAINTY_PERCENT: f64 = 3.0;

pub(super) fn gate_notes(
    name: &str,
    figures: &Figures<'_>,
    mix: Mix,
    limits: &Limits,
) -> Vec<String> {
    let dialogue = figures.dialogue.unwrap_or_default();
    let percent = 100.0 * dialogue.share;
    let mut notes = Vec::new();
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
    let Some(lufs) = figures.dialogue_lufs(mix) else {
        let unjudged = format!("No dialogue was found to compare the {name} with.");
        notes.extend(limits.over_dialogue_lu.map(|_| unjudged));
        return notes;
    };
    let gated = limits.target(Some(&dialogue)).filter(|target| target.gate == Gate::Dialogue);
    let beyond = [
        gated.map(|target| (lufs - target.lufs).abs() - target.tolerance_lu),
        limits
            .over_dialogue_lu
            .zip(figures.integrated_lufs(mix))
            .map(|(most, whole)| whole - lufs - most),
    ];
    if let Some(nearest) = beyond.into_iter().flatten().map(f64::abs).reduce(f64::min) {
        let mut note = "Dialogue is measured with Fold775's own gate, not Dolby's.".to_string();
        if nearest < dialogue.uncertainty_lu {
            note += &format!(
                " In the {name} it is {} LU from a limit, too near to trust.",
                figure(nearest)
            );
        }
        notes.push(note);
    }
    notes
}
