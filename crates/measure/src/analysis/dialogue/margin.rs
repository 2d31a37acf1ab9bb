//! Splits each second of speech into the voice and everything else, for any fold.
//!
//! With a stem, the voice is the part of the mix that follows the stem's waveform. Without one it
//! is what the centre holds beyond the level of its pauses, with its share in the other channels.

use std::array::from_fn;

use super::gate::Speech;
use super::result::Method;
use super::step::{Energy, Fold, STEP_S, STEPS_A_SECOND, Step, Steps};
use crate::analysis::bands::decibels;

/// The background is looked for this many steps to either side: in the pauses, and in the
/// quietest part of the speech itself, since music is often turned down under it.
const PAUSES_REACH: usize = 30;
const LEAST_PAUSES: usize = 4;
const DIPS_REACH: usize = 15;
const DIPS_DIVISOR: usize = 5;
/// A pause with this many times the power of the median one holds words that were missed.
const MISSED_SPEECH: f64 = 10.0;

/// Neither part is taken as less than this share of the whole, so margins end at ±40 LU.
const LEAST_SHARE: f64 = 1e-4;

/// Each side may hold the centre's voice at up to this gain, as it does in an upmix.
const MOST_DIVERGENCE: f64 = 4.0;

/// BS.1770's weight of a surround.
const SURROUND_WEIGHT: f64 = 1.41;
/// A stem is not in the mix, or not in time with it, if it explains less than this of the voice.
const LEAST_EXPLAINED: f64 = 0.25;
/// The difference of the two sides holds the voice if its power follows the stem's so closely.
const PANNED_CORRELATION: f64 = 0.9;

/// The speech in one second of the timeline. Its fields are small, since ten hours have 36,000.
pub(super) struct Second {
    pub(super) index: i64,
    /// A bit for each step with speech, the first one lowest.
    spoken: u16,
    pub(super) sure_steps: u8,
    pub(super) is_in_centre: bool,
    energy: Energy,
    /// What those steps would hold without the voice.
    background: Energy,
    /// Of a stem's voice that is panned to one side, the part that mono loses.
    aside: f32,
}

/// The energy of the voice and of the rest in each [`Mix`](crate::meter::Mix).
#[derive(Clone, Copy, Default)]
pub(super) struct Split {
    voice: [f64; 3],
    rest: [f64; 3],
}

impl Split {
    pub(super) fn margins_lu(splits: &[Split]) -> [f64; 3] {
        from_fn(|mix| {
            let sum = |part: fn(&Split) -> [f64; 3]| {
                splits.iter().map(|split| part(split)[mix]).sum::<f64>() + f64::MIN_POSITIVE
            };
            decibels(sum(|split| split.voice) / sum(|split| split.rest))
        })
    }
}

pub(super) struct Margins {
    pub(super) seconds: Vec<Second>,
    pub(super) is_exact: bool,
}

impl Margins {
    pub(super) fn new(
        steps: &Steps<'_>,
        speech: &[Option<Speech>],
        method: Method,
        fold: Fold,
    ) -> Margins {
        let second_of = |at: usize| steps.get(at).index.div_euclid(STEPS_A_SECOND as i64);
        let second = |places: &[usize]| {
            let (first, last) = (places[0], places[places.len() - 1]);
            let count = |is: fn(Speech) -> bool| {
                places.iter().filter(|&&at| speech[at].is_some_and(is)).count()
            };
            let around = |reach: usize| {
                let near =
                    steps.get(first).index - reach as i64..=steps.get(last).index + reach as i64;
                (first.saturating_sub(reach)..steps.len().min(last + reach + 1))
                    .filter(move |&at| near.contains(&steps.get(at).index))
            };
            let nearby = |reach, is_speech: bool| -> Vec<Step<'_>> {
                let places = around(reach).filter(|&at| speech[at].is_some() == is_speech);
                places.map(|at| steps.get(at)).collect()
            };
            let is_in_centre = 2 * count(|speech| speech.is_in_centre) >= places.len();
            let energy = Energy::of(places.iter().map(|&at| steps.get(at)), 1.0);
            let (pauses, spoken) = (nearby(PAUSES_REACH, false), nearby(DIPS_REACH, true));
            Second {
                index: second_of(first),
                spoken: places
                    .iter()
                    .map(|&at| 1 << steps.get(at).index.rem_euclid(STEPS_A_SECOND as i64))
                    .sum(),
                sure_steps: count(|speech| speech.is_sure) as u8,
                is_in_centre,
                energy,
                background: background(pauses, spoken, is_in_centre, places.len()),
                aside: match method {
                    Method::Stem => {
                        (energy.products.stem()[0] * side_gain(&nearby(DIPS_REACH, true), fold))
                            as f32
                    }
                    Method::Detected => 0.0,
                },
            }
        };
        let mut spoken = (0..steps.len()).filter(|&at| speech[at].is_some()).peekable();
        let mut seconds = Vec::new();
        while let Some(index) = spoken.peek().copied().map(second_of) {
            let places = std::iter::from_fn(|| spoken.next_if(|&at| second_of(at) == index));
            seconds.push(second(&Vec::from_iter(places)));
        }
        let sum = |of: &dyn Fn(&Second) -> f64| seconds.iter().map(of).sum::<f64>();
        let expected = sum(&|one| one.energy.products.stem()[0])
            .min(sum(&|one| one.excess(|it| it.source.into())));
        let is_exact = method == Method::Stem
            && sum(&|one| one.voice_by_stem(fold)[0]) >= LEAST_EXPLAINED * expected;
        Margins { seconds, is_exact }
    }

    /// One for each second.
    pub(super) fn splits(&self, fold: Fold) -> Vec<Split> {
        let split = |second: &Second| {
            let voice = if self.is_exact {
                second.voice_by_stem(fold)
            } else {
                second.voice_by_level(fold)
            };
            let whole = second.energy.mixes(fold);
            let least = |mix: usize| whole[mix] * LEAST_SHARE;
            Split {
                voice: from_fn(|mix| voice[mix].max(least(mix)).min(whole[mix])),
                rest: from_fn(|mix| (whole[mix] - voice[mix].max(0.0)).max(least(mix))),
            }
        };
        self.seconds.iter().map(split).collect()
    }

    /// The places of a second and of those of its two neighbours that have speech.
    pub(super) fn window(&self, at: usize) -> std::ops::Range<usize> {
        let is_near = |other: usize| {
            self.seconds
                .get(other)
                .is_some_and(|one| (one.index - self.seconds[at].index).abs() == 1)
        };
        at - usize::from(is_near(at.wrapping_sub(1)))..at + 1 + usize::from(is_near(at + 1))
    }
}

impl Second {
    pub(super) fn steps(&self) -> usize {
        self.spoken.count_ones() as usize
    }

    /// From the start of its first step with speech to the end of the last.
    pub(super) fn times_s(&self) -> (f64, f64) {
        let start_s =
            |step: u32| (self.index * STEPS_A_SECOND as i64 + i64::from(step)) as f64 * STEP_S;
        (start_s(self.spoken.trailing_zeros()), start_s(self.spoken.ilog2()) + STEP_S)
    }

    fn voice_by_stem(&self, fold: Fold) -> [f64; 3] {
        let [stem, centre, fronts, surrounds] = self.energy.products.stem();
        let stem = stem.max(f64::MIN_POSITIVE);
        let source = centre.powi(2) + (fronts.powi(2) + SURROUND_WEIGHT * surrounds.powi(2)) / 2.0;
        let both_sides = fronts + 2.0 * fold.centre * centre + fold.surround * surrounds;
        let mono = both_sides.powi(2) / (2.0 * stem);
        let aside = f64::from(self.aside);
        [source / stem + aside, mono + aside, mono]
    }

    /// How much of this lies beyond the background.
    fn excess(&self, of: impl Fn(&Energy) -> f64) -> f64 {
        of(&self.energy) - of(&self.background)
    }

    fn voice_by_level(&self, fold: Fold) -> [f64; 3] {
        if !self.is_in_centre {
            return from_fn(|mix| self.excess(|it| it.mixes(fold)[mix]));
        }
        let voice = self.excess(|it| it.products.centre()).max(f64::MIN_POSITIVE);
        let divergence =
            (self.excess(|it| it.cross(fold)) / (2.0 * voice)).clamp(0.0, MOST_DIVERGENCE);
        let folded = 2.0 * (fold.centre + divergence).powi(2) * voice;
        [(1.0 + 2.0 * divergence.powi(2)) * voice, folded, folded]
    }
}

/// The energy of so many steps without the voice.
fn background(
    mut pauses: Vec<Step<'_>>,
    mut spoken: Vec<Step<'_>>,
    is_in_centre: bool,
    count: usize,
) -> Energy {
    let level = |energy: &Energy| {
        if is_in_centre { energy.products.centre() } else { energy.source.into() }
    };
    let mean =
        |steps: &[Step<'_>]| Energy::of(steps.iter().copied(), count as f32 / steps.len() as f32);
    // The bits of a power are ordered as it is.
    spoken.sort_by_cached_key(|step| level(&step.energy()).to_bits());
    let dips = mean(&spoken[..spoken.len().div_ceil(DIPS_DIVISOR)]);
    pauses.sort_by_cached_key(|step| level(&step.energy()).to_bits());
    let median = pauses.get(pauses.len() / 2).map_or(0.0, |step| level(&step.energy()));
    pauses.retain(|step| level(&step.energy()) <= MISSED_SPEECH * median);
    let pauses = (pauses.len() >= LEAST_PAUSES).then(|| mean(&pauses));
    pauses.filter(|pauses| level(pauses) < level(&dips)).unwrap_or(dips)
}

/// The power in the difference of the fold's sides for each unit of the stem's, if they go together.
fn side_gain(steps: &[Step<'_>], fold: Fold) -> f64 {
    let (mut sums, mut squares, mut product) = ([0.0; 2], [0.0; 2], 0.0);
    for step in steps {
        let [_, stereo, mono] = step.energy().mixes(fold);
        let pair = [step.products().stem()[0], stereo - mono];
        sums = from_fn(|at| sums[at] + pair[at]);
        squares = from_fn(|at| squares[at] + pair[at] * pair[at]);
        product += pair[0] * pair[1];
    }
    let count = steps.len() as f64;
    let [stem, side] = from_fn(|at| squares[at] - sums[at] * sums[at] / count);
    let shared = product - sums[0] * sums[1] / count;
    let is_panned = steps.len() >= STEPS_A_SECOND
        && stem * side > 0.0
        && shared > PANNED_CORRELATION * (stem * side).sqrt();
    if is_panned { shared / stem } else { 0.0 }
}
