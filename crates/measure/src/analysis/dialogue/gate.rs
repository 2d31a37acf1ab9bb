//! When someone speaks. A pause of under half a second counts as speech.
//!
//! The model's probabilities move a little with where its frames happen to fall. A threshold would
//! make whole lines come and go for that, so the share is summed from a certainty, which has none.

use std::iter::zip;
use std::ops::Range;

use bs775_core::dsp::lufs_to_power;

use super::result::Method;
use super::step::{Steps, gated_lufs};
use crate::analysis::speech::Voice;

/// In steps.
const LONGEST_PAUSE: usize = 4;

/// A run of likely steps is speech if so many in a row are clear. Over each range of probabilities,
/// the certainty of that goes from 0 to 1.
const LIKELY: Range<f32> = 0.3..0.9;
const CLEAR: Range<f32> = 0.5..1.0;
const CLEAR_STEPS: usize = 7;
/// Beside a centre, the other channels are mostly music, so they must be more convincing.
const CLEAR_STEPS_BESIDE_CENTRE: usize = 12;
/// A step with more certainty than this is speech.
const SPOKEN: f32 = 0.4;
/// Findings rest only on steps over this probability.
const SURE: f32 = 0.9;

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

pub(super) struct Gate {
    pub(super) method: Method,
    /// In each step.
    pub(super) speech: Vec<Option<Speech>>,
    /// Of the time. A doubtful step counts in part.
    pub(super) share: f64,
}

impl Gate {
    /// By the stem if it sounds at all, and otherwise as it was detected.
    pub(super) fn new(steps: &Steps<'_>, has_centre: bool) -> Gate {
        let Some(lufs) = gated_lufs(steps.iter().map(|step| step.products().stem()[0])) else {
            return Gate::detected(steps, has_centre);
        };
        let least = lufs_to_power(lufs + STEM_RANGE_LU);
        let sounds = steps.iter().map(|step| f32::from(step.products().stem()[0] > least));
        let certainties = steps.by_runs(&Vec::from_iter(sounds), without_pauses);
        let spoken = Speech { is_in_centre: has_centre, is_sure: true };
        let speech = certainties.iter().map(|&it| (it > 0.0).then_some(spoken)).collect();
        Gate { method: Method::Stem, speech, share: mean(&certainties) }
    }

    pub(super) fn detected(steps: &Steps<'_>, has_centre: bool) -> Gate {
        let (mut speech, mut highest) = (vec![None; steps.len()], vec![0.0; steps.len()]);
        for is_centre in [false, true] {
            let read = if is_centre { Voice::centre } else { Voice::elsewhere };
            let probabilities: Vec<_> = steps.iter().map(|step| read(step.voice())).collect();
            let needed =
                if has_centre && !is_centre { CLEAR_STEPS_BESIDE_CENTRE } else { CLEAR_STEPS };
            let certainties = steps.by_runs(&probabilities, |run| certainties(run, needed));
            for (at, certainty) in certainties.into_iter().enumerate() {
                highest[at] = certainty.max(highest[at]);
                if certainty > SPOKEN {
                    let is_sure = probabilities[at] > SURE;
                    speech[at] = Some(Speech { is_in_centre: is_centre && has_centre, is_sure });
                }
            }
        }
        Gate { method: Method::Detected, speech, share: mean(&highest) }
    }

    pub(super) fn is_enough(&self) -> bool {
        let sure = self.speech.iter().flatten().filter(|speech| speech.is_sure).count();
        let needed = if self.share >= LEAST_SHARE { LEAST_SURE_STEPS } else { AMPLE_SURE_STEPS };
        self.method == Method::Stem || sure >= needed
    }
}

/// A clear passage lends its certainty to the steps around it, for as far as they are likely.
fn certainties(probabilities: &[f32], clear_steps: usize) -> Vec<f32> {
    let ramp =
        |it: f32, over: Range<f32>| ((it - over.start) / (over.end - over.start)).clamp(0.0, 1.0);
    let likely: Vec<_> = without_pauses(probabilities).iter().map(|&it| ramp(it, LIKELY)).collect();
    let mut certainties = vec![0.0; likely.len()];
    for (certainty, run) in zip(&mut certainties[..], probabilities.windows(clear_steps)) {
        *certainty = ramp(mean(run) as f32, CLEAR);
    }
    let mut carried = 0.0_f32;
    for at in (0..likely.len()).chain((0..likely.len()).rev()) {
        carried = carried.max(certainties[at]).min(likely[at]);
        certainties[at] = carried;
    }
    // The ends of a line are too quiet to be found by themselves.
    spread(&[&[0.0], &certainties[..], &[0.0]].concat(), 3, f32::max)
}

/// Each short dip is filled as high as its lower side.
fn without_pauses(values: &[f32]) -> Vec<f32> {
    let padded = [&[0.0; LONGEST_PAUSE], values, &[0.0; LONGEST_PAUSE]].concat();
    spread(&spread(&padded, LONGEST_PAUSE + 1, f32::max), LONGEST_PAUSE + 1, f32::min)
}

/// What `pick` makes of each run of this length.
fn spread(values: &[f32], length: usize, pick: fn(f32, f32) -> f32) -> Vec<f32> {
    values.windows(length).filter_map(|run| run.iter().copied().reduce(pick)).collect()
}

fn mean(values: &[f32]) -> f64 {
    values.iter().map(|&it| f64::from(it)).sum::<f64>() / values.len().max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meter::Interval;

    #[test]
    fn speech_does_not_reach_across_a_gap_in_the_timeline() {
        let tenth = |centre| Interval { voice: Voice::new(centre, 0.0, None).0, ..<_>::default() };
        let (speech, other) = (tenth(1.0), tenth(0.0));
        // A line, two tenths of other sound, and a line, each played a minute from the last.
        let tenths = (0..20).map(|index| (index, &speech));
        let tenths = tenths.chain((600..602).map(|index| (index, &other)));
        let steps = Steps::new(tenths.chain((1200..1220).map(|index| (index, &speech))));
        let spoken = Gate::detected(&steps, true).speech.into_iter().map(|it| it.is_some());
        assert!(spoken.eq((0..42).map(|at| !(20..22).contains(&at))));
    }
}
