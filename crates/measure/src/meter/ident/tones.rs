//! Which of the idents' tones each input channel holds, twenty times a second.

use std::f64::consts::PI;
use std::ops::Range;

use fearless_simd::{f32x8, prelude::*};
use realfft::num_complex::Complex32;

use crate::meter::block::{BLOCK, Frames, Lanes, load};

/// In slices this long the tones do not leak into each other.
pub(super) const SLICES_A_SECOND: usize = 20;

const TONES: usize = 6;
/// The first stands for both 80 and 82.5 Hz.
pub(super) const TONES_HZ: [f64; TONES] = [81.25, 660.0, 880.0, 1000.0, 1320.0, 2000.0];

/// The share of a slice's power that makes it a tone.
const PURITY: f32 = 0.6;

/// One of [`TONES_HZ`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tone(u8);

impl Tone {
    pub(super) fn nearest(hz: f64) -> Tone {
        Tone(TONES_HZ.iter().filter(|&&tone| tone * 1.1 < hz).count() as u8)
    }

    /// The share of its amplitude that a sine at `hz` shows in the nearest tone.
    pub(super) fn share(hz: f64) -> f64 {
        let off = PI * (hz - TONES_HZ[usize::from(Tone::nearest(hz).0)]) / SLICES_A_SECOND as f64;
        if off == 0.0 { 1.0 } else { libm::sin(off) / off }
    }
}

/// One channel for one slice of time.
#[derive(Clone, Copy, Default)]
pub(super) struct Slice {
    pub(super) tone: Option<Tone>,
    pub(super) amplitude: Complex32,
}

/// The tones need no more than this rate, so frames are summed in groups down to it.
const LOWEST_RATE: f64 = 11_000.0;

/// Goertzel's recursion for each tone on eight channels, in Reinsch's form, which `f32` can carry
/// at 80 Hz.
#[derive(Clone)]
pub(super) struct ToneFinder {
    pub(super) frames: Frames,
    /// The frames in a group; a power of two, so that a block holds whole groups.
    pub(super) group: usize,
    /// What the sum of a group makes of a tone of 1.
    gains: [f32; TONES],
    /// 1 − e^(−jω); twice its real part drives the recursion.
    turns: [Complex32; TONES],
    sums: [Lanes; TONES],
    differences: [Lanes; TONES],
    energy: Lanes,
}

impl ToneFinder {
    pub(super) fn new(sample_rate: f64) -> ToneFinder {
        let group = 1 << ((sample_rate / LOWEST_RATE) as usize).clamp(1, BLOCK).ilog2();
        let half_angles = TONES_HZ.map(|hz| PI * hz / sample_rate);
        let gains =
            half_angles.map(|half| (libm::sin(half * group as f64) / libm::sin(half)) as f32);
        let turns = half_angles.map(|half| {
            let (sin, cos) = libm::sincos(half * group as f64);
            Complex32::new((2.0 * sin * sin) as f32, (2.0 * sin * cos) as f32)
        });
        let zeros = [[0.0; _]; TONES];
        let (frames, energy) = (Frames::SILENCE, [0.0; _]);
        ToneFinder { frames, group, gains, turns, sums: zeros, differences: zeros, energy }
    }

    /// Takes a span of `frames` that holds whole groups.
    #[inline(always)]
    pub(super) fn process<S: Simd>(&mut self, simd: S, span: Range<usize>) {
        let [mut sums, mut differences, mut pulls] = [[f32x8::splat(simd, 0.0); TONES]; 3];
        for tone in 0..TONES {
            sums[tone] = load(simd, &self.sums[tone]);
            differences[tone] = load(simd, &self.differences[tone]);
            pulls[tone] = f32x8::splat(simd, -2.0 * self.turns[tone].re);
        }
        let mut energy = load(simd, &self.energy);
        for group in self.frames.0[span].chunks_exact(self.group) {
            let mut input = load(simd, &group[0]);
            for frame in &group[1..] {
                input += load(simd, frame);
            }
            energy = input.mul_add(input, energy);
            for tone in 0..TONES {
                differences[tone] = sums[tone].mul_add(pulls[tone], differences[tone] + input);
                sums[tone] += differences[tone];
            }
        }
        self.energy = energy.to_array();
        for tone in 0..TONES {
            self.sums[tone] = sums[tone].to_array();
            self.differences[tone] = differences[tone].to_array();
        }
    }

    /// What one channel held in the `groups` since the last restart. A tone under `floor` is none.
    pub(super) fn slice(&self, lane: usize, groups: usize, floor: f32) -> Slice {
        let scale = 2.0 / groups as f32;
        let least = PURITY * scale * self.energy[lane];
        let found = (0..TONES).find_map(|tone| {
            let difference = self.differences[tone][lane];
            let before = self.sums[tone][lane] - difference;
            let summed = (difference + self.turns[tone] * before) * scale;
            let amplitude = summed / self.gains[tone];
            let slice = Slice { tone: Some(Tone(tone as u8)), amplitude };
            (summed.norm_sqr() > least && amplitude.norm_sqr() > floor * floor).then_some(slice)
        });
        found.unwrap_or_default()
    }

    pub(super) fn restart(&mut self) {
        (self.sums, self.differences) = ([[0.0; _]; TONES], [[0.0; _]; TONES]);
        self.energy = [0.0; _];
    }
}
