//! Every level instrument, on 16 channels at once.

mod ballistics;
mod oversample;

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;

use super::block::{BLOCK, LANES, Lanes, Track, transpose};
use super::readings::{Levels, Needle};
use ballistics::Ballistics;
use oversample::{Oversampler, WINDOW};

const HISTORY: usize = WINDOW - 1;

/// The coefficients for one sample rate.
pub(super) struct Design {
    oversampler: Oversampler,
    ballistics: Ballistics,
}

impl Design {
    pub(super) fn new(sample_rate: f64) -> Design {
        Design { oversampler: Oversampler::new(), ballistics: Ballistics::new(sample_rate) }
    }

    /// What a peak reading keeps of itself in a block.
    pub(super) fn peak_keeps(&self) -> f32 {
        self.ballistics.peak_keeps
    }
}

/// The needles of 16 channels.
#[derive(Clone)]
pub(super) struct Bank {
    /// The end of the block before, then the last block.
    frames: [Lanes; HISTORY + BLOCK],
    detectors: [Lanes; 5],
    vu_speed: Lanes,
    now: [Lanes; Needle::COUNT],
    highest: [Lanes; Needle::COUNT],
    /// Of the last block alone.
    pub(super) sample_peak: Lanes,
    pub(super) true_peak: Lanes,
}

impl Bank {
    pub(super) const AT_REST: Bank = Bank {
        frames: [Lanes::ZERO; _],
        detectors: [Lanes::ZERO; _],
        vu_speed: Lanes::ZERO,
        now: [Lanes::ZERO; _],
        highest: [Lanes::ZERO; _],
        sample_peak: Lanes::ZERO,
        true_peak: Lanes::ZERO,
    };

    /// The last block.
    pub(super) fn frames(&self) -> &[Lanes] {
        &self.frames[HISTORY..]
    }

    pub(super) fn levels(&self, lane: usize, overloaded: bool) -> Levels {
        let of_lane =
            |needles: &[Lanes; Needle::COUNT]| std::array::from_fn(|n| needles[n].0[lane]);
        Levels { now: of_lane(&self.now), highest: of_lane(&self.highest), overloaded }
    }

    pub(super) fn clear_highest(&mut self) {
        self.highest = Bank::AT_REST.highest;
    }

    /// Puts one channel's needles at rest.
    pub(super) fn clear_lane(&mut self, lane: usize) {
        let needles = self.detectors.iter_mut().chain(&mut self.now).chain(&mut self.highest);
        for lanes in needles.chain([&mut self.vu_speed, &mut self.sample_peak, &mut self.true_peak])
        {
            lanes.0[lane] = 0.0;
        }
    }

    #[simd]
    pub(super) fn process<S: Simd>(&mut self, simd: S, design: &Design, tracks: &[Track; LANES]) {
        self.frames.copy_within(BLOCK.., 0);
        transpose(simd, tracks, &mut self.frames[HISTORY..]);

        let Design { oversampler, ballistics } = design;
        let zero = f32x16::splat(simd, 0.0);
        let [mut sample_peak, mut true_peak, mut sum] = [zero; 3];
        let mut highest = [zero; 3];
        let mut levels = [zero; 5];
        for (level, kept) in levels.iter_mut().zip(&self.detectors) {
            *level = kept.load(simd);
        }
        for window in self.frames.array_windows::<WINDOW>() {
            let points = oversampler.rectified(simd, window);
            sample_peak = sample_peak.max(points[0]);
            true_peak = true_peak.max(points[1].max(points[2]).max(points[3]));
            sum += (points[0] + points[1]) + (points[2] + points[3]);
            for (level, detector) in levels.iter_mut().zip(&ballistics.detectors) {
                *level = detector.step(*level, &points);
            }
            for (highest, reading) in highest.iter_mut().zip(ppm_sums(&levels)) {
                *highest = highest.max(reading);
            }
        }
        for (kept, level) in self.detectors.iter_mut().zip(levels) {
            kept.store_flushed(level);
        }
        let true_peak = true_peak.max(sample_peak);
        self.sample_peak.store(sample_peak);
        self.true_peak.store(true_peak);

        let [type_1, a, b, c, d] = &ballistics.detectors;
        let gains = [type_1.gain, parallel(a.gain, b.gain), parallel(c.gain, d.gain)];
        let readings = ppm_sums(&levels);
        for (index, needle) in [Needle::Ppm1, Needle::Ppm2a, Needle::Ppm2b].into_iter().enumerate()
        {
            self.show(needle, highest[index] * gains[index]);
            self.show(needle, readings[index] * gains[index]);
        }
        let slow = self.now[Needle::Ppm2bSlow as usize].load(simd);
        self.show(Needle::Ppm2bSlow, ballistics.slow(slow, readings[2] * gains[2]));

        let vu = self.now[Needle::Vu as usize].load(simd);
        let mean = sum * (0.25 / BLOCK as f32);
        let (vu, speed) = ballistics.vu(vu, self.vu_speed.load(simd), mean);
        self.show(Needle::Vu, vu);
        // The needle comes to rest against its stop.
        self.vu_speed.store_flushed(vu.simd_le(0.0).select(zero, speed));

        for (needle, peak) in [(Needle::SamplePeak, sample_peak), (Needle::TruePeak, true_peak)] {
            let fallen = self.now[needle as usize].load(simd) * ballistics.peak_keeps;
            self.now[needle as usize].store_flushed(fallen.max(peak));
            self.hold(needle, peak);
        }
    }

    #[inline(always)]
    fn show<S: Simd>(&mut self, needle: Needle, reading: f32x16<S>) {
        self.now[needle as usize].store_flushed(reading.max(0.0));
        self.hold(needle, reading);
    }

    #[inline(always)]
    fn hold<S: Simd>(&mut self, needle: Needle, reading: f32x16<S>) {
        let highest = &mut self.highest[needle as usize];
        highest.store(highest.load(reading.simd).max(reading));
    }
}

/// What types I, IIa and IIb read, before their gains.
#[inline(always)]
fn ppm_sums<S: Simd>(levels: &[f32x16<S>; 5]) -> [f32x16<S>; 3] {
    [levels[0], levels[1] + levels[2], levels[3] + levels[4]]
}

/// The gain for the sum of two detectors that have these gains.
fn parallel(first: f32, second: f32) -> f32 {
    first * second / (first + second)
}
