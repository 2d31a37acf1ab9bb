//! The audio and the parameter events.

use std::sync::atomic::Ordering::Relaxed;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::*;
use clap_sys::fixedpoint::CLAP_SECTIME_FACTOR;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{
    CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, clap_process, clap_process_status,
};

use super::adapter::Adapter;
use crate::adapter::audio::{Port, Ports, Samples};
use crate::adapter::host_slice;
use crate::adapter::parameters::{Change, Event};
use crate::playback::{Playback, Transport};

pub(super) unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes our plugin and a block, which lasts for this call with all its parts.
    let (adapter, block) = unsafe { (Adapter::of(plugin), block.as_ref()) };
    let Some(block) = block else { return CLAP_PROCESS_ERROR };
    #[cfg(feature = "editor")]
    // SAFETY: as above.
    unsafe {
        adapter.outbox.send(block.out_events);
    }
    // SAFETY: as above.
    let (ports, events, transport) =
        unsafe { (ports(block), events(block.in_events), block.transport.as_ref()) };
    let is_offline = adapter.is_offline.load(Relaxed);
    let transport = transport.map_or(Transport::Absent, read_transport);
    let playback = Playback { is_offline, transport, timecode: None };
    let tail = adapter.instance.tail();
    let Some(latency) = adapter.instance.process(ports, events, playback) else {
        return CLAP_PROCESS_ERROR;
    };
    if adapter.instance.tail() != tail {
        adapter.host.tail_changed();
    }
    if latency != adapter.reported_latency.load(Relaxed)
        && !adapter.has_asked_for_restart.swap(true, Relaxed)
    {
        adapter.host.request_restart();
    }
    // Never asleep: the meters have to fall, and the generator needs no input.
    CLAP_PROCESS_CONTINUE
}

pub(super) unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    incoming: *const clap_input_events,
    #[cfg_attr(not(feature = "editor"), expect(unused))] outgoing: *const clap_output_events,
) {
    // SAFETY: the host passes our plugin and two lists that last for this call.
    unsafe {
        let adapter = Adapter::of(plugin);
        #[cfg(feature = "editor")]
        adapter.outbox.send(outgoing);
        for event in events(incoming) {
            adapter.instance.shared.apply_event(&event);
        }
    }
}

fn read_transport(transport: &clap_event_transport) -> Transport {
    let is_playing = transport.flags & CLAP_TRANSPORT_IS_PLAYING != 0;
    let has_seconds = transport.flags & CLAP_TRANSPORT_HAS_SECONDS_TIMELINE != 0;
    let seconds = transport.song_pos_seconds as f64 / CLAP_SECTIME_FACTOR as f64;
    Transport::new(is_playing, has_seconds.then_some(seconds))
}

/// # Safety
///
/// `block` must be as a host passes it to `process`.
unsafe fn ports(block: &clap_process) -> Ports<'_> {
    let frames = block.frames_count as usize;
    let port = |buffer: &clap_audio_buffer| {
        let samples = match buffer.data32.is_null() {
            true => Samples::Double(buffer.data64),
            false => Samples::Single(buffer.data32),
        };
        // SAFETY: each channel holds `frames_count` samples.
        unsafe { Port::new(samples, buffer.channel_count as usize, frames) }
    };
    if block.audio_outputs_count > 0 && !block.audio_outputs.is_null() {
        // SAFETY: the output port is the plugin's to write. A host may leave an old mask in it.
        unsafe { (*block.audio_outputs).constant_mask = 0 };
    }
    // SAFETY: the host passes two arrays with their lengths.
    let (inputs, outputs) = unsafe {
        (
            host_slice(block.audio_inputs, block.audio_inputs_count),
            host_slice(block.audio_outputs, block.audio_outputs_count),
        )
    };
    Ports::new(inputs.iter().map(port), outputs.iter().map(port), frames)
}

/// The parameter events of `list`.
///
/// # Safety
///
/// `list` must be null, or the host's and outlive the result.
unsafe fn events(list: *const clap_input_events) -> impl Iterator<Item = Event> {
    // SAFETY: by this function's contract.
    let count = unsafe { list.as_ref().and_then(|it| it.size).map_or(0, |size| size(list)) };
    (0..count).filter_map(move |index| {
        // SAFETY: the index is within the list, and an event's header says what follows it.
        unsafe {
            let event = (*list).get?(list, index);
            let header = event.as_ref().filter(|it| it.space_id == CLAP_CORE_EVENT_SPACE_ID)?;
            let (id, change) = match header.type_ {
                CLAP_EVENT_PARAM_VALUE => {
                    let event = &*event.cast::<clap_event_param_value>();
                    (event.param_id, Change::Stepped(event.value))
                }
                CLAP_EVENT_PARAM_MOD => {
                    let event = &*event.cast::<clap_event_param_mod>();
                    (event.param_id, Change::Modulation(event.amount))
                }
                _ => return None,
            };
            Some(Event { frame: header.time as usize, id, change })
        }
    })
}
