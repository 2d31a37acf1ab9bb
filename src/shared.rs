//! What the host's threads, the editor and the audio thread have in common.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::*};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use atomic_float::AtomicF64;
use bs775_core::engine;
use bs775_core::layout::Layout;
use bs775_core::settings::{Setting, Settings};
use bs775_core::sync::lock;
use bs775_measure::meter;
#[cfg(feature = "editor")]
use nice_plug::context::gui::GuiContext;

use crate::measuring::{Basis, Measurement};
use crate::parameter::Parameters;
use crate::sets::Sets;
use crate::slow_rise::RiseLink;
use crate::sweeps::SweepLink;

/// The buses and the sample rate that the host has chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Setup {
    pub(crate) input: Layout,
    pub(crate) output: Layout,
    /// Its number of channels; 0 if the host has not connected it.
    pub(crate) side_chain: usize,
    /// The layout of the Monitors output.
    pub(crate) monitors: Layout,
    /// Whether the host has connected the Stereo output, and the Monitors output.
    pub(crate) has_stereo: bool,
    pub(crate) has_monitors: bool,
    pub(crate) sample_rate: f64,
}

impl Setup {
    /// The output that carries what is heard.
    pub(crate) fn heard(&self, settings: &Settings) -> Layout {
        if settings.has_separate_monitors() { self.monitors } else { self.output }
    }
}

impl Default for Setup {
    fn default() -> Self {
        let bus = Layout::FIVE_ONE;
        Setup {
            input: bus,
            output: bus,
            side_chain: 0,
            monitors: bus,
            has_stereo: false,
            has_monitors: false,
            sample_rate: 48_000.0,
        }
    }
}

/// What a bus most likely carries when only its width is known; `None` where two layouts are
/// both common.
pub(crate) fn usual_layout(channels: usize) -> Option<Layout> {
    Layout::named(match channels {
        1 => "mono",
        2 => "stereo",
        5 => "5.0",
        6 => "5.1",
        8 => "7.1",
        12 => "7.1.4",
        _ => return None,
    })
}

/// The audio thread uses only the atomics.
pub(crate) struct Shared {
    /// The settings as the host reads and saves them.
    pub(crate) parameters: Parameters,
    /// The settings as the engine hears them. They are apart from the parameters because a VST3
    /// host moves a parameter at one time and sends the audio thread that change at another.
    values: [AtomicF64; Setting::COUNT],
    /// Moves on whenever `values` or `is_armed` change.
    revision: AtomicU32,
    is_armed: AtomicBool,
    /// Until the host, a saved state or the user has chosen `bounce`, the editor may.
    pub(crate) is_bounce_chosen: AtomicBool,
    pub(crate) rise: RiseLink,
    pub(crate) sweeps: SweepLink,
    pub(crate) sets: Arc<Sets>,
    setup: Mutex<Setup>,
    pub(crate) meters: Mutex<meter::Subscriber>,
    pub(crate) measurement: Arc<Measurement>,
    /// Whether the running meter measures only while the host plays.
    pub(crate) follow_transport: AtomicBool,
    /// Whatever the editor wants saved with the project; empty for nothing.
    pub(crate) editor_state: Mutex<String>,
    /// The editor's way to say that the timeline needs saving, which the framework has no call for.
    pub(crate) tell_unsaved: Mutex<Option<Box<dyn Fn() + Send>>>,
}

impl Shared {
    pub(crate) fn new(meters: meter::Subscriber) -> Shared {
        let shared = Shared {
            parameters: Parameters::default(),
            values: [const { AtomicF64::new(0.0) }; Setting::COUNT],
            revision: AtomicU32::default(),
            is_armed: AtomicBool::default(),
            is_bounce_chosen: AtomicBool::default(),
            rise: RiseLink::default(),
            sweeps: SweepLink::default(),
            sets: Sets::new(),
            setup: Mutex::default(),
            meters: Mutex::new(meters),
            measurement: Arc::default(),
            follow_transport: AtomicBool::default(),
            editor_state: Mutex::default(),
            tell_unsaved: Mutex::default(),
        };
        shared.follow_parameters();
        shared
    }

    /// The settings in force, whether or not the generator is armed.
    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for setting in Setting::all() {
            let value = self.value(setting);
            if value != settings.get(setting) {
                settings.set(setting, value);
            }
        }
        settings
    }

    pub(crate) fn value(&self, setting: Setting) -> f64 {
        self.values[setting.index()].load(Relaxed)
    }

    /// Read this before [`settings`](Self::settings), and a later change is sure to move it.
    pub(crate) fn revision(&self) -> u32 {
        self.revision.load(Acquire)
    }

    pub(crate) fn set(&self, setting: Setting, value: f64) -> bool {
        let value = setting.snap(value);
        let is_new = self.values[setting.index()].swap(value, Relaxed) != value;
        if is_new {
            self.is_bounce_chosen.fetch_or(setting == Setting::Bounce, Relaxed);
            self.revision.fetch_add(1, Release);
        }
        is_new
    }

    /// Has the engine take up the parameter's value, and tells whether that is a change.
    pub(crate) fn follow_parameter(&self, setting: Setting) -> bool {
        self.set(setting, self.parameters.get(setting).value())
    }

    pub(crate) fn follow_parameters(&self) {
        for setting in Setting::all() {
            self.follow_parameter(setting);
        }
    }

    /// Whether the generator may sound. Loading a project disarms it, so that none opens with a
    /// tone.
    pub(crate) fn is_armed(&self) -> bool {
        self.is_armed.load(Relaxed)
    }

    /// Arms the generator if `setting`, which someone has just set, is one of its own.
    pub(crate) fn arm_by(&self, setting: Setting) {
        if setting.is_of_the_generator() {
            self.set_armed(true);
        }
    }

    pub(crate) fn set_armed(&self, is_armed: bool) {
        if self.is_armed.swap(is_armed, Relaxed) != is_armed {
            self.revision.fetch_add(1, Release);
        }
    }

    pub(crate) fn setup(&self) -> Setup {
        *lock(&self.setup)
    }

    pub(crate) fn change_setup(&self, change: impl FnOnce(&mut Setup)) {
        change(&mut lock(&self.setup));
    }

    /// What the timeline is reported for.
    pub(crate) fn basis(&self) -> Basis {
        let setup = self.setup();
        Basis::new(setup.input, setup.sample_rate, self.settings())
    }

    /// An edit in the editor. It takes effect at once, also while the host sends no audio.
    #[cfg(feature = "editor")]
    pub(crate) fn edit(&self, host: &GuiContext, setting: Setting, value: f64) {
        let (value, latency) = (setting.snap(value), self.latency());
        self.set(setting, value);
        self.arm_by(setting);
        self.parameters.get(setting).edit(host, value);
        if self.latency() != latency {
            host.request_restart();
        }
    }

    pub(crate) fn tell_if_unsaved(&self) {
        if self.measurement.is_unsaved() {
            lock(&self.tell_unsaved).iter().for_each(|tell| tell());
        }
    }

    /// In frames. Not for the audio thread.
    pub(crate) fn latency(&self) -> usize {
        engine::latency(&self.settings(), self.setup().sample_rate)
    }
}

/// A thread that runs until this is dropped. The drop waits for it, because the host may unload the
/// library next.
pub(crate) struct Background {
    is_stopped: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Background {
    /// `run` must return once its flag is set, and wait only by parking.
    pub(crate) fn spawn(name: &str, run: impl FnOnce(&AtomicBool) + Send + 'static) -> Background {
        let is_stopped = Arc::new(AtomicBool::new(false));
        let stop = Arc::clone(&is_stopped);
        let thread = thread::Builder::new().name(name.into()).spawn(move || run(&stop));
        let thread = thread.inspect_err(|why| tracing::error!("{name} cannot start: {why}"));
        Background { is_stopped, thread: thread.ok() }
    }

    pub(crate) fn wake(&self) {
        self.thread.iter().for_each(|thread| thread.thread().unpark());
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.is_stopped.store(true, Release);
        self.wake();
        self.thread.take().map(JoinHandle::join);
    }
}
