//! The outcome as one page that needs no other file, no network and no script.

mod charts;
mod plot;

use super::outcome::{Outcome, Table, cell, with_units_joined};
use crate::analysis::{Code, Finding, Severity, figure, signed};
use crate::cli::message::printable;
use crate::meter::Mix;

const TEMPLATE: &str = include_str!("../../../../assets/report/page.html");
const STYLE: &str = include_str!("../../../../assets/report/page.css");

pub(super) fn render(outcome: &Outcome) -> String {
    let (status, verdict) = match (outcome.passes(), outcome.count(Severity::Warning)) {
        (false, _) => ("error", "Fail"),
        (true, 0) => ("clean", "Pass"),
        (true, _) => ("warning", "Pass"),
    };
    let fact = |(label, value): &(&str, String)| {
        format!("<div><dt>{label}</dt><dd>{}</dd></div>", escape(value))
    };
    let findings = outcome.report.findings.iter().enumerate();
    let field = |name: &str| match name {
        "style" => STYLE.to_string(),
        "name" => escape(&outcome.name),
        "status" => status.into(),
        "verdict" => verdict.into(),
        "tally" => outcome.tally(),
        "facts" => outcome.facts().iter().map(fact).collect(),
        "cards" => Mix::ALL.map(|mix| card(outcome, mix)).concat(),
        "loudness_chart" => charts::loudness(outcome),
        "lanes" => lanes(outcome),
        "findings" => {
            findings.clone().map(|(index, found)| finding(outcome, index + 1, found)).collect()
        }
        "fold_loss_chart" => charts::fold_loss(outcome),
        "lfe_chart" => charts::lfe_spectrum(outcome),
        "loudness_table" => table(&[outcome.loudness_table()]),
        "channel_caption" => outcome.channel_caption(),
        "channel_tables" => table(&outcome.channel_tables()),
        "version" => env!("CARGO_PKG_VERSION").into(),
        _ => unreachable!("the template has a field {name} that nothing fills"),
    };
    // In one pass, so that a file's name is never read as a field.
    let fill = |part: &str| {
        part.split_once("}}").map_or_else(|| part.into(), |(name, rest)| field(name) + rest)
    };
    TEMPLATE.split("{{").map(fill).collect()
}

fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities
        .iter()
        .fold(printable(text), |text, (character, entity)| text.replace(*character, entity))
}

fn card(outcome: &Outcome, mix: Mix) -> String {
    let loudness = outcome.readings.loudness(mix);
    let shift = match outcome.readings.shift_lu(mix) {
        Some(shift) if mix != Mix::Source => format!("{} LU", signed(shift)),
        _ => "integrated".into(),
    };
    format!(
        r#"<div class="card {}"><h3>{}</h3><p class="figure">{} <small>LUFS</small></p><p><span>{shift}</span> <span>{} dBTP</span></p></div>"#,
        charts::MIX_CLASSES[mix as usize],
        mix.name(),
        cell(loudness.integrated_lufs, figure),
        cell(loudness.true_peak_dbtp, signed)
    )
}

/// A row under the loudness curves for each kind of finding, whose marks lead to the findings.
fn lanes(outcome: &Outcome) -> String {
    let (findings, time) = (&outcome.report.findings, charts::time_axis(outcome));
    let mut codes: Vec<Code> = findings.iter().map(|finding| finding.code).collect();
    codes.sort();
    codes.dedup();
    let lane = |code: Code| {
        let marks = findings.iter().zip(1..).filter(|(finding, _)| finding.code == code);
        let marks = marks.map(|(finding, number): (_, usize)| {
            let (left, right) = (time.percent(finding.start_s), time.percent(finding.end_s));
            let (width, span) = (right - left, outcome.span(finding));
            format!(r##"<a href="#finding-{number}" style="left:{left:.2}%;width:{width:.2}%" title="{span}" aria-label="{}, {span}"></a>"##, code.title())
        });
        let severity = code.severity().id();
        format!(
            r#"<li class="{severity}"><p><b>{severity}</b> {}</p><div>{}</div></li>"#,
            code.title(),
            marks.collect::<String>()
        )
    };
    codes.into_iter().map(lane).collect()
}

fn finding(outcome: &Outcome, number: usize, finding: &Finding) -> String {
    let severity = finding.code.severity().id();
    format!(
        r#"<li id="finding-{number}" class="{severity}"><div><b>{severity}</b><h3>{}</h3><p class="when">{}</p><code>{}</code></div><div><p>{}</p><p class="advice">{}</p></div></li>"#,
        finding.code.title(),
        outcome.span(finding),
        finding.code.id(),
        escape(&with_units_joined(&finding.message)),
        escape(&with_units_joined(&finding.advice))
    )
}

/// Several tables with the same columns, as one.
fn table(parts: &[Table]) -> String {
    let cells = |tag: &str, cells: &[String]| {
        cells.iter().map(|cell| format!("<{tag}>{cell}</{tag}>")).collect::<String>()
    };
    let part = |table: &Table| {
        let row = |row: &Vec<String>| {
            format!(r#"<tr><th scope="row">{}</th>{}</tr>"#, row[0], cells("td", &row[1..]))
        };
        format!(
            r#"<tbody><tr class="heading">{}</tr>{}</tbody>"#,
            cells("th", &table[0]),
            table[1..].iter().map(row).collect::<String>()
        )
    };
    format!("<table>{}</table>", parts.iter().map(part).collect::<String>())
}
