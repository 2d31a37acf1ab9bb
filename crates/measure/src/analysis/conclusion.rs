//! From what was kept of a programme to its findings.

use std::ops::Range;

use super::detect::{fold_overloads, report_whole, revise_by_idents};
use super::dialogue;
use super::finding::Finding;
use super::report::Report;
use super::routing::{Routing, Setup};
use super::tally::Tally;
use crate::meter::{IdentResult, Interval, LoudnessPoint, Readings};

/// What was kept of a programme, however many passes it was played in.
pub(crate) struct Evidence<'a> {
    pub range: Range<f64>,
    /// Whether the range is the whole programme, however short.
    pub is_whole: bool,
    /// The time of tenth 0.
    pub(crate) origin_s: f64,
    pub readings: &'a Readings,
    pub tally: &'a Tally,
    pub passages: Vec<Finding>,
    /// In order of time.
    pub(crate) idents: &'a [IdentResult],
}

impl Evidence<'_> {
    pub fn report<'a>(
        self,
        setup: &Setup,
        points: impl Iterator<Item = LoudnessPoint>,
        tenths: impl Iterator<Item = (i64, &'a Interval)>,
    ) -> Report {
        let Evidence { range, is_whole, origin_s, readings, tally, passages: mut findings, idents } =
            self;
        let routing = Routing::new(setup);
        report_whole(tally, &routing, readings, is_whole, &mut findings);
        let (dialogue, of_dialogue) = dialogue::measure(tenths, origin_s, &routing);
        findings.extend(of_dialogue);
        revise_by_idents(idents, &mut findings);
        if !routing.is_generating {
            findings.extend(fold_overloads(points, &routing));
        }
        for finding in &mut findings {
            finding.end_s = finding.end_s.min(range.end).max(range.start);
            finding.start_s = finding.start_s.max(range.start).min(finding.end_s);
        }
        findings.sort_by(|one, other| {
            one.start_s.total_cmp(&other.start_s).then(one.code.cmp(&other.code))
        });
        Report {
            spectra: tally.spectral.spectra(),
            fold_loss: tally.spectral.fold_loss(),
            findings,
            dialogue: Some(dialogue),
        }
    }
}
