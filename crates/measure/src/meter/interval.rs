//! What the meters keep of each tenth of a second.

use super::products::{FoldProducts, PackedProducts};

/// Powers are K-weighted mean squares over the whole tenth, in which a missing step is silence.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Interval {
    /// A bit for each 10 ms step that was measured, the first one lowest.
    pub steps: u16,
    /// Of the source, the stereo fold, the mono fold and the programme.
    pub power: [f32; 4],
    /// The true peaks of the same four, as amplitudes.
    pub peak: [f32; 4],
    /// The step that holds the highest of the peaks.
    pub(crate) peak_step: u8,
    /// The highest power of a momentary, then of a short-term window that ends in this tenth, for
    /// each mix. Zero where it is not known.
    pub highest: [[f32; 3]; 2],
    pub products: PackedProducts,
    /// What the speech detector says of it.
    pub(crate) voice: [u8; 2],
}

impl Interval {
    pub(crate) const STEPS: usize = 10;
    pub(crate) const WHOLE: u16 = (1 << Interval::STEPS) - 1;
    /// The place of the programme in `power` and `peak`, after the three mixes.
    pub(crate) const PROGRAMME: usize = 3;

    pub fn is_whole(&self) -> bool {
        self.steps == Interval::WHOLE
    }

    /// A sound shorter than a step has a peak and nothing else.
    pub fn is_empty(&self) -> bool {
        self.steps == 0 && self.peak == [0.0; 4]
    }

    /// These powers and those of `other`, each with a weight.
    pub(crate) fn mix_powers(&mut self, own: f32, other: &Interval, others: f32) {
        for (power, other) in self.power.iter_mut().zip(other.power) {
            *power = own * *power + others * other;
        }
        let mut products = FoldProducts::default();
        products.add(&self.products.unpack(), own);
        products.add(&other.products.unpack(), others);
        self.products = products.pack();
    }
}
