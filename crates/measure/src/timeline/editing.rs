//! What a user does to the timeline: takes back a pass, clears a range, and follows a ripple edit.

use std::iter::zip;
use std::ops::Range;
use std::sync::Arc;

use super::entry::Entry;
use super::page::PAGE_TENTHS;
use super::store::{LATEST_S, Timeline};
use crate::meter::Mix;

/// So many tenths at the end of a pass are looked for in what was stored.
const MATCHED: usize = 40;
/// Their levels, three tenths at a time, may differ by this share, and their power by this factor.
const LARGEST_ERROR: f32 = 0.1;
const POWER_FACTOR: f32 = 1.05;
/// Any other place must fit this many times worse, or the audio is too steady or repeats itself.
const CLEARLY_WORSE: f32 = 2.5;
const LEAST_ERROR: f32 = 0.005;

/// A pass has ended in audio that was stored at another time.
#[derive(Clone, Debug)]
pub(super) struct Ripple {
    stored: Arc<Timeline>,
    /// The tenths of `stored` that the pass ended with, which are now `offset` later.
    matched: Range<i64>,
    offset: i64,
}

impl Ripple {
    /// `differing` are the last tenths of the last pass.
    pub(super) fn find(timeline: &Timeline, differing: Range<i64>) -> Option<Ripple> {
        let (stored, first) = (timeline.before.clone()?, differing.end - MATCHED as i64);
        let played = levels(timeline, first.max(differing.start)..differing.end);
        let power = |levels: &[f32]| levels.iter().map(|level| level * level).sum::<f32>();
        let size: f32 = played.iter().sum();
        if played.len() + 2 < MATCHED || size == 0.0 {
            return None;
        }
        let all = stored.extent();
        let old = levels(&stored, all.clone());
        let error = |old: &[f32]| zip(old, &played).map(|(a, b)| (a - b).abs()).sum::<f32>() / size;
        let errors: Vec<f32> = old.windows(played.len()).map(error).collect();
        let (best, &least) = errors.iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1))?;
        let is_rival = |(place, &error): (usize, &f32)| {
            place.abs_diff(best) > 3 && error < CLEARLY_WORSE * least.max(LEAST_ERROR)
        };
        let gain = power(&played) / power(&old[best..][..played.len()]);
        let start = all.start + best as i64;
        let (matched, offset) = (start..start + MATCHED as i64, first - start);
        let is_clear = least <= LARGEST_ERROR && !errors.iter().enumerate().any(is_rival);
        (is_clear && offset != 0 && gain.max(1.0 / gain) <= POWER_FACTOR).then_some(Ripple {
            stored,
            matched,
            offset,
        })
    }

    /// The first tenth that following it would replace.
    pub(super) fn rest(&self) -> i64 {
        self.matched.end + self.offset
    }

    /// Whether the pass ended with the last sound that was stored.
    pub(super) fn is_of_the_end(&self) -> bool {
        self.stored.is_silent_from(self.matched.end + 2)
    }
}

/// The source's amplitude over each three tenths in a row. A gap is silent.
fn levels(timeline: &Timeline, tenths: Range<i64>) -> Vec<f32> {
    let power =
        |index| timeline.entry(index).map_or(0.0, |it| it.interval.power[Mix::Source as usize]);
    let powers: Vec<f32> = tenths.map(power).collect();
    powers.windows(3).map(|three| three.iter().sum::<f32>().sqrt()).collect()
}

fn seconds(tenths: i64) -> f64 {
    tenths as f64 / 10.0
}

impl Timeline {
    pub fn can_take_back(&self) -> bool {
        self.before.is_some()
    }

    /// Undoes the last pass.
    pub fn take_back(&mut self) {
        if let Some(before) = self.before.take() {
            *self = Arc::unwrap_or_clone(before);
        }
    }

    /// Forgets these times, as if they had never been played.
    pub fn clear(&mut self, times: Range<f64>) {
        let [first, end] =
            [times.start, times.end].map(|it| (10.0 * it.min(LATEST_S)).round() as i64);
        if first < end {
            self.erase(first..end);
        }
    }

    /// Where the last pass ended, and by how much the rest has moved, if it showed a ripple edit.
    pub fn ripple_s(&self) -> Option<(f64, f64)> {
        self.ripple.as_ref().map(|ripple| (seconds(ripple.rest()), seconds(ripple.offset)))
    }

    /// Moves what was stored after a ripple edit to where it is now.
    pub fn follow_ripple(&mut self) {
        let Some(Ripple { stored, matched, offset }) = self.ripple.take() else { return };
        let rest = matched.end..(10.0 * LATEST_S) as i64 - offset.max(0);
        self.erase(matched.end + offset..i64::MAX);
        let is_reached = |times: &Range<f64>| times.end >= seconds(matched.end);
        self.exported =
            self.exported.take().filter(is_reached).map(|it| it.start..it.end + seconds(offset));
        for (index, entry) in stored.entries(rest.clone()) {
            // What was recorded since the edit was in its new place already.
            if !stored.changes.is_edited(index) {
                self.write(index + offset, *entry);
            }
        }
        let pieces = stored.pages.values().flat_map(|page| &page.pieces);
        for mut piece in pieces.filter_map(|piece| piece.within(&rest)) {
            piece.tenths = piece.tenths.start + offset..piece.tenths.end + offset;
            piece.tally.extent_s = Some(piece.extent_s());
            self.add_piece(piece);
        }
        let (before, offset_s) = (f64::MIN..seconds(rest.start), seconds(offset));
        for mut mark in stored.marks.iter().flat_map(|mark| mark.clone().without(&before)) {
            mark.finding.start_s += offset_s;
            mark.finding.end_s += offset_s;
            self.marks.push(mark);
        }
        for mut ident in stored.idents.iter().copied().filter(|it| it.start_s >= before.end) {
            (ident.start_s, ident.end_s) = (ident.start_s + offset_s, ident.end_s + offset_s);
            self.idents.push(ident);
        }
        self.changes.take_moved(stored.changes.clone(), &matched, offset);
    }

    fn erase(&mut self, tenths: Range<i64>) {
        (self.before, self.ripple) = (None, None);
        let erased: Vec<i64> = self.entries(tenths.clone()).map(|(index, _)| index).collect();
        for on_page in
            erased.chunk_by(|a, b| a.div_euclid(PAGE_TENTHS) == b.div_euclid(PAGE_TENTHS))
        {
            let Some(page) = self.page_mut(on_page[0]) else { continue };
            page.pieces = page.pieces_around(&tenths).concat();
            on_page.iter().for_each(|index| {
                page.entries[index.rem_euclid(PAGE_TENTHS) as usize] = Entry::default()
            });
        }
        self.pages.retain(|_, page| page.entries.iter().any(|entry| !entry.interval.is_empty()));
        let times = seconds(tenths.start)..seconds(tenths.end);
        self.marks = self.marks.drain(..).flat_map(|mark| mark.without(&times)).collect();
        self.replace_idents(times, None);
        self.changes.lift(tenths);
    }
}
