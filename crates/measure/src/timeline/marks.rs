//! Faulty passages as each pass found them, and how they join across passes.
//!
//! A detector needs some seconds to be sure. A fault that is played in parts may give none of them
//! that long, so each pass also leaves what it suspects at its edges, and the shares add up.

use std::ops::Range;

use crate::analysis::{Code, Finding, MERGE_GAP_S};

/// A suspicion counts only if another pass has the same fault this near.
const SEAM_S: f64 = 1.5;
/// The transforms spread a fault this far beyond its ends.
const SMEAR_S: f64 = 0.4;

/// Past this many, the shortest are forgotten. One pass gives at most twenty of a kind.
pub(super) const MOST_MARKS: usize = 1000;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mark {
    pub(super) finding: Finding,
    pub(super) pass: u32,
    /// The share that it has of the evidence that a finding needs.
    pub(super) weight: f64,
    pub(super) is_cut: bool,
}

impl Mark {
    fn seconds(&self) -> f64 {
        self.finding.end_s - self.finding.start_s
    }

    pub(super) fn is_near(&self, other: &Finding, within_s: f64) -> bool {
        let own = &self.finding;
        let shares_a_channel = own.channels.iter().any(|speaker| other.channels.contains(speaker));
        own.code == other.code
            && own.start_s.max(other.start_s) - own.end_s.min(other.end_s) <= within_s
            && (shares_a_channel || own.channels == other.channels)
    }

    pub(super) fn widen(&mut self, other: &Finding) {
        self.finding.start_s = self.finding.start_s.min(other.start_s);
        self.finding.end_s = self.finding.end_s.max(other.end_s);
    }

    /// Its parts outside a time.
    pub(super) fn without(self, time: &Range<f64>) -> impl Iterator<Item = Mark> + use<> {
        let Finding { start_s, end_s, .. } = self.finding;
        let parts = match time.is_empty() || end_s <= time.start || start_s >= time.end {
            true => [Some(self), None],
            false => [self.remnant(start_s, time.start), self.remnant(time.end, end_s)],
        };
        parts.into_iter().flatten()
    }

    /// What is left of it from `start_s` to `end_s`.
    fn remnant(&self, start_s: f64, end_s: f64) -> Option<Mark> {
        let seconds = end_s - start_s;
        let share = match needed_s(self.finding.code) {
            Some(needed_s) => (seconds - SMEAR_S) / needed_s,
            None => seconds / 0.1,
        };
        (share > 0.0).then(|| Mark {
            finding: Finding { start_s, end_s, ..self.finding.clone() },
            weight: self.weight.min(share),
            is_cut: true,
            ..*self
        })
    }
}

/// About how long a plain case must last to be found; `None` for a fault of a moment.
fn needed_s(code: Code) -> Option<f64> {
    match code {
        Code::LfeWideband => Some(0.25),
        Code::Polarity | Code::FoldCancellation | Code::MonoCancellation => Some(1.6),
        Code::LfeDuplicate | Code::TimeOffset | Code::DcOffset => Some(2.6),
        Code::LfeOnlyBass => Some(3.6),
        Code::Upmix => Some(9.6),
        Code::Imbalance | Code::SilentChannel => Some(19.6),
        _ => None,
    }
}

/// Puts what a pass has found in the place of what it found before, and of what others found in
/// the time that it has `judged`, unless it could have missed that.
pub(super) fn replace(
    marks: &mut Vec<Mark>,
    pass: u32,
    judged: Range<f64>,
    found: Vec<Mark>,
    is_missed: impl Fn(&Finding) -> bool,
) {
    let older = std::mem::replace(marks, found);
    let count = marks.len();
    for mark in older.into_iter().filter(|mark| mark.pass != pass) {
        let is_found = |new: &Mark| new.weight >= 1.0 && new.is_near(&mark.finding, 0.0);
        match is_missed(&mark.finding) && !marks[..count].iter().any(is_found) {
            true => marks.push(mark),
            false => marks.extend(mark.without(&judged)),
        }
    }
    if marks.len() > MOST_MARKS {
        marks.sort_by(|one, other| other.seconds().total_cmp(&one.seconds()));
        marks.truncate(MOST_MARKS);
    }
}

/// The findings that the marks make together.
pub(super) fn findings(marks: &[Mark]) -> Vec<Finding> {
    let counts = |mark: &&Mark| {
        let continues =
            |other: &Mark| other.pass != mark.pass && other.is_near(&mark.finding, SEAM_S);
        mark.weight >= 1.0 || marks.iter().any(continues)
    };
    // A pass has joined its own findings where they belong together.
    let joins = |one: &Mark, other: &Mark| {
        let is_part = |mark: &Mark| mark.is_cut || mark.weight < 1.0;
        (one.pass != other.pass || is_part(one) || is_part(other))
            && one.is_near(&other.finding, MERGE_GAP_S)
    };
    let mut groups: Vec<Vec<&Mark>> = Vec::new();
    for mark in marks.iter().filter(counts) {
        let joined = groups.extract_if(.., |group| group.iter().any(|other| joins(mark, other)));
        let group = joined.flatten().chain([mark]).collect();
        groups.push(group);
    }
    groups.iter().filter_map(|group| finding(group)).collect()
}

/// It has the figures and the words of the best part.
fn finding(group: &[&Mark]) -> Option<Finding> {
    let worth = |mark: &Mark| mark.weight * mark.seconds();
    let mut best =
        (*group.iter().max_by(|one, other| worth(one).total_cmp(&worth(other)))?).clone();
    group.iter().for_each(|mark| best.widen(&mark.finding));
    (group.iter().map(|mark| mark.weight).sum::<f64>() >= 1.0).then_some(best.finding)
}
