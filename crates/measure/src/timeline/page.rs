//! Ten seconds of the timeline.

use std::ops::Range;
use std::sync::OnceLock;

use super::entry::Entry;
use crate::analysis::Tally;
use crate::meter::Totals;

pub(super) const PAGE_TENTHS: i64 = 100;

/// Enough for a replay within an older pass.
const MOST_PIECES: usize = 3;

/// Sums and highest readings of a run of tenths. The programme's readings are without `gain`.
#[derive(Clone, Debug)]
pub(super) struct Statistics {
    pub(super) tenths: Range<i64>,
    pub(super) pass: u32,
    pub(super) tally: Tally,
    pub(super) totals: Totals,
}

impl Statistics {
    /// Its part within `tenths`, which is taken to be like the rest.
    pub(super) fn within(&self, tenths: &Range<i64>) -> Option<Statistics> {
        let tenths = self.tenths.start.max(tenths.start)..self.tenths.end.min(tenths.end);
        if tenths.is_empty() {
            return None;
        }
        let mut piece = Statistics { tenths, ..self.clone() };
        if piece.tenths != self.tenths {
            let length = |tenths: &Range<i64>| (tenths.end - tenths.start) as f64;
            let share = length(&piece.tenths) / length(&self.tenths);
            piece.tally.scale(share);
            piece.tally.extent_s = Some(piece.extent_s());
            piece.totals.products = piece.totals.products.map(|sum| sum * share);
        }
        Some(piece)
    }

    pub(super) fn extent_s(&self) -> (f64, f64) {
        (self.tenths.start as f64 / 10.0, self.tenths.end as f64 / 10.0)
    }

    pub(super) fn absorb(&mut self, later: Statistics) {
        self.tenths.end = later.tenths.end;
        self.pass = later.pass;
        self.tally.add(later.tally);
        self.totals.add(&later.totals);
    }
}

#[derive(Clone, Debug)]
pub(super) struct Page {
    pub(super) entries: [Entry; PAGE_TENTHS as usize],
    /// Those that begin on this page, in order. A file has one piece for all its pages.
    pub(super) pieces: Vec<Statistics>,
    /// As a project stores it. It is kept so that saving has little to do.
    pub(super) saved: OnceLock<String>,
}

impl Default for Page {
    fn default() -> Self {
        Page { entries: [Entry::default(); _], pieces: Vec::new(), saved: OnceLock::new() }
    }
}

impl Page {
    /// What its pieces have before these tenths, and after them.
    pub(super) fn pieces_around(&self, tenths: &Range<i64>) -> [Vec<Statistics>; 2] {
        [i64::MIN..tenths.start, tenths.end..i64::MAX]
            .map(|side| self.pieces.iter().filter_map(|old| old.within(&side)).collect())
    }

    /// Puts `new` in the place of what it covers.
    pub(super) fn add_piece(&mut self, new: Statistics) {
        let [mut pieces, after] = self.pieces_around(&new.tenths);
        match pieces.last_mut().filter(|last| last.pass == new.pass) {
            Some(last) => last.absorb(new),
            None => pieces.push(new),
        }
        pieces.extend(after);
        while pieces.len() > MOST_PIECES {
            let length = |&later: &usize| pieces[later].tenths.end - pieces[later - 1].tenths.start;
            let later = (1..pieces.len()).min_by_key(length).unwrap_or(1);
            let piece = pieces.remove(later);
            pieces[later - 1].absorb(piece);
        }
        pieces.shrink_to_fit();
        self.pieces = pieces;
    }
}
