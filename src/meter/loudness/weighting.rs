//! The K-weighted energy of 16 channels. BS.1770-5, Annex 1.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::dsp::{Biquad, k_weighting};
use crate::meter::block::Lanes;

/// A biquad as a state-variable filter, which in `f32` stays true at 38 Hz and 768 kHz where the
/// direct forms do not.
#[derive(Clone, Copy)]
struct Section {
    /// From the band-pass state, and from the input less the low-pass state.
    to_band: [f32; 2],
    to_low: [f32; 2],
    /// From the input and the two states.
    to_output: [f32; 3],
}

impl Section {
    fn new(Biquad { b0, b1, b2, a1, a2 }: Biquad) -> Section {
        let (at_dc, at_nyquist) = (1.0 + a1 + a2, 1.0 - a1 + a2);
        let g = (at_dc / at_nyquist).sqrt();
        let damping = 2.0 * (1.0 - a2) / (at_nyquist * g);
        let high = (b0 - b1 + b2) / at_nyquist;
        let band = 2.0 * (b0 - b2) / (at_nyquist * g) - damping * high;
        let low = (b0 + b1 + b2) / at_dc - high;
        let d = 1.0 / (1.0 + g * (g + damping));
        let through = d * g * (band + g * low);
        Section {
            to_band: [2.0 * d - 1.0, 2.0 * d * g].map(|value| value as f32),
            to_low: [2.0 * d * g, 2.0 * d * g * g].map(|value| value as f32),
            to_output: [high + through, d * (band + g * low), low - through].map(|v| v as f32),
        }
    }

    #[inline(always)]
    fn step<S: Simd>(&self, [band, low]: &mut [f32x16<S>; 2], input: f32x16<S>) -> f32x16<S> {
        let [direct, from_band, from_low] = self.to_output;
        let output = input.mul_add(direct, band.mul_add(from_band, *low * from_low));
        let rest = input - *low;
        *low = rest.mul_add(self.to_low[1], band.mul_add(self.to_low[0], *low));
        *band = rest.mul_add(self.to_band[1], *band * self.to_band[0]);
        output
    }
}

#[derive(Clone)]
pub(super) struct Weighting {
    sections: [Section; 2],
    states: [[Lanes; 2]; 2],
    /// The sum of squares since it was last zeroed.
    pub(super) energy: Lanes,
}

impl Weighting {
    pub(super) fn new(sample_rate: f64) -> Weighting {
        Weighting {
            sections: k_weighting(sample_rate).map(Section::new),
            states: [[Lanes::ZERO; 2]; 2],
            energy: Lanes::ZERO,
        }
    }

    #[simd]
    pub(super) fn process<S: Simd>(&mut self, simd: S, frames: &[Lanes]) {
        let [shelf, high_pass] = self.sections;
        let [first, second] = &mut self.states;
        let mut shelf_state = [first[0].load(simd), first[1].load(simd)];
        let mut high_pass_state = [second[0].load(simd), second[1].load(simd)];
        let mut energy = self.energy.load(simd);
        for frame in frames {
            let shelved = shelf.step(&mut shelf_state, frame.load(simd));
            let weighted = high_pass.step(&mut high_pass_state, shelved);
            energy = weighted.mul_add(weighted, energy);
        }
        self.energy.store(energy);
        for index in 0..2 {
            first[index].store_flushed(shelf_state[index]);
            second[index].store_flushed(high_pass_state[index]);
        }
    }
}
