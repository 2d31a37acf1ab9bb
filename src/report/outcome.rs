//! All that was learnt about a programme.

use std::ops::Range;

use super::curves::Curves;
use super::section::Section;
use super::timecode::Timecode;
use crate::analysis::{Code, Finding, Report, Severity, Spec};
use crate::layout::Layout;
use crate::meter::{Mix, Readings};
use crate::settings::Settings;
use crate::text::clock;

/// What a report is made from. Times are seconds from the start of the file or the host's timeline.
pub(crate) struct Outcome {
    pub(crate) name: String,
    pub(crate) sample_rate: u32,
    /// The length of the programme.
    pub(crate) seconds: f64,
    /// The stretch that was measured.
    pub(crate) range: Range<f64>,
    /// The timecode at time zero.
    pub(crate) timecode: Option<Timecode>,
    pub(crate) layout: Layout,
    pub(crate) settings: Settings,
    pub(crate) spec: Option<Spec>,
    pub(crate) readings: Readings,
    pub(crate) report: Report,
    pub(crate) curves: Curves,
    pub(crate) sections: Vec<Box<dyn Section>>,
}

impl Outcome {
    pub(crate) fn severity(&self, code: Code) -> Severity {
        code.severity()
    }

    pub(crate) fn count(&self, severity: Severity) -> usize {
        self.report
            .findings
            .iter()
            .filter(|finding| self.severity(finding.code) == severity)
            .count()
    }

    pub(crate) fn passes(&self) -> bool {
        self.count(Severity::Error) == 0
    }

    /// "1 error, 2 warnings", or why there is nothing to say.
    pub(crate) fn tally(&self) -> String {
        let counted =
            [Severity::Error, Severity::Warning].map(|severity| match self.count(severity) {
                0 => None,
                1 => Some(format!("1 {}", severity.id())),
                count => Some(format!("{count} {}s", severity.id())),
            });
        let counted: Vec<_> = counted.into_iter().flatten().collect();
        match self.readings.loudness(Mix::Source).integrated_lufs {
            _ if !counted.is_empty() => counted.join(", "),
            None => "no findings, but the file is too quiet or too short to have a loudness".into(),
            Some(_) => "no findings".into(),
        }
    }

    /// Timecode where the file has a reference, and otherwise the time from its start.
    pub(crate) fn time(&self, seconds: f64) -> String {
        self.timecode.map_or_else(|| clock(seconds, 1), |timecode| timecode.at(seconds))
    }

    pub(crate) fn span(&self, finding: &Finding) -> String {
        format!("{} to {}", self.time(finding.start_s), self.time(finding.end_s))
    }
}
