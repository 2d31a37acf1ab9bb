//! Every level instrument, on 16 channels at once.

mod ballistics;
mod oversample;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::block::{BLOCK, LANES, Lanes, Strip, Track, transpose};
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
    detectors: [Lanes; 3],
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

    /// Measures a block of the first `in_use` tracks.
    #[simd]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        design: &Design,
        tracks: &[Track; LANES],
        in_use: usize,
    ) {
        self.frames.copy_within(BLOCK.., 0);
        transpose(simd, tracks, &mut self.frames[HISTORY..]);
        for strip in Strip::covering(simd, in_use) {
            self.measure(strip, design);
        }
    }

    #[inline(always)]
    fn measure<S: Simd>(&mut self, strip: Strip<S>, Design { oversampler, ballistics }: &Design) {
        let [type_1, quick, slow] = ballistics.detectors;
        let [kept_1, kept_quick, kept_slow] = &mut self.detectors;
        let (mut level_1, mut level_quick, mut level_slow) =
            (strip.load(kept_1), strip.load(kept_quick), strip.load(kept_slow));
        let [mut highest_1, mut highest_2, mut sample_peak, mut between, mut sum] =
            [strip.splat(0.0); 5];
        for window in self.frames.array_windows::<WINDOW>() {
            let points @ [a, b, c, d] = oversampler.rectified(strip, window);
            sample_peak = sample_peak.max(a);
            between = between.max(b.max(c).max(d));
            sum += (a + b) + (c + d);
            level_1 = type_1.step::<S>(level_1, &points);
            level_quick = quick.step::<S>(level_quick, &points);
            level_slow = slow.step::<S>(level_slow, &points);
            highest_1 = highest_1.max(level_1);
            highest_2 = highest_2.max(level_quick + level_slow);
        }
        strip.store_flushed(kept_1, level_1);
        strip.store_flushed(kept_quick, level_quick);
        strip.store_flushed(kept_slow, level_slow);

        self.show(strip, Needle::Ppm1, level_1 * type_1.gain);
        self.hold(strip, Needle::Ppm1, highest_1 * type_1.gain);

        let gain_2 = quick.gain * slow.gain / (quick.gain + slow.gain);
        let type_2a = (level_quick + level_slow) * gain_2;
        let type_2b = ballistics.type_2b::<S>(self.needle(strip, Needle::Ppm2b), type_2a);
        for (needle, reading) in [(Needle::Ppm2a, type_2a), (Needle::Ppm2b, type_2b)] {
            self.show(strip, needle, reading);
            self.hold(strip, needle, highest_2 * gain_2);
        }
        let slow_mode = ballistics.slow::<S>(self.needle(strip, Needle::Ppm2bSlow), type_2b);
        self.show(strip, Needle::Ppm2bSlow, slow_mode);

        let true_peak = between.max(sample_peak);
        strip.store(&mut self.sample_peak, sample_peak);
        strip.store(&mut self.true_peak, true_peak);
        for (needle, peak) in [(Needle::SamplePeak, sample_peak), (Needle::TruePeak, true_peak)] {
            self.show(strip, needle, peak.max(self.needle(strip, needle) * ballistics.peak_keeps));
        }
        self.move_vu(strip, ballistics, sum * (0.25 / BLOCK as f32));
    }

    #[inline(always)]
    fn move_vu<S: Simd>(&mut self, strip: Strip<S>, ballistics: &Ballistics, mean: S::f32s) {
        let (needle, speed) =
            ballistics.vu::<S>(self.needle(strip, Needle::Vu), strip.load(&self.vu_speed), mean);
        self.show(strip, Needle::Vu, needle);
        // The needle comes to rest against its stop.
        strip
            .store_flushed(&mut self.vu_speed, needle.simd_le(0.0).select(strip.splat(0.0), speed));
    }

    #[inline(always)]
    fn needle<S: Simd>(&self, strip: Strip<S>, needle: Needle) -> S::f32s {
        strip.load(&self.now[needle as usize])
    }

    #[inline(always)]
    fn show<S: Simd>(&mut self, strip: Strip<S>, needle: Needle, reading: S::f32s) {
        strip.store_flushed(&mut self.now[needle as usize], reading.max(0.0));
        self.hold(strip, needle, reading);
    }

    #[inline(always)]
    fn hold<S: Simd>(&mut self, strip: Strip<S>, needle: Needle, reading: S::f32s) {
        let highest = &mut self.highest[needle as usize];
        strip.store(highest, strip.load(highest).max(reading));
    }
}
