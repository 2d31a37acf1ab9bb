//! The K-weighted energy of eight channels. BS.1770-5, Annex 1.

use std::iter::zip;
use std::ops::Range;

use bs775_core::dsp::{Biquad, k_weighting};
use fearless_simd::{f32x16, prelude::*};

use crate::meter::block::{Frames, Lanes, flushed, load};
use crate::meter::products::STEM;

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
    fn step<S: Simd, V: SimdFloat<S, Element = f32>>(
        &self,
        [band, low]: &mut [V; 2],
        input: V,
    ) -> V {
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
    pub(super) frames: Frames,
    /// The sum of squares since it was last zeroed.
    pub(super) energy: Lanes,
    /// The same for each lane times the next lane, the one after that, and the stem's.
    pub(super) products: [Lanes; 3],
}

impl Weighting {
    pub(super) fn new(sample_rate: f64) -> Weighting {
        Weighting {
            sections: k_weighting(sample_rate).map(Section::new),
            states: [[[0.0; _]; 2]; 2],
            frames: Frames::SILENCE,
            energy: [0.0; _],
            products: [[0.0; _]; 3],
        }
    }

    pub(super) fn is_at_rest(&self) -> bool {
        self.states == [[[0.0; _]; 2]; 2]
    }

    /// Takes a span of `frames`.
    #[inline(always)]
    pub(super) fn process<S: Simd>(&mut self, simd: S, span: Range<usize>) {
        let [shelf, high_pass] = self.sections;
        let [first, second] = &self.states;
        let mut shelf_state = [load(simd, &first[0]), load(simd, &first[1])];
        let mut high_pass_state = [load(simd, &second[0]), load(simd, &second[1])];
        let mut energy = load(simd, &self.energy);
        for frame in &self.frames.0[span] {
            let shelved = shelf.step(&mut shelf_state, load(simd, frame));
            let weighted = high_pass.step(&mut high_pass_state, shelved);
            energy = weighted.mul_add(weighted, energy);
        }
        self.energy = energy.to_array();
        for index in 0..2 {
            self.states[0][index] = flushed(shelf_state[index]);
            self.states[1][index] = flushed(high_pass_state[index]);
        }
    }

    /// As [`process`](Self::process), and sums the products. `other` takes its own span in the same
    /// loop, which costs little, since a filter mostly waits for its last result.
    #[inline(always)]
    pub(super) fn relate<S: Simd>(&mut self, simd: S, other: &mut Weighting, span: Range<usize>) {
        let [shelf, high_pass] = self.sections;
        let mut states = [[f32x16::splat(simd, 0.0); 2]; 2];
        let kept = zip(self.states.as_flattened(), other.states.as_flattened());
        for (state, (own, others)) in zip(states.as_flattened_mut(), kept) {
            *state = load(simd, own).combine(load(simd, others));
        }
        let mut energies = load(simd, &self.energy).combine(load(simd, &other.energy));
        let [next, after, stem] = &self.products;
        let (mut next, mut after, mut stem) =
            (load(simd, next), load(simd, after), load(simd, stem));
        for (own, others) in zip(&self.frames.0[span.clone()], &other.frames.0[span]) {
            let shelved = shelf.step(&mut states[0], load(simd, own).combine(load(simd, others)));
            let weighted = high_pass.step(&mut states[1], shelved);
            energies = weighted.mul_add(weighted, energies);
            let own = weighted.split().0;
            next = own.mul_add(own.rotate_elements_left::<1>(), next);
            after = own.mul_add(own.rotate_elements_left::<2>(), after);
            stem = own.mul_add(own.to_array()[STEM], stem);
        }
        self.products = [next.to_array(), after.to_array(), stem.to_array()];
        (self.energy, other.energy) =
            (energies.split().0.to_array(), energies.split().1.to_array());
        let kept = zip(self.states.as_flattened_mut(), other.states.as_flattened_mut());
        for (state, (own, others)) in zip(states.as_flattened(), kept) {
            (*own, *others) = (flushed(state.split().0), flushed(state.split().1));
        }
    }
}
