//! Second-order sections in series, for one channel.

use std::array::from_fn;
use std::iter::zip;

use fearless_simd::{Level, dispatch, f64x2, prelude::*};
use fearless_simd_macros::simd;
use realfft::num_complex::Complex64;

use super::{Biquad, flush};

/// The frames by which the later half of the sections follows the earlier half.
const LAG: usize = 8;

/// The number of sections is even.
#[derive(Clone, Copy, Debug)]
pub struct Cascade<const SECTIONS: usize> {
    sections: [Biquad; SECTIONS],
    states: [[f64; 2]; SECTIONS],
}

impl<const SECTIONS: usize> Cascade<SECTIONS> {
    pub fn new(sections: [Biquad; SECTIONS]) -> Self {
        const { assert!(SECTIONS.is_multiple_of(2)) };
        Cascade { sections, states: [[0.0; 2]; SECTIONS] }
    }

    /// Takes other coefficients and keeps its state, so they should be close to the last.
    pub fn retune(&mut self, sections: [Biquad; SECTIONS]) {
        self.sections = sections;
    }

    pub fn process(&mut self, samples: &mut [f64]) {
        let (half, lag) = (SECTIONS / 2, LAG.min(samples.len()));
        self.process_part(0..half, &mut samples[..lag]);
        if samples.len() > LAG {
            dispatch!(Level::new(), simd => process_halves(simd, self, samples));
        }
        let end = samples.len() - lag;
        self.process_part(half..SECTIONS, &mut samples[end..]);
    }

    #[inline(always)]
    fn process_part(&mut self, part: std::ops::Range<usize>, samples: &mut [f64]) {
        for sample in samples {
            for (section, state) in
                zip(&self.sections[part.clone()], &mut self.states[part.clone()])
            {
                *sample = section.step(state, *sample);
            }
        }
    }

    pub fn response(&self, sample_rate: f64, hz: f64) -> Complex64 {
        self.sections.iter().map(|section| section.response(sample_rate, hz)).product()
    }

    pub fn flush(&mut self) {
        flush(self.states.as_flattened_mut());
    }

    pub fn clear(&mut self) {
        self.states = [[0.0; 2]; SECTIONS];
    }
}

/// Each half of the sections has a SIMD lane. The first [`LAG`] samples have been through the
/// earlier half already, and the last are left without the later one.
#[simd]
fn process_halves<S: Simd, const SECTIONS: usize>(
    simd: S,
    cascade: &mut Cascade<SECTIONS>,
    samples: &mut [f64],
) {
    let half = SECTIONS / 2;
    let both = |one: f64, other: f64| f64x2::load_array(simd, [one, other]);
    let sections: [Biquad<f64x2<S>>; SECTIONS] = from_fn(|index| {
        let [one, other] = [index, (index + half) % SECTIONS].map(|at| cascade.sections[at]);
        let (b0, b1, b2) = (both(one.b0, other.b0), both(one.b1, other.b1), both(one.b2, other.b2));
        Biquad { b0, b1, b2, a1: both(one.a1, other.a1), a2: both(one.a2, other.a2) }
    });
    let mut states: [[f64x2<S>; 2]; SECTIONS] = from_fn(|index| {
        let [one, other] = [index, (index + half) % SECTIONS].map(|at| cascade.states[at]);
        [both(one[0], other[0]), both(one[1], other[1])]
    });
    for frame in LAG..samples.len() {
        let mut values = both(samples[frame], samples[frame - LAG]);
        for index in 0..half {
            values = sections[index].step(&mut states[index], values);
        }
        [samples[frame], samples[frame - LAG]] = values.to_array();
    }
    for (index, [first, second]) in states.into_iter().enumerate().take(half) {
        cascade.states[index] = [first[0], second[0]];
        cascade.states[index + half] = [first[1], second[1]];
    }
}
