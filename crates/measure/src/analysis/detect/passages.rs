//! Joins moments at which a limit is passed into a short list of passages.

use bs775_core::layout::SpeakerSet;

use super::spans::{Evidence, Span, Spans};
use crate::analysis::finding::{Code, Finding};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Passage {
    pub start_s: f64,
    pub end_s: f64,
    /// The highest figure in it.
    pub worst: f64,
}

impl Passage {
    pub fn finding(self, code: Code, message: String, advice: String) -> Finding {
        self.span().finding(code, SpeakerSet::EMPTY, self.worst, message, advice)
    }

    fn span(self) -> Span<Worst> {
        Span { start_s: self.start_s, end_s: self.end_s, evidence: Worst(self.worst) }
    }
}

#[derive(Clone)]
struct Worst(f64);

impl Evidence for Worst {
    fn merge(&mut self, other: &Self) {
        self.0 = self.0.max(other.0);
    }
}

/// Every moment stays inside a passage: past the most that are listed, the nearest are joined.
#[derive(Default)]
pub struct Passages(Spans<Worst>);

impl Passages {
    pub fn add(&mut self, moment: Passage) {
        self.0.extend([moment.span()]);
    }

    pub fn iter(&self) -> impl Iterator<Item = Passage> {
        let spans = self.0.with(None).into_iter();
        spans.map(|Span { start_s, end_s, evidence }| Passage { start_s, end_s, worst: evidence.0 })
    }
}
