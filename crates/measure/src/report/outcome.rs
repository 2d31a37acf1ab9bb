//! All that was learnt about a programme.

use std::ops::Range;

use bs775_core::layout::Layout;
use bs775_core::settings::{Setting, Settings};
use bs775_core::text::clock;

use super::section::Section;
use super::timecode::Timecode;
use super::verdict::reservations;
use crate::analysis::{Code, Finding, Report, Severity, ident_proves, revise_by_idents};
use crate::meter::{IdentResult, LoudnessPoint, Mix, Readings};
use crate::spec::{Figures, Spec};
use crate::timeline::{Columns, Coverage, Query, Summary, Timeline};

/// What a report is made from. Times are seconds from the start of the file or the host's timeline.
pub struct Outcome {
    pub name: String,
    pub sample_rate: u32,
    /// The length of the programme.
    pub seconds: f64,
    /// The stretch that was measured.
    pub range: Range<f64>,
    /// The timecode at time zero.
    pub timecode: Option<Timecode>,
    pub layout: Layout,
    pub settings: Settings,
    pub spec: Option<Spec>,
    pub readings: Readings,
    pub report: Report,
    pub curves: Columns,
    coverage: Coverage,
    pub sections: Vec<Box<dyn Section>>,
    /// What was guessed or left unmeasured, as sentences.
    pub notes: Vec<String>,
    /// What keeps it from passing, besides its findings and its coverage.
    pub(super) reservations: Vec<String>,
    /// Findings that the spec waives. They are listed, but count for nothing.
    pub waived: Vec<Finding>,
}

impl Outcome {
    /// What `timeline` holds of the query's range.
    pub fn new(name: String, timeline: &Timeline, query: &Query<'_>) -> Self {
        let Summary { readings, report, coverage } = timeline.summary(query);
        let mut outcome = Outcome {
            name,
            sample_rate: query.sample_rate.round() as u32,
            seconds: coverage.range.end - coverage.range.start,
            range: coverage.range.clone(),
            timecode: None,
            layout: query.plan.source,
            settings: query.plan.settings,
            spec: None,
            readings,
            report,
            curves: Columns::new(timeline, query),
            coverage,
            sections: Vec::new(),
            notes: Vec::new(),
            reservations: reservations(query),
            waived: Vec::new(),
        };
        outcome.add_receiver(timeline, query);
        outcome
    }

    pub fn coverage(&self) -> &Coverage {
        &self.coverage
    }

    /// An ident in line-up that was skipped still tells how the programme is routed.
    pub fn keep_ident(&mut self, ident: Option<IdentResult>) {
        if let Some(ident) = ident.filter(|_| self.readings.ident.is_none()) {
            revise_by_idents(&[ident], &mut self.report.findings);
            self.readings.ident = Some(ident);
        }
    }

    /// What a spec judges.
    pub fn figures(&self) -> Figures<'_> {
        let (range, ceiling_dbtp) = (self.range.clone(), self.settings.get(Setting::Ceiling));
        let dialogue = self.report.dialogue.as_ref();
        Figures { readings: &self.readings, range, dialogue, ceiling_dbtp }
    }

    /// The last step, once every other finding is in: adds what `spec` finds, and sets aside what
    /// it waives.
    pub fn hold_to(&mut self, spec: Spec, points: impl IntoIterator<Item = LoudnessPoint>) {
        let judgement = spec.judge(&self.figures(), points);
        self.notes.extend(judgement.notes);
        self.add_findings(judgement.findings);
        let is_waived = |finding: &mut Finding| spec.severity(finding.code).is_none();
        self.waived.extend(self.report.findings.extract_if(.., is_waived));
        self.spec = Some(spec);
    }

    /// The dialogue's, and then the others.
    pub(super) fn all_sections(&self) -> impl Iterator<Item = &dyn Section> {
        let dialogue = self.report.dialogue.iter().map(|dialogue| dialogue as &dyn Section);
        dialogue.chain(self.sections.iter().map(Box::as_ref))
    }

    /// Keeps the findings in order of their starts.
    pub fn add_findings(&mut self, more: impl IntoIterator<Item = Finding>) {
        self.report.findings.extend(more);
        self.report.findings.sort_by(|one, other| {
            one.start_s.total_cmp(&other.start_s).then(one.code.cmp(&other.code))
        });
    }

    /// As the spec has it, or else an error if an ident proves it. Use this in place of
    /// [`Code::severity`].
    pub fn severity(&self, code: Code) -> Severity {
        let chosen = self.spec.as_ref().and_then(|spec| spec.findings.get(&code));
        let is_proven = self.readings.ident.is_some_and(|ident| ident_proves(&ident, code));
        let usual = if is_proven { Severity::Error } else { code.severity() };
        chosen.copied().flatten().unwrap_or(usual)
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.report
            .findings
            .iter()
            .filter(|finding| self.severity(finding.code) == severity)
            .count()
    }

    /// Some of the audio was not measured, for this reason.
    pub fn note_unmeasured(&mut self, reason: String) {
        self.reservations.push(reason);
    }

    /// "1 error, 2 warnings", or why there is nothing to say.
    pub fn tally(&self) -> String {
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
    pub fn time(&self, seconds: f64) -> String {
        self.timecode.map_or_else(|| clock(seconds, 1), |timecode| timecode.at(seconds))
    }

    pub fn span(&self, finding: &Finding) -> String {
        format!("{} to {}", self.time(finding.start_s), self.time(finding.end_s))
    }
}
