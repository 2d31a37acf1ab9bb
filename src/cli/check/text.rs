//! The outcome for a terminal.

use std::collections::HashSet;

use super::outcome::{NO_BREAK, Outcome, Table, plain, with_units_joined};
use crate::analysis::{BAND_HZ, BANDS, hertz, signed};
use crate::cli::message::printable;

const WIDTH: usize = 80;
const LABEL_WIDTH: usize = 11;
const CELL_WIDTH: usize = 9;

pub(super) fn render(outcome: &Outcome) -> String {
    let mut facts = outcome.facts();
    let loss = &outcome.report.fold_loss;
    facts.push((
        "Fold loss",
        format!("stereo {}; mono {}", deepest(&loss.stereo), deepest(&loss.mono)),
    ));
    let facts = facts.iter().map(|(label, value)| wrap(&format!("{label:LABEL_WIDTH$}"), value));

    let mut parts = vec![facts.collect(), table(&outcome.loudness_table())];
    parts.push(
        outcome.channel_tables().iter().map(table).collect::<String>()
            + &outcome.channel_caption()
            + "\n",
    );
    let mut advised = HashSet::new();
    parts.extend(outcome.report.findings.iter().map(|finding| {
        let (severity, code) = (finding.code.severity().id(), finding.code.id());
        let heading = format!("{severity}: {code}, {}\n", outcome.span(finding));
        let advice = advised.insert(&finding.advice).then(|| wrap("  Fix: ", &finding.advice));
        heading + &wrap("  ", &finding.message) + &advice.unwrap_or_default()
    }));
    parts.push(format!(
        "{}: {}\n",
        if outcome.passes() { "PASS" } else { "FAIL" },
        outcome.tally()
    ));
    format!("{}\n{}", printable(&outcome.name), plain(&parts.join("\n")))
}

/// The band that loses most.
fn deepest(loss: &[Option<f32>; BANDS]) -> String {
    let bands = loss.iter().zip(BAND_HZ).filter_map(|(loss, hz)| Some(((*loss)?, hz)));
    match bands.min_by(|one, other| one.0.total_cmp(&other.0)) {
        Some((loss, hz)) if loss < -0.5 => {
            format!("{} dB at {} at worst", signed(loss.into()), hertz(hz))
        }
        _ => "none".into(),
    }
}

fn table(table: &Table) -> String {
    let labels = table.iter().map(|row| row[0].chars().count()).fold(LABEL_WIDTH, usize::max);
    let line = |row: &Vec<String>| {
        let cells: String = row[1..].iter().map(|cell| format!("{cell:>CELL_WIDTH$}")).collect();
        format!("{:labels$}{cells}", row[0]).trim_end().to_string() + "\n"
    };
    table.iter().map(line).collect()
}

/// Breaks `text` into lines, the first after `lead` and the others under it.
fn wrap(lead: &str, text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in with_units_joined(text).split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + word.chars().count() <= WIDTH => {
                *line += &format!(" {word}")
            }
            Some(_) => lines.push(" ".repeat(lead.len()) + word),
            None => lines.push(format!("{lead}{word}")),
        }
    }
    lines.join("\n").replace(NO_BREAK, " ") + "\n"
}
