//! What is kept of each half second.

use std::iter::zip;

pub(super) const WINDOW_S: f64 = 0.5;

/// The signals: the parts that any fold is made of, and then the supplied mix. Pairs are left and
/// right.
pub(super) const FRONT: [usize; 2] = [0, 1];
pub(super) const CENTRE: usize = 2;
pub(super) const SURROUND: [usize; 2] = [3, 4];
pub(super) const LFE: usize = 5;
pub(super) const PARTS: usize = 6;
pub(super) const SUPPLIED: [usize; 2] = [6, 7];
pub(super) const SIGNALS: usize = 8;

pub(super) struct Segment {
    pub(super) start_s: f64,
    pub(super) end_s: f64,
    /// How late the supplied mix was taken to be; `None` until the two were first lined up.
    pub(super) offset_s: Option<f64>,
    /// The mean product of each pair of signals.
    products: [[f32; SIGNALS]; SIGNALS],
}

impl Segment {
    pub(super) fn new(
        start_s: f64,
        end_s: f64,
        offset_s: Option<f64>,
        signals: [&[f32]; SIGNALS],
    ) -> Segment {
        let mut products = [[0.0; SIGNALS]; SIGNALS];
        for one in 0..SIGNALS {
            for other in 0..=one {
                let mean = dot(signals[one], signals[other]) / signals[one].len() as f64;
                (products[one][other], products[other][one]) = (mean as f32, mean as f32);
            }
        }
        Segment { start_s, end_s, offset_s, products }
    }

    pub(super) fn product(&self, one: usize, other: usize) -> f64 {
        self.products[one][other].into()
    }

    pub(super) fn power(&self, signals: &[usize]) -> f64 {
        signals.iter().map(|&signal| self.product(signal, signal)).sum()
    }
}

/// In several sums, which the compiler can keep in one vector.
fn dot(one: &[f32], other: &[f32]) -> f64 {
    let product = |(one, other): (&f32, &f32)| f64::from(*one) * f64::from(*other);
    let ((ones, one_rest), (others, other_rest)) = (one.as_chunks::<8>(), other.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (one, other) in zip(ones, others) {
        zip(&mut sums, zip(one, other)).for_each(|(sum, pair)| *sum += product(pair));
    }
    sums.into_iter().chain(zip(one_rest, other_rest).map(product)).sum()
}
