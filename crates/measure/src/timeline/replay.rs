//! Compares a pass with what it plays over, a second at a time.

use std::collections::VecDeque;

use super::changes::Side;
use super::editing::Ripple;
use super::entry::Entry;
use super::settings_hash::Stale;
use super::store::Timeline;
use crate::meter::{Mix, PackedProducts};

/// The tenths that are judged together, and how many such windows in a row make an agreement.
const WINDOW: usize = 10;
const AGREEING: usize = 15;

/// Reverberation is never the same twice, and a host that starts to play has lost its tail. So the
/// source may differ by this share of its power, and a part of the fold by this factor.
const SOURCE_SHARE: f32 = 0.2;
const PART_FACTOR: f32 = 2.0;
/// For so many tenths from its start, a pass that is only quieter proves nothing yet.
const LEAD_IN: i64 = 20;

/// A fader moves every tenth alike, which reverberation does not. This much of that is a change.
const LEAST_GAIN_DB: f32 = 0.08;
const GAIN_SPREAD_DB: f32 = 0.06;

/// A part with less than this share of the source's power is not compared.
const LEAST_PART: f32 = 0.01;

/// One tenth, as it was stored and as it has been played.
#[derive(Clone, Copy)]
struct Pair {
    old: Entry,
    new: Entry,
}

pub(super) struct Replay {
    pass: u32,
    first: i64,
    next: i64,
    window: VecDeque<Pair>,
    /// The first tenth of the windows in a row that have agreed, and their count.
    agreeing: Option<(i64, usize)>,
    /// Whether it has agreed or differed yet.
    is_decided: bool,
    /// Where the differences since the last agreement began.
    differing: Option<i64>,
    /// Whether the last window was let off as a lost tail of reverberation.
    is_excused: bool,
}

impl Replay {
    pub(super) fn new(pass: u32, first: i64) -> Replay {
        let window = VecDeque::new();
        Replay {
            pass,
            first,
            next: first,
            window,
            agreeing: None,
            is_decided: false,
            differing: None,
            is_excused: false,
        }
    }

    /// Call it before `new` is written.
    pub(super) fn add(&mut self, timeline: &mut Timeline, index: i64, new: &Entry) {
        timeline.changes.lift(index..index + 1);
        // Following it now would replace what is newer.
        timeline.ripple.take_if(|ripple| index > ripple.rest());
        if !new.interval.is_whole() {
            return;
        }
        self.next = index + 1;
        let is_comparable = |old: &Entry| old.interval.is_whole() && alike(old, new, Stale::Source);
        match timeline.entry(index).copied().filter(is_comparable) {
            Some(old) => self.compare(timeline, Pair { old, new: *new }),
            None => self.window.clear(),
        }
        self.doubt_what_follows(timeline);
    }

    fn doubt_what_follows(&self, timeline: &mut Timeline) {
        if self.differing.is_some() {
            let origin = self.agreeing.map_or(self.next - WINDOW as i64, |(first, _)| first);
            let ahead = self.next..timeline.extent().end;
            timeline.changes.raise(self.pass, Side::Ahead, origin, ahead);
        }
    }

    fn compare(&mut self, timeline: &mut Timeline, pair: Pair) {
        if self.window.len() == WINDOW {
            self.window.pop_front();
        }
        self.window.push_back(pair);
        let pairs = &*self.window.make_contiguous();
        let is_silent = |pair: &Pair| pair.old.is_silent() && pair.new.is_silent();
        if pairs.len() < WINDOW || pairs.iter().all(is_silent) {
            return;
        }
        let start = self.next - WINDOW as i64;
        let difference = difference(pairs);
        self.is_excused = difference == Some(Difference::Quieter) && start < self.first + LEAD_IN;
        match difference {
            None => {
                let (first, count) = self.agreeing.get_or_insert((start, 0));
                *count += 1;
                if *count == AGREEING {
                    timeline.changes.settle(&(*first..self.next));
                    (self.agreeing, self.differing, self.is_decided) = (None, None, true);
                }
            }
            Some(_) if self.is_excused => self.agreeing = None,
            Some(_) => self.note_difference(timeline),
        }
    }

    /// In the last window.
    fn note_difference(&mut self, timeline: &mut Timeline) {
        if !std::mem::replace(&mut self.is_decided, true) {
            let (origin, behind) =
                (self.first + WINDOW as i64, timeline.extent().start..self.first);
            timeline.changes.raise(self.pass, Side::Behind, origin, behind);
        }
        let start = self.next - WINDOW as i64;
        timeline.changes.note_edited(start..self.next);
        (self.agreeing, timeline.ripple) = (None, None);
        self.differing.get_or_insert(start);
    }

    /// If it ends in a difference, that may be audio which has only moved.
    pub(super) fn finish(&mut self, timeline: &mut Timeline) {
        // It has stopped before it could show that it had only lost a tail.
        if self.is_excused {
            self.note_difference(timeline);
            self.doubt_what_follows(timeline);
        }
        if let Some(first) = self.differing {
            timeline.ripple = Ripple::find(timeline, first..self.next);
        }
    }
}

fn alike(old: &Entry, new: &Entry, settings: Stale) -> bool {
    old.hash.sums[settings as usize] == new.hash.sums[settings as usize]
}

#[derive(PartialEq)]
enum Difference {
    Quieter,
    Other,
}

/// The stored and the played power of one signal, in each tenth of a window.
type Powers = [[f32; 2]; WINDOW];

fn difference(pairs: &[Pair]) -> Option<Difference> {
    let powers = |read: &dyn Fn(&Entry) -> f32| -> Powers {
        std::array::from_fn(|at| [read(&pairs[at].old), read(&pairs[at].new)])
    };
    let source = powers(&|entry| entry.interval.power[Mix::Source as usize]);
    // The only trace that the LFE leaves in a tenth.
    let peak = powers(&|entry| entry.interval.peak[Mix::Source as usize].powi(2));
    let least = LEAST_PART * sums(&source).into_iter().fold(0.0, f32::max);
    let has_parts = pairs.iter().all(|pair| alike(&pair.old, &pair.new, Stale::Folds));
    let parts = (0..if has_parts { PackedProducts::FOLD_PARTS } else { 0 })
        .map(|part| powers(&|entry| entry.interval.products.power(part)))
        .filter(|part| sums(part).iter().any(|&sum| sum > least));
    if [source, peak].into_iter().chain(parts.clone()).any(|signal| has_other_gain(&signal)) {
        return Some(Difference::Other);
    }
    // Three tenths at a time, so that audio which has moved by part of one still agrees.
    let (apart, whole) = source
        .windows(3)
        .map(sums)
        .fold((0.0, 0.0), |(apart, whole), [a, b]| (apart + (a - b).abs(), whole + a.max(b)));
    let is_far = |&[old, new]: &[f32; 2]| old.max(new) > PART_FACTOR * old.min(new);
    let of_source = (apart > SOURCE_SHARE * whole).then(|| sums(&source));
    let far = parts.map(|part| sums(&part)).filter(is_far).chain(of_source);
    far.map(|[old, new]| new < old)
        .reduce(|all, is_quieter| all && is_quieter)
        .map(|is_quieter| if is_quieter { Difference::Quieter } else { Difference::Other })
}

fn sums(powers: &[[f32; 2]]) -> [f32; 2] {
    powers.iter().fold([0.0; 2], |sums, pair| [sums[0] + pair[0], sums[1] + pair[1]])
}

fn has_other_gain(powers: &Powers) -> bool {
    let gains = powers.map(|[old, new]| 10.0 * libm::log10f(new / old));
    let mean = gains.iter().sum::<f32>() / WINDOW as f32;
    let is_near = |gain: f32| (gain - mean).abs() <= GAIN_SPREAD_DB.max(mean.abs() / 8.0);
    mean.is_finite() && mean.abs() >= LEAST_GAIN_DB && gains.into_iter().all(is_near)
}
