//! About a twelfth of a second of the source, in third octaves.

use super::bands::{BANDS, Powers};
pub(super) use super::kernels::total;

/// What the detectors judge.
#[derive(Clone)]
pub(super) struct Frame {
    pub(super) start_s: f64,
    pub(super) seconds: f64,
    /// The LFE as recorded.
    pub(super) lfe: Powers,
    /// The sum of the main channels.
    pub(super) mains: Powers,
    /// How far the samples of each channel go above zero, and how far below.
    pub(super) extremes: Vec<[f32; 2]>,
    channels: usize,
    cross: Vec<Powers>,
}

impl Frame {
    pub(super) fn new(channels: usize, seconds: f64) -> Frame {
        Frame {
            start_s: 0.0,
            seconds,
            lfe: [0.0; BANDS],
            mains: [0.0; BANDS],
            extremes: vec![[0.0; 2]; channels],
            channels,
            cross: vec![[0.0; BANDS]; channels * channels],
        }
    }

    pub(super) fn clear(&mut self) {
        self.lfe.fill(0.0);
        self.mains.fill(0.0);
        self.extremes.fill([0.0; 2]);
        self.cross.fill([0.0; BANDS]);
    }

    pub(super) fn end_s(&self) -> f64 {
        self.start_s + self.seconds
    }

    /// The real cross-power of two channels. The LFE stands here as a fold takes it: filtered if
    /// it is mixed in, and otherwise silent.
    pub(super) fn cross(&self, first: usize, second: usize) -> &Powers {
        &self.cross[first.min(second) * self.channels + first.max(second)]
    }

    pub(super) fn cross_mut(&mut self, first: usize, second: usize) -> &mut Powers {
        &mut self.cross[first.min(second) * self.channels + first.max(second)]
    }

    pub(super) fn channel(&self, channel: usize) -> &Powers {
        self.cross(channel, channel)
    }

    /// The cross-power of two mixes of the channels; with one mix twice, its power.
    pub(super) fn mixed(&self, first: &[f32], second: &[f32]) -> Powers {
        let mut sum = [0.0; BANDS];
        for (one, first_gain) in terms(first) {
            for (other, second_gain) in terms(second) {
                add(&mut sum, self.cross(one, other), first_gain * second_gain);
            }
        }
        // Rounding can leave a perfect cancellation just under zero.
        if first == second { sum.map(|power| power.max(0.0)) } else { sum }
    }

    /// The power that a mix would have if its channels were unrelated.
    pub(super) fn unrelated(&self, gains: &[f32]) -> Powers {
        let mut sum = [0.0; BANDS];
        terms(gains).for_each(|(channel, gain)| add(&mut sum, self.channel(channel), gain * gain));
        sum
    }
}

/// The channels that a mix uses, with their gains.
pub(super) fn terms(gains: &[f32]) -> impl Iterator<Item = (usize, f32)> + Clone {
    gains.iter().copied().enumerate().filter(|&(_, gain)| gain != 0.0)
}

pub(super) fn add(sum: &mut Powers, powers: &Powers, weight: f32) {
    sum.iter_mut().zip(powers).for_each(|(sum, power)| *sum += weight * power);
}

pub(super) fn highest(powers: &[f32]) -> f32 {
    // `f32::max` would spend most of its time on looking for NaN.
    powers.iter().fold(0.0, |highest, &power| if power > highest { power } else { highest })
}
