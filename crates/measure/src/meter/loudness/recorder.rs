//! Gathers the loudness meter's steps into the tenths of a second that the timeline keeps.

use std::array::from_fn;
use std::iter::zip;
use std::mem::take;
use std::ops::Range;

use bs775_core::engine::Plan;
use bs775_core::layout::MAX_CHANNELS;
use fearless_simd::prelude::*;

use super::sliding::Integration;
use super::weighting::Weighting;
use crate::meter::block::{LANES, Track};
use crate::meter::input_block::InputBlock;
use crate::meter::interval::Interval;
use crate::meter::parts::Parts;
use crate::meter::products::{FoldProducts, PAIRS, STEM};
use crate::meter::readings::Mix;

const STEPS: i64 = Interval::STEPS as i64;

#[derive(Clone)]
pub(in crate::meter) struct Recorder {
    parts: Parts,
    /// The lanes hold the parts.
    related: Weighting,
    programme: [Weighting; MAX_CHANNELS / LANES],
    /// Empty where the programme is one of the mixes, which is then `programme_mix`.
    programme_weights: Vec<f64>,
    pub(in crate::meter) programme_mix: Option<Mix>,
    /// The number of the step that is being gathered.
    step: i64,
    first_step: i64,
    interval: Interval,
    power: [f64; 4],
    products: FoldProducts,
    /// The last whole tenth waits here, because a file's last peaks may still belong to it.
    waiting: Option<(i64, Interval)>,
    ended: Vec<(i64, Interval)>,
}

impl Recorder {
    pub(super) fn new(sample_rate: f64, step: i64) -> Recorder {
        let weighting = Weighting::new(sample_rate);
        Recorder {
            parts: Parts::default(),
            programme: from_fn(|_| weighting.clone()),
            related: weighting,
            programme_weights: Vec::new(),
            programme_mix: None,
            step,
            first_step: step,
            interval: Interval::default(),
            power: [0.0; 4],
            products: FoldProducts::default(),
            waiting: None,
            ended: Vec::new(),
        }
    }

    pub(in crate::meter) fn follow(&mut self, plan: &Plan) {
        self.parts = Parts::new(plan);
        self.programme_mix = Mix::of_programme(plan);
        let speakers = plan.programme.speakers().iter().filter(|_| self.programme_mix.is_none());
        self.programme_weights = speakers.map(|&it| plan.programme.loudness_weight(it)).collect();
    }

    pub(in crate::meter) fn parts(&self) -> &Parts {
        &self.parts
    }

    pub(in crate::meter) fn take(&mut self) -> impl Iterator<Item = (i64, Interval)> + '_ {
        self.ended.drain(..)
    }

    fn programme_banks(&self) -> usize {
        self.programme_weights.len().div_ceil(LANES)
    }

    #[inline(always)]
    pub(super) fn push<S: Simd>(&mut self, simd: S, block: &InputBlock) {
        let track = |lane: usize| block.parts.get(lane).unwrap_or(&Track::SILENCE);
        self.related.frames.push(simd, from_fn(track));
        let (tracks, lanes) = (block.lanes.as_flattened(), block.programme_lanes());
        for bank in 0..self.programme_banks() {
            let track =
                |lane| lanes.get(bank * LANES + lane).map_or(&Track::SILENCE, |&it| &tracks[it]);
            self.programme[bank].frames.push(simd, from_fn(track));
        }
    }

    /// Takes the span for `mixes` too.
    #[inline(always)]
    pub(super) fn process<S: Simd>(&mut self, simd: S, mixes: &mut Weighting, span: Range<usize>) {
        self.related.relate(simd, mixes, span.clone());
        for bank in 0..self.programme_banks() {
            self.programme[bank].process(simd, span.clone());
        }
    }

    pub(super) fn add_true_peaks(&mut self, peaks: [f32; 4]) {
        let highest = |peaks: [f32; 4]| peaks.into_iter().fold(0.0, f32::max);
        if highest(peaks) > highest(self.interval.peak) {
            self.interval.peak_step = self.step.rem_euclid(STEPS) as u8;
        }
        self.interval.peak = from_fn(|signal| self.interval.peak[signal].max(peaks[signal]));
    }

    /// Takes the mixes' mean powers in a step of `frames`, and in the windows that end with it.
    pub(super) fn end_step(&mut self, frames: usize, mixes: [f64; 3], windows: [[f64; 3]; 2]) {
        self.ended.extend(self.waiting.take());
        let energies = self.programme.each_mut().map(|bank| take(&mut bank.energy));
        let weighted = zip(energies.as_flattened(), &self.programme_weights);
        let own = weighted.map(|(&energy, weight)| f64::from(energy) * weight / frames as f64);
        let programme = self.programme_mix.map_or_else(|| own.sum(), |mix| mixes[mix as usize]);
        for (sum, power) in zip(&mut self.power, mixes.into_iter().chain([programme])) {
            *sum += power / STEPS as f64;
        }
        let (energy, products) = (take(&mut self.related.energy), take(&mut self.related.products));
        let weight = 1.0 / (frames * Interval::STEPS) as f32;
        let crosses = PAIRS.map(|(first, second)| match second {
            STEM => products[2][first],
            _ => products[second - first - 1][first],
        });
        self.products.add(&FoldProducts { powers: from_fn(|part| energy[part]), crosses }, weight);
        for ((highest, powers), window) in
            zip(zip(&mut self.interval.highest, windows), Integration::ALL)
        {
            // One that reaches back further holds what was played before, wherever that was.
            if self.step - self.first_step + 1 >= STEPS * window.tenths() as i64 {
                *highest = from_fn(|mix| highest[mix].max(powers[mix] as f32));
            }
        }
        self.interval.steps |= 1 << self.step.rem_euclid(STEPS);
        if self.step.rem_euclid(STEPS) == STEPS - 1 {
            self.waiting = Some(self.take_interval());
        }
        self.step += 1;
    }

    pub(super) fn finish(&mut self) {
        let (index, last) = self.take_interval();
        match self.waiting.take() {
            Some((index, interval)) => {
                let peak = from_fn(|signal| interval.peak[signal].max(last.peak[signal]));
                self.ended.push((index, Interval { peak, ..interval }));
            }
            None => self.ended.extend((!last.is_empty()).then_some((index, last))),
        }
    }

    fn take_interval(&mut self) -> (i64, Interval) {
        let power = take(&mut self.power).map(|power| power as f32);
        let products = take(&mut self.products).pack();
        (self.step.div_euclid(STEPS), Interval { power, products, ..take(&mut self.interval) })
    }
}
