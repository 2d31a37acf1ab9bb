//! The head of the text and the page: what was measured, and how.

use std::collections::BTreeSet;

use bs775_core::layout::Layout;
use bs775_core::settings::{Setting, Settings};
use bs775_core::text::{clock, listed};

use super::outcome::Outcome;
use super::tables::cell;
use crate::analysis::{figure, signed};
use crate::meter::{Loudness, Mix, Readings};
use crate::spec::Spec;

/// These are shown even at their defaults.
const FOLD: [Setting; 2] = [Setting::Centre, Setting::Surround];

/// What the file is and what it was held to, as labels and values.
pub(super) fn facts(outcome: &Outcome) -> Vec<(&'static str, String)> {
    let mut facts = vec![
        ("Layout", format!("{} ({:?})", outcome.layout.usual_name(), outcome.layout)),
        (
            "Length",
            format!(
                "{} at {} kHz",
                clock(outcome.seconds, 1),
                f64::from(outcome.sample_rate) / 1000.0
            ),
        ),
    ];
    facts.extend(outcome.timecode.map(|timecode| ("Starts at", timecode.at(0.0))));
    let range = &outcome.range;
    if *range != (0.0..outcome.seconds) {
        facts.push((
            "Measured",
            format!("{} to {}", outcome.time(range.start), outcome.time(range.end)),
        ));
    }
    facts.extend(conditions(&outcome.settings, outcome.spec.as_ref()));
    facts.extend(programme(&outcome.readings).map(|figures| ("Programme", figures)));
    if !outcome.waived.is_empty() {
        let codes: BTreeSet<_> = outcome.waived.iter().map(|finding| finding.code.id()).collect();
        facts.push(("Waived", listed(codes)));
    }
    facts.extend(outcome.readings.ident.map(|ident| {
        let faults: Vec<_> = ident.faults().map(|fault| fault.to_string()).collect();
        let verdict =
            if faults.is_empty() { "every channel is right".into() } else { faults.join("; ") };
        ("Ident", format!("{} at {}: {verdict}", ident.ident, outcome.time(ident.start_s)))
    }));
    facts.extend(outcome.all_sections().flat_map(|section| section.facts()));
    facts.extend(outcome.notes.iter().map(|note| ("Note", note.clone())));
    facts.extend(outcome.incomplete().into_iter().map(|reason| ("Incomplete", reason)));
    facts
}

/// What `render` would write, unless the table has it as the source or the stereo fold.
fn programme(readings: &Readings) -> Option<String> {
    let shown = |loudness: &Loudness| {
        let (lufs, dbtp) =
            (cell(loudness.integrated_lufs, figure), cell(loudness.true_peak_dbtp, signed));
        format!("{lufs} LUFS, {dbtp} dBTP")
    };
    let (layout, figures) = (readings.programme.layout, shown(&readings.programme_loudness));
    let in_table = [(Mix::Source, readings.source.layout), (Mix::Stereo, Layout::STEREO)];
    let is_it = |(mix, its): (Mix, Layout)| {
        its.set() == layout.set() && shown(readings.loudness(mix)) == figures
    };
    (!in_table.into_iter().any(is_it)).then(|| format!("{}: {figures}", layout.usual_name()))
}

/// The settings that a result rests on, and the spec that it was held to.
pub fn conditions(settings: &Settings, spec: Option<&Spec>) -> Vec<(&'static str, String)> {
    let setting = |setting: Setting| setting.display(settings.get(setting)).replace('-', "−");
    let mut facts = Vec::new();
    let [centre, surround] = FOLD.map(setting);
    facts.push(("Fold", format!("centre {centre}, surround {surround}")));
    let changed = settings.changed().filter(|setting| !FOLD.contains(setting));
    let changed: Vec<_> = changed.map(|id| format!("{} {}", id.id(), setting(id))).collect();
    if !changed.is_empty() {
        facts.push(("Settings", changed.join(", ")));
    }
    if let Some(spec) = spec {
        facts.push(("Held to", format!("{}: {}", spec.name, spec.describe())));
    }
    facts
}
