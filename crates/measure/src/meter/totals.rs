//! What the meters keep of a stretch that is longer than a tenth of a second.

use bs775_core::layout::Layout;

use super::correlation::coefficient;
use super::readings::{Channels, Levels, Needle};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Totals {
    pub source: Highest,
    pub programme: Highest,
    /// The sums of L², R² and L·R of the stereo fold.
    pub products: [f64; 3],
}

impl Totals {
    pub fn new(source: Layout, programme: Layout) -> Totals {
        let [source, programme] = [source, programme].map(Highest::new);
        Totals { source, programme, products: [0.0; 3] }
    }

    /// Channels of another layout are left out.
    pub fn add(&mut self, other: &Totals) {
        self.source.add(&other.source);
        self.programme.add(&other.programme);
        self.products.iter_mut().zip(other.products).for_each(|(sum, product)| *sum += product);
    }

    pub fn correlation(&self) -> Option<f64> {
        coefficient(self.products)
    }
}

/// The highest reading of each needle on each channel, as amplitudes.
#[derive(Clone, Debug, PartialEq)]
pub struct Highest {
    pub layout: Layout,
    needles: Vec<[f32; Needle::COUNT]>,
}

impl Highest {
    pub fn new(layout: Layout) -> Highest {
        Highest { layout, needles: vec![[0.0; _]; layout.channels()] }
    }

    pub(super) fn of(layout: Layout, channel: impl Fn(usize) -> [f32; Needle::COUNT]) -> Highest {
        Highest { layout, needles: (0..layout.channels()).map(channel).collect() }
    }

    fn add(&mut self, other: &Highest) {
        if self.layout == other.layout {
            let pairs = self.amplitudes_mut().iter_mut().zip(other.needles.as_flattened());
            pairs.for_each(|(highest, other)| *highest = highest.max(*other));
        }
    }

    pub(crate) fn amplitudes_mut(&mut self) -> &mut [f32] {
        self.needles.as_flattened_mut()
    }

    pub fn scale(&mut self, gain: f32) {
        self.amplitudes_mut().iter_mut().for_each(|amplitude| *amplitude *= gain);
    }

    /// Lowers each channel whose true peak is above this one, which is the highest that remains.
    pub fn limit(&mut self, peak: f32) {
        for needles in &mut self.needles {
            let own = needles[Needle::TruePeak as usize];
            if own > peak {
                *needles = needles.map(|amplitude| amplitude * (peak / own));
            }
        }
    }

    pub fn channels(&self) -> Channels<Levels> {
        Channels::new(self.layout, |channel, _| {
            let highest = self.needles[channel];
            let overloaded = highest[Needle::SamplePeak as usize] > 1.0;
            Levels { highest, overloaded, ..Levels::default() }
        })
    }
}
