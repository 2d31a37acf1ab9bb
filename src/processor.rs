//! The audio thread's half of an instance: an engine for each output, and what observes them.
//!
//! Each output has an engine and settings of its own, so nothing that is done to one can reach
//! another. All three have the same latency.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use bs775_core::engine::Engine;
use bs775_core::layout::Layout;
use bs775_core::monitor_set::Slot;
use bs775_core::settings::{Setting, Settings, Signal};
use bs775_measure::meter;

use crate::measuring::Feed;
use crate::output::Output;
use crate::playback::Playback;
use crate::shared::{Setup, Shared};
use crate::slow_rise::Scaled;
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
    setup: Setup,
    main: Output,
    stereo: Output,
    monitors: Output,
    feed: Feed,
    /// The revision of the settings that the engines have.
    revision: u32,
    /// How many manual changes the engines have had.
    manual_changes: u32,
    sweeps: SweepPlayer,
    is_offline: bool,
    /// Whether the meters watch the Monitors output, and not the main one.
    meters_monitors: bool,
}

/// The settings of each output.
#[derive(PartialEq)]
struct OutputSettings {
    main: Settings,
    stereo: Settings,
    monitors: Settings,
}

impl Processor {
    fn new(shared: Arc<Shared>, feed: Feed) -> Processor {
        Processor {
            sweeps: shared.sweeps.take_player(),
            shared,
            setup: Setup::default(),
            main: Output::new(),
            stereo: Output::new(),
            monitors: Output::new(),
            feed,
            revision: 0,
            manual_changes: 0,
            is_offline: false,
            meters_monitors: false,
        }
    }

    /// False if the engine cannot run at the sample rate.
    pub(crate) fn activate(&mut self, setup: Setup) -> bool {
        self.sweeps.abandon();
        (self.setup, self.manual_changes) = (setup, self.shared.rise.changes());
        let settings = self.read_settings();
        let sets = |engine: &mut _| Some(self.shared.sets.activate(engine, setup.sample_rate));
        self.main.activate(&setup, setup.output, settings.main, sets);
        // Some hosts connect these two while audio runs, so they are always made.
        self.stereo.activate(&setup, Layout::STEREO, settings.stereo, |_| None);
        self.monitors.activate(&setup, setup.monitors, settings.monitors, sets);
        if self.main.engine.is_some() {
            let buses = [setup.input, setup.output, setup.monitors];
            let widest = buses.iter().fold(0, |widest, bus| bus.channels().max(widest));
            self.feed.activate(setup.sample_rate, widest);
        }
        self.main.engine.is_some()
    }

    /// A change of latency leads here, maybe before any block has had the change, and the rise that
    /// comes with it must still be slow.
    pub(crate) fn deactivate(&mut self) {
        let settings = self.read_settings();
        self.set_outputs(settings, self.shared.rise.has_begun_since(self.manual_changes));
        (self.main.sets, self.monitors.sets) = (None, None);
        self.feed.deactivate(&self.shared.basis());
    }

    /// Forgets the audio so far, but not its measurements: hosts do this at every start of play.
    #[inline(never)]
    pub(crate) fn reset(&mut self) {
        [&mut self.main, &mut self.stereo, &mut self.monitors].into_iter().for_each(Output::reset);
        self.feed.note_reset();
    }

    #[inline]
    pub(crate) fn begin_block(&mut self, playback: Playback) {
        if playback.is_offline != self.is_offline {
            self.set_offline(playback.is_offline);
        }
        let bypasses_eq = self.shared.sets.bypasses_eq.load(Relaxed);
        self.main.bypass_eq(bypasses_eq);
        self.monitors.bypass_eq(bypasses_eq);
        if self.main.follow_sets() | self.monitors.follow_sets() {
            self.feed.note_settings();
        }
        self.feed.begin_block(playback, self.shared.follow_transport.load(Relaxed));
    }

    // Here and below, what is seldom done stays out of line, since a large stack frame has each of
    // its pages touched in every block.
    #[inline(never)]
    fn set_offline(&mut self, is_offline: bool) {
        let before = self.read_settings();
        self.is_offline = is_offline;
        self.sweeps.abandon();
        // An export must be right from its first sample, with no fade from what was monitored.
        if self.read_settings() != before {
            self.reset();
        }
        self.update_outputs();
    }

    /// Runs a block, or its part between two parameter events. `main` holds the input and receives
    /// the main output. `stereo` and `monitors` are filled, and are empty where not connected.
    #[inline]
    pub(crate) fn process<'a, T: Scaled>(
        &mut self,
        main: &mut [&'a mut [T]],
        side_chain: &[&[T]],
        stereo: &mut [&'a mut [T]],
        monitors: &mut [&'a mut [T]],
    ) {
        self.follow_settings();
        self.stereo.connect(!stereo.is_empty());
        self.monitors.connect(!monitors.is_empty());
        let is_separate = self.main.settings().has_separate_monitors();
        // An export is measured as it is delivered.
        let meters_monitors = is_separate && !monitors.is_empty() && !self.is_offline;
        if std::mem::replace(&mut self.meters_monitors, meters_monitors) != meters_monitors {
            self.feed.note_settings();
        }

        if !stereo.is_empty() {
            self.stereo.process(main, Some(stereo), side_chain, true, None::<&mut Feed>);
        }
        if !monitors.is_empty() {
            let feed = meters_monitors.then_some(&mut self.feed);
            let heard =
                self.monitors.process(main, Some(monitors), side_chain, self.is_offline, feed);
            if meters_monitors {
                self.sweeps.process(heard, side_chain, self.monitors.settings());
            }
        }
        let feed = (!meters_monitors).then_some(&mut self.feed);
        let heard = self.main.process(main, None, side_chain, self.is_offline, feed);
        if !is_separate && !self.is_offline {
            self.sweeps.process(heard, side_chain, self.main.settings());
        } else if !meters_monitors {
            self.sweeps.abandon();
        }
    }

    #[inline]
    pub(crate) fn end_block(&mut self) {
        // Events after the last frame still count for the latency and the tail.
        self.follow_settings();
        let is_rising = self.main.slow_rise.is_rising() || self.heard().slow_rise.is_rising();
        self.shared.rise.set_rising(is_rising && !self.is_offline);
        self.shared.sets.note_missing(self.heard().missing_set());
    }

    /// Takes up the settings as if nothing had been played yet.
    #[cfg(feature = "editor-tests")]
    pub(crate) fn forget_rise(&mut self) {
        for output in [&mut self.main, &mut self.monitors] {
            output.slow_rise = crate::slow_rise::SlowRise::new(self.setup.sample_rate);
        }
        self.follow_settings();
        self.reset();
    }

    #[inline]
    pub(crate) fn latency(&self) -> usize {
        self.main.engine.as_ref().map_or(0, Engine::latency)
    }

    /// How many frames sound after the input ends; `None` while the generator or a sweep plays.
    #[inline]
    pub(crate) fn tail(&self) -> Option<usize> {
        let is_generating = self.heard().settings().choice::<Signal>() != Signal::Off;
        let tail = [&self.main, &self.stereo, self.heard()].map(Output::tail).into_iter().max();
        tail.filter(|_| !is_generating && !self.sweeps.is_playing())
    }

    fn heard(&self) -> &Output {
        if self.meters_monitors { &self.monitors } else { &self.main }
    }

    #[inline]
    fn follow_settings(&mut self) {
        if self.shared.revision() != self.revision
            || self.shared.rise.changes() != self.manual_changes
        {
            self.update_outputs();
        }
    }

    #[inline(never)]
    fn update_outputs(&mut self) {
        let changes = self.shared.rise.changes();
        let settings = self.read_settings();
        if !self.is_offline && self.shared.rise.has_begun_since(changes) {
            // A manual change is still being written. We are called again when it is complete.
            return;
        }
        let is_manual = std::mem::replace(&mut self.manual_changes, changes) != changes;
        self.set_outputs(settings, is_manual);
    }

    fn set_outputs(&mut self, settings: OutputSettings, is_manual: bool) {
        let (before, after) = (self.main.settings(), &settings.main);
        // Either of these lifts all the monitoring at once, whoever has switched it.
        let lifts = [Setting::Bypass, Setting::MonitorOutput];
        let is_sudden = is_manual || lifts.iter().any(|&it| before.get(it) != after.get(it));
        let is_delivery = before.has_separate_monitors() && after.has_separate_monitors();
        self.main.set(settings.main, is_sudden && !is_delivery && !self.is_offline);
        self.stereo.set(settings.stereo, false);
        self.monitors.set(settings.monitors, is_manual && !self.is_offline);
        self.feed.note_settings();
    }

    fn read_settings(&mut self) -> OutputSettings {
        self.revision = self.shared.revision();
        let mut settings = self.shared.settings();
        Slot::of(settings.choice()).into_iter().for_each(|slot| self.shared.sets.want(slot));
        if !self.shared.is_armed() {
            settings.choose(Signal::Off);
        }
        let is_separate = settings.has_separate_monitors();
        let monitors = settings.for_monitors_output();
        OutputSettings {
            main: match self.is_offline || is_separate {
                true => settings.for_export(self.setup.input, self.setup.output),
                false => settings,
            },
            stereo: settings.for_stereo_output(),
            monitors: if self.is_offline && is_separate { monitors.for_bounce() } else { monitors },
        }
    }
}

/// Some hosts destroy a plugin that is still active.
impl Drop for Processor {
    fn drop(&mut self) {
        self.feed.deactivate(&self.shared.basis());
    }
}
