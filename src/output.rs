//! One of the plugin's outputs: an engine, and the slow rise that guards its loudspeakers.

use bs775_core::engine::{Engine, Observer};
use bs775_core::layout::Layout;
use bs775_core::monitor_set::Slot;
use bs775_core::settings::{Setting, Settings};

use crate::sets::Inbox;
use crate::shared::Setup;
use crate::slow_rise::{Levels, Scaled, SlowRise};

/// A set may have trimmed its loudspeakers by this much, so what plays in its place is this far
/// down.
pub(crate) const MISSING_SET_DB: f64 = -20.0;

pub(crate) struct Output {
    /// `None` before the first activation, and after one that failed.
    pub(crate) engine: Option<Engine>,
    /// `None` unless the plugin is active and this output can be listened to.
    pub(crate) sets: Option<Inbox>,
    pub(crate) slow_rise: SlowRise,
    /// As they were given, which is before a missing set lowers the volume.
    settings: Settings,
    /// An output that the host has not connected is not run, and costs nothing.
    is_connected: bool,
    bypasses_eq: bool,
}

impl Output {
    pub(crate) fn new() -> Output {
        Output {
            engine: None,
            sets: None,
            slow_rise: SlowRise::new(Setup::default().sample_rate),
            settings: Settings::default(),
            is_connected: false,
            bypasses_eq: false,
        }
    }

    /// Without `sets` it can carry no monitoring.
    pub(crate) fn activate(
        &mut self,
        setup: &Setup,
        bus: Layout,
        settings: Settings,
        sets: impl FnOnce(&mut Engine) -> Option<Inbox>,
    ) {
        self.slow_rise.activate(setup.sample_rate);
        self.engine = Engine::new(setup.sample_rate, setup.input, Some(bus), &settings).ok();
        self.sets = self.engine.as_mut().and_then(sets);
        self.engine.iter_mut().for_each(|engine| engine.bypass_eq(self.bypasses_eq));
        (self.settings, self.is_connected) = (settings, true);
        self.update_engine(false);
    }

    pub(crate) fn reset(&mut self) {
        self.engine.iter_mut().for_each(Engine::reset);
        self.slow_rise.reset();
    }

    /// Call it before each block.
    #[inline]
    pub(crate) fn connect(&mut self, is_connected: bool) {
        if !std::mem::replace(&mut self.is_connected, is_connected) && is_connected {
            self.reset();
            self.update_engine(false);
        }
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// With `rises_slowly`, a large rise in level glides.
    pub(crate) fn set(&mut self, settings: Settings, rises_slowly: bool) {
        self.settings = settings;
        if self.is_connected {
            self.update_engine(rises_slowly);
        }
    }

    #[inline(never)]
    fn update_engine(&mut self, rises_slowly: bool) {
        let Some(engine) = &mut self.engine else { return };
        let before = rises_slowly.then(|| Levels::of(engine.plan()));
        let mut settings = self.settings;
        if engine.lacks_set(&settings) {
            settings.set(Setting::Volume, settings.get(Setting::Volume) + MISSING_SET_DB);
        }
        engine.set(&settings);
        if let Some(before) = before {
            self.slow_rise.change(&before, &Levels::of(engine.plan()));
        }
    }

    /// Call it before each block. The filters may have been cutting, so it may be a rise.
    #[inline]
    pub(crate) fn bypass_eq(&mut self, is_bypassed: bool) {
        if std::mem::replace(&mut self.bypasses_eq, is_bypassed) != is_bypassed {
            self.slow_rise.watch();
            self.engine.iter_mut().for_each(|engine| engine.bypass_eq(is_bypassed));
        }
    }

    /// The chosen set, if it is empty or cannot be read.
    #[inline]
    pub(crate) fn missing_set(&self) -> Option<Slot> {
        let is_missing = self.engine.as_ref()?.lacks_set(&self.settings);
        Slot::of(self.settings.choice()).filter(|_| is_missing)
    }

    /// Takes up a set that has changed, and tells whether it is the one that plays. That one rises
    /// as slowly as a change by hand.
    #[inline]
    pub(crate) fn follow_sets(&mut self) -> bool {
        self.sets.as_ref().is_some_and(|sets| !sets.is_empty()) && self.take_set()
    }

    #[inline(never)]
    fn take_set(&mut self) -> bool {
        let (Some(engine), Some(sets)) = (&mut self.engine, &mut self.sets) else { return false };
        let Some(slot) = sets.next(engine) else { return false };
        let is_heard = self.is_connected && Slot::of(self.settings.choice()) == Some(slot);
        let before = is_heard.then(|| Levels::of(engine.plan()));
        sets.deliver(engine);
        self.update_engine(false);
        if let (Some(before), Some(engine)) = (before, &self.engine) {
            // Its EQ can raise the level where its gains do not.
            self.slow_rise.watch();
            self.slow_rise.change(&before, &Levels::of(engine.plan()));
        }
        is_heard
    }

    /// In frames.
    #[inline]
    pub(crate) fn tail(&self) -> usize {
        self.engine.as_ref().filter(|_| self.is_connected).map_or(0, Engine::tail)
    }

    /// Runs `channels` into `output`, or in place if there is none, and returns the result. With
    /// `is_exact` there is no slow rise.
    #[inline]
    pub(crate) fn process<'rows, 'samples, T: Scaled>(
        &mut self,
        channels: &'rows mut [&'samples mut [T]],
        output: Option<&'rows mut [&'samples mut [T]]>,
        side_chain: &[&[T]],
        is_exact: bool,
        mut observer: impl Observer,
    ) -> &'rows mut [&'samples mut [T]] {
        let Some(engine) = &mut self.engine else { return &mut [] };
        if !is_exact {
            let inputs = engine.plan().input.channels().min(channels.len());
            self.slow_rise.measure_input(&channels[..inputs], side_chain);
        }
        let output = match output {
            Some(output) => {
                engine.process_into(channels, output, side_chain, &mut observer);
                output
            }
            None => {
                engine.process(channels, side_chain, &mut observer);
                channels
            }
        };
        let outputs = engine.output().channels().min(output.len());
        if !is_exact {
            self.slow_rise.process(&mut output[..outputs]);
        }
        &mut output[..outputs]
    }
}
