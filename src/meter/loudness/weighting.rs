//! The K-weighted energy of 16 channels. BS.1770-5, Annex 1.

use fearless_simd::prelude::*;

use crate::dsp::{Biquad, k_weighting};
use crate::meter::block::{Lanes, Strip};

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
    fn step<S: Simd>(&self, [band, low]: &mut [S::f32s; 2], input: S::f32s) -> S::f32s {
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

    #[inline(always)]
    pub(super) fn process<S: Simd>(&mut self, strip: Strip<S>, frames: &[Lanes]) {
        let [shelf, high_pass] = self.sections;
        let [first, second] = &mut self.states;
        let mut shelf_state = [strip.load(&first[0]), strip.load(&first[1])];
        let mut high_pass_state = [strip.load(&second[0]), strip.load(&second[1])];
        let mut energy = strip.load(&self.energy);
        for frame in frames {
            let shelved = shelf.step::<S>(&mut shelf_state, strip.load(frame));
            let weighted = high_pass.step::<S>(&mut high_pass_state, shelved);
            energy = weighted.mul_add(weighted, energy);
        }
        strip.store(&mut self.energy, energy);
        for index in 0..2 {
            strip.store_flushed(&mut first[index], shelf_state[index]);
            strip.store_flushed(&mut second[index], high_pass_state[index]);
        }
    }
}
