//! The head of the text and the page: what was measured, and how.

use super::outcome::Outcome;
use crate::analysis::figure;
use crate::settings::Setting;
use crate::text::clock;

/// What the file is and what it was held to, as labels and values.
pub(super) fn facts(outcome: &Outcome) -> Vec<(&'static str, String)> {
    let setting =
        |setting: Setting| setting.display(outcome.settings.get(setting)).replace('-', "−");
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
    let (centre, surround) = (setting(Setting::Centre), setting(Setting::Surround));
    facts.push(("Fold", format!("centre {centre}, surround {surround}")));
    facts.extend(outcome.spec.map(|spec| {
        let (target, ceiling) = (figure(spec.target_lufs), figure(spec.ceiling_dbtp));
        (
            "Held to",
            format!("{}: {target} LUFS ±{} LU, {ceiling} dBTP", spec.name, spec.tolerance_lu),
        )
    }));
    facts.extend(outcome.readings.ident.map(|ident| {
        let faults: Vec<_> = ident.faults().map(|fault| fault.to_string()).collect();
        let verdict =
            if faults.is_empty() { "every channel is right".into() } else { faults.join("; ") };
        ("Ident", format!("{} at {}: {verdict}", ident.ident, outcome.time(ident.start_s)))
    }));
    facts.extend(outcome.sections.iter().flat_map(|section| section.facts()));
    facts
}
