//! A tenth of a second of the programme, as the dialogue's figures need it.

use std::array::from_fn;
use std::iter::Sum;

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
        let products = self.products();
        let centre = products.centre();
        let in_surround = |power: &dyn Fn(f64) -> f64| {
            let (none, up, down) = (power(0.0), power(1.0), power(-1.0));
            [none, (up - down) / 2.0, (up + down) / 2.0 - none]
        };
        let cross = |s| (products.stereo(1.0, s) - products.stereo(-1.0, s)) / 4.0;
        Energy {
            source: self.source(),
            centre,
            stereo: in_surround(&|surround| products.stereo(0.0, surround)),
            mono: in_surround(&|surround| products.mono(0.0, surround)),
            cross: [cross(0.0), cross(1.0) - cross(0.0)],
            stem: products.stem(),
        }
    }
}

/// K-weighted products of the channels, from which the power of any fold follows. They add up over
/// time.
#[derive(Clone, Copy, Default)]
pub(super) struct Energy<T = f64> {
    pub(super) source: T,
    pub(super) centre: T,
    /// The folds without C, as polynomials in `surround`.
    stereo: [T; 3],
    mono: [T; 3],
    /// C times the fronts, and times the surrounds, both sides summed.
    cross: [T; 2],
    /// The dialogue stem times itself, C, the fronts and the surrounds.
    pub(super) stem: [T; 4],
}

impl<T: Copy> Energy<T> {
    pub(super) fn map<U>(&self, convert: impl Fn(T) -> U) -> Energy<U> {
        Energy {
            source: convert(self.source),
            centre: convert(self.centre),
            stereo: self.stereo.map(&convert),
            mono: self.mono.map(&convert),
            cross: self.cross.map(&convert),
            stem: self.stem.map(&convert),
        }
    }
}

impl Energy {
    /// C times the rest of the fold, both sides summed.
    pub(super) fn cross(&self, fold: Fold) -> f64 {
        self.cross[0] + fold.surround * self.cross[1]
    }

    /// Of each [`Mix`].
    pub(super) fn mixes(&self, fold: Fold) -> [f64; 3] {
        let Fold { centre, surround } = fold;
        let from_centre = 2.0 * centre * (self.cross(fold) + centre * self.centre);
        let folded = |[a, b, c]: [f64; 3]| a + surround * (b + surround * c) + from_centre;
        [self.source, folded(self.stereo), folded(self.mono)]
    }

    pub(super) fn plus(&self, other: &Energy, weight: f64) -> Energy {
        fn sum<const N: usize>(one: [f64; N], other: [f64; N], weight: f64) -> [f64; N] {
            from_fn(|index| one[index] + weight * other[index])
        }
        Energy {
            source: self.source + weight * other.source,
            centre: self.centre + weight * other.centre,
            stereo: sum(self.stereo, other.stereo, weight),
            mono: sum(self.mono, other.mono, weight),
            cross: sum(self.cross, other.cross, weight),
            stem: sum(self.stem, other.stem, weight),
        }
    }
}

impl<'a> Sum<Step<'a>> for Energy {
    fn sum<I: Iterator<Item = Step<'a>>>(steps: I) -> Energy {
        steps.fold(Energy::default(), |sum, step| sum.plus(&step.energy(), 1.0))
    }
}

/// The loudness of these steps' powers, played one after another. BS.1770-5, Annex 1.
pub(super) fn gated_lufs(powers: impl Iterator<Item = f64>) -> Option<f64> {
    Integration::Momentary.histogram(powers).integrated_lufs()
}
