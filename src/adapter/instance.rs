//! What a plugin instance does alike in both formats.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use arrayvec::ArrayVec;
use bs775_core::engine::SAMPLE_RATES;
use bs775_core::layout::MAX_CHANNELS;
use bs775_core::sync::lock;

use super::audio::{Port, Ports};
use super::buses::{Buses, SIDE_CHAIN_CHANNELS};
use super::parameters::Event;
use crate::log;
use crate::playback::Playback;
use crate::processor::{Processor, new_instance};
use crate::shared::{Setup, Shared};

/// A block of any length passes through scratch rows of this one, which stay in the cache.
const PIECE: usize = 512;
const SILENCE: &[f64; PIECE] = &[0.0; PIECE];

/// Both formats' value for a tail that never ends.
const ENDLESS_TAIL: u32 = u32::MAX;

pub(super) struct Instance {
    pub(super) shared: Arc<Shared>,
    buses: Mutex<Buses>,
    /// The audio thread only ever tries this lock, and fails only if the host breaks the rules by
    /// activating during `process`.
    state: Mutex<AudioState>,
    side_chain_is_connected: AtomicBool,
    tail: AtomicU32,
}

struct AudioState {
    processor: Processor,
    /// `None` while inactive.
    setup: Option<Setup>,
    rows: Vec<[f64; PIECE]>,
}

impl Instance {
    pub(super) fn new() -> Instance {
        let (shared, processor) = new_instance();
        let state = Mutex::new(AudioState { processor, setup: None, rows: Vec::new() });
        let instance = Instance {
            shared,
            buses: Mutex::default(),
            state,
            side_chain_is_connected: AtomicBool::new(false),
            tail: AtomicU32::new(0),
        };
        instance.update_setup();
        instance
    }

    pub(super) fn buses(&self) -> Buses {
        lock(&self.buses).clone()
    }

    /// Takes effect at the next activation.
    pub(super) fn set_buses(&self, buses: Buses) {
        *lock(&self.buses) = buses;
        self.update_setup();
    }

    /// Takes effect at once, since some hosts connect a side-chain while audio runs.
    pub(super) fn connect_side_chain(&self, is_connected: bool) {
        self.side_chain_is_connected.store(is_connected, Relaxed);
        self.update_setup();
    }

    fn update_setup(&self) {
        let buses = self.buses();
        let side_chain = buses.side_chain.filter(|_| self.side_chain_is_connected.load(Relaxed));
        self.shared.change_setup(|setup| {
            setup.input = buses.input.layout();
            setup.output = buses.output.layout();
            setup.monitors = setup.output;
            setup.side_chain = side_chain.map_or(0, |bus| bus.channels());
        });
    }

    /// Takes effect at the next activation. False if the engine cannot run at this rate.
    pub(super) fn set_sample_rate(&self, sample_rate: f64) -> bool {
        let is_supported = SAMPLE_RATES.contains(&sample_rate);
        if is_supported {
            self.shared.change_setup(|setup| setup.sample_rate = sample_rate);
        }
        is_supported
    }

    pub(super) fn activate(&self) -> bool {
        let side_chain = self.buses().side_chain.map_or(0, |bus| bus.channels());
        let setup = Setup { side_chain, ..self.shared.setup() };
        let mut state = lock(&self.state);
        self.state.clear_poison();
        let is_active = log::guard(|| state.processor.activate(setup)).unwrap_or(false);
        state.setup = is_active.then_some(setup);
        state.rows.resize(width(&setup) + side_chain, *SILENCE);
        self.note_tail(&state.processor);
        is_active
    }

    pub(super) fn deactivate(&self) {
        let mut state = lock(&self.state);
        state.setup = None;
        log::guard(|| state.processor.deactivate());
    }

    pub(super) fn reset(&self) {
        if let Ok(mut state) = self.state.try_lock() {
            log::guard(|| state.processor.reset());
        }
    }

    pub(super) fn tail(&self) -> u32 {
        self.tail.load(Relaxed)
    }

    /// Runs one block, split at its `events`, which come in order of time. Returns the latency
    /// that the block had, or `None` if the instance was not active and the block is silent.
    pub(super) fn process(
        &self,
        ports: Ports<'_>,
        events: impl Iterator<Item = Event>,
        playback: Playback,
    ) -> Option<usize> {
        // A panic poisons the lock, which keeps the blocks silent until the next activation.
        log::guard(|| self.run(ports, events, playback))
            .unwrap_or_else(|| self.run(ports, std::iter::empty(), playback))
    }

    fn run(
        &self,
        mut ports: Ports<'_>,
        events: impl Iterator<Item = Event>,
        playback: Playback,
    ) -> Option<usize> {
        if !self.side_chain_is_connected.load(Relaxed) {
            ports.side_chain = Port::MISSING;
        }
        let mut guard = self.state.try_lock().ok();
        let mut state = guard.as_deref_mut().filter(|state| state.setup.is_some());
        if let Some(state) = &mut state {
            state.processor.begin_block(playback);
        }
        let mut done = 0;
        let mut run_to = |end: usize| {
            while done < end.min(ports.frames) {
                let frames = (end.min(ports.frames) - done).min(PIECE);
                let written = state.as_mut().map_or(0, |state| state.run(&ports, done, frames));
                for channel in written..ports.output.channels() {
                    ports.output.write(channel, done, &SILENCE[..frames]);
                }
                done += frames;
            }
        };
        for event in events {
            run_to(event.frame);
            self.shared.apply_event(&event);
        }
        run_to(ports.frames);

        let processor = &mut state?.processor;
        processor.end_block();
        self.note_tail(processor);
        Some(processor.latency())
    }

    fn note_tail(&self, processor: &Processor) {
        let tail = processor.tail().and_then(|frames| frames.try_into().ok());
        self.tail.store(tail.unwrap_or(ENDLESS_TAIL), Relaxed);
    }
}

impl AudioState {
    /// Reads every input before it writes any output, so the host's buffers may overlap in any
    /// way. Returns the number of channels written.
    fn run(&mut self, ports: &Ports<'_>, start: usize, frames: usize) -> usize {
        let Some(setup) = &self.setup else { return 0 };
        let (main, side) = self.rows.split_at_mut(width(setup));
        let mut channels: ArrayVec<_, MAX_CHANNELS> =
            main.iter_mut().map(|row| &mut row[..frames]).collect();
        for (channel, row) in channels.iter_mut().enumerate().take(setup.input.channels()) {
            ports.input.read(channel, start, row);
        }
        let mut service = ArrayVec::<&[f64], SIDE_CHAIN_CHANNELS>::new();
        for (channel, row) in side.iter_mut().enumerate() {
            ports.side_chain.read(channel, start, &mut row[..frames]);
            service.push(&row[..frames]);
        }
        self.processor.process(&mut channels, &service, &mut [], &mut []);
        for (channel, row) in channels.iter().enumerate().take(setup.output.channels()) {
            ports.output.write(channel, start, row);
        }
        setup.output.channels()
    }
}

fn width(setup: &Setup) -> usize {
    setup.input.channels().max(setup.output.channels())
}
