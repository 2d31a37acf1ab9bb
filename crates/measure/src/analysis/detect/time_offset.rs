//! One side that is late against the other, and fronts that are late against the surrounds.
//!
//! Surrounds that are late are left alone: a delayed copy there is a technique.

use bs775_core::layout::Speaker::{L, Ls, R, Rs};
use bs775_core::layout::{Layout, Speaker, SpeakerSet};
use bs775_core::text::{listed, plain};

use super::detector::{Detector, Scene};
use super::phase_transform::{Alignment, PhaseTransform};
use super::spans::{Evidence, Span, Spans};
use super::tracker::{Progress, Tracker, Vote};
use super::wording::are;
use crate::analysis::finding::{Code, Finding};
use crate::analysis::stft::Stft;

/// The second may be late, and the first only if both are fronts.
const PAIRS: [[Speaker; 2]; 3] = [[L, R], [Ls, L], [Rs, R]];

/// Lags that differ by more than this are different offsets.
const SAME_MS: f64 = 0.1;
const PATIENCE_S: f64 = 3.0;

/// A clear peak confirms an offset after the first time, and one of this height after the second.
/// Front and back need that height: held notes give a delayed surround lesser peaks at any lag.
const NEEDED_S: f64 = 20.0;
const STRONG: f32 = 0.4;
const NEEDED_WHEN_STRONG_S: f64 = 4.0;

#[derive(Clone)]
struct Lag {
    late: SpeakerSet,
    early: SpeakerSet,
    sum_ms: f64,
    frames: f64,
}

impl Lag {
    fn ms(&self) -> f64 {
        self.sum_ms / self.frames
    }
}

impl Evidence for Lag {
    fn merge(&mut self, other: &Self) {
        // Past the limit on spans, unlike ones are joined too, and their mean would be no lag at all.
        if self.is_like(other) {
            (self.late, self.early) = (self.late.union(other.late), self.early.union(other.early));
            self.sum_ms += other.sum_ms;
            self.frames += other.frames;
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        let late = self.late.union(other.late);
        (self.ms() - other.ms()).abs() < SAME_MS
            && late.intersection(self.early.union(other.early)).is_empty()
    }
}

struct Pair {
    speakers: [Speaker; 2],
    phases: PhaseTransform,
    tracker: Tracker<Lag>,
}

impl Pair {
    fn vote(&mut self, scene: &Scene<'_>) -> Vote<Lag> {
        let [first, second] = self.speakers.map(|speaker| SpeakerSet::from_iter([speaker]));
        let (ms, is_strong) = match self.phases.judge(scene) {
            Alignment::Unclear => return Vote::Abstain,
            Alignment::InTime => return Vote::Against,
            Alignment::Offset { ms, height } => (ms, height >= STRONG),
        };
        if self.speakers != [L, R] && (ms < 0.0 || !is_strong) {
            return Vote::Against;
        }
        let (late, early) = if ms > 0.0 { (second, first) } else { (first, second) };
        let lag = Lag { late, early, sum_ms: ms.abs(), frames: 1.0 };
        match self.tracker.evidence().is_none_or(|so_far| so_far.is_like(&lag)) {
            true => Vote::For(if is_strong { NEEDED_WHEN_STRONG_S } else { NEEDED_S }, lag),
            false => Vote::Against,
        }
    }
}

pub(super) struct TimeOffset {
    pairs: Vec<Pair>,
    spans: Spans<Lag>,
}

impl TimeOffset {
    pub(super) fn new(layout: Layout, treble: &Stft) -> TimeOffset {
        let pair = |speakers: [Speaker; 2]| {
            let channels = [layout.index_of(speakers[0])?, layout.index_of(speakers[1])?];
            let phases = PhaseTransform::new(channels, treble);
            Some(Pair { speakers, phases, tracker: Tracker::new(PATIENCE_S) })
        };
        TimeOffset { pairs: PAIRS.into_iter().filter_map(pair).collect(), spans: Spans::default() }
    }
}

impl Detector for TimeOffset {
    fn judge(&mut self, scene: &Scene<'_>) {
        for pair in &mut self.pairs {
            let vote = pair.vote(scene);
            self.spans.extend(pair.tracker.vote(scene.frame, vote));
        }
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        let open = self.pairs.iter().filter_map(|pair| pair.tracker.open(progress));
        findings.extend(self.spans.with(open).iter().map(finding));
    }
}

fn finding(span: &Span<Lag>) -> Finding {
    let (Lag { late, early, .. }, ms) = (&span.evidence, span.evidence.ms());
    let (names, amount) = (listed(late.iter()), plain(ms, 2));
    let message = format!("{} {amount} ms late against {}.", are(*late), listed(early.iter()));
    let advice = format!(
        "Move {names} earlier by {amount} ms, or find the plugin whose latency is not made up for. \
         The offset pulls the image aside and colours the fold."
    );
    span.finding(Code::TimeOffset, late.union(*early), ms, message, advice)
}
