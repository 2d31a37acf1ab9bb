//! The first half of a pass: the meters, and the samples that are set aside for the analysis.

use bs775_core::engine::{Observer, Plan, Taps};
use bs775_core::settings::Settings;

use super::entry::Entry;
use super::stamp::Stamp;
use crate::analysis::Block;
use crate::meter::{IdentResult, Meters, Totals};

/// A change of settings can reach into the next tenth too, since the meters lag a little.
const MIXED_TENTHS: u8 = 2;

/// What the first half hands to the second.
pub(super) struct Batch {
    pub(super) block: Block,
    pub(super) tenths: Vec<(i64, Entry)>,
    /// Ends a piece.
    pub(super) totals: Option<Totals>,
    /// Dated from the start of the pass.
    pub(super) ident: Option<IdentResult>,
}

impl Batch {
    pub(super) fn new(frames: usize) -> Batch {
        Batch { block: Block::new(frames), tenths: Vec::new(), totals: None, ident: None }
    }
}

pub(super) struct Metering {
    pub(super) batch: Batch,
    meters: Meters,
    sample_rate: f64,
    settings: Settings,
    stamp: Stamp,
    /// The stamp of the next few tenths, after a change of settings.
    mixed: Option<(Stamp, u8)>,
}

impl Metering {
    pub(super) fn new(plan: &Plan, sample_rate: f64, meters: Meters, batch: Batch) -> Metering {
        let (settings, stamp) = (plan.settings, Stamp::of(plan));
        Metering { batch, meters, sample_rate, settings, stamp, mixed: None }
    }

    /// Whether the batch has room for these.
    pub(super) fn takes(&self, taps: &Taps<'_>) -> bool {
        self.batch.block.takes(taps, self.sample_rate)
    }

    pub(super) fn end_piece(&mut self) {
        let mut totals = self.meters.take_totals();
        totals.programme.scale(1.0 / self.mixed.map_or(self.stamp, |mixed| mixed.0).gain);
        (self.batch.totals, self.batch.ident) = (Some(totals), self.meters.ident());
    }

    pub(super) fn finish(&mut self, is_cut: bool) {
        self.meters.finish_at_cut(is_cut);
        self.stamp_tenths();
        self.end_piece();
    }

    fn stamp_tenths(&mut self) {
        for (index, tenth) in self.meters.take_tenths() {
            let stamp = self.mixed.map_or(self.stamp, |mixed| mixed.0);
            self.mixed = self.mixed.map(|(stamp, left)| (stamp, left - 1)).filter(|it| it.1 > 0);
            self.batch.tenths.push((index, Entry { tenth, stamp }));
        }
    }
}

impl Observer for Metering {
    fn observe(&mut self, taps: &Taps<'_>) {
        if taps.plan.settings != self.settings {
            self.settings = taps.plan.settings;
            let before = std::mem::replace(&mut self.stamp, Stamp::of(taps.plan));
            if before != self.stamp {
                let so_far = self.mixed.map_or(before, |mixed| mixed.0);
                self.mixed = Some((so_far.mixed_with(self.stamp), MIXED_TENTHS));
            }
        }
        self.batch.block.append(taps, self.sample_rate);
        self.meters.observe(taps);
        self.stamp_tenths();
    }
}
