//! The outcome as one page that needs no other file, no network and no script.
//!
//! `frame` has what a page shares with the `season`'s, and `charts` draws on a `plot`.

mod charts;
mod frame;
mod plot;
mod season;

use frame::frame;
use maud::{Markup, html};
pub use season::season_page;

use super::facts::facts;
use super::outcome::Outcome;
use super::printable::{printable, with_units_joined};
use super::section::{Rows, Section};
use super::tables::{cell, channel_caption, channel_tables, loudness_table};
use crate::analysis::{Code, Finding, figure, signed};
use crate::meter::Mix;

pub fn page(outcome: &Outcome) -> String {
    let findings = &outcome.report.findings;
    let main = html! {
        dl.facts {
            @for (label, value) in facts(outcome) {
                div { dt { (label) } dd { (printable(&value)) } }
            }
        }
        div.cards { @for mix in Mix::ALL { (card(outcome, mix)) } }
        section {
            h2 { "Timeline" }
            (charts::loudness(outcome))
            ul.lanes { (lanes(outcome)) }
        }
        @if !findings.is_empty() {
            section.findings {
                h2 { "Findings" }
                ol { @for (found, number) in findings.iter().zip(1..) { (finding(outcome, number, found)) } }
            }
        }
        @for part in outcome.all_sections() { (section(outcome, part)) }
        div.pair {
            section { h2 { "Fold loss" } (charts::fold_loss(outcome)) }
            section { h2 { "LFE spectrum" } (charts::lfe_spectrum(outcome)) }
            (tables("Loudness", "By BS.1770, before any room or volume.", &[loudness_table(outcome)]))
            (tables("Channels", &channel_caption(outcome), &channel_tables(outcome)))
        }
    };
    frame(&outcome.name, outcome.verdict().into(), !findings.is_empty(), &outcome.tally(), &main)
}

fn card(outcome: &Outcome, mix: Mix) -> Markup {
    let loudness = outcome.readings.loudness(mix);
    let shift = match outcome.readings.shift_lu(mix) {
        Some(shift) if mix != Mix::Source => format!("{} LU", signed(shift)),
        _ => "integrated".into(),
    };
    html! {
        div.card.(charts::MIX_CLASSES[mix as usize]) {
            h3 { (mix.name()) }
            p.figure { (cell(loudness.integrated_lufs, figure)) " " small { "LUFS" } }
            p { span { (shift) } " " span { (cell(loudness.true_peak_dbtp, signed)) " dBTP" } }
        }
    }
}

/// A row under the loudness curves for each kind of finding, whose marks lead to the findings.
fn lanes(outcome: &Outcome) -> Markup {
    let (findings, time) = (&outcome.report.findings, charts::time_axis(outcome));
    let mut codes: Vec<Code> = findings.iter().map(|finding| finding.code).collect();
    codes.sort();
    codes.dedup();
    let mark = |finding: &Finding, number: usize| {
        let (left, right) = (time.percent(finding.start_s), time.percent(finding.end_s));
        let (place, span) =
            (format!("left:{left:.2}%;width:{:.2}%", right - left), outcome.span(finding));
        html! {
            a href={ "#finding-" (number) } style=(place) title=(span)
                aria-label={ (finding.code.title()) ", " (span) } {}
        }
    };
    html! {
        @for code in codes {
            @let severity = outcome.severity(code).id();
            li.(severity) {
                p { b { (severity) } " " (code.title()) }
                div {
                    @for (finding, number) in findings.iter().zip(1..) {
                        @if finding.code == code { (mark(finding, number)) }
                    }
                }
            }
        }
    }
}

fn finding(outcome: &Outcome, number: usize, finding: &Finding) -> Markup {
    let severity = outcome.severity(finding.code).id();
    let sentence = |text: &str| printable(&with_units_joined(text));
    html! {
        li id={ "finding-" (number) } class=(severity) {
            div {
                b { (severity) }
                h3 { (finding.code.title()) }
                p.when { (outcome.span(finding)) }
                code { (finding.code.id()) }
            }
            div { p { (sentence(&finding.message)) } p.advice { (sentence(&finding.advice)) } }
        }
    }
}

fn section(outcome: &Outcome, section: &dyn Section) -> Markup {
    let all = section.tables();
    html! {
        @if let Some(chart) = section.chart() {
            section { h2 { (chart.title) } (charts::through_time(outcome, &chart, |it| section.curve_name(it))) }
        }
        @if !all.is_empty() {
            div.pair { @for table in all { (tables(&table.title, &table.caption, &[table.rows])) } }
        }
    }
}

/// Several tables with the same columns, as one.
fn tables(title: &str, caption: &str, parts: &[Rows]) -> Markup {
    html! {
        section {
            h2 { (title) }
            p.caption { (caption) }
            div.scroll tabindex="0" {
                table {
                    @for rows in parts {
                        tbody {
                            tr.heading { @for heading in &rows[0] { th { (heading) } } }
                            @for row in &rows[1..] {
                                tr { th scope="row" { (row[0]) } @for cell in &row[1..] { td { (cell) } } }
                            }
                        }
                    }
                }
            }
        }
    }
}
