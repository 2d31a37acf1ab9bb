//! The K-weighted energy of eight channels. BS.1770-5, Annex 1.

use std::iter::zip;
use std::ops::Range;

use bs775_core::dsp::{Biquad, k_weighting};
use fearless_simd::{f32x8, f32x16, prelude::*};

use crate::meter::block::{BLOCK, Frames, LANES, Lanes, flushed, load};
use crate::meter::products::STEM;

/// A biquad's poles as two integrators in a loop, which in `f32` stays true at 38 Hz and 768 kHz
/// where the direct forms do not. What enters the first integrator has both zeros at DC.
#[derive(Clone, Copy)]
struct Poles {
    /// Negative.
    damping: f32,
    tuning: f32,
}

impl Poles {
    fn new(Biquad { a1, a2, .. }: Biquad) -> Poles {
        Poles { damping: -(2.0 + a1) as f32, tuning: (1.0 + a1 + a2) as f32 }
    }

    #[inline(always)]
    fn high_pass<S: Simd, V: SimdFloat<S, Element = f32>>(
        self,
        [band, low]: &mut [V; 2],
        input: V,
    ) -> V {
        let high = band.mul_add(self.damping, input - *low);
        (*band, *low) = (*band + high, band.mul_add(self.tuning, *low));
        high
    }
}

#[derive(Clone, Copy)]
struct Filter {
    poles: [Poles; 2],
    /// The shelf's shares of its high-pass and its band-pass. That of its low-pass is 1.
    shelf: [f32; 2],
}

impl Filter {
    fn new(sample_rate: f64) -> Filter {
        let sections @ [Biquad { b0, b1, .. }, _] = k_weighting(sample_rate);
        Filter { poles: sections.map(Poles::new), shelf: [b0 as f32, (2.0 * b0 + b1) as f32] }
    }

    #[inline(always)]
    fn step<S: Simd, V: SimdFloat<S, Element = f32>>(
        self,
        [first, second]: &mut [[V; 2]; 2],
        input: V,
    ) -> V {
        let lower = first[0].mul_add(self.shelf[1], first[1]);
        let shelved = self.poles[0].high_pass(first, input).mul_add(self.shelf[0], lower);
        self.poles[1].high_pass(second, shelved)
    }
}

#[derive(Clone)]
pub(super) struct Weighting {
    filter: Filter,
    states: [[Lanes; 2]; 2],
    /// With a silent one at the end, for the neighbours of the last lanes.
    pub(super) frames: Frames<0, { BLOCK + 1 }>,
    /// The sum of squares since it was last zeroed.
    pub(super) energy: Lanes,
    /// The same for each lane times the next lane, the one after that, and the stem's.
    pub(super) products: [Lanes; 3],
}

impl Weighting {
    pub(super) fn new(sample_rate: f64) -> Weighting {
        Weighting {
            filter: Filter::new(sample_rate),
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
        let mut states = [[f32x8::splat(simd, 0.0); 2]; 2];
        for (state, kept) in zip(states.as_flattened_mut(), self.states.as_flattened()) {
            *state = load(simd, kept);
        }
        let mut energy = load(simd, &self.energy);
        for frame in &self.frames.0[span] {
            let weighted = self.filter.step(&mut states, load(simd, frame));
            energy = weighted.mul_add(weighted, energy);
        }
        self.energy = energy.to_array();
        for (state, kept) in zip(states.as_flattened(), self.states.as_flattened_mut()) {
            *kept = flushed(*state);
        }
    }

    /// As [`process`](Self::process), and sums the products. `other` takes its own span in the same
    /// loop, which costs little, since a filter mostly waits for its last result.
    #[inline(always)]
    pub(super) fn relate<S: Simd>(&mut self, simd: S, other: &mut Weighting, span: Range<usize>) {
        let mut states = [[f32x16::splat(simd, 0.0); 2]; 2];
        let kept = zip(self.states.as_flattened(), other.states.as_flattened());
        for (state, (own, others)) in zip(states.as_flattened_mut(), kept) {
            *state = load(simd, own).combine(load(simd, others));
        }
        let mut others_energy = load(simd, &other.energy);
        for (own, others) in zip(&mut self.frames.0[span.clone()], &other.frames.0[span.clone()]) {
            let both = load(simd, own).combine(load(simd, others));
            let (weighted, others) = self.filter.step(&mut states, both).split();
            weighted.store_array(own);
            others_energy = others.mul_add(others, others_energy);
        }
        other.energy = others_energy.to_array();
        self.add_products(simd, span);
        let kept = zip(self.states.as_flattened_mut(), other.states.as_flattened_mut());
        for (state, (own, others)) in zip(states.as_flattened(), kept) {
            (*own, *others) = (flushed(state.split().0), flushed(state.split().1));
        }
    }

    /// Of frames that have been weighted. Loads fetch the neighbouring lanes sooner than shuffles.
    #[inline(always)]
    fn add_products<S: Simd>(&mut self, simd: S, span: Range<usize>) {
        let [next, after, stem] = &self.products;
        let mut sums =
            [load(simd, &self.energy), load(simd, next), load(simd, after), load(simd, stem)];
        let lanes = &self.frames.0.as_flattened()[LANES * span.start..];
        for frame in lanes.array_windows::<{ LANES + 2 }>().step_by(LANES).take(span.len()) {
            let own = f32x8::from_slice(simd, &frame[..LANES]);
            for (shift, sum) in sums[..3].iter_mut().enumerate() {
                *sum = own.mul_add(f32x8::from_slice(simd, &frame[shift..][..LANES]), *sum);
            }
            sums[3] = own.mul_add(frame[STEM], sums[3]);
        }
        self.energy = sums[0].to_array();
        self.products = [sums[1].to_array(), sums[2].to_array(), sums[3].to_array()];
    }
}
