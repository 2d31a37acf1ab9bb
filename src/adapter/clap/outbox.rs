//! The editor's edits, on their way to the host's next `process` or `flush`.

use std::sync::atomic::{AtomicBool, Ordering::*};
use std::sync::{Arc, Mutex};

use bs775_core::settings::Setting;
use bs775_core::sync::lock;
use clack_plugin::events::EventFlags;
use clack_plugin::events::event_types::*;
use clack_plugin::prelude::*;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::adapter::parameters::Edit;
use crate::parameter::host_number;
use crate::shared::Shared;

/// Room for several presets that change every setting, each in a gesture of its own.
const CAPACITY: usize = 8 * 3 * Setting::COUNT;

pub(super) struct Outbox {
    shared: Arc<Shared>,
    producer: Mutex<Producer<Edit>>,
    /// The audio thread only tries this lock, and no host makes its two calls at once.
    consumer: Mutex<Consumer<Edit>>,
    /// Spares most blocks the look into the ring.
    has_edits: AtomicBool,
}

impl Outbox {
    pub(super) fn new(shared: Arc<Shared>) -> Outbox {
        let (producer, consumer) = RingBuffer::new(CAPACITY);
        let (producer, consumer) = (Mutex::new(producer), Mutex::new(consumer));
        Outbox { shared, producer, consumer, has_edits: AtomicBool::default() }
    }

    /// Only a host that takes no events lets it fill, and the parameter has the value already.
    pub(super) fn post(&self, edit: Edit) {
        lock(&self.producer).push(edit).ok();
        self.has_edits.store(true, Release);
    }

    /// What the host has no room for waits for its next list.
    #[inline]
    pub(super) fn send(&self, list: &mut OutputEvents) {
        if self.has_edits.load(Relaxed) {
            self.send_edits(list);
        }
    }

    #[inline(never)]
    fn send_edits(&self, list: &mut OutputEvents) {
        let Ok(mut edits) = self.consumer.try_lock() else { return };
        self.has_edits.swap(false, Acquire);
        let (id, live) = (|setting| ClapId::new(host_number(setting)), EventFlags::IS_LIVE);
        while let Ok(&edit) = edits.peek() {
            let sent = match edit {
                Edit::Begin(it) => {
                    list.try_push(ParamGestureBeginEvent::new(0, id(it)).with_flags(live))
                }
                Edit::Set(it, normalised) => {
                    let steps = self.shared.parameters.get(it).steps();
                    let value =
                        steps.map_or(normalised, |steps| (normalised * steps as f64).round());
                    let event = ParamValueEvent::new(0, id(it), Pckn::match_all(), value);
                    list.try_push(event.with_flags(live))
                }
                Edit::End(it) => {
                    list.try_push(ParamGestureEndEvent::new(0, id(it)).with_flags(live))
                }
                // These are no events, and reach the host by other calls.
                Edit::LatencyChanged | Edit::Unsaved => Ok(()),
            };
            if sent.is_err() || edits.pop().is_err() {
                return self.has_edits.store(true, Relaxed);
            }
        }
    }
}
