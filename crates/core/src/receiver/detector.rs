//! The level and the worst peak of each block of the source.

use std::array::from_fn;
use std::iter::zip;

use arrayvec::ArrayVec;
use fearless_simd::{Level, dispatch, f64x8, prelude::*};

use super::BLOCK_S;
use crate::dsp::{Biquad, Row, SILENCE, flush, gain_to_db, peak, prewarp};
use crate::layout::{Layout, Speaker, SpeakerSet};
use crate::matrix::{Encoding, Gains, LfeRoute, encode};
use crate::settings::Settings;

/// Puts the weighted mean square on the scale of the profiles.
const LEVEL_OFFSET_DB: f64 = 4.0;
/// A fold counts as this much higher than its samples.
const FOLD_ALLOWANCE: f64 = 1.122;
/// The channels that are filtered side by side, since each waits for its own last result.
const TOGETHER: usize = 8;

/// What one block holds, in dB against full scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub level_db: f64,
    /// Of any channel, or of any fold that a decoder may make.
    pub peak_db: f64,
}

/// At 48 kHz this is 0.575 (1 − 0.2 z⁻¹ − 0.8 z⁻²) / (1 − 0.975 z⁻¹): a high-pass, and a shelf that
/// falls to a ninth.
fn weighting(sample_rate: f64) -> Biquad {
    const HIGH_PASS_HZ: f64 = 193.392;
    const SHELF_HZ: f64 = 12_000.0;
    const GAIN: f64 = 0.575 * 2.0 / 1.975;
    let pole = prewarp(sample_rate, HIGH_PASS_HZ) / prewarp(sample_rate, SHELF_HZ);
    let top = [0.2 * GAIN, 1.8 * GAIN, 0.0];
    Biquad::from_analogue(sample_rate, SHELF_HZ, top, [1.0, 1.0 + pole, pole])
}

pub struct Detector {
    block_frames: usize,
    weighting: Biquad,
    source: SpeakerSet,
    mains: ArrayVec<Speaker, { Speaker::COUNT }>,
    /// The terms of Lo, Ro, Lt and Rt. Stereo and mono are played as they are, and have none.
    sides: ArrayVec<ArrayVec<(Speaker, f64), { Speaker::COUNT }>, 4>,
    /// The filter's two, and then the energy of the present block.
    states: [[f64; 3]; Speaker::COUNT],
    /// Of the side in hand.
    sums: Row,
    peak: f64,
    /// Blocks overlap in the coder, so a peak counts for two.
    last_peak: f64,
    frames: usize,
}

impl Detector {
    pub fn new(sample_rate: f64) -> Detector {
        Detector {
            block_frames: (BLOCK_S * sample_rate).round() as usize,
            weighting: weighting(sample_rate),
            source: SpeakerSet::EMPTY,
            mains: ArrayVec::new(),
            sides: ArrayVec::new(),
            states: [[0.0; _]; _],
            sums: SILENCE,
            peak: 0.0,
            last_peak: 0.0,
            frames: 0,
        }
    }

    pub fn set(&mut self, source: Layout, settings: &Settings) {
        let gains = Gains::from_settings(settings, LfeRoute::Drop);
        self.source = source.set();
        self.mains = self.source.intersection(SpeakerSet::MAINS).iter().collect();
        self.sides.clear();
        for encoding in [Encoding::Discrete, Encoding::LtRt] {
            let fold = encode(source.set(), Layout::STEREO.set(), encoding, &gains, false);
            for side in [Speaker::L, Speaker::R].into_iter().filter(|_| self.mains.len() > 2) {
                self.sides.push(fold.terms_into(side).map(|term| (term.from, term.gain)).collect());
            }
        }
    }

    pub(crate) fn restart(&mut self) {
        self.states = [[0.0; _]; _];
        (self.peak, self.last_peak, self.frames) = (0.0, 0.0, 0);
    }

    pub fn block_frames(&self) -> usize {
        self.block_frames
    }

    /// The frames that the present block still takes.
    pub fn room(&self) -> usize {
        self.block_frames - self.frames
    }

    /// Takes frames of each channel, at most a chunk and as many as there is [`room`](Self::room)
    /// for. If they end a block, it gives that block's reading.
    pub fn push<'a>(
        &mut self,
        frames: usize,
        channel: impl Fn(Speaker) -> &'a [f64],
    ) -> Option<Reading> {
        let channel = |speaker| &channel(speaker)[..frames];
        dispatch!(Level::new(), simd => {
            for speaker in self.source.iter() {
                self.peak = self.peak.max(peak(simd, channel(speaker)));
            }
            for side in &self.sides {
                let sums = &mut self.sums[..frames];
                // Three terms in a pass, which is a side of 5.1.
                for (pass, terms) in side.chunks(3).enumerate() {
                    let mut padded = [(&SILENCE[..frames], 0.0); 3];
                    zip(&mut padded, terms).for_each(|(it, term)| *it = (channel(term.0), term.1));
                    let [(a, x), (b, y), (c, z)] = padded;
                    for (sum, (a, (b, c))) in zip(&mut *sums, zip(a, zip(b, c))) {
                        *sum = if pass == 0 { 0.0 } else { *sum } + x * a + y * b + z * c;
                    }
                }
                self.peak = self.peak.max(FOLD_ALLOWANCE * peak(simd, sums));
            }
            self.weigh(simd, frames, channel);
        });
        self.frames += frames;
        (self.room() == 0).then(|| self.end_block())
    }

    #[inline(always)]
    fn weigh<'a, S: Simd>(
        &mut self,
        simd: S,
        frames: usize,
        channel: impl Fn(Speaker) -> &'a [f64],
    ) {
        for speakers in self.mains.chunks(TOGETHER) {
            let (mut rows, mut kept) = ([&SILENCE[..frames]; TOGETHER], [[0.0; TOGETHER]; 3]);
            for (lane, &it) in speakers.iter().enumerate() {
                rows[lane] = channel(it);
                [kept[0][lane], kept[1][lane], kept[2][lane]] = self.states[it as usize];
            }
            let mut state = [f64x8::load_array(simd, kept[0]), f64x8::load_array(simd, kept[1])];
            let mut energy = f64x8::load_array(simd, kept[2]);
            for samples in (0..frames).map(|frame| from_fn(|lane| rows[lane][..frames][frame])) {
                let weighted = self.weighting.step(&mut state, f64x8::load_array(simd, samples));
                energy += weighted * weighted;
            }
            let kept = [state[0].to_array(), state[1].to_array(), energy.to_array()];
            for (lane, &it) in speakers.iter().enumerate() {
                self.states[it as usize] = [kept[0][lane], kept[1][lane], kept[2][lane]];
            }
        }
    }

    fn end_block(&mut self) -> Reading {
        let energy: f64 = self.states.iter_mut().map(|[.., energy]| std::mem::take(energy)).sum();
        flush(self.states.as_flattened_mut());
        let power = energy / std::mem::take(&mut self.frames) as f64;
        let peak = std::mem::take(&mut self.peak);
        Reading {
            level_db: gain_to_db(power) / 2.0 + LEVEL_OFFSET_DB,
            peak_db: gain_to_db(peak.max(std::mem::replace(&mut self.last_peak, peak))),
        }
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn the_weighting_is_the_same_at_every_rate() {
        for hz in [30.0, 200.0, 1000.0, 8000.0] {
            let z = Complex64::cis(-std::f64::consts::TAU * hz / 48_000.0);
            let expected = 0.575 * (1.0 - 0.2 * z - 0.8 * z * z) / (1.0 - 0.975 * z);
            for (rate, within) in [(48_000.0, 1e-3), (44_100.0, 0.1), (192_000.0, 0.4)] {
                let found = weighting(rate).response(rate, hz);
                assert_near(gain_to_db(found.norm() / expected.norm()), 0.0, within, "weighting");
            }
        }
    }
}
