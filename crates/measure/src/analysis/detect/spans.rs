//! Stretches of time in which a fault was seen, merged and bounded in number.

use bs775_core::layout::SpeakerSet;

use crate::analysis::finding::{Code, Finding};

/// Repeats closer than this are one span.
pub(crate) const MERGE_GAP_S: f64 = 3.0;

/// Past this many spans of a kind, the nearest two are joined.
const MOST_SPANS: usize = 20;

/// What was measured over a span.
pub(in crate::analysis) trait Evidence: Clone {
    fn merge(&mut self, other: &Self);

    /// Whether both can be told as one fault.
    fn is_like(&self, _other: &Self) -> bool {
        true
    }
}

#[derive(Clone)]
pub(in crate::analysis) struct Span<E> {
    pub(in crate::analysis) start_s: f64,
    pub(in crate::analysis) end_s: f64,
    pub(in crate::analysis) evidence: E,
}

impl<E: Evidence> Span<E> {
    /// Negative where they overlap.
    fn gap(&self, other: &Self) -> f64 {
        self.start_s.max(other.start_s) - self.end_s.min(other.end_s)
    }

    pub(in crate::analysis) fn merge(&mut self, other: &Self) {
        self.start_s = self.start_s.min(other.start_s);
        self.end_s = self.end_s.max(other.end_s);
        self.evidence.merge(&other.evidence);
    }
}

impl<E> Span<E> {
    pub(in crate::analysis) fn finding(
        &self,
        code: Code,
        channels: SpeakerSet,
        value: f64,
        message: String,
        advice: impl Into<String>,
    ) -> Finding {
        Finding {
            code,
            start_s: self.start_s,
            end_s: self.end_s,
            channels: channels.iter().collect(),
            value,
            band_hz: None,
            message,
            advice: advice.into(),
        }
    }
}

#[derive(Clone)]
pub(in crate::analysis) struct Spans<E>(Vec<Span<E>>);

impl<E> Default for Spans<E> {
    fn default() -> Self {
        Spans(Vec::new())
    }
}

impl<E: Evidence> Spans<E> {
    /// These and `open` together, leaving these as they are.
    pub(in crate::analysis) fn with(
        &self,
        open: impl IntoIterator<Item = Span<E>>,
    ) -> Vec<Span<E>> {
        let mut all = self.clone();
        all.extend(open);
        all.0
    }

    fn add(&mut self, mut span: Span<E>) {
        let repeats = |span: &Span<E>, other: &Span<E>| {
            span.gap(other) <= MERGE_GAP_S && span.evidence.is_like(&other.evidence)
        };
        while let Some(index) = self.0.iter().position(|other| repeats(&span, other)) {
            span.merge(&self.0.swap_remove(index));
        }
        self.0.push(span);
        if self.0.len() > MOST_SPANS {
            self.join_nearest();
        }
    }

    fn join_nearest(&mut self) {
        let pairs = (0..self.0.len()).flat_map(|later| (0..later).map(move |first| (first, later)));
        let distance = |&(first, later): &(usize, usize)| {
            let (first, later) = (&self.0[first], &self.0[later]);
            (!first.evidence.is_like(&later.evidence), (first.gap(later) * 1000.0) as i64)
        };
        if let Some((first, later)) = pairs.min_by_key(distance) {
            let later = self.0.swap_remove(later);
            self.0[first].merge(&later);
        }
    }
}

impl<E: Evidence> Extend<Span<E>> for Spans<E> {
    fn extend<I: IntoIterator<Item = Span<E>>>(&mut self, spans: I) {
        spans.into_iter().for_each(|span| self.add(span));
    }
}
