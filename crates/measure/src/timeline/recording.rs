//! The second half of a pass: the analysis, and writing to the timeline.

use std::ops::Range;
use std::sync::Mutex;

use bs775_core::sync::lock;

use super::marks::{self, Mark};
use super::metering::Batch;
use super::page::Statistics;
use super::replay::Replay;
use super::store::Timeline;
use crate::analysis::{Analyser, Code, Edge, Finding, LiveSpectra, Setup};

/// While it plays, a pass clears older findings this far behind, when it has had time to find them
/// again.
const JUDGING_LAG_S: f64 = 5.0;

/// The shares of a finding's evidence at which the edges of a pass are looked at. What has one of
/// them lies about half way to the next.
const EDGE_SHARES: [f64; 5] = [0.8, 0.6, 0.4, 0.2, 0.05];
const HALF_WAY: f64 = 0.1;

/// How much sound the detector must have heard before a plain dropout, and before any.
const DROPOUT_LEAD_S: Range<f64> = 0.7..10.0;

pub(super) struct Recording {
    pub(super) analyser: Analyser,
    pass: u32,
    start_s: f64,
    is_render: bool,
    replay: Replay,
    /// Those since the last piece.
    tenths: Option<Range<i64>>,
}

impl Recording {
    pub(super) fn new(
        setup: &Setup,
        start_s: f64,
        is_render: bool,
        timeline: &Mutex<Timeline>,
    ) -> Recording {
        let (pass, analyser) = (lock(timeline).begin_pass(), Analyser::new(setup, start_s));
        let replay = Replay::new(pass, (10.0 * start_s) as i64);
        Recording { analyser, pass, start_s, is_render, replay, tenths: None }
    }

    /// Empties the batch. False if the timeline has been replaced, which ends the pass.
    pub(super) fn add(
        &mut self,
        batch: &mut Batch,
        live: Option<&mut LiveSpectra>,
        timeline: &Mutex<Timeline>,
    ) -> bool {
        self.analyser.add_block(&batch.block, live);
        let found = batch.totals.is_some().then(|| self.sure_marks(false));
        self.write(batch, found, self.analyser.now_s() - JUDGING_LAG_S, timeline)
    }

    /// Takes the last batch. `is_whole` says that this pass is the whole programme.
    pub(super) fn finish(
        mut self,
        batch: &mut Batch,
        end_s: f64,
        is_whole: bool,
        timeline: &Mutex<Timeline>,
    ) {
        self.analyser.add_block(&batch.block, None);
        self.analyser.finish(end_s);
        let mut found = self.sure_marks(is_whole);
        for edge in [Edge::Start, Edge::End] {
            found.extend(self.suspicions(edge, &found));
        }
        if self.write(batch, Some(found), end_s, timeline) {
            let mut timeline = lock(timeline);
            self.replay.finish(&mut timeline);
            if self.is_render {
                timeline.note_export(self.start_s..end_s);
            }
        }
    }

    fn mark(&self, finding: Finding, weight: f64) -> Mark {
        Mark { finding, pass: self.pass, weight, is_cut: false }
    }

    fn sure_marks(&self, is_whole: bool) -> Vec<Mark> {
        self.analyser.passages(is_whole).into_iter().map(|found| self.mark(found, 1.0)).collect()
    }

    fn suspicions(&self, edge: Edge, known: &[Mark]) -> Vec<Mark> {
        let mut marks: Vec<Mark> = Vec::new();
        for share in EDGE_SHARES {
            for found in self.analyser.passages_at(edge, share) {
                let holds = |mark: &Mark| {
                    let Finding { start_s, end_s, .. } = mark.finding;
                    mark.is_near(&found, 0.0) && start_s <= found.start_s && end_s >= found.end_s
                };
                if known.iter().any(holds) {
                    continue;
                }
                match marks.iter_mut().find(|mark| mark.is_near(&found, 0.0)) {
                    Some(mark) => mark.widen(&found),
                    None => marks.push(self.mark(found, share + HALF_WAY)),
                }
            }
        }
        marks
    }

    /// Whether this pass began too late to find an earlier one's finding again.
    fn could_miss(&self, old: &Finding, timeline: &Timeline) -> bool {
        let is_unchanged = || timeline.sounds_as_before(old.start_s..old.end_s);
        let lead_s = old.start_s - self.start_s;
        old.code == Code::Dropout
            && timeline.covers(self.start_s - 0.1)
            && (lead_s < DROPOUT_LEAD_S.start || (lead_s < DROPOUT_LEAD_S.end && is_unchanged()))
    }

    fn write(
        &mut self,
        batch: &mut Batch,
        found: Option<Vec<Mark>>,
        judged_s: f64,
        timeline: &Mutex<Timeline>,
    ) -> bool {
        batch.block.clear();
        let sums = batch.totals.take().map(|totals| (self.analyser.take_tally(), totals));
        let mut timeline = lock(timeline);
        if timeline.open_pass != Some(self.pass) {
            return false;
        }
        for (index, entry) in batch.tenths.drain(..) {
            self.replay.add(&mut timeline, index, &entry);
            timeline.write(index, entry);
            self.tenths.get_or_insert(index..index).end = index + 1;
        }
        // A verdict comes over a second after its tenth.
        for (index, voice) in self.analyser.take_voices() {
            if timeline.entry(index).is_some_and(|entry| entry.interval.voice != voice)
                && let Some(entry) = timeline.entry_mut(index)
            {
                entry.interval.voice = voice;
            }
        }
        if let Some(((tally, totals), tenths)) = sums.and_then(|it| Some((it, self.tenths.take()?)))
        {
            timeline.add_piece(Statistics { tenths, pass: self.pass, tally, totals });
        }
        if let Some(found) = found {
            let mut marks = std::mem::take(&mut timeline.marks);
            let is_missed = |old: &Finding| self.could_miss(old, &timeline);
            marks::replace(&mut marks, self.pass, self.start_s..judged_s, found, is_missed);
            timeline.marks = marks;
            let heard = batch.ident.map(|mut ident| {
                ident.start_s += self.start_s;
                ident.end_s += self.start_s;
                ident
            });
            let played_s = heard.map_or(judged_s, |ident| ident.end_s.max(judged_s));
            timeline.replace_idents(self.start_s..played_s, heard);
        }
        true
    }
}
