//! The audio thread's half of an instance: the engine, and what observes it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use bs775_core::engine::Engine;
use bs775_core::monitor_set::Slot;
use bs775_core::settings::{Settings, Signal};
use bs775_measure::meter;

use crate::measuring::Feed;
use crate::playback::Playback;
use crate::sets::Inbox;
use crate::shared::{Setup, Shared};
use crate::slow_rise::{Levels, Scaled, SlowRise};
use crate::sweeps::SweepPlayer;

pub(crate) fn new_instance() -> (Arc<Shared>, Processor) {
    let report_path = std::env::var_os("FOLD775_REPORT").filter(|path| !path.is_empty());
    instance_reporting_to(report_path.map(PathBuf::from))
}

pub(crate) fn instance_reporting_to(report_path: Option<PathBuf>) -> (Arc<Shared>, Processor) {
    let (publisher, subscriber) = meter::link();
    let shared = Arc::new(Shared::new(subscriber));
    let feed = Feed::new(Arc::clone(&shared.measurement), publisher, report_path);
    (Arc::clone(&shared), Processor::new(shared, feed))
}

/// In real time only [`activate`](Self::activate) and [`deactivate`](Self::deactivate) allocate.
pub(crate) struct Processor {
    shared: Arc<Shared>,
    /// `None` before the first activation, and after one that failed.
    engine: Option<Engine>,
    /// `None` unless the plugin is active.
    sets: Option<Inbox>,
    feed: Feed,
    /// The revision of the settings that the engine has.
    revision: u32,
    /// How many manual changes the engine has had.
    manual_changes: u32,
    slow_rise: SlowRise,
    sweeps: SweepPlayer,
    is_offline: bool,
}

impl Processor {
    fn new(shared: Arc<Shared>, feed: Feed) -> Processor {
        Processor {
            sweeps: shared.sweeps.take_player(),
            shared,
            engine: None,
            sets: None,
            feed,
            revision: 0,
            manual_changes: 0,
            slow_rise: SlowRise::new(Setup::default().sample_rate),
            is_offline: false,
        }
    }

    /// False if the engine cannot run at the sample rate.
    pub(crate) fn activate(&mut self, setup: Setup) -> bool {
        self.sweeps.abandon();
        self.manual_changes = self.shared.rise.changes();
        self.slow_rise.activate(setup.sample_rate);
        let settings = self.read_settings();
        self.engine =
            Engine::new(setup.sample_rate, setup.input, Some(setup.output), &settings).ok();
        if let Some(engine) = &mut self.engine {
            self.sets = Some(self.shared.sets.activate(engine, setup.sample_rate));
            self.feed
                .activate(setup.sample_rate, setup.input.channels().max(setup.output.channels()));
        }
        self.engine.is_some()
    }

    /// A change of latency leads here, maybe before any block has had the change, and the rise that
    /// comes with it must still be slow.
    pub(crate) fn deactivate(&mut self) {
        let settings = self.read_settings();
        self.set_engine(&settings, self.shared.rise.has_begun_since(self.manual_changes));
        self.sets = None;
        self.feed.deactivate(&self.shared.basis());
    }

    /// Forgets the audio so far, but not its measurements: hosts do this at every start of play.
    pub(crate) fn reset(&mut self) {
        if let Some(engine) = &mut self.engine {
            engine.reset();
        }
        self.slow_rise.reset();
        self.feed.note_reset();
    }

    pub(crate) fn begin_block(&mut self, playback: Playback) {
        if playback.is_offline != self.is_offline {
            let before = self.read_settings();
            self.is_offline = playback.is_offline;
            self.sweeps.abandon();
            // A bounce must be right from its first sample, with no fade from what was monitored.
            if self.read_settings() != before {
                self.reset();
            }
            self.update_engine();
        }
        self.follow_sets();
        self.feed.begin_block(playback, self.shared.follow_transport.load(Relaxed));
    }

    /// Runs a block, or its part between two parameter events, in place.
    pub(crate) fn process<T: Scaled>(&mut self, channels: &mut [&mut [T]], service: &[&[T]]) {
        self.follow_settings();
        let Some(engine) = &mut self.engine else { return };
        let [inputs, outputs] =
            [engine.plan().input, engine.output()].map(|bus| bus.channels().min(channels.len()));
        if !self.is_offline {
            self.slow_rise.measure_input(&channels[..inputs], service);
        }
        engine.process(channels, service, &mut self.feed);
        if !self.is_offline {
            self.slow_rise.process(&mut channels[..outputs]);
            self.sweeps.process(&mut channels[..outputs], service, &engine.plan().settings);
        }
    }

    pub(crate) fn end_block(&mut self) {
        // Events after the last frame still count for the latency and the tail.
        self.follow_settings();
        self.shared.rise.set_rising(!self.is_offline && self.slow_rise.is_rising());
    }

    /// Takes up the settings as if nothing had been played yet.
    #[cfg(feature = "editor-tests")]
    pub(crate) fn forget_rise(&mut self) {
        self.slow_rise = SlowRise::new(self.shared.setup().sample_rate);
        self.follow_settings();
        self.reset();
    }

    pub(crate) fn latency(&self) -> usize {
        self.engine.as_ref().map_or(0, Engine::latency)
    }

    /// How many frames sound after the input ends; `None` while the generator or a sweep plays.
    pub(crate) fn tail(&self) -> Option<usize> {
        let Some(engine) = &self.engine else { return Some(0) };
        let is_generating = engine.plan().settings.choice::<Signal>() != Signal::Off;
        (!is_generating && !self.sweeps.is_playing()).then(|| engine.tail())
    }

    /// A set that changes while it plays rises as slowly as a change by hand.
    fn follow_sets(&mut self) {
        let (Some(engine), Some(sets)) = (&mut self.engine, &mut self.sets) else { return };
        let Some(slot) = sets.next(engine) else { return };
        let is_heard = Slot::of(engine.plan().settings.choice()) == Some(slot);
        let before = is_heard.then(|| Levels::of(engine.plan()));
        sets.deliver(engine);
        if let Some(before) = before {
            self.feed.note_settings();
            // Its EQ can raise the level where its gains do not.
            self.slow_rise.watch();
            self.slow_rise.change(&before, &Levels::of(engine.plan()));
        }
    }

    fn follow_settings(&mut self) {
        if self.shared.revision() != self.revision
            || self.shared.rise.changes() != self.manual_changes
        {
            self.update_engine();
        }
    }

    fn update_engine(&mut self) {
        let changes = self.shared.rise.changes();
        let settings = self.read_settings();
        if !self.is_offline && self.shared.rise.has_begun_since(changes) {
            // Its end moves the count, and so leads here again.
            return;
        }
        let is_manual = std::mem::replace(&mut self.manual_changes, changes) != changes;
        self.set_engine(&settings, is_manual);
    }

    fn set_engine(&mut self, settings: &Settings, is_manual: bool) {
        let Some(engine) = &mut self.engine else { return };
        let before = (is_manual && !self.is_offline).then(|| Levels::of(engine.plan()));
        engine.set(settings);
        self.feed.note_settings();
        if let Some(before) = before {
            self.slow_rise.change(&before, &Levels::of(engine.plan()));
        }
    }

    fn read_settings(&mut self) -> Settings {
        self.revision = self.shared.revision();
        let mut settings = self.shared.settings();
        if !self.shared.is_armed() {
            settings.choose(Signal::Off);
        }
        if self.is_offline { settings.for_bounce() } else { settings }
    }
}

/// Some hosts destroy a plugin that is still active.
impl Drop for Processor {
    fn drop(&mut self) {
        self.feed.deactivate(&self.shared.basis());
    }
}
