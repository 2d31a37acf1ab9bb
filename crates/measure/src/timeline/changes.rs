//! Which audio may be out of date because the mix has changed.
//!
//! A plugin cannot see an edit, only that a replay differs from what was stored. An edit is taken to
//! be one unbroken stretch. So a difference casts doubt on all that lies ahead of the pass and on
//! all behind it, and each doubt ends where some pass agrees with the stored audio again. If that
//! audio is itself from after the edit, the pass that recorded it has left a doubt further out.

use std::ops::Range;

use rangemap::RangeSet;
use serde::{Deserialize, Serialize};

/// Past this many, two are joined into one that is harder to settle.
const MOST_DOUBTS: usize = 64;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Changes {
    doubts: Vec<Doubt>,
    /// The tenths that have differed since there was last no doubt.
    edited: RangeSet<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Side {
    Behind,
    Ahead,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Doubt {
    pass: u32,
    side: Side,
    /// Only an agreement on that side of this tenth tells where the edit ends.
    origin: i64,
    tenths: RangeSet<i64>,
}

impl Changes {
    pub(super) fn doubtful(&self) -> RangeSet<i64> {
        self.doubts.iter().flat_map(|doubt| doubt.tenths.iter().cloned()).collect()
    }

    /// Whether this tenth was recorded after an edit that is not settled yet.
    pub(super) fn is_edited(&self, index: i64) -> bool {
        self.edited.contains(&index)
    }

    pub(super) fn note_edited(&mut self, tenths: Range<i64>) {
        self.edited.insert(tenths);
    }

    /// They have been played, or cleared.
    pub(super) fn lift(&mut self, tenths: Range<i64>) {
        self.doubts.iter_mut().for_each(|doubt| doubt.tenths.remove(tenths.clone()));
        self.tidy();
    }

    /// It takes the place of the doubt that this pass had on that side.
    pub(super) fn raise(&mut self, pass: u32, side: Side, origin: i64, tenths: Range<i64>) {
        self.doubts.retain(|doubt| (doubt.pass, doubt.side) != (pass, side));
        let tenths = Some(tenths).filter(|tenths| !tenths.is_empty()).into_iter().collect();
        self.doubts.push(Doubt { pass, side, origin, tenths });
        while self.doubts.len() > MOST_DOUBTS {
            let oldest = self.doubts.remove(0);
            match self.doubts.iter_mut().find(|next| next.side == oldest.side) {
                Some(next) => next.absorb(oldest),
                None => self.doubts.push(oldest),
            }
        }
    }

    /// A pass has agreed with the stored audio in these tenths.
    pub(super) fn settle(&mut self, agreed: &Range<i64>) {
        for doubt in &mut self.doubts {
            match doubt.side {
                Side::Ahead if agreed.start >= doubt.origin => {
                    doubt.tenths.remove(agreed.end..i64::MAX)
                }
                Side::Behind if agreed.end <= doubt.origin => {
                    doubt.tenths.remove(i64::MIN..agreed.start)
                }
                Side::Ahead | Side::Behind => {}
            }
        }
        self.tidy();
    }

    fn tidy(&mut self) {
        self.doubts.retain(|doubt| !doubt.tenths.is_empty());
        if self.doubts.is_empty() {
            self.edited.clear();
        }
    }

    /// Takes the doubts of `old` about what follows the tenths that `agreed`, and is `offset` later
    /// now.
    pub(super) fn take_moved(&mut self, mut old: Changes, agreed: &Range<i64>, offset: i64) {
        old.settle(agreed);
        old.lift(i64::MIN..agreed.end);
        for doubt in old.doubts {
            let tenths = doubt.tenths.iter().map(|it| it.start + offset..it.end + offset).collect();
            self.doubts.push(Doubt { origin: doubt.origin + offset, tenths, ..doubt });
        }
    }
}

impl Doubt {
    fn absorb(&mut self, other: Doubt) {
        let farther = if self.side == Side::Ahead { i64::max } else { i64::min };
        self.origin = farther(self.origin, other.origin);
        self.tenths.extend(other.tenths);
    }
}
