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

    #[simd]
    pub(super) fn process<S: Simd>(&mut self, simd: S, design: &Design, tracks: &[Track; LANES]) {
        self.frames.copy_within(BLOCK.., 0);
        transpose(simd, tracks, &mut self.frames[HISTORY..]);

        let Design { oversampler, ballistics } = design;
        let [type_1, quick, slow] = ballistics.detectors;
        let [kept_1, kept_quick, kept_slow] = &mut self.detectors;
        let (mut level_1, mut level_quick, mut level_slow) =
            (kept_1.load(simd), kept_quick.load(simd), kept_slow.load(simd));
        let [mut highest_1, mut highest_2, mut sample_peak, mut between, mut sum] =
            [f32x16::splat(simd, 0.0); 5];
        for window in self.frames.array_windows::<WINDOW>() {
            let points @ [a, b, c, d] = oversampler.rectified(simd, window);
            sample_peak = sample_peak.max(a);
            between = between.max(b.max(c).max(d));
            sum += (a + b) + (c + d);
            level_1 = type_1.step(level_1, &points);
            level_quick = quick.step(level_quick, &points);
            level_slow = slow.step(level_slow, &points);
            highest_1 = highest_1.max(level_1);
            highest_2 = highest_2.max(level_quick + level_slow);
        }
        kept_1.store_flushed(level_1);
        kept_quick.store_flushed(level_quick);
        kept_slow.store_flushed(level_slow);

        self.show(Needle::Ppm1, level_1 * type_1.gain);
        self.hold(Needle::Ppm1, highest_1 * type_1.gain);
        let gain_2 = quick.gain * slow.gain / (quick.gain + slow.gain);
        self.move_type_2(ballistics, (level_quick + level_slow) * gain_2, highest_2 * gain_2);
        self.move_vu(ballistics, sum * (0.25 / BLOCK as f32));
        self.move_peaks(ballistics, sample_peak, between.max(sample_peak));
    }

    #[inline(always)]
    fn move_peaks<S: Simd>(&mut self, ballistics: &Ballistics, sample: f32x16<S>, real: f32x16<S>) {
        self.sample_peak.store(sample);
        self.true_peak.store(real);
        for (needle, peak) in [(Needle::SamplePeak, sample), (Needle::TruePeak, real)] {
            self.show(needle, peak.max(self.needle(peak.simd, needle) * ballistics.peak_keeps));
        }
    }

    #[inline(always)]
    fn move_type_2<S: Simd>(
        &mut self,
        ballistics: &Ballistics,
        type_2a: f32x16<S>,
        highest: f32x16<S>,
    ) {
        let simd = type_2a.simd;
        let type_2b = ballistics.type_2b(self.needle(simd, Needle::Ppm2b), type_2a);
        for (needle, reading) in [(Needle::Ppm2a, type_2a), (Needle::Ppm2b, type_2b)] {
            self.show(needle, reading);
            self.hold(needle, highest);
        }
        self.show(
            Needle::Ppm2bSlow,
            ballistics.slow(self.needle(simd, Needle::Ppm2bSlow), type_2b),
        );
    }

    #[inline(always)]
    fn move_vu<S: Simd>(&mut self, ballistics: &Ballistics, mean: f32x16<S>) {
        let simd = mean.simd;
        let needle = self.needle(simd, Needle::Vu);
        let (needle, speed) = ballistics.vu(needle, self.vu_speed.load(simd), mean);
        self.show(Needle::Vu, needle);
        // The needle comes to rest against its stop.
        self.vu_speed.store_flushed(needle.simd_le(0.0).select(f32x16::splat(simd, 0.0), speed));
    }

    #[inline(always)]
    fn needle<S: Simd>(&self, simd: S, needle: Needle) -> f32x16<S> {
        self.now[needle as usize].load(simd)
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
