//! The editor's edits, on their way to the host's next `process` or `flush`.

use std::ptr::{from_ref, null_mut};
use std::sync::{Arc, Mutex};

use bs775_core::settings::Setting;
use bs775_core::sync::lock;
use clap_sys::events::*;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::adapter::edits::Edit;
use crate::parameter::host_number;
use crate::shared::Shared;

/// Room for several presets that change every setting, each in a gesture of its own.
const CAPACITY: usize = 8 * 3 * Setting::COUNT;

pub(super) struct Outbox {
    shared: Arc<Shared>,
    producer: Mutex<Producer<Edit>>,
    /// The audio thread only tries this lock, and no host makes its two calls at once.
    consumer: Mutex<Consumer<Edit>>,
}

impl Outbox {
    pub(super) fn new(shared: Arc<Shared>) -> Outbox {
        let (producer, consumer) = RingBuffer::new(CAPACITY);
        Outbox { shared, producer: Mutex::new(producer), consumer: Mutex::new(consumer) }
    }

    /// Only a host that takes no events lets it fill, and the parameter has the value already.
    pub(super) fn post(&self, edit: Edit) {
        lock(&self.producer).push(edit).ok();
    }

    /// What the host has no room for waits for its next list.
    ///
    /// # Safety
    ///
    /// `list` must be null or the host's.
    pub(super) unsafe fn send(&self, list: *const clap_output_events) {
        // SAFETY: by this function's contract.
        let Some(try_push) = unsafe { list.as_ref() }.and_then(|list| list.try_push) else {
            return;
        };
        let Ok(mut edits) = self.consumer.try_lock() else { return };
        // SAFETY: each event starts with a header that tells its type and size.
        let push = |event| unsafe { try_push(list, event) };
        while let Ok(&edit) = edits.peek() {
            let is_sent = match edit {
                Edit::Begin(it) => {
                    push(from_ref(&gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN, it)).cast())
                }
                Edit::Set(it, value) => push(from_ref(&self.value(it, value)).cast()),
                Edit::End(it) => push(from_ref(&gesture(CLAP_EVENT_PARAM_GESTURE_END, it)).cast()),
                // `process` sees it by itself, and asks for a restart.
                Edit::LatencyChanged => true,
            };
            if !is_sent || edits.pop().is_err() {
                return;
            }
        }
    }

    fn value(&self, setting: Setting, normalised: f64) -> clap_event_param_value {
        let steps = self.shared.parameters.get(setting).steps();
        clap_event_param_value {
            header: header::<clap_event_param_value>(CLAP_EVENT_PARAM_VALUE),
            param_id: host_number(setting),
            cookie: null_mut(),
            note_id: -1,
            port_index: -1,
            channel: -1,
            key: -1,
            value: steps.map_or(normalised, |steps| (normalised * steps as f64).round()),
        }
    }
}

fn gesture(kind: u16, setting: Setting) -> clap_event_param_gesture {
    let header = header::<clap_event_param_gesture>(kind);
    clap_event_param_gesture { header, param_id: host_number(setting) }
}

fn header<Event>(kind: u16) -> clap_event_header {
    clap_event_header {
        size: size_of::<Event>() as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_: kind,
        flags: CLAP_EVENT_IS_LIVE,
    }
}
