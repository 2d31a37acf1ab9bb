//! Many programmes side by side, as a table and as CSV.

use bs775_core::text;

use super::csv;
use super::outcome::Outcome;
use super::printable::{plain, printable};
use super::tables::cell;
use super::verdict::Verdict;
use crate::analysis::{Code, Severity, figure, signed};
use crate::meter::Mix;

/// A figure's key in the CSV, its heading, and where it is read.
type Column = (&'static str, &'static str, fn(&Outcome) -> Option<f64>);

const COLUMNS: [Column; 6] = [
    ("source_lufs", "Source LUFS", |it| it.readings.loudness(Mix::Source).integrated_lufs),
    ("source_dbtp", "Source dBTP", |it| it.readings.loudness(Mix::Source).true_peak_dbtp),
    ("range_lu", "Range LU", |it| it.readings.loudness(Mix::Source).range_lu),
    ("stereo_lufs", "Stereo LUFS", |it| it.readings.loudness(Mix::Stereo).integrated_lufs),
    ("stereo_dbtp", "Stereo dBTP", |it| it.readings.loudness(Mix::Stereo).true_peak_dbtp),
    ("dialogue_lufs", "Dialogue LUFS", |it| {
        it.report.dialogue.as_ref()?.lufs[Mix::Source as usize]
    }),
];

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Pass,
    Incomplete,
    Fail,
    Refused,
}

impl Status {
    pub const fn id(self) -> &'static str {
        ["pass", "incomplete", "fail", "refused"][self as usize]
    }

    pub const fn exit_status(self) -> u8 {
        [0, 1, 1, 2][self as usize]
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Pass(_) => Status::Pass,
            Verdict::Incomplete => Status::Incomplete,
            Verdict::Fail => Status::Fail,
        }
    }
}

/// The little that is kept of each programme.
pub struct Episode {
    pub(super) name: String,
    pub(super) layout: String,
    /// The seconds that were measured.
    pub(super) seconds: Option<f64>,
    figures: [Option<f64>; COLUMNS.len()],
    /// Each kind of finding once, the errors first.
    pub(super) findings: Vec<(Code, Severity)>,
    status: Status,
    pub(super) incomplete: String,
    notes: String,
    pub(super) refusal: Option<String>,
}

impl Episode {
    pub fn measured(outcome: &Outcome) -> Episode {
        let codes = outcome.report.findings.iter().map(|finding| finding.code);
        let mut findings: Vec<_> = codes.map(|code| (code, outcome.severity(code))).collect();
        findings.sort_by_key(|&(code, severity)| (severity != Severity::Error, code));
        findings.dedup();
        Episode {
            name: outcome.name.clone(),
            layout: outcome.layout.usual_name().to_string(),
            seconds: Some(outcome.range.end - outcome.range.start),
            figures: COLUMNS.map(|(_, _, read)| read(outcome)),
            findings,
            status: outcome.verdict().into(),
            incomplete: outcome.incomplete().join("; "),
            notes: plain(&outcome.notes.join(" ")),
            refusal: None,
        }
    }

    pub fn refused(name: String, reason: String) -> Episode {
        Episode {
            name,
            layout: String::new(),
            seconds: None,
            figures: Default::default(),
            findings: Vec::new(),
            status: Status::Refused,
            incomplete: String::new(),
            notes: String::new(),
            refusal: Some(reason),
        }
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub(super) fn headings() -> [&'static str; COLUMNS.len()] {
        COLUMNS.map(|(_, heading, _)| heading)
    }

    pub(super) fn cells(&self) -> [String; COLUMNS.len()] {
        std::array::from_fn(|column| {
            cell(
                self.figures[column],
                if COLUMNS[column].0.ends_with("dbtp") { signed } else { figure },
            )
        })
    }

    fn codes(&self, wanted: Severity) -> String {
        let codes = self.findings.iter().filter(|(_, severity)| *severity == wanted);
        codes.map(|(code, _)| code.id()).collect::<Vec<_>>().join(" ")
    }

    pub fn table_heading() -> String {
        let parts = Episode::headings().map(|heading| heading.split_once(' ').unwrap_or_default());
        table_line("", parts.map(|part| part.0), "")
            + &table_line("", parts.map(|part| part.1), "File")
    }

    /// The name comes last, so that a row can be printed before the longest name is known.
    pub fn table_row(&self) -> String {
        let (status, cells) =
            (self.status().id().to_uppercase(), self.cells().map(|it| plain(&it)));
        let mut row =
            table_line(&status, cells.each_ref().map(String::as_str), &printable(&self.name));
        for (label, words) in [
            ("errors", self.codes(Severity::Error)),
            ("warnings", self.codes(Severity::Warning)),
            ("incomplete", printable(&self.incomplete)),
            ("reason", printable(self.refusal.as_deref().unwrap_or_default())),
        ] {
            if !words.is_empty() {
                row += &format!("  {label}: {words}\n");
            }
        }
        row
    }

    pub fn csv_heading() -> String {
        let keys = COLUMNS.map(|(key, ..)| key);
        csv::line(
            &[
                &["file", "result", "layout", "measured_s"][..],
                &keys,
                &["errors", "warnings", "refused", "incomplete", "notes"],
            ]
            .concat(),
        )
    }

    pub fn csv_row(&self) -> String {
        let number = |value: Option<f64>| {
            value
                .filter(|it| it.is_finite())
                .map_or_else(String::new, |it| plain(&text::plain(it, 2)))
        };
        let words = |text: &str| csv::as_text(&printable(text));
        let mut cells = vec![words(&self.name), self.status().id().into(), self.layout.clone()];
        cells.extend([self.seconds].into_iter().chain(self.figures).map(number));
        cells.extend([Severity::Error, Severity::Warning].map(|severity| self.codes(severity)));
        let refusal = self.refusal.as_deref().unwrap_or_default();
        cells.extend([refusal, &self.incomplete, &self.notes].map(words));
        csv::line(&cells)
    }
}

fn table_line(status: &str, cells: [&str; COLUMNS.len()], name: &str) -> String {
    let widths = COLUMNS.map(|(_, heading, _)| heading.find(' ').unwrap_or(0).max(6) + 1);
    let cells: String =
        cells.iter().zip(widths).map(|(cell, width)| format!("{cell:>width$}")).collect();
    format!("{status:10}{cells}  {name}").trim_end().to_string() + "\n"
}

/// How many programmes have each [`Status`].
#[derive(Clone, Copy, Default)]
pub struct Tally([usize; 4]);

impl Tally {
    pub fn add(&mut self, status: Status) {
        self.0[status as usize] += 1;
    }

    pub fn worst(&self) -> Status {
        let has_any = |status: &Status| self.0[*status as usize] > 0;
        [Status::Refused, Status::Fail, Status::Incomplete]
            .into_iter()
            .find(has_any)
            .unwrap_or(Status::Pass)
    }

    /// "10 passed, 1 failed, 2 refused".
    pub fn describe(&self) -> String {
        let counted = self
            .0
            .iter()
            .zip(["passed", "incomplete", "failed", "refused"])
            .filter(|(count, _)| **count > 0);
        counted.map(|(count, word)| format!("{count} {word}")).collect::<Vec<_>>().join(", ")
    }
}
