//! Carries prepared sets to the audio thread, and what they replace back to be freed.

use std::sync::Arc;

use bs775_core::engine::{Engine, PreparedSet};
use bs775_core::monitor_set::{LoadedSet, SetLibrary, Slot};
use rtrb::{Consumer, Producer, RingBuffer};

use crate::shared::Background;

pub(super) struct Outbox {
    sample_rate: f64,
    prepared: Producer<PreparedSet>,
    replaced: Consumer<PreparedSet>,
    sent: [Option<Arc<LoadedSet>>; Slot::COUNT],
    /// Each slot has at most one set on its way, so none queues up while the host sends no audio.
    is_under_way: [bool; Slot::COUNT],
}

/// The audio thread's end. It is dropped on another.
pub(crate) struct Inbox {
    prepared: Consumer<PreparedSet>,
    replaced: Producer<PreparedSet>,
    _sender: Arc<Background>,
}

/// The inbox keeps `sender` alive.
pub(super) fn connect(sample_rate: f64, sender: Arc<Background>) -> (Outbox, Inbox) {
    let (there, back) = (RingBuffer::new(Slot::COUNT), RingBuffer::new(Slot::COUNT));
    let outbox = Outbox {
        sample_rate,
        prepared: there.0,
        replaced: back.1,
        sent: Default::default(),
        is_under_way: Default::default(),
    };
    (outbox, Inbox { prepared: there.1, replaced: back.0, _sender: sender })
}

impl Outbox {
    pub(super) fn is_abandoned(&self) -> bool {
        self.prepared.is_abandoned()
    }

    /// Sends the sets that have changed.
    pub(super) fn send(&mut self, library: &SetLibrary) {
        while let Ok(replaced) = self.replaced.pop() {
            self.is_under_way[replaced.slot.index()] = false;
        }
        for slot in Slot::ALL {
            let (index, loaded) = (slot.index(), &library.state(slot).loaded);
            let is_sent =
                loaded.as_ref().map(Arc::as_ptr) == self.sent[index].as_ref().map(Arc::as_ptr);
            if !is_sent && !self.is_under_way[index] {
                let set = PreparedSet::new(slot, loaded.as_deref(), self.sample_rate);
                self.is_under_way[index] = self.prepared.push(set).is_ok();
                self.sent[index].clone_from(loaded);
            }
        }
    }
}

impl Inbox {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.prepared.is_empty()
    }

    /// The slot of the set that [`deliver`](Self::deliver) would give the engine.
    pub(crate) fn next(&self, engine: &Engine) -> Option<Slot> {
        Some(self.prepared.peek().ok().filter(|_| engine.can_exchange_set())?.slot)
    }

    /// Gives the engine one set, if one is ready.
    pub(crate) fn deliver(&mut self, engine: &mut Engine) -> bool {
        let Some(mut set) = self.next(engine).and_then(|_| self.prepared.pop().ok()) else {
            return false;
        };
        engine.exchange_set(&mut set);
        // The ring has a place for every slot.
        self.replaced.push(set).is_ok()
    }
}
