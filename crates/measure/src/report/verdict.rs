//! Whether a programme passes. Every report, the editor and the exit status read this.

use std::ops::Range;

use bs775_core::text::clock;

use super::outcome::Outcome;
use crate::analysis::{Finding, Severity};
use crate::timeline::{Query, Stale};

/// Of each kind of missing evidence so many stretches are named, and the others counted.
const NAMED: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Fail,
    /// Nothing is wrong with what was measured, but that is not all of the audio as it is now.
    Incomplete,
    Pass(Earned),
}

/// Only [`Outcome::verdict`] can make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Earned(());

impl Verdict {
    pub const fn id(self) -> &'static str {
        match self {
            Verdict::Fail => "fail",
            Verdict::Incomplete => "incomplete",
            Verdict::Pass(_) => "pass",
        }
    }
}

/// What the query alone tells against a pass.
pub(super) fn reservations(query: &Query<'_>) -> Vec<String> {
    let is_open = query.range.is_none() && !query.is_whole;
    let reasons = [
        (
            query.plan.alters_the_source(),
            "a solo, a mute or a test signal changed what was measured",
        ),
        (is_open, "the programme has no end yet: set one, or export it"),
    ];
    reasons.into_iter().filter(|reason| reason.0).map(|reason| reason.1.into()).collect()
}

impl Outcome {
    pub fn verdict(&self) -> Verdict {
        match self.report.findings.iter().any(|finding| self.fails(finding)) {
            true => Verdict::Fail,
            false if self.incomplete().is_empty() => Verdict::Pass(Earned(())),
            false => Verdict::Incomplete,
        }
    }

    pub fn passes(&self) -> bool {
        matches!(self.verdict(), Verdict::Pass(_))
    }

    /// An error fails the programme, unless it rests on audio that may have changed.
    pub fn fails(&self, finding: &Finding) -> bool {
        self.severity(finding.code) == Severity::Error
            && !self.coverage().is_doubtful(finding.start_s..finding.end_s)
    }

    /// Why the measurement is not of all the audio as it is now.
    pub fn incomplete(&self) -> Vec<String> {
        let coverage = self.coverage();
        let stale = |is_changed: bool| {
            let own = coverage.stale.iter().filter(|it| (it.1 == Stale::Changed) == is_changed);
            own.map(|it| it.0.clone()).collect::<Vec<_>>()
        };
        let worst = coverage.stale.iter().map(|it| it.1).filter(|&it| it != Stale::Changed).max();
        let subject = worst.map(Stale::subject).unwrap_or_default();
        let nothing = coverage.range.is_empty().then(|| "nothing has been measured".into());
        let kinds = [
            (stale(true), "may have changed since it was played".into()),
            (coverage.gaps.clone(), "has not been played".into()),
            (
                stale(false),
                format!("was measured with other settings; play it again to update {subject}"),
            ),
        ];
        let stretches = kinds.iter().flat_map(|(stretches, what)| self.name_each(stretches, what));
        nothing.into_iter().chain(stretches).chain(self.reservations.iter().cloned()).collect()
    }

    fn name_each(&self, stretches: &[Range<f64>], what: &str) -> Vec<String> {
        let (named, others) = stretches.split_at(stretches.len().min(NAMED));
        let name =
            |it: &Range<f64>| format!("{} to {} {what}", self.time(it.start), self.time(it.end));
        let more_s = others.iter().map(|it| it.end - it.start).reduce(|sum, more| sum + more);
        let more = more_s.map(|seconds| format!("a further {} {what}", clock(seconds, 1)));
        named.iter().map(name).chain(more).collect()
    }
}
