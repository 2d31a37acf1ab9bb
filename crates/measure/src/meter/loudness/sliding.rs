//! The momentary and the short-term window, which every loudness figure comes from.

use std::array::from_fn;
use std::collections::VecDeque;

use super::histogram::Histogram;

/// BS.1770-5, Annex 1, and EBU Tech 3341.
#[derive(Clone, Copy)]
pub enum Integration {
    Momentary,
    ShortTerm,
}

impl Integration {
    pub const ALL: [Integration; 2] = [Integration::Momentary, Integration::ShortTerm];

    pub const fn tenths(self) -> usize {
        [4, 30][self as usize]
    }

    /// The power of each whole window over the powers of successive tenths of a second.
    pub fn over(self, tenths: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
        let mut sliding = Sliding::new(1);
        tenths.filter_map(move |power| {
            sliding.push([power]);
            sliding.mean(self).map(|[mean]| mean)
        })
    }

    /// The same, ready to be gated.
    pub fn histogram(self, tenths: impl Iterator<Item = f64>) -> Histogram {
        let mut histogram = Histogram::default();
        self.over(tenths).for_each(|power| histogram.add(power));
        histogram
    }
}

/// The last steps of `N` signals, as far back as a window reaches.
#[derive(Clone)]
pub(crate) struct Sliding<const N: usize> {
    steps_a_tenth: usize,
    /// Oldest first.
    powers: VecDeque<[f64; N]>,
}

impl<const N: usize> Sliding<N> {
    pub(crate) fn new(steps_a_tenth: usize) -> Sliding<N> {
        let most = steps_a_tenth * Integration::ShortTerm.tenths();
        Sliding { steps_a_tenth, powers: VecDeque::with_capacity(most) }
    }

    pub(crate) fn steps(&self, window: Integration) -> usize {
        self.steps_a_tenth * window.tenths()
    }

    pub(crate) fn is_full(&self, window: Integration) -> bool {
        self.powers.len() >= self.steps(window)
    }

    pub(crate) fn clear(&mut self) {
        self.powers.clear();
    }

    pub(crate) fn push(&mut self, powers: [f64; N]) {
        if self.is_full(Integration::ShortTerm) {
            self.powers.pop_front();
        }
        self.powers.push_back(powers);
    }

    /// `None` until the window is full. It is summed afresh, because a running sum would keep the
    /// rounding of every loud passage.
    pub(crate) fn mean(&self, window: Integration) -> Option<[f64; N]> {
        let steps = self.steps(window);
        let first = self.powers.len().checked_sub(steps)?;
        let add = |sum: [f64; N], powers: &[f64; N]| from_fn(|at| sum[at] + powers[at]);
        Some(self.powers.range(first..).fold([0.0; N], add).map(|sum| sum / steps as f64))
    }
}
