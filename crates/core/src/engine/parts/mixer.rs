//! Applies a matrix, with a ramp of its own for every gain.

use arrayvec::ArrayVec;
use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use fearless_simd_macros::simd;

use crate::dsp::{Ramp, Row, SILENCE};
use crate::engine::bus::Bus;
use crate::engine::stage::{Context, Stateful};
use crate::layout::{Layout, Speaker, SpeakerSet};
use crate::matrix::Term;

/// The frames in a step of the inner loop.
const RUN: usize = 32;

/// Unity for the speakers that `layout` lacks. They are silent, except while an earlier stage
/// fades them in or out; a second fade on top of that one would leave a dip.
pub(in crate::engine) fn passing_all_but(layout: Layout) -> impl Iterator<Item = Term> + Clone {
    SpeakerSet::ALL.minus(layout.set()).iter().map(|speaker| Term::direct(speaker, speaker, 1.0))
}

pub(in crate::engine) struct Mixer {
    simd: Level,
    gains: Box<[[Ramp; Speaker::COUNT]; Speaker::COUNT]>,
    /// For each output, the inputs whose gain is not yet known to rest at zero.
    inputs: [SpeakerSet; Speaker::COUNT],
    outputs: SpeakerSet,
    is_settled: bool,
    /// Once settled, the inputs that go to themselves at unity and nowhere else.
    passed: SpeakerSet,
    ramped: Box<Row>,
}

impl Mixer {
    pub(in crate::engine) fn new(context: Context) -> Mixer {
        Mixer {
            simd: context.simd,
            gains: Box::new(
                [[Ramp::new(context.sample_rate, 0.0); Speaker::COUNT]; Speaker::COUNT],
            ),
            inputs: [SpeakerSet::EMPTY; Speaker::COUNT],
            outputs: SpeakerSet::EMPTY,
            is_settled: true,
            passed: SpeakerSet::EMPTY,
            ramped: Box::new(SILENCE),
        }
    }

    /// Ramps to these terms, each pair of speakers given once, and every other gain to zero.
    pub(in crate::engine) fn set_target(&mut self, terms: impl IntoIterator<Item = Term>) {
        let mut dropped = self.inputs;
        for Term { to, from, gain, .. } in terms {
            self.set_gain_target(to, from, gain);
            dropped[to as usize].remove(from);
            self.inputs[to as usize].insert(from);
            self.outputs.insert(to);
        }
        for to in self.outputs.iter() {
            dropped[to as usize].iter().for_each(|from| self.set_gain_target(to, from, 0.0));
        }
    }

    fn set_gain_target(&mut self, to: Speaker, from: Speaker, gain: f64) {
        let ramp = &mut self.gains[to as usize][from as usize];
        ramp.set_target(gain);
        self.is_settled &= !ramp.is_moving();
    }

    #[inline]
    pub(in crate::engine) fn is_silent(&self) -> bool {
        self.outputs.is_empty()
    }

    /// Whether mixing `input` would only copy it.
    #[inline]
    pub(in crate::engine) fn passes(&self, input: &Bus) -> bool {
        self.is_settled && input.live.minus(self.passed).is_empty()
    }

    /// Replaces `output` by the mix of `input`.
    #[inline]
    pub(in crate::engine) fn write(&mut self, input: &Bus, output: &mut Bus) {
        output.start(input.frames);
        self.add(input, output);
    }

    /// Adds the mix of `input` to `output`.
    #[inline]
    pub(in crate::engine) fn add(&mut self, input: &Bus, output: &mut Bus) {
        if !self.is_silent() {
            dispatch!(self.simd, simd => mix(simd, self, input, output));
        }
    }
}

/// Steady terms are summed up to three in a pass, in the same order as one by one.
#[simd]
fn mix<S: Simd>(simd: S, mixer: &mut Mixer, input: &Bus, output: &mut Bus) {
    for to in mixer.outputs.iter() {
        let mut steady = ArrayVec::<(f64, &Row), 3>::new();
        for from in mixer.inputs[to as usize].iter() {
            let ramp = &mut mixer.gains[to as usize][from as usize];
            if !input.live.contains(from) {
                ramp.skip(input.frames);
                continue;
            }
            if steady.is_full() || ramp.is_moving() {
                add_terms(simd, &steady, output, to);
                steady.clear();
            }
            if ramp.is_moving() {
                *mixer.ramped = input.rows[from as usize];
                ramp.apply(&mut mixer.ramped[..input.frames]);
                add_terms(simd, &[(1.0, &mixer.ramped)], output, to);
            } else {
                steady.push((ramp.target(), &input.rows[from as usize]));
            }
        }
        add_terms(simd, &steady, output, to);
    }
}

#[inline(always)]
fn add_terms<S: Simd>(simd: S, terms: &[(f64, &Row)], output: &mut Bus, to: Speaker) {
    match *terms {
        [first] => add_to_row(simd, [first], output, to),
        [first, second] => add_to_row(simd, [first, second], output, to),
        [first, second, third] => add_to_row(simd, [first, second, third], output, to),
        _ => {}
    }
}

#[inline(always)]
fn add_to_row<S: Simd, const TERMS: usize>(
    simd: S,
    terms: [(f64, &Row); TERMS],
    output: &mut Bus,
    to: Speaker,
) {
    let (row, frames) = (&mut output.rows[to as usize], output.frames);
    if output.live.contains(to) {
        sum::<S, TERMS, true>(simd, terms, row, frames);
    } else {
        sum::<S, TERMS, false>(simd, terms, row, frames);
    }
    output.live.insert(to);
}

/// Works on whole runs; past the frames in use a row holds nothing of value.
#[inline(always)]
fn sum<S: Simd, const TERMS: usize, const ADDS: bool>(
    simd: S,
    terms: [(f64, &Row); TERMS],
    row: &mut Row,
    frames: usize,
) {
    for (run, places) in
        row.as_chunks_mut::<RUN>().0.iter_mut().enumerate().take(frames.div_ceil(RUN))
    {
        for (vector, place) in places.as_chunks_mut().0.iter_mut().enumerate() {
            // Starting from −0 lets unity pass every bit; starting from 0 would lose a −0.
            let mut sum =
                if ADDS { f64x8::load_array_ref(simd, place) } else { f64x8::splat(simd, -0.0) };
            for (gain, samples) in &terms {
                let samples = &samples.as_chunks::<RUN>().0[run].as_chunks().0[vector];
                sum += f64x8::load_array_ref(simd, samples) * *gain;
            }
            sum.store_array(place);
        }
    }
}

impl Stateful for Mixer {
    fn restart(&mut self) {
        for to in self.outputs.iter() {
            self.inputs[to as usize]
                .iter()
                .for_each(|from| self.gains[to as usize][from as usize].finish());
        }
        self.tick();
    }

    /// Drops the terms that have faded out.
    fn tick(&mut self) {
        if self.is_settled {
            return;
        }
        self.is_settled = true;
        let (mut unity, mut mixed) = (SpeakerSet::EMPTY, SpeakerSet::EMPTY);
        for to in self.outputs.iter() {
            for from in self.inputs[to as usize].iter() {
                let ramp = &self.gains[to as usize][from as usize];
                self.is_settled &= !ramp.is_moving();
                if ramp.rests_at(0.0) {
                    self.inputs[to as usize].remove(from);
                } else if to == from && ramp.rests_at(1.0) {
                    unity.insert(from);
                } else {
                    mixed.insert(from);
                }
            }
            if self.inputs[to as usize].is_empty() {
                self.outputs.remove(to);
            }
        }
        self.passed = unity.minus(mixed);
    }
}
