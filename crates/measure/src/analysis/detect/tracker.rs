//! Turns the verdicts on single frames into a span once they have persisted.

use super::spans::{Evidence, Span};
use crate::analysis::frame::Frame;

/// A run ends when nothing has spoken for it for this long.
const LONGEST_PAUSE_S: f64 = 5.0;

/// A file too short to confirm a run still raises it if the run fills this share of its sound, and
/// lasts this long.
const SHORT_FILE_SHARE: f64 = 0.7;
const SHORTEST_RUN_S: f64 = 0.8;

/// While playing, nothing is said about the whole programme until this much has sounded.
const LIVE_PROGRAMME_S: f64 = 30.0;

/// A run that begins so soon in a pass may have begun before it.
const EDGE_S: f64 = 1.0;

/// Against a vote of [`Vote::Against`].
const DOUBT_WEIGHT: f64 = 0.25;

/// What one frame says.
#[derive(Clone)]
pub(super) enum Vote<E> {
    /// The fault is there; such frames confirm it after this many seconds.
    For(f64, E),
    Against,
    /// A pause, which tells against the fault only if there are many.
    Doubt,
    /// The frame has nothing to judge.
    Abstain,
}

/// An end of a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    Start,
    End,
}

/// How far the programme has come.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    /// How long it has sounded, line-up tone aside.
    pub(super) sounding_s: f64,
    pub(super) has_ended: bool,
    /// Asks for the run at this edge of the pass too, if it has this share of a full score. The
    /// pass next to it may have the rest.
    pub(super) edge: Option<(Edge, f64)>,
}

impl Progress {
    /// Whether the file has ended, and this time is most of it.
    pub(super) fn is_filled_by(&self, seconds: f64) -> bool {
        self.has_ended && seconds >= SHORTEST_RUN_S.max(SHORT_FILE_SHARE * self.sounding_s)
    }

    /// The span of the whole programme, once enough has sounded to speak of it as a whole.
    pub(super) fn whole(&self, extent_s: Option<(f64, f64)>) -> Option<Span<()>> {
        let enough_s = if self.has_ended { SHORTEST_RUN_S } else { LIVE_PROGRAMME_S };
        let (start_s, end_s) = extent_s.filter(|_| self.sounding_s >= enough_s)?;
        Some(Span { start_s, end_s, evidence: () })
    }
}

#[derive(Clone)]
struct Run<E> {
    span: Span<E>,
    /// Confirms the run at 1 and ends it at 0.
    score: f64,
    /// The highest score that it has had.
    best: f64,
    seen_s: f64,
}

#[derive(Clone)]
pub(super) struct Tracker<E> {
    /// The seconds of votes against that undo a full score.
    patience_s: f64,
    run: Option<Run<E>>,
    /// The time of the first vote, and the run that began there if it ended unconfirmed.
    start_s: Option<f64>,
    first: Option<Box<Run<E>>>,
}

impl<E: Evidence> Tracker<E> {
    pub(super) fn new(patience_s: f64) -> Tracker<E> {
        Tracker { patience_s, run: None, start_s: None, first: None }
    }

    /// Gives a confirmed span when its run ends.
    pub(super) fn vote(&mut self, frame: &Frame, vote: Vote<E>) -> Option<Span<E>> {
        let start_s = *self.start_s.get_or_insert(frame.start_s);
        let mut ended = self.run.take_if(|run| frame.start_s - run.span.end_s >= LONGEST_PAUSE_S);
        match vote {
            Vote::For(needed_s, evidence) => {
                let span = Span { start_s: frame.start_s, end_s: frame.end_s(), evidence };
                if let Some(run) = &mut self.run {
                    run.span.merge(&span);
                }
                let fresh = Run { span, score: 0.0, best: 0.0, seen_s: 0.0 };
                let run = self.run.get_or_insert(fresh);
                run.score = (run.score + frame.seconds / needed_s).min(1.0);
                run.best = run.best.max(run.score);
                run.seen_s += frame.seconds;
            }
            Vote::Against | Vote::Doubt => {
                let weight = if matches!(vote, Vote::Doubt) { DOUBT_WEIGHT } else { 1.0 };
                ended = ended.or(self.run.take_if(|run| {
                    run.score -= weight * frame.seconds / self.patience_s;
                    run.score <= 0.0
                }));
            }
            Vote::Abstain => {}
        }
        let run = ended?;
        if run.best >= 1.0 {
            return Some(run.span);
        }
        if run.span.start_s < start_s + EDGE_S {
            self.first = Some(Box::new(run));
        }
        None
    }

    /// What the run in hand has gathered, confirmed or not.
    pub(super) fn evidence(&self) -> Option<&E> {
        self.run.as_ref().map(|run| &run.span.evidence)
    }

    /// The run in hand if it counts already, or the one at the edge that is asked for.
    pub(super) fn open(&self, progress: Progress) -> Option<Span<E>> {
        let run = match progress.edge {
            Some((Edge::Start, least)) => self.first.as_deref().filter(|run| run.best >= least),
            Some((Edge::End, least)) => self.run.as_ref().filter(|run| run.best >= least),
            None => {
                self.run.as_ref().filter(|run| run.best >= 1.0 || progress.is_filled_by(run.seen_s))
            }
        };
        run.map(|run| run.span.clone())
    }
}
