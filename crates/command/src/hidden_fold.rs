//! Finds a stereo mix among the channels of what passes for a wider layout: 5.1 with its stereo on
//! channels 7 and 8 looks like 7.1, and would be folded into itself.

use std::iter::zip;

/// After so many blocks, only one in `STRIDE` is looked at.
const FIRST_BLOCKS: u64 = 128;
const STRIDE: u64 = 32;
const FEWEST_BLOCKS: u32 = 8;
/// The part of each side's power that the other channels must explain. A mix that was made by hand
/// or limited is not an exact fold.
const EXPLAINED: f64 = 0.8;
/// The part that only its front channel, and only the centre, must each explain.
const OWN_PART: f64 = 0.005;

type Products = Vec<Vec<f64>>;

pub(crate) struct FoldWatch {
    /// Of every pair of channels. Each block counts the same, whatever its level.
    products: Products,
    counted: u32,
}

impl FoldWatch {
    /// For the widths of 5.0, 5.1 or 7.1 and a stereo pair.
    pub(crate) fn new(channels: usize) -> Option<FoldWatch> {
        let products = vec![vec![0.0; channels]; channels];
        matches!(channels, 7 | 8 | 10).then_some(FoldWatch { products, counted: 0 })
    }

    /// Blocks count from 1.
    pub(crate) fn looks_at(block: u64) -> bool {
        block <= FIRST_BLOCKS || block.is_multiple_of(STRIDE)
    }

    pub(crate) fn push(&mut self, number: u64, rows: &[&mut [f64]]) {
        if !Self::looks_at(number) {
            return;
        }
        let block: Products =
            rows.iter().map(|one| rows.iter().map(|other| dot(one, other)).collect()).collect();
        let power: f64 = block.iter().enumerate().map(|(index, row)| row[index]).sum();
        // One signal on several channels, such as line-up tone, does not tell what is made of what.
        let squares: f64 = block.iter().flatten().map(|product| product * product).sum();
        if power > 1e-6 && squares < 0.999 * power * power {
            zip(self.products.iter_mut().flatten(), block.iter().flatten())
                .for_each(|(sum, product)| *sum += product / power);
            self.counted += 1;
        }
    }

    /// The first channel of a pair, at either end, that is a fold of the other channels.
    pub(crate) fn finish(&self) -> Option<usize> {
        let channels = self.products.len();
        let ends =
            [(channels - 2, 0), (0, 2)].into_iter().filter(|_| self.counted >= FEWEST_BLOCKS);
        ends.filter(|&(pair, first)| {
            self.is_fold(pair, &Vec::from_iter(first..first + channels - 2))
        })
        .map(|(pair, _)| pair)
        .next()
    }

    /// Whether the pair is made of `rest`, which starts L R C or L C R.
    fn is_fold(&self, pair: usize, rest: &[usize]) -> bool {
        let is_side = |side: usize, front: usize, centre: usize| {
            let (power, (residue, gains)) = (self.products[side][side], self.fit(side, rest));
            let is_needed = |place: usize| {
                let others: Vec<_> = rest.iter().copied().filter(|&it| it != rest[place]).collect();
                self.fit(side, &others).0 - residue > OWN_PART * power
            };
            residue < (1.0 - EXPLAINED) * power
                && gains[front] > 0.0
                && (0.25..=2.0).contains(&(gains[centre] / gains[front]))
                && is_needed(front)
                && is_needed(centre)
        };
        [(1, 2), (2, 1)]
            .into_iter()
            .any(|(right, centre)| is_side(pair, 0, centre) && is_side(pair + 1, right, centre))
    }

    /// The least-squares mix of `sources` for `target`: the power that it leaves, and its gains.
    fn fit(&self, target: usize, sources: &[usize]) -> (f64, Vec<f64>) {
        let columns = [sources, &[target]].concat();
        let row = |&one: &usize| columns.iter().map(|&other| self.products[one][other]).collect();
        let mut rows: Products = columns.iter().map(row).collect();
        // Gauss-Jordan elimination. A channel that is silent, or a copy of others, gets no gain.
        let least = 1e-9 * f64::from(self.counted);
        for place in 0..sources.len() {
            let lead = rows[place][place];
            let scale = if lead > least { 1.0 / lead } else { 0.0 };
            let pivot: Vec<_> = rows[place].iter().map(|value| value * scale).collect();
            for row in &mut rows {
                let factor = row[place];
                zip(row, &pivot).for_each(|(value, step)| *value -= factor * step);
            }
            rows[place] = pivot;
        }
        let mut last: Vec<_> = rows.iter().map(|row| row[sources.len()]).collect();
        (last.pop().unwrap_or(0.0), last)
    }
}

/// In eight sums, which the compiler can make one vector.
fn dot(one: &[f64], other: &[f64]) -> f64 {
    let mut sums = [0.0; 8];
    for (one, other) in zip(one.as_chunks::<8>().0, other.as_chunks::<8>().0) {
        (0..8).for_each(|lane| sums[lane] += one[lane] * other[lane]);
    }
    sums.iter().sum()
}
