//! A tenth of a second of the programme, as the dialogue's figures need it.

use crate::analysis::speech::Voice;
use crate::meter::{FoldProducts, Integration, Interval, Mix};

pub(super) const STEPS_A_SECOND: usize = 10;
pub(super) const STEP_S: f64 = 1.0 / STEPS_A_SECOND as f64;

/// The coefficients of a stereo fold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fold {
    pub(super) centre: f64,
    pub(super) surround: f64,
}

/// They only point into the timeline, which for a long programme is large enough by itself.
pub(super) struct Steps<'a> {
    tenths: Vec<&'a Interval>,
    /// Where each run without a gap begins, here and on the timeline.
    runs: Vec<(usize, i64)>,
}

impl<'a> Steps<'a> {
    pub(super) fn new(tenths: impl Iterator<Item = (i64, &'a Interval)>) -> Steps<'a> {
        let (mut steps, mut next) = (Steps { tenths: Vec::new(), runs: Vec::new() }, None);
        for (index, interval) in tenths {
            if next.replace(index + 1) != Some(index) {
                steps.runs.push((steps.len(), index));
            }
            steps.tenths.push(interval);
        }
        steps
    }

    pub(super) fn len(&self) -> usize {
        self.tenths.len()
    }

    pub(super) fn get(&self, at: usize) -> Step<'a> {
        let (first, index) = self.runs[self.runs.partition_point(|run| run.0 <= at) - 1];
        Step { index: index + (at - first) as i64, interval: self.tenths[at] }
    }

    /// What `judge` makes of `values`, one for each step, in each run without a gap.
    pub(super) fn by_runs(&self, values: &[f32], judge: impl Fn(&[f32]) -> Vec<f32>) -> Vec<f32> {
        let starts = self.runs.iter().map(|run| run.0);
        let ends = starts.clone().skip(1).chain([self.len()]);
        starts.zip(ends).flat_map(|(start, end)| judge(&values[start..end])).collect()
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = Step<'a>> + ExactSizeIterator {
        (0..self.len()).map(|at| self.get(at))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    /// Its place on the timeline.
    pub(super) index: i64,
    /// As it was recorded.
    pub(super) interval: &'a Interval,
}

impl Step<'_> {
    /// Counted from step 0.
    pub(super) fn start_s(&self) -> f64 {
        self.index as f64 * STEP_S
    }

    pub(super) fn voice(&self) -> Voice {
        Voice(self.interval.voice)
    }

    pub(super) fn source(&self) -> f64 {
        self.interval.power[Mix::Source as usize].into()
    }

    /// Without `gain`.
    pub(super) fn products(&self) -> FoldProducts {
        self.interval.products.unpack()
    }

    pub(super) fn energy(&self) -> Energy {
        Energy { source: self.interval.power[Mix::Source as usize], products: self.products() }
    }
}

/// K-weighted powers that add up over time, and from which that of any fold follows.
#[derive(Clone, Copy, Default)]
pub(super) struct Energy {
    pub(super) source: f32,
    pub(super) products: FoldProducts,
}

impl Energy {
    /// The sum of these steps, each times `weight`.
    pub(super) fn of<'a>(steps: impl Iterator<Item = Step<'a>>, weight: f32) -> Energy {
        let mut sum = Energy::default();
        for Energy { source, products } in steps.map(|step| step.energy()) {
            sum.source += weight * source;
            sum.products.add(&products, weight);
        }
        sum
    }

    /// C times the rest of the fold, both sides summed.
    pub(super) fn cross(&self, Fold { surround, .. }: Fold) -> f64 {
        (self.products.stereo(1.0, surround) - self.products.stereo(-1.0, surround)) / 4.0
    }

    /// Of each [`Mix`].
    pub(super) fn mixes(&self, Fold { centre, surround }: Fold) -> [f64; 3] {
        let Energy { source, products } = self;
        [f64::from(*source), products.stereo(centre, surround), products.mono(centre, surround)]
    }
}

/// The loudness of these steps' powers, played one after another. BS.1770-5, Annex 1.
pub(super) fn gated_lufs(powers: impl Iterator<Item = f64>) -> Option<f64> {
    Integration::Momentary.histogram(powers).integrated_lufs()
}
