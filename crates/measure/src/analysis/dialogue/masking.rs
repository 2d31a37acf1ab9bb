//! The passages in which the stereo fold buries the dialogue.

use std::ops::Range;

use bs775_core::layout::SpeakerSet;

use super::margin::{Margins, Split};
use super::result::MASKED_LU;
use super::step::STEP_S;
use crate::analysis::detect::spans::{Evidence, MERGE_GAP_S, Span, Spans};
use crate::analysis::detect::wording::{figure, tenths};
use crate::analysis::finding::{Code, Finding};
use crate::meter::Mix;

/// A passage needs this many steps that are surely speech. A word that is lost is no fault, and
/// music that is mistaken for speech always looks masked.
const LEAST_SURE_STEPS: usize = 20;

#[derive(Clone)]
pub(super) struct Masked {
    /// The places of its seconds.
    seconds: Vec<usize>,
    sure_steps: usize,
}

impl Evidence for Masked {
    fn merge(&mut self, other: &Self) {
        self.seconds.extend(&other.seconds);
        self.sure_steps += other.sure_steps;
    }
}

pub(super) fn passages(margins: &Margins, splits: &[Split]) -> Vec<Span<Masked>> {
    let is_low = |seconds: Range<usize>| {
        tenths(Split::margins_lu(&splits[seconds])[Mix::Stereo as usize]) < MASKED_LU
    };
    let mut passages: Vec<Span<Masked>> = Vec::new();
    for (at, second) in margins.seconds.iter().enumerate() {
        if !is_low(at..at + 1) || !is_low(margins.window(at)) {
            continue;
        }
        let evidence = Masked { seconds: vec![at], sure_steps: second.sure_steps.into() };
        let (start_s, end_s) = second.times_s();
        let span = Span { start_s, end_s, evidence };
        match passages.last_mut() {
            Some(last) if span.start_s - last.end_s <= MERGE_GAP_S => last.merge(&span),
            _ => passages.push(span),
        }
    }
    passages.retain(|passage| passage.evidence.sure_steps >= LEAST_SURE_STEPS);
    passages
}

/// The speech that is masked in these passages.
pub(super) fn seconds(margins: &Margins, passages: &[Span<Masked>]) -> f64 {
    let places = passages.iter().flat_map(|passage| &passage.evidence.seconds);
    places.map(|&at| margins.seconds[at].steps()).sum::<usize>() as f64 * STEP_S
}

pub(super) fn findings(
    margins: &Margins,
    splits: &[Split],
    passages: Vec<Span<Masked>>,
) -> Vec<Finding> {
    let finding = |span: Span<Masked>| {
        let splits: Vec<_> = span.evidence.seconds.iter().map(|&at| splits[at]).collect();
        let [source, stereo, _] = Split::margins_lu(&splits);
        let message = format!(
            "In stereo the dialogue's margin over everything else is {}{} LU, and in the source {} \
             LU. Under {MASKED_LU} LU words get lost.",
            if margins.is_exact { "" } else { "an estimated " },
            figure(stereo),
            figure(source),
        );
        let advice = match tenths(source) < MASKED_LU {
            true => "Lower the music and effects in this passage, or raise the dialogue.",
            false => {
                "The fold does this. Raise the centre coefficient or lower the surround one, or \
                 lower the music and effects in this passage."
            }
        };
        span.finding(Code::DialogueMasked, SpeakerSet::EMPTY, stereo, message, advice)
    };
    Spans::default().with(passages).into_iter().map(finding).collect()
}
