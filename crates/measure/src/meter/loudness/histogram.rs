//! Gating and percentiles over any length of programme, in fixed memory and time.

use bs775_core::dsp::{ABSOLUTE_GATE_LUFS, power_to_lufs};

/// What is left of a filter's ringing under this is not a reading.
const SILENT_LUFS: f64 = -160.0;

/// The loudness of a K-weighted mean square; `None` for silence.
pub fn lufs(power: f64) -> Option<f64> {
    Some(power_to_lufs(power)).filter(|&lufs| lufs > SILENT_LUFS)
}

const BINS_PER_LU: f64 = 40.0;
/// There are this many groups of this many bins, so that a sum over any range of them is short.
const SIDE: usize = 64;

/// The blocks of one narrow range of loudness. Their power is summed exactly, so the width of a bin
/// matters only where a gate falls inside it.
#[derive(Clone, Copy, Default)]
struct Bin {
    blocks: u64,
    power: f64,
}

impl Bin {
    fn plus(self, other: &Bin) -> Bin {
        Bin { blocks: self.blocks + other.blocks, power: self.power + other.power }
    }

    fn mean(&self) -> Option<f64> {
        (self.blocks > 0).then(|| self.power / self.blocks as f64)
    }
}

#[derive(Clone)]
pub struct Histogram {
    groups: [Bin; SIDE],
    bins: Vec<[Bin; SIDE]>,
}

impl Default for Histogram {
    fn default() -> Histogram {
        Histogram { groups: [Bin::default(); SIDE], bins: vec![[Bin::default(); SIDE]; SIDE] }
    }
}

impl Histogram {
    pub(super) fn clear(&mut self) {
        for (group, bins) in self.groups.iter_mut().zip(&mut self.bins) {
            if std::mem::take(group).blocks > 0 {
                bins.fill(Bin::default());
            }
        }
    }

    pub fn add(&mut self, power: f64) {
        if let Some((group, bin)) = place(power) {
            let block = Bin { blocks: 1, power };
            self.groups[group] = self.groups[group].plus(&block);
            self.bins[group][bin] = self.bins[group][bin].plus(&block);
        }
    }

    /// Gated 10 LU under the mean. BS.1770-5, Annex 1, equation 7.
    pub fn integrated_lufs(&self) -> Option<f64> {
        lufs(self.gated(0.1)?.mean()?)
    }

    /// From the 10th to the 95th percentile, gated 20 LU under the mean. EBU Tech 3342.
    pub fn range_lu(&self) -> Option<f64> {
        let last = self.gated(0.01)?.blocks.checked_sub(1)?;
        let percentile = |share: f64| {
            lufs(self.nth_loudest(last - (last as f64 * share).round() as u64)?.mean()?)
        };
        Some(percentile(0.95)? - percentile(0.1)?)
    }

    /// The blocks that have more than this share of the mean power.
    fn gated(&self, share: f64) -> Option<Bin> {
        let all = sum(&self.groups);
        let gate = all.mean()? * share;
        let Some((group, bin)) = place(gate) else { return Some(all) };
        let bins = &self.bins[group];
        let first = if bins[bin].mean() > Some(gate) { bin } else { bin + 1 };
        Some(sum(&bins[first..]).plus(&sum(&self.groups[group + 1..])))
    }

    /// The bin of the block that has `louder` blocks above it.
    fn nth_loudest(&self, mut louder: u64) -> Option<&Bin> {
        let mut holds = |bin: &Bin| match louder.checked_sub(bin.blocks) {
            Some(rest) => {
                louder = rest;
                false
            }
            None => true,
        };
        let group = self.groups.iter().rposition(&mut holds)?;
        self.bins[group].iter().rfind(|bin| holds(bin))
    }
}

fn sum(bins: &[Bin]) -> Bin {
    bins.iter().fold(Bin::default(), Bin::plus)
}

/// The group and bin; `None` under the absolute gate. The last bin takes all from +32 LUFS up.
fn place(power: f64) -> Option<(usize, usize)> {
    let above_gate = Some(lufs(power)? - ABSOLUTE_GATE_LUFS).filter(|&lu| lu > 0.0)?;
    let index = ((above_gate * BINS_PER_LU) as usize).min(SIDE * SIDE - 1);
    Some((index / SIDE, index % SIDE))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_near, noise};

    #[test]
    fn a_day_of_blocks_gates_as_the_plain_list_does() {
        let power = |lufs: f64| 10_f64.powf((lufs + 0.691) / 10.0);
        let blocks: Vec<_> = noise(1, 35.0, 864_000).iter().map(|lu| power(lu - 45.0)).collect();
        let mean_above = |gate: f64| {
            let passed = blocks.iter().filter(|&&block| block > gate);
            passed.clone().sum::<f64>() / passed.count() as f64
        };
        let expected = lufs(mean_above(0.1 * mean_above(power(-70.0)))).unwrap();
        let mut histogram = Histogram::default();
        blocks.iter().for_each(|&block| histogram.add(block));
        assert_near(histogram.integrated_lufs().unwrap(), expected, 0.005, "integrated");
    }
}
