//! Every level instrument, on eight channels at once.

mod ballistics;
mod design;
mod fold_peak;
mod oversample;
mod true_peak;

use std::iter::zip;

use ballistics::{Ballistics, detect};
pub(super) use design::Design;
use fearless_simd::{f32x8, f32x16, prelude::*};
use fearless_simd_macros::simd;
pub(super) use fold_peak::FoldPeak;
use oversample::{EARLIER_MIDPOINTS, HISTORY};
pub use true_peak::{PlacedPeak, TruePeakWatch};

use super::block::{BLOCK, Frames, LANES, Lanes, Track, flushed, load};
use super::readings::{Levels, Needle};

/// What one block holds.
struct Found<S: Simd> {
    /// Of the detectors at its end, and the highest of type I and of type II within it.
    levels: [f32x8<S>; 3],
    highest: [f32x8<S>; 2],
    sample_peak: f32x8<S>,
    /// The highest point between samples, and the sum of all the rectified points.
    between: f32x8<S>,
    sum: f32x8<S>,
}

/// The needles of eight channels.
#[derive(Clone)]
pub(super) struct Bank {
    frames: Frames<HISTORY, { HISTORY + BLOCK }>,
    midpoints: Frames<EARLIER_MIDPOINTS, { EARLIER_MIDPOINTS + BLOCK }>,
    detectors: [Lanes; 3],
    vu_speed: Lanes,
    now: [Lanes; Needle::COUNT],
    highest: [Lanes; Needle::COUNT],
    /// The highest before that, for the editor and for the timeline, which each clear their own.
    shown: [Lanes; Needle::COUNT],
    recorded: [Lanes; Needle::COUNT],
    /// Of the last block alone.
    pub(super) sample_peak: Lanes,
    pub(super) true_peak: Lanes,
}

impl Bank {
    pub(super) const AT_REST: Bank = Bank {
        frames: Frames::SILENCE,
        midpoints: Frames::SILENCE,
        detectors: [[0.0; _]; _],
        vu_speed: [0.0; _],
        now: [[0.0; _]; _],
        highest: [[0.0; _]; _],
        shown: [[0.0; _]; _],
        recorded: [[0.0; _]; _],
        sample_peak: [0.0; _],
        true_peak: [0.0; _],
    };

    pub(super) fn levels(&self, lane: usize, overloaded: bool) -> Levels {
        let of_lane = |needles: &[Lanes; Needle::COUNT]| std::array::from_fn(|n| needles[n][lane]);
        Levels {
            now: of_lane(&self.now),
            highest: of_lane(&higher(&self.highest, &self.shown)),
            overloaded,
        }
    }

    fn set_highest_aside(&mut self) {
        let highest = std::mem::take(&mut self.highest);
        (self.shown, self.recorded) =
            (higher(&self.shown, &highest), higher(&self.recorded, &highest));
    }

    pub(super) fn clear_highest(&mut self) {
        self.set_highest_aside();
        self.shown = Default::default();
    }

    /// The highest of each needle since the last call.
    pub(super) fn take_recorded(&mut self) -> [Lanes; Needle::COUNT] {
        self.set_highest_aside();
        std::mem::take(&mut self.recorded)
    }

    /// Forgets the signal so far. With `keeps_needles` they fall from where they are.
    pub(super) fn start_anew(&mut self, keeps_needles: bool) {
        self.take_recorded();
        *self = match keeps_needles {
            true => Bank { frames: Frames::SILENCE, midpoints: Frames::SILENCE, ..self.clone() },
            false => Bank { shown: self.shown, ..Bank::AT_REST },
        };
    }

    /// As [`process`](Self::process), for a block that begins or ends at a cut. Its ringing is no
    /// true peak of the programme.
    pub(super) fn process_cut<S: Simd>(
        &mut self,
        simd: S,
        design: &Design,
        tracks: &[Track; LANES],
    ) {
        let needle = Needle::TruePeak as usize;
        let (now, highest) = (self.now[needle], self.highest[needle]);
        self.process(simd, design, tracks);
        self.true_peak = self.sample_peak;
        let fallen = |lane: usize| now[lane] * design.ballistics.peak_keeps;
        self.now[needle] = std::array::from_fn(|lane| fallen(lane).max(self.sample_peak[lane]));
        [self.highest[needle]] = higher(&[highest], &[self.sample_peak]);
    }

    /// Goes on in one lane from where a lane of `other` is.
    pub(super) fn copy_lane(&mut self, lane: usize, mut other: Bank, other_lane: usize) {
        let histories = self.frames.0.iter_mut().chain(&mut self.midpoints.0);
        let others = other.frames.0.iter().chain(&other.midpoints.0);
        zip(histories, others).for_each(|(own, other)| own[lane] = other[other_lane]);
        zip(self.needles(), other.needles()).for_each(|(own, other)| own[lane] = other[other_lane]);
    }

    /// Puts one channel's needles at rest.
    pub(super) fn clear_lane(&mut self, lane: usize) {
        self.needles().for_each(|lanes| lanes[lane] = 0.0);
    }

    fn needles(&mut self) -> impl Iterator<Item = &mut Lanes> {
        let needles = self.detectors.iter_mut().chain(&mut self.now).chain(&mut self.highest);
        let needles = needles.chain(&mut self.shown).chain(&mut self.recorded);
        needles.chain([&mut self.vu_speed, &mut self.sample_peak, &mut self.true_peak])
    }

    #[simd]
    pub(super) fn process<S: Simd>(&mut self, simd: S, design: &Design, tracks: &[Track; LANES]) {
        let is_silent = self.true_peak == [0.0; _]
            && tracks.iter().all(Track::is_silent)
            && self.frames.0[BLOCK..] == [[0.0; LANES]; HISTORY];
        let found = match is_silent {
            true => self.fall(simd, &design.ballistics),
            false => self.detect(simd, design, tracks),
        };
        self.move_needles(simd, &design.ballistics, found);
    }

    /// A stopped host sends silence for hours, and that should cost little.
    #[inline(always)]
    fn fall<S: Simd>(&self, simd: S, ballistics: &Ballistics) -> Found<S> {
        let zero = f32x8::splat(simd, 0.0);
        let mut levels = [zero; 3];
        for (at, level) in levels.iter_mut().enumerate() {
            *level = load(simd, &self.detectors[at]) * ballistics.detectors[at].keeps;
        }
        Found { levels, highest: [zero; 2], sample_peak: zero, between: zero, sum: zero }
    }

    #[inline(always)]
    fn detect<S: Simd>(&mut self, simd: S, design: &Design, tracks: &[Track; LANES]) -> Found<S> {
        let Design { oversampler, ballistics } = design;
        self.frames.push(simd, tracks.each_ref());
        let (samples, midpoints) =
            (self.frames.0.as_flattened(), self.midpoints.0.as_flattened_mut());
        oversampler.find_midpoints::<S, LANES>(simd, samples, midpoints);
        let [type_1, quick, slow] = ballistics.detectors;
        // Two of the detectors share a vector.
        let both = |low: f32, high: f32| f32x8::splat(simd, low).combine(f32x8::splat(simd, high));
        let pair_rates = [both(quick.charge, type_1.charge), both(quick.leak, type_1.leak)];
        let slow_rates = [f32x8::splat(simd, slow.charge), f32x8::splat(simd, slow.leak)];
        let [kept_1, kept_quick, kept_slow] = &self.detectors;
        let mut pair = load(simd, kept_quick).combine(load(simd, kept_1));
        let (mut level_slow, mut highest_2) = (load(simd, kept_slow), f32x8::splat(simd, 0.0));
        let [mut highest, mut sample_peak, mut between, mut sum] = [f32x16::splat(simd, 0.0); 4];
        for frames in 0..BLOCK / 2 {
            let [a, b, c, d] = oversampler.rectified::<S, LANES>(simd, samples, midpoints, frames);
            sample_peak = sample_peak.max(a);
            between = between.max(b.max(c).max(d));
            sum += (a + b) + (c + d);
            let (a, b, c, d) = (a.split(), b.split(), c.split(), d.split());
            for points @ [a, b, c, d] in [[a.0, b.0, c.0, d.0], [a.1, b.1, c.1, d.1]] {
                let twice = [a.combine(a), b.combine(b), c.combine(c), d.combine(d)];
                pair = detect(pair, twice, pair_rates);
                level_slow = detect(level_slow, points, slow_rates);
                highest = highest.max(pair);
                highest_2 = highest_2.max(pair.split().0 + level_slow);
            }
        }
        let ((level_quick, level_1), highest_1) = (pair.split(), highest.split().1);
        let (sample_peak, between, sum) = (sample_peak.split(), between.split(), sum.split());
        Found {
            levels: [level_1, level_quick, level_slow],
            highest: [highest_1, highest_2],
            sample_peak: sample_peak.0.max(sample_peak.1),
            between: between.0.max(between.1),
            sum: sum.0 + sum.1,
        }
    }

    #[inline(always)]
    fn move_needles<S: Simd>(&mut self, simd: S, ballistics: &Ballistics, found: Found<S>) {
        let Found { levels, highest: [highest_1, highest_2], sample_peak, between, sum } = found;
        let ([level_1, level_quick, level_slow], [type_1, quick, slow]) =
            (levels, ballistics.detectors);
        self.detectors = [flushed(level_1), flushed(level_quick), flushed(level_slow)];

        self.show(Needle::Ppm1, level_1 * type_1.gain);
        self.hold(Needle::Ppm1, highest_1 * type_1.gain);

        let gain_2 = quick.gain * slow.gain / (quick.gain + slow.gain);
        let type_2a = (level_quick + level_slow) * gain_2;
        let type_2b = ballistics.type_2b(self.needle(simd, Needle::Ppm2b), type_2a);
        for (needle, reading) in [(Needle::Ppm2a, type_2a), (Needle::Ppm2b, type_2b)] {
            self.show(needle, reading);
            self.hold(needle, highest_2 * gain_2);
        }
        let slow_mode = ballistics.slow(self.needle(simd, Needle::Ppm2bSlow), type_2b);
        self.show(Needle::Ppm2bSlow, slow_mode);

        let true_peak = between.max(sample_peak);
        (self.sample_peak, self.true_peak) = (sample_peak.to_array(), true_peak.to_array());
        for (needle, peak) in [(Needle::SamplePeak, sample_peak), (Needle::TruePeak, true_peak)] {
            self.show(needle, peak.max(self.needle(simd, needle) * ballistics.peak_keeps));
        }
        self.move_vu(simd, ballistics, sum * (0.25 / BLOCK as f32));
    }

    #[inline(always)]
    fn move_vu<S: Simd>(&mut self, simd: S, ballistics: &Ballistics, mean: f32x8<S>) {
        let (needle, speed) =
            ballistics.vu(self.needle(simd, Needle::Vu), load(simd, &self.vu_speed), mean);
        self.show(Needle::Vu, needle);
        // The needle comes to rest against its stop.
        self.vu_speed = flushed(needle.simd_le(0.0).select(f32x8::splat(simd, 0.0), speed));
    }

    #[inline(always)]
    fn needle<S: Simd>(&self, simd: S, needle: Needle) -> f32x8<S> {
        load(simd, &self.now[needle as usize])
    }

    #[inline(always)]
    fn show<S: Simd>(&mut self, needle: Needle, reading: f32x8<S>) {
        self.now[needle as usize] = flushed(reading.max(0.0));
        self.hold(needle, reading);
    }

    #[inline(always)]
    fn hold<S: Simd>(&mut self, needle: Needle, reading: f32x8<S>) {
        let highest = &mut self.highest[needle as usize];
        *highest = load(reading.simd, highest).max(reading).to_array();
    }
}

fn higher<const N: usize>(one: &[Lanes; N], other: &[Lanes; N]) -> [Lanes; N] {
    std::array::from_fn(|at| std::array::from_fn(|lane| one[at][lane].max(other[at][lane])))
}
