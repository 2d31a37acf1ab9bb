//! The timeline's storage, and how a pass writes to it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::changes::Changes;
use super::editing::Ripple;
use super::entry::Entry;
use super::marks::Mark;
use super::page::{PAGE_TENTHS, Page, Statistics};
use crate::meter::{IdentResult, Integration, Mix};

/// A host's timeline is recorded from its zero up to this time, for so many hours in all.
pub const LATEST_S: f64 = 100.0 * 3600.0;
pub const MOST_HOURS: usize = 12;
pub(super) const MOST_PAGES: usize = MOST_HOURS * 36_000 / PAGE_TENTHS as usize;
pub(super) const MOST_IDENTS: usize = 20;

/// A clone shares its pages, so a reader can take one and let the writer go on.
#[derive(Clone, Debug, Default)]
pub struct Timeline {
    pub(super) pages: BTreeMap<i64, Arc<Page>>,
    pub(super) marks: Vec<Mark>,
    /// In order of time.
    pub(super) idents: Vec<IdentResult>,
    /// The times that a file stands for. Its tenths count from its start, and have no limit.
    pub(super) file_s: Option<Range<f64>>,
    pub(super) passes: u32,
    /// The only one that may write. A timeline that replaces this one has none, which ends it.
    pub(super) open_pass: Option<u32>,
    pub(super) changes: Changes,
    /// The times of the last offline render, unless that was an excerpt.
    pub(super) exported: Option<Range<f64>>,
    /// As it was before the last pass. A project saves neither this nor the next.
    pub(super) before: Option<Arc<Timeline>>,
    pub(super) ripple: Option<Ripple>,
}

impl Timeline {
    pub fn is_empty(&self) -> bool {
        self.pages.is_empty()
    }

    pub(crate) fn is_of_a_file(&self) -> bool {
        self.file_s.is_some()
    }

    /// With no pass that may still write to it.
    pub fn closed(self) -> Timeline {
        Timeline { open_pass: None, ..self }
    }

    /// Whether it records only where it has something already.
    pub fn is_full(&self) -> bool {
        !self.is_of_a_file() && self.pages.len() >= MOST_PAGES
    }

    /// Whether anything was measured in the 10 ms around this time.
    pub fn covers(&self, time_s: f64) -> bool {
        let step = (time_s * 100.0).floor() as i64;
        let entry = self.entry(step.div_euclid(10));
        entry.is_some_and(|entry| entry.interval.steps & (1 << step.rem_euclid(10)) != 0)
    }

    pub(super) fn entry(&self, index: i64) -> Option<&Entry> {
        let page = self.pages.get(&index.div_euclid(PAGE_TENTHS))?;
        Some(&page.entries[index.rem_euclid(PAGE_TENTHS) as usize])
            .filter(|entry| !entry.interval.is_empty())
    }

    /// Those that were measured, in order.
    pub(super) fn entries(
        &self,
        tenths: Range<i64>,
    ) -> impl DoubleEndedIterator<Item = (i64, &Entry)> + Clone {
        let [first, last] = [tenths.start, tenths.end].map(|index| index.div_euclid(PAGE_TENTHS));
        let all = self.pages.range(first..=last.max(first)).flat_map(|(number, page)| {
            let first = number * PAGE_TENTHS;
            page.entries.iter().enumerate().map(move |(place, entry)| (first + place as i64, entry))
        });
        all.filter(move |(index, entry)| tenths.contains(index) && !entry.interval.is_empty())
    }

    /// From the first tenth that was measured to the last.
    pub(super) fn extent(&self) -> Range<i64> {
        let mut all = self.entries(i64::MIN..i64::MAX).map(|(index, _)| index);
        all.next().map_or(0..0, |first| first..all.next_back().unwrap_or(first) + 1)
    }

    /// Whether the last pass has left these times as loud as they were.
    pub(super) fn sounds_as_before(&self, times: Range<f64>) -> bool {
        let before = |index| self.before.as_ref()?.entry(index);
        self.entries((10.0 * times.start) as i64..(10.0 * times.end) as i64 + 1)
            .all(|(index, entry)| before(index).is_some_and(|old| old.sounds_like(entry)))
    }

    pub(super) fn note_export(&mut self, times: Range<f64>) {
        // A save in the middle of a render ends one pass and begins the next.
        let so_far = self.exported.take().filter(|it| (it.end - times.start).abs() < 0.001);
        self.exported = Some(so_far.map_or(times.start, |it| it.start)..times.end);
        // Or a later doubt about the rest would make an excerpt look like the programme.
        self.exported = self.whole_export().filter(|times| self.ends_at(times.end));
    }

    /// Whether a pass that stopped here shows that the programme ends: no sound follows, or it has
    /// faded out, or it has played what used to be the end. Otherwise it may be an excerpt.
    fn ends_at(&self, time_s: f64) -> bool {
        const FADED_POWER: f32 = 1e-6;
        let last = (10.0 * time_s) as i64;
        self.is_silent_from(last + 1)
            || self
                .entry(last - 1)
                .is_some_and(|it| it.interval.power[Mix::Source as usize] < FADED_POWER)
            || self.ripple.as_ref().is_some_and(Ripple::is_of_the_end)
    }

    pub(super) fn is_silent_from(&self, index: i64) -> bool {
        self.entries(index..i64::MAX).all(|(_, entry)| entry.is_silent())
    }

    /// The times of the last export, if it is the whole programme: nothing sounds before it, and
    /// what sounds after it is doubtful, as the old end is after a ripple edit.
    pub fn whole_export(&self) -> Option<Range<f64>> {
        let (times, doubtful) = (self.exported.clone()?, self.changes.doubtful());
        let [first, last] = [times.start, times.end].map(|time| (10.0 * time) as i64);
        let mut after = self.entries(last + 1..i64::MAX);
        let is_whole = self.entries(i64::MIN..first).all(|(_, entry)| entry.is_silent())
            && after.all(|(index, entry)| entry.is_silent() || doubtful.contains(&index));
        is_whole.then_some(times)
    }

    pub(super) fn begin_pass(&mut self) -> u32 {
        self.before = Some(Arc::new(Timeline { before: None, ..self.clone() }.closed()));
        self.passes = self.passes.wrapping_add(1);
        *self.open_pass.insert(self.passes)
    }

    pub(super) fn write(&mut self, index: i64, new: Entry) {
        let old = self.entry(index).copied();
        let new = old.map_or(new, |old| old.replaced_by(new));
        let Some(entry) = self.entry_mut(index) else { return };
        *entry = new;
        if old.is_some_and(|old| !old.sounds_like(&new)) {
            self.forget_windows_over(index);
        }
    }

    /// The highest windows of the tenths that follow held what was here before.
    fn forget_windows_over(&mut self, index: i64) {
        for (window, tenths) in Integration::ALL.map(Integration::tenths).into_iter().enumerate() {
            for later in index + 1..=index + tenths as i64 {
                if self.entry(later).is_some_and(|entry| entry.interval.highest[window] != [0.0; 3])
                    && let Some(entry) = self.entry_mut(later)
                {
                    entry.interval.highest[window] = [0.0; 3];
                }
            }
        }
    }

    pub(super) fn add_piece(&mut self, piece: Statistics) {
        let is_file = self.is_of_a_file();
        let mut rest = Some(piece);
        while let Some(piece) = rest.take() {
            let first = piece.tenths.start;
            let next_page = (first.div_euclid(PAGE_TENTHS) + 1) * PAGE_TENTHS;
            let end = if is_file { i64::MAX } else { next_page };
            rest = piece.within(&(end..i64::MAX));
            if let Some((page, own)) = self.page_mut(first).zip(piece.within(&(first..end))) {
                page.add_piece(own);
            }
        }
    }

    /// Puts what a pass has heard in the place of what it has played over.
    pub(super) fn replace_idents(&mut self, played: Range<f64>, heard: Option<IdentResult>) {
        // A replay of less than half of an ident cannot recognise it again.
        let is_replayed = |old: &IdentResult| {
            played.end.min(old.end_s) - played.start.max(old.start_s)
                > (old.end_s - old.start_s) / 2.0
        };
        self.idents.retain(|old| !is_replayed(old));
        self.idents.extend(heard);
        self.idents.sort_by(|one, other| one.start_s.total_cmp(&other.start_s));
        self.idents.drain(..self.idents.len().saturating_sub(MOST_IDENTS));
    }

    pub(super) fn entry_mut(&mut self, index: i64) -> Option<&mut Entry> {
        Some(&mut self.page_mut(index)?.entries[index.rem_euclid(PAGE_TENTHS) as usize])
    }

    pub(super) fn page_mut(&mut self, index: i64) -> Option<&mut Page> {
        let number = index.div_euclid(PAGE_TENTHS);
        if self.is_full() && !self.pages.contains_key(&number) {
            return None;
        }
        let page = Arc::make_mut(self.pages.entry(number).or_default());
        page.saved.take();
        Some(page)
    }
}
