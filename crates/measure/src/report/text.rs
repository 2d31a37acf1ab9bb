//! The outcome for a terminal.

use std::collections::HashSet;

use super::facts::facts;
use super::outcome::Outcome;
use super::printable::{NO_BREAK, plain, printable, with_units_joined};
use super::section::Rows;
use super::tables::{channel_caption, channel_tables, loudness_table};
use crate::analysis::{BAND_HZ, BANDS, hertz, signed};

const WIDTH: usize = 80;
const LABEL_WIDTH: usize = 11;
const CELL_WIDTH: usize = 9;

pub fn text(outcome: &Outcome) -> String {
    let mut facts = facts(outcome);
    let loss = &outcome.report.fold_loss;
    facts.push((
        "Fold loss",
        format!("stereo {}; mono {}", deepest(&loss.stereo), deepest(&loss.mono)),
    ));
    let facts = facts.iter().map(|(label, value)| fact(label, value));

    let mut parts = vec![facts.collect(), table(&loudness_table(outcome))];
    parts.push(
        channel_tables(outcome).iter().map(table).collect::<String>()
            + &channel_caption(outcome)
            + "\n",
    );
    let further = outcome.all_sections().flat_map(|section| section.tables());
    parts.extend(further.map(|further| table(&further.rows) + &wrap("", &further.caption)));
    let mut advised = HashSet::new();
    parts.extend(outcome.report.findings.iter().map(|finding| {
        let (severity, code) = (outcome.severity(finding.code).id(), finding.code.id());
        let heading = format!("{severity}: {code}, {}\n", outcome.span(finding));
        let advice = advised.insert(&finding.advice).then(|| wrap("  Fix: ", &finding.advice));
        heading + &wrap("  ", &finding.message) + &advice.unwrap_or_default()
    }));
    parts.push(format!("{}: {}\n", outcome.verdict().id().to_uppercase(), outcome.tally()));
    format!("{}\n{}", printable(&outcome.name), plain(&parts.join("\n")))
}

/// A value after its label.
pub fn fact(label: &str, value: &str) -> String {
    plain(&wrap(&format!("{label:LABEL_WIDTH$}"), value))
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

fn table(table: &Rows) -> String {
    let labels = table.iter().map(|row| row[0].chars().count()).fold(LABEL_WIDTH, usize::max);
    let width = |column: usize| {
        let cells = table.iter().filter_map(|row| row.get(column));
        cells.map(|cell| 1 + cell.chars().count()).fold(CELL_WIDTH, usize::max)
    };
    let widths: Vec<_> = (1..table[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row[1..].iter().zip(&widths);
        let cells: String = cells.map(|(cell, &width)| format!("{cell:>width$}")).collect();
        format!("{:labels$}{cells}", row[0]).trim_end().to_string() + "\n"
    };
    table.iter().map(line).collect()
}

/// Breaks `text` into lines, the first after `lead` and the others under it.
fn wrap(lead: &str, text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in printable(&with_units_joined(text)).split(' ') {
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
