//! The page for many programmes, which links to the page of each.

use bs775_core::text::clock;
use maud::{Markup, html};

use super::frame::frame;
use crate::report::printable::printable;
use crate::report::season::{Episode, Status, Tally};

/// Each episode comes with the path of its own page from this one's folder, if it has one.
/// `facts` are what all were held to and measured with.
pub fn season_page(
    name: &str,
    facts: &[(&str, String)],
    episodes: &[(Episode, Option<String>)],
) -> String {
    let mut tally = Tally::default();
    episodes.iter().for_each(|(episode, _)| tally.add(episode.status()));
    let has_findings = episodes.iter().any(|(episode, _)| !episode.findings.is_empty());
    let main = html! {
        dl.facts { @for (label, value) in facts { div { dt { (label) } dd { (printable(value)) } } } }
        section {
            div.scroll tabindex="0" {
                table.season {
                    thead {
                        tr.heading {
                            th { "File" } th.words { "Result" } th { "Layout" } th { "Measured" }
                            @for heading in Episode::headings() { th { (heading) } }
                            th.words { "Findings" }
                        }
                    }
                    tbody { @for (episode, path) in episodes { (row(episode, path.as_deref())) } }
                }
            }
        }
    };
    frame(name, tally.worst(), has_findings, &tally.describe(), &main)
}

fn row(episode: &Episode, path: Option<&str>) -> Markup {
    let (name, status) = (printable(&episode.name), episode.status());
    html! {
        tr {
            th scope="row" { @if let Some(path) = path { a href=(address(path)) { (name) } } @else { (name) } }
            td.words { b.(if status == Status::Pass { "clean" } else { "error" }) { (status.id()) } }
            @if let Some(reason) = &episode.refusal {
                td.words colspan=(3 + Episode::headings().len()) { (printable(reason)) }
            } @else {
                td { (episode.layout) }
                td { (clock(episode.seconds.unwrap_or(0.0), 0)) }
                @for cell in episode.cells() { td { (cell) } }
                td.words {
                    @for (code, severity) in &episode.findings {
                        span.(severity.id()) title={ (severity.id()) ": " (code.title()) } { (code.id()) } " "
                    }
                    (printable(&episode.incomplete))
                }
            }
        }
    }
}

/// A relative path as a link, in which no character of a name has a meaning.
fn address(path: &str) -> String {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-_.".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.bytes().map(encode).collect()
}
