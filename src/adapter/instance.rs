//! What a plugin instance does alike in both formats.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use arrayvec::ArrayVec;
use bs775_core::engine::SAMPLE_RATES;
use bs775_core::layout::{Layout, MAX_CHANNELS};
use bs775_core::sync::lock;

use super::audio::{Port, Ports};
use super::buses::{Buses, Role, SIDE_CHAIN_CHANNELS};
use super::parameters::Event;
use crate::log;
use crate::playback::Playback;
use crate::processor::{Processor, new_instance};
use crate::shared::{Setup, Shared};

/// A block of any length passes through scratch rows of this one, which stay in the cache.
const PIECE: usize = 512;
const SILENCE: &[f64; PIECE] = &[0.0; PIECE];

/// Both formats' value for a tail that never ends.
pub(super) const ENDLESS_TAIL: u32 = u32::MAX;

pub(super) struct Instance {
    pub(super) shared: Arc<Shared>,
    buses: Mutex<Buses>,
    /// The audio thread only ever tries this lock, and fails only if the host breaks the rules by
    /// activating during `process`.
    state: Mutex<AudioState>,
    /// By [`Role`]. The main buses count as connected whatever the host says.
    is_connected: [AtomicBool; Role::COUNT],
    tail: AtomicU32,
}

struct AudioState {
    processor: Processor,
    /// `None` while inactive.
    setup: Option<Setup>,
    /// The scratch rows. Those of a piece lie end to end, so that a short block touches few pages.
    rows: Vec<f64>,
}

impl Instance {
    pub(super) fn new(buses: Buses) -> Instance {
        let (shared, processor) = new_instance();
        let state = Mutex::new(AudioState { processor, setup: None, rows: Vec::new() });
        let instance = Instance {
            shared,
            buses: Mutex::new(buses),
            state,
            is_connected: Default::default(),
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

    /// Takes effect at once, since some hosts connect a bus while audio runs.
    pub(super) fn connect(&self, role: Role, is_connected: bool) {
        self.is_connected[role as usize].store(is_connected, Relaxed);
        self.update_setup();
    }

    fn is_connected(&self, role: Role) -> bool {
        role.is_main() || self.is_connected[role as usize].load(Relaxed)
    }

    fn update_setup(&self) {
        let setup = self.setup_with(|role| self.is_connected(role));
        self.shared.change_setup(|shown| *shown = setup);
    }

    fn setup_with(&self, is_connected: impl Fn(Role) -> bool) -> Setup {
        let (buses, usual) = (self.buses(), Setup::default());
        let connected = |role| buses.layout(role).filter(|_| is_connected(role));
        let input = buses.layout(Role::Input).unwrap_or(usual.input);
        Setup {
            input,
            output: buses.layout(Role::Output).unwrap_or(usual.output),
            side_chain: connected(Role::SideChain).map_or(0, |layout| layout.channels()),
            monitors: buses.layout(Role::Monitors).unwrap_or(input),
            has_stereo: connected(Role::Stereo).is_some(),
            has_monitors: connected(Role::Monitors).is_some(),
            sample_rate: self.shared.setup().sample_rate,
        }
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
        let setup = self.setup_with(|_| true);
        let mut state = lock(&self.state);
        self.state.clear_poison();
        let is_active = log::guard(|| state.processor.activate(setup)).unwrap_or(false);
        state.setup = is_active.then_some(setup);
        state.rows.resize(PIECE * widths(&setup).iter().sum::<usize>(), 0.0);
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
        if !self.is_connected(Role::SideChain) {
            ports.side_chain = Port::MISSING;
        }
        let mut guard = self.state.try_lock().ok();
        let mut state = guard.as_deref_mut().filter(|state| state.setup.is_some());
        if let Some(state) = &mut state {
            state.processor.begin_block(playback);
        }
        let connected = Role::OUTPUTS.map(|role| self.is_connected(role));
        let mut done = 0;
        let mut run_to = |end: usize| {
            while done < end.min(ports.frames) {
                let frames = (end.min(ports.frames) - done).min(PIECE);
                match &mut state {
                    Some(AudioState { processor, setup: Some(setup), rows }) => {
                        run_piece(processor, setup, rows, &ports, connected, done..done + frames);
                    }
                    _ => ports.outputs.iter().for_each(|it| it.fill(done, &[], &SILENCE[..frames])),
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

    #[inline]
    fn note_tail(&self, processor: &Processor) {
        let tail = processor.tail().and_then(|frames| frames.try_into().ok());
        self.tail.store(tail.unwrap_or(ENDLESS_TAIL), Relaxed);
    }
}

/// Reads every input before it writes any output, so the host's buffers may overlap in any way.
#[inline]
fn run_piece(
    processor: &mut Processor,
    setup: &Setup,
    rows: &mut [f64],
    ports: &Ports<'_>,
    connected: [bool; 3],
    span: Range<usize>,
) {
    let mut widths = widths(setup);
    for extra in [1, 2].into_iter().filter(|&it| !connected[it] || ports.outputs[it].is_missing()) {
        widths[extra] = 0;
    }
    let mut rows = rows.chunks_exact_mut(span.len());
    let (mut main, mut stereo, mut monitors, mut side) =
        (ArrayVec::<_, MAX_CHANNELS>::new(), ArrayVec::new(), ArrayVec::new(), ArrayVec::new());
    for (bus, width) in [&mut main, &mut stereo, &mut monitors, &mut side].into_iter().zip(widths) {
        rows.by_ref().take(width).for_each(|row| bus.push(row));
    }
    for (channel, row) in main.iter_mut().enumerate().take(setup.input.channels()) {
        ports.input.read(channel, span.start, row);
    }
    let mut service = ArrayVec::<&[f64], SIDE_CHAIN_CHANNELS>::new();
    for (channel, row) in side.iter_mut().enumerate() {
        if ports.side_chain.is_missing() {
            service.push(&[]);
        } else {
            ports.side_chain.read(channel, span.start, row);
            service.push(row);
        }
    }
    processor.process(&mut main, &service, &mut stereo, &mut monitors);
    main.truncate(setup.output.channels());
    // The main output last, in case a host has given an unused output the same memory.
    for (port, rows) in ports.outputs.iter().zip([&main, &stereo, &monitors]).rev() {
        port.fill(span.start, rows, &SILENCE[..span.len()]);
    }
}

/// The scratch rows of the main bus, Stereo, Monitors and the side-chain.
#[inline]
fn widths(setup: &Setup) -> [usize; 4] {
    let extra = |is_there, layout: Layout| if is_there { layout.channels() } else { 0 };
    [
        setup.input.channels().max(setup.output.channels()),
        extra(setup.has_stereo, Layout::STEREO),
        extra(setup.has_monitors, setup.monitors),
        setup.side_chain,
    ]
}
