//! The first half of a pass: the meters, and the samples that are set aside for the analysis.

use bs775_core::engine::{Observer, Plan, Taps};
use bs775_core::settings::Settings;

use super::entry::Entry;
use super::settings_hash::SettingsHash;
use crate::analysis::Block;
use crate::meter::{IdentResult, Meters, Totals};
use crate::receiver::BlockMeter;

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
    blocks: Option<BlockMeter>,
    sample_rate: f64,
    settings: Settings,
    hash: SettingsHash,
    /// The stamp of the next few tenths, after a change of settings.
    mixed: Option<(SettingsHash, u8)>,
}

impl Metering {
    pub(super) fn new(
        plan: &Plan,
        sample_rate: f64,
        batch: Batch,
        blocks: Option<BlockMeter>,
    ) -> Metering {
        let (settings, hash) = (plan.settings, SettingsHash::of(plan));
        Metering { batch, blocks, sample_rate, settings, hash, mixed: None }
    }

    /// Whether the batch has room for these.
    pub(super) fn takes(&self, taps: &Taps<'_>) -> bool {
        self.batch.block.takes(taps, self.sample_rate)
    }

    pub(super) fn end_piece(&mut self, meters: &mut Meters) {
        let mut totals = meters.take_totals();
        totals.programme.scale(1.0 / self.mixed.map_or(self.hash, |mixed| mixed.0).gain);
        (self.batch.totals, self.batch.ident) = (Some(totals), meters.ident());
    }

    pub(super) fn finish(&mut self, is_cut: bool, meters: &mut Meters) {
        let ended = &mut meters.finish_recording(is_cut);
        self.take_intervals(ended);
        self.end_piece(ended);
    }

    fn take_intervals(&mut self, meters: &mut Meters) {
        for (index, interval) in meters.take_intervals() {
            let hash = self.mixed.map_or(self.hash, |mixed| mixed.0);
            self.mixed = self.mixed.map(|(hash, left)| (hash, left - 1)).filter(|it| it.1 > 0);
            let blocks = self.blocks.as_mut().map(|meter| meter.take(index)).unwrap_or_default();
            self.batch.tenths.push((index, Entry { interval, hash, blocks }));
        }
    }

    pub(super) fn observe(&mut self, taps: &Taps<'_>, meters: &mut Meters) {
        if taps.plan.settings != self.settings {
            self.settings = taps.plan.settings;
            let before = std::mem::replace(&mut self.hash, SettingsHash::of(taps.plan));
            if before != self.hash {
                self.blocks.iter_mut().for_each(|meter| meter.follow(taps.plan));
                let so_far = self.mixed.map_or(before, |mixed| mixed.0);
                self.mixed = Some((so_far.mixed_with(self.hash), MIXED_TENTHS));
            }
        }
        self.batch.block.append(taps, self.sample_rate);
        self.blocks.observe(taps);
        meters.observe(taps);
        self.take_intervals(meters);
    }
}
