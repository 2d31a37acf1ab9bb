//! One tenth of a second on the timeline, and what a replay does to it.

use std::iter::zip;

use bs775_core::dsp::{ABSOLUTE_GATE_LUFS, power_to_lufs};

use super::settings_hash::SettingsHash;
use crate::meter::{Interval, Mix};
use crate::receiver::Blocks;

/// Powers and peaks within this ratio, 0.1 dB of power, are taken for the same sound.
const ALIKE: f32 = 1.023;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Entry {
    pub(super) interval: Interval,
    pub(super) hash: SettingsHash,
    pub(super) blocks: Blocks,
}

impl Entry {
    /// Under the absolute gate of BS.1770.
    pub(super) fn is_silent(&self) -> bool {
        power_to_lufs(self.interval.power[Mix::Source as usize].into()) < ABSOLUTE_GATE_LUFS
    }

    pub(super) fn sounds_like(&self, other: &Entry) -> bool {
        zip(self.interval.power, other.interval.power)
            .all(|(a, b)| a <= b * ALIKE && b <= a * ALIKE)
    }

    /// What stands here once `new` has been played. A pass that begins or ends within the tenth
    /// replaces only a part of it, and the other part was not kept apart.
    pub(super) fn replaced_by(&self, mut new: Entry) -> Entry {
        let (old, steps) = (&self.interval, new.interval.steps);
        let kept = old.steps & !steps;
        if kept == 0 {
            if self.sounds_like(&new) {
                // The windows that reach back beyond the new pass's start still hold.
                let windows =
                    zip(new.interval.highest.as_flattened_mut(), old.highest.as_flattened());
                windows.for_each(|(highest, old)| *highest = highest.max(*old));
            }
            return new;
        }
        new.blocks = new.blocks.or(self.blocks);
        let highest = |interval: &Interval| interval.peak.into_iter().fold(0.0, f32::max);
        let has_lost_its_peak =
            steps & (1 << old.peak_step) != 0 && highest(&new.interval) * ALIKE < highest(old);
        let count = |steps: u16| steps.count_ones() as f32;
        if steps != 0 && (has_lost_its_peak || self.hash != new.hash) {
            // The old sound has gone, so the new one stands for the rest too.
            new.interval.mix_powers(count(steps | kept) / count(steps), old, 0.0);
        } else if steps & !old.steps == 0 && highest(&new.interval) <= highest(old) * ALIKE {
            return Entry { blocks: new.blocks, ..*self };
        } else {
            new.interval.mix_powers(1.0, old, count(kept) / count(old.steps));
            if highest(old) > highest(&new.interval) {
                new.interval.peak_step = old.peak_step;
            }
            zip(&mut new.interval.peak, old.peak).for_each(|(peak, old)| *peak = peak.max(old));
        }
        new.interval.steps |= kept;
        new
    }
}
