//! When someone speaks. A pause of under half a second counts as speech.

use std::ops::Range;

use bs775_core::dsp::lufs_to_power;

use super::result::Method;
use super::step::{Step, Steps, gated_lufs};

/// In steps.
const LONGEST_PAUSE: usize = 4;

/// A run of speech is the steps over the first probability, if enough of them are over the second.
const LIKELY: f32 = 0.45;
const CLEAR: f32 = 0.9;
const CLEAR_STEPS: usize = 4;
/// Beside a centre, the other channels are mostly music, so they must be more convincing.
const CLEAR_STEPS_BESIDE_CENTRE: usize = 8;
/// Findings rest only on steps over this.
const SURE: f32 = 0.95;

/// Detected speech is trusted if so many steps are sure, and it is a greater share of the time than
/// other sound is ever taken for, or else very long.
const LEAST_SURE_STEPS: usize = 15;
const LEAST_SHARE: f64 = 0.05;
const AMPLE_SURE_STEPS: usize = 600;

/// A stem speaks above this level against its own loudness. Room tone lies under it.
const STEM_RANGE_LU: f64 = -22.0;

/// Speech in one step.
#[derive(Clone, Copy)]
pub(super) struct Speech {
    pub(super) is_in_centre: bool,
    /// Rather than only likely, or a pause.
    pub(super) is_sure: bool,
}

/// The speech in each step: by the stem if it sounds at all, and otherwise as it was detected.
pub(super) fn find(steps: &Steps<'_>, has_centre: bool) -> (Method, Vec<Option<Speech>>) {
    let Some(lufs) = gated_lufs(steps.iter().map(|step| step.products().stem()[0])) else {
        return (Method::Detected, detected(steps, has_centre));
    };
    let mut speech = vec![None; steps.len()];
    let gate = lufs_to_power(lufs + STEM_RANGE_LU);
    for run in runs(steps, |at| steps.get(at).products().stem()[0] > gate) {
        speech[run].fill(Some(Speech { is_in_centre: has_centre, is_sure: true }));
    }
    (Method::Stem, speech)
}

pub(super) fn detected(steps: &Steps<'_>, has_centre: bool) -> Vec<Option<Speech>> {
    let mut speech = vec![None; steps.len()];
    for is_in_centre in [false, true] {
        let probability = |step: Step<'_>| {
            if is_in_centre { step.voice().centre() } else { step.voice().elsewhere() }
        };
        let needed =
            if has_centre && !is_in_centre { CLEAR_STEPS_BESIDE_CENTRE } else { CLEAR_STEPS };
        let is_sure = |step: Step<'_>| probability(step) > SURE;
        // A single step depends too much on where the frames happen to fall.
        let mean = |at: usize| {
            let near = at.saturating_sub(1)..steps.len().min(at + 2);
            near.map(|at| probability(steps.get(at))).sum::<f32>() / 3.0
        };
        for run in runs(steps, |at| mean(at) > LIKELY) {
            if run.clone().filter(|&at| probability(steps.get(at)) > CLEAR).count() >= needed {
                let is_in_centre = is_in_centre && has_centre;
                for at in run {
                    speech[at] = Some(Speech { is_in_centre, is_sure: is_sure(steps.get(at)) });
                }
            }
        }
    }
    speech
}

pub(super) fn is_enough(speech: &[Option<Speech>], share: f64) -> bool {
    let sure = speech.iter().flatten().filter(|speech| speech.is_sure).count();
    sure >= if share >= LEAST_SHARE { LEAST_SURE_STEPS } else { AMPLE_SURE_STEPS }
}

/// The places of the active steps, with short pauses filled.
fn runs(steps: &Steps<'_>, is_active: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (at, step) in steps.iter().enumerate().filter(|&(at, _)| is_active(at)) {
        match runs.last_mut() {
            Some(run) if step.index - steps.get(run.end - 1).index <= LONGEST_PAUSE as i64 + 1 => {
                run.end = at + 1
            }
            _ => runs.push(at..at + 1),
        }
    }
    runs
}
