//! The audio thread: the mix through the plugin, at the pace of a sound card.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::{Duration, Instant};

use bs775::Layout;
use clack_host::events::EventFlags;
use clack_host::events::event_types::{
    ParamGestureBeginEvent, ParamGestureEndEvent, ParamValueEvent, TransportEvent, TransportFlags,
};
use clack_host::prelude::*;
use clack_host::utils::SecondsTime;

use crate::host::Host;
use crate::mix::{SAMPLE_RATE, Voice};

pub const BLOCK: usize = 512;
const LOOP_SECONDS: usize = 20;

#[derive(Default)]
pub struct Progress {
    pub blocks: AtomicU64,
    /// The player does not wait until it has played this many.
    pub hurry_until: AtomicU64,
    pub is_stopped: AtomicBool,
    pub open_gestures: AtomicI64,
}

/// What is played in a loop, interleaved. It is made beforehand, so that playing costs nothing.
fn audio(layout: Layout) -> Vec<f32> {
    if let Some(path) = std::env::var_os("EDITOR_AUDIO") {
        let bytes = std::fs::read(path).expect("EDITOR_AUDIO names a file");
        return bytes.as_chunks().0.iter().map(|&sample| f32::from_le_bytes(sample)).collect();
    }
    let mut voices: Vec<_> = layout.speakers().iter().copied().map(Voice::new).collect();
    let samples = 0..LOOP_SECONDS * SAMPLE_RATE as usize * layout.channels();
    samples.map(|index| voices[index % layout.channels()].sample() as f32).collect()
}

fn transport(frame: usize, is_stopped: bool) -> TransportEvent {
    let mut flags = TransportFlags::HAS_SECONDS_TIMELINE;
    flags.set(TransportFlags::IS_PLAYING, !is_stopped);
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags,
        song_pos_seconds: SecondsTime::from_float(frame as f64 / SAMPLE_RATE),
        song_pos_beats: Default::default(),
        tempo: 0.0,
        tempo_inc: 0.0,
        loop_start_beats: Default::default(),
        loop_end_beats: Default::default(),
        loop_start_seconds: Default::default(),
        loop_end_seconds: Default::default(),
        bar_start: Default::default(),
        bar_number: 0,
        time_signature_numerator: 0,
        time_signature_denominator: 0,
    }
}

/// Plays until the sender of `changes` is dropped.
pub fn play(
    processor: StoppedPluginAudioProcessor<Host>,
    layout: Layout,
    changes: Receiver<ParamValueEvent>,
    progress: &Progress,
) -> StoppedPluginAudioProcessor<Host> {
    let mut processor = processor.start_processing().expect("the plugin starts");
    let (audio, mut played) = (audio(layout), 0);
    let mut frames = audio.chunks_exact(layout.channels()).cycle();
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
        let is_stopped = progress.is_stopped.load(Relaxed);
        let transport = transport(played, is_stopped);
        if is_stopped {
            inputs.fill([0.0; BLOCK]);
        } else {
            for (index, frame) in (0..BLOCK).zip(&mut frames) {
                inputs.iter_mut().zip(frame).for_each(|(channel, &sample)| channel[index] = sample);
            }
            played += BLOCK;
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
            .process(&input, &mut output, &events, &mut replies.as_output(), None, Some(&transport))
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
