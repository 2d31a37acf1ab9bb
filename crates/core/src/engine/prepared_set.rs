//! The second way into the engine, for what settings cannot hold: filters and impulse responses.

use fearless_simd::Level;

use super::monitor::{LipSyncLines, MonitorChain, SetFilters, VirtualSpeakers};
use super::plan::SetPlan;
use super::stage::Context;
use crate::monitor_set::{LoadedSet, Slot};

/// A monitor set made ready, off the audio thread, for an engine at one sample rate. The engine
/// exchanges its parts for the old ones, so that those are freed off the audio thread too.
pub struct PreparedSet {
    pub slot: Slot,
    pub(super) plan: Option<Box<SetPlan>>,
    filters: Option<Box<SetFilters>>,
    head: Option<Box<VirtualSpeakers>>,
    lip_sync: Option<Box<LipSyncLines>>,
}

impl PreparedSet {
    /// With no set, it empties the slot.
    pub fn new(slot: Slot, loaded: Option<&LoadedSet>, sample_rate: f64) -> PreparedSet {
        let context = Context { sample_rate, simd: Level::new() };
        let set = loaded.map(|loaded| &loaded.set);
        let head = loaded.and_then(|loaded| loaded.head_filters(sample_rate));
        PreparedSet {
            slot,
            plan: set.map(|set| Box::new(SetPlan::new(set))),
            filters: set.map(|set| Box::new(SetFilters::new(set, sample_rate))),
            head: head.map(|filters| VirtualSpeakers::new(context, filters)),
            lip_sync: set
                .filter(|set| set.lip_sync_ms > 0.0)
                .map(|_| LipSyncLines::new(sample_rate)),
        }
    }

    pub(super) fn exchange_with(&mut self, chain: &mut MonitorChain) {
        chain.feeds.eq.exchange(self.slot, &mut self.filters);
        chain.headphones.exchange(self.slot, &mut self.head);
        chain.feeds.lip_sync.offer(&mut self.lip_sync);
    }
}
