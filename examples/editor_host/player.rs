//! The audio thread: the mix through the plugin, at the pace of a sound card.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicU64};
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::{Duration, Instant};

use bs775::Layout;
use clack_host::events::event_types::{
    ParamGestureBeginEvent, ParamGestureEndEvent, ParamValueEvent,
};
use clack_host::prelude::*;

use crate::host::Host;
use crate::mix::{SAMPLE_RATE, Voice};

pub const BLOCK: usize = 512;

#[derive(Default)]
pub struct Progress {
    pub blocks: AtomicU64,
    /// The player does not wait until it has played this many.
    pub hurry_until: AtomicU64,
    pub open_gestures: AtomicI64,
}

/// Plays until the sender of `changes` is dropped.
pub fn play(
    processor: StoppedPluginAudioProcessor<Host>,
    layout: Layout,
    changes: Receiver<ParamValueEvent>,
    progress: &Progress,
) -> StoppedPluginAudioProcessor<Host> {
    let mut processor = processor.start_processing().expect("the plugin starts");
    let mut voices: Vec<_> = layout.speakers().iter().copied().map(Voice::new).collect();
    let mut inputs = vec![[0.0_f32; BLOCK]; layout.channels()];
    let mut outputs = inputs.clone();
    let mut side_chain = vec![[0.0_f32; BLOCK]; 2];
    let mut input_ports = AudioPorts::with_capacity(layout.channels() + 2, 2);
    let mut output_ports = AudioPorts::with_capacity(layout.channels(), 1);
    let mut replies = EventBuffer::with_capacity(1024);
    let mut due = Instant::now();
    loop {
        let events = match changes.try_recv() {
            Ok(change) => vec![change],
            Err(TryRecvError::Empty) => Vec::new(),
            Err(TryRecvError::Disconnected) => return processor.stop_processing(),
        };
        for (channel, voice) in inputs.iter_mut().zip(&mut voices) {
            channel.fill_with(|| voice.sample() as f32);
        }
        let input = input_ports.with_input_buffers([&mut inputs, &mut side_chain].map(|port| {
            let channels = port.iter_mut().map(InputChannel::variable);
            AudioPortBuffer { latency: 0, channels: AudioPortBufferType::f32_input_only(channels) }
        }));
        let channels = outputs.iter_mut().map(|channel| channel.as_mut_slice());
        let channels = AudioPortBufferType::f32_output_only(channels);
        let mut output =
            output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        replies.clear();
        let events = InputEvents::from_buffer(&events);
        processor
            .process(&input, &mut output, &events, &mut replies.as_output(), None, None)
            .expect("the plugin processes");

        for reply in &replies {
            let begun = reply.as_event::<ParamGestureBeginEvent>().is_some();
            let ended = reply.as_event::<ParamGestureEndEvent>().is_some();
            progress.open_gestures.fetch_add(i64::from(begun) - i64::from(ended), Relaxed);
        }
        if progress.blocks.fetch_add(1, Relaxed) < progress.hurry_until.load(Relaxed) {
            due = Instant::now();
        } else {
            due += Duration::from_secs_f64(BLOCK as f64 / SAMPLE_RATE);
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
        }
    }
}
