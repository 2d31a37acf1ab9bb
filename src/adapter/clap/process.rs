//! An active plugin: the audio, and what the host must hear of its latency and tail.

use std::sync::atomic::Ordering::Relaxed;

use clack_extensions::latency::HostLatency;
use clack_extensions::tail::{HostTail, PluginTailImpl, TailLength};
use clack_plugin::events::event_types::{TransportEvent, TransportFlags};
use clack_plugin::prelude::*;

use super::parameters::parameter_event;
use super::{Adapter, MainThread, result};
use crate::adapter::audio::{Port, Ports, Samples};
use crate::playback::{Cycle, Playback, Transport};

pub(super) struct AudioThread<'a> {
    pub(super) adapter: &'a Adapter,
    host: HostAudioProcessorHandle<'a>,
    host_tail: Option<HostTail>,
    has_asked_for_restart: bool,
    was_unsaved: bool,
}

// Unlike in VST3, the start of processing is no reset: a host may pause and go on where it was.
impl<'a> PluginAudioProcessor<'a, Adapter, MainThread<'a>> for AudioThread<'a> {
    fn activate(
        host: HostAudioProcessorHandle<'a>,
        main: &MainThread<'a>,
        adapter: &'a Adapter,
        config: PluginAudioConfiguration,
    ) -> Result<Self, PluginError> {
        let instance = &adapter.instance;
        result(instance.set_sample_rate(config.sample_rate), "that sample rate is not supported")?;
        result(instance.activate(), "the engine cannot start")?;
        let latency = instance.shared.latency();
        if adapter.reported_latency.swap(latency, Relaxed) != latency {
            host.get_extension::<HostLatency>().inspect(|it| it.changed(&main.host));
        }
        Ok(Self {
            adapter,
            host_tail: host.get_extension(),
            host,
            has_asked_for_restart: false,
            was_unsaved: false,
        })
    }

    fn process(
        &mut self,
        block: Process,
        audio: Audio,
        events: Events,
    ) -> Result<ProcessStatus, PluginError> {
        let Adapter { instance, outbox, is_offline, reported_latency, .. } = self.adapter;
        outbox.send(events.output);
        let transport = block.transport.map_or(Transport::Absent, transport);
        let (is_offline, cycle) = (is_offline.load(Relaxed), block.transport.and_then(cycle));
        let playback = Playback { is_offline, transport, cycle, timecode: None };
        let (tail, events) = (instance.tail(), events.input.iter().filter_map(parameter_event));
        // After a fault the blocks are silent. An error would be logged, on this thread, for each.
        let Some(latency) = instance.process(ports(audio), events, playback) else {
            return Ok(ProcessStatus::Continue);
        };
        if let Some(host_tail) = self.host_tail.filter(|_| instance.tail() != tail) {
            host_tail.changed(&mut self.host);
        }
        if latency != reported_latency.load(Relaxed) && !self.has_asked_for_restart {
            self.has_asked_for_restart = true;
            self.host.request_restart();
        }
        let is_unsaved = instance.shared.measurement.is_unsaved();
        if !std::mem::replace(&mut self.was_unsaved, is_unsaved) && is_unsaved {
            self.host.request_callback();
        }
        // Never asleep: the meters have to fall, and the generator needs no input.
        Ok(ProcessStatus::Continue)
    }

    fn reset(&mut self) {
        self.adapter.instance.reset();
    }

    fn deactivate(self, _: &MainThread<'a>) {
        self.adapter.instance.deactivate();
    }
}

impl PluginTailImpl for AudioThread<'_> {
    fn get(&self) -> TailLength {
        TailLength::from_raw(self.adapter.instance.tail())
    }
}

fn transport(event: &TransportEvent) -> Transport {
    let has_seconds = event.flags.contains(TransportFlags::HAS_SECONDS_TIMELINE);
    let seconds = has_seconds.then(|| event.song_pos_seconds.to_float());
    Transport::new(event.flags.contains(TransportFlags::IS_PLAYING), seconds)
}

fn cycle(event: &TransportEvent) -> Option<Cycle> {
    let (start_s, end_s) = (event.loop_start_seconds.to_float(), event.loop_end_seconds.to_float());
    event.flags.contains(TransportFlags::IS_LOOP_ACTIVE).then_some(Cycle { start_s, end_s })
}

/// clack's own slices would be unsound where a host crosses its inputs and outputs, or leaves a
/// channel out.
fn ports(audio: Audio<'_>) -> Ports<'_> {
    let frames = audio.frames_count() as usize;
    let (inputs, outputs) = audio.to_raw_buffers();
    // A host may leave an old mask in them.
    outputs.iter_mut().for_each(|output| output.constant_mask = 0);
    let [inputs, outputs] = [inputs, &*outputs].map(|buffers| {
        buffers.iter().map(move |buffer| {
            let samples = match buffer.data32.is_null() {
                true => Samples::Double(buffer.data64),
                false => Samples::Single(buffer.data32),
            };
            // SAFETY: each channel holds `frames` samples for as long as `audio` is borrowed.
            unsafe { Port::new(samples, buffer.channel_count as usize, frames) }
        })
    });
    Ports::new(inputs, outputs, frames)
}
