//! The convolver's transform, written out so that every CPU gives the same bits.
//!
//! Real sequences of 128 that wrap round with a change of sign multiply like complex sequences of
//! 64, with the first half as the real parts and the second as the imaginary ones (Crandall and
//! Fagin's right-angle convolution). So one FFT of 8 by 8 does, with no bins to unpack.

use std::f32::consts::FRAC_1_SQRT_2;
use std::f64::consts::TAU;

use fearless_simd::{f32x8, prelude::*};

pub(super) const BLOCK: usize = 64;

pub(super) type Block = [f32; BLOCK];

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Spectrum {
    pub(super) re: Block,
    pub(super) im: Block,
}

impl Spectrum {
    pub(super) const ZERO: Spectrum = Spectrum { re: [0.0; BLOCK], im: [0.0; BLOCK] };

    /// Points on the unit circle.
    fn of_turns(turns: impl Fn(usize) -> f64) -> Spectrum {
        Spectrum {
            re: std::array::from_fn(|index| libm::cos(TAU * turns(index)) as f32),
            im: std::array::from_fn(|index| libm::sin(TAU * turns(index)) as f32),
        }
    }

    /// The real and the imaginary parts of as many bins as a register holds.
    #[inline(always)]
    pub(super) fn vector<S: Simd>(&self, simd: S, part: usize) -> (S::f32s, S::f32s) {
        let bins = part * S::f32s::LEN..(part + 1) * S::f32s::LEN;
        (
            S::f32s::from_slice(simd, &self.re[bins.clone()]),
            S::f32s::from_slice(simd, &self.im[bins]),
        )
    }

    #[inline(always)]
    fn row<S: Simd>(&self, simd: S, row: usize) -> Lanes<S> {
        Lanes(load(simd, &self.re, row), load(simd, &self.im, row))
    }

    #[inline(always)]
    fn set_row<S: Simd>(&mut self, row: usize, lanes: Lanes<S>) {
        lanes.0.store_array(&mut self.re.as_chunks_mut().0[row]);
        lanes.1.store_array(&mut self.im.as_chunks_mut().0[row]);
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, block: &Block, row: usize) -> f32x8<S> {
    f32x8::load_array_ref(simd, &block.as_chunks().0[row])
}

/// Eight complex numbers: their real parts, and their imaginary ones.
#[derive(Clone, Copy)]
struct Lanes<S: Simd>(f32x8<S>, f32x8<S>);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Lanes(self.0 * other.0 - self.1 * other.1, self.0 * other.1 + self.1 * other.0)
    }

    /// `self` plus and minus `other`.
    #[inline(always)]
    fn butterfly(self, other: Self) -> (Self, Self) {
        (Lanes(self.0 + other.0, self.1 + other.1), Lanes(self.0 - other.0, self.1 - other.1))
    }

    /// `self` plus and minus `other` turned back by a right angle.
    #[inline(always)]
    fn turned_butterfly(self, other: Self) -> (Self, Self) {
        (Lanes(self.0 + other.1, self.1 - other.0), Lanes(self.0 - other.1, self.1 + other.0))
    }

    /// Turned back by half a right angle.
    #[inline(always)]
    fn half_turned(self) -> Self {
        Lanes((self.0 + self.1) * FRAC_1_SQRT_2, (self.1 - self.0) * FRAC_1_SQRT_2)
    }
}

pub(super) struct BlockTransform {
    weights: Spectrum,
    twiddles: Spectrum,
}

impl BlockTransform {
    pub(super) fn new() -> BlockTransform {
        BlockTransform {
            weights: Spectrum::of_turns(|index| index as f64 / (4 * BLOCK) as f64),
            twiddles: Spectrum::of_turns(|index| {
                -((index / 8 * (index % 8)) as f64) / BLOCK as f64
            }),
        }
    }

    /// The spectrum of two blocks, one after the other.
    #[inline(always)]
    pub(super) fn forward<S: Simd>(&self, simd: S, halves: [&Block; 2], spectrum: &mut Spectrum) {
        let mut rows = [self.weights.row(simd, 0); 8];
        for (index, row) in rows.iter_mut().enumerate() {
            let samples = Lanes(load(simd, halves[0], index), load(simd, halves[1], index));
            *row = samples.times(self.weights.row(simd, index));
        }
        for (index, row) in self.fft(simd, rows).into_iter().enumerate() {
            spectrum.set_row(index, row);
        }
    }

    /// The second of the two blocks that have this spectrum, times [`BLOCK`].
    #[inline(always)]
    pub(super) fn second_half<S: Simd>(&self, simd: S, spectrum: &Spectrum, samples: &mut Block) {
        // With its parts swapped going in and coming out, the FFT is its own inverse.
        let mut rows = [self.weights.row(simd, 0); 8];
        for (index, row) in rows.iter_mut().enumerate() {
            *row = Lanes(load(simd, &spectrum.im, index), load(simd, &spectrum.re, index));
        }
        for (index, Lanes(im, re)) in self.fft(simd, rows).into_iter().enumerate() {
            let weight = self.weights.row(simd, index);
            (im * weight.0 - re * weight.1).store_array(&mut samples.as_chunks_mut().0[index]);
        }
    }

    #[inline(always)]
    fn fft<S: Simd>(&self, simd: S, rows: [Lanes<S>; 8]) -> [Lanes<S>; 8] {
        let mut rows = down_columns(rows);
        for (index, row) in rows.iter_mut().enumerate().skip(1) {
            *row = row.times(self.twiddles.row(simd, index));
        }
        down_columns(shuffle(shuffle(shuffle(rows))))
    }
}

/// An FFT of eight in each lane.
#[inline(always)]
fn down_columns<S: Simd>(x: [Lanes<S>; 8]) -> [Lanes<S>; 8] {
    let [even, odd] = [fft4([x[0], x[2], x[4], x[6]]), fft4([x[1], x[3], x[5], x[7]])];
    let (y0, y4) = even[0].butterfly(odd[0]);
    let (y1, y5) = even[1].butterfly(odd[1].half_turned());
    let (y2, y6) = even[2].turned_butterfly(odd[2]);
    let (y3, y7) = even[3].turned_butterfly(odd[3].half_turned());
    [y0, y1, y2, y3, y4, y5, y6, y7]
}

#[inline(always)]
fn fft4<S: Simd>([a, b, c, d]: [Lanes<S>; 4]) -> [Lanes<S>; 4] {
    let (even, odd) = (a.butterfly(c), b.butterfly(d));
    let ((y0, y2), (y1, y3)) = (even.0.butterfly(odd.0), even.1.turned_butterfly(odd.1));
    [y0, y1, y2, y3]
}

/// Three of these turn the rows into columns.
#[inline(always)]
fn shuffle<S: Simd>(rows: [Lanes<S>; 8]) -> [Lanes<S>; 8] {
    let mut shuffled = rows;
    for index in 0..4 {
        let (upper, lower) = (rows[index], rows[index + 4]);
        let (re, im) = (upper.0.interleave(lower.0), upper.1.interleave(lower.1));
        (shuffled[2 * index], shuffled[2 * index + 1]) = (Lanes(re.0, im.0), Lanes(re.1, im.1));
    }
    shuffled
}
