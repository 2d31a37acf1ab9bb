//! The real plugin and its editor with a stand-in for the host, for tests and the benchmark.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use bs775_core::layout::{Layout, Speaker};
use bs775_core::settings::{Setting, SideChain};
use bs775_core::sync::lock;
use egui::{Context, Ui};
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState};

use super::app::App;
use super::style;
use crate::playback::{Playback, Transport};
use crate::processor::{Processor, new_instance};
use crate::shared::Shared;

/// What the editor has told the host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Told {
    Begin(Setting),
    /// In the setting's own unit.
    Set(Setting, f32),
    End(Setting),
    Restart,
}

pub struct TestHost {
    pub(super) shared: Arc<Shared>,
    pub(super) app: Option<App>,
    host: Arc<Host>,
    pub(super) processor: Processor,
    frames_played: u64,
    /// How much of each output reaches the side-chain, a block later.
    pub(super) microphone_gains: Vec<f64>,
}

impl TestHost {
    /// With the same layout in and out, at 48 kHz, and the editor open.
    pub fn new(bus: Layout, preset_folder: Option<PathBuf>) -> TestHost {
        TestHost::with_output(bus, bus, preset_folder)
    }

    pub(super) fn with_output(
        input: Layout,
        output: Layout,
        preset_folder: Option<PathBuf>,
    ) -> TestHost {
        let (shared, mut processor) = new_instance();
        shared.change_setup(|setup| {
            (setup.input, setup.output, setup.monitors, setup.side_chain) =
                (input, output, input, 1);
        });
        assert!(processor.activate(shared.setup()));
        let host = Arc::new(Host { shared: Arc::clone(&shared), told: Mutex::default() });
        let mut app = App::new(Arc::clone(&shared), GuiContext::new(host.clone()), preset_folder);
        app.file_dialog.system = Box::new(|_| Box::pin(std::future::ready(None)));
        TestHost {
            shared,
            app: Some(app),
            host,
            processor,
            frames_played: 0,
            microphone_gains: Vec::new(),
        }
    }

    /// Gives a context the editor's fonts and style.
    pub fn prepare(context: &Context) {
        style::install(context);
    }

    /// Sets a parameter as automation would.
    pub fn automate(&self, id: &str, text: &str) {
        let setting = Setting::from_id(id).expect("a setting");
        let value = setting.parse(text).expect("one of its values");
        self.shared.edit(&GuiContext::new(self.host.clone()), setting, value);
        self.take_told();
    }

    /// Automates pairs of id and value, such as "to mono dim on".
    pub fn automate_all(&self, settings: &str) {
        let words: Vec<_> = settings.split_whitespace().collect();
        words.chunks(2).for_each(|pair| self.automate(pair[0], pair[1]));
    }

    /// Loads the editor's saved state as a project would.
    pub fn load_editor_state(&self, json: &str) {
        *lock(&self.shared.editor_state) = json.into();
    }

    /// Loads a project as a host would.
    #[cfg(test)]
    pub(super) fn load(&self, state: PluginState) {
        use nice_plug::plugin::ParamValue::{Bool, F32, I32};
        for setting in Setting::all() {
            let value = match state.params[setting.id()] {
                Bool(value) => value.into(),
                I32(value) => value.into(),
                F32(value) => value.into(),
                _ => unreachable!("no parameter is text"),
            };
            self.automate(setting.id(), &setting.text(value));
        }
        crate::state::finish_loading(&self.shared, &state.fields);
    }

    pub fn take_told(&self) -> Vec<Told> {
        std::mem::take(&mut lock(&self.host.told))
    }

    /// Moves the play position.
    pub fn locate(&mut self, seconds: f64) {
        self.frames_played = (seconds * self.shared.setup().sample_rate).round() as u64;
    }

    /// Processes what `signal` gives for each speaker and time, and returns the output. The
    /// side-chain carries the centre if it is for dialogue, and else the microphone.
    pub fn play(
        &mut self,
        seconds: f64,
        mut signal: impl FnMut(Speaker, f64) -> f64,
    ) -> Vec<Vec<f64>> {
        const BLOCK: u64 = 480;
        let setup = self.shared.setup();
        let has_stem = self.shared.settings().choice::<SideChain>() == SideChain::Dialogue;
        let stem_channel = setup.input.index_of(Speaker::C).filter(|_| has_stem);
        let mut output = vec![Vec::new(); setup.output.channels()];
        for _ in 0..(seconds * setup.sample_rate / BLOCK as f64).round() as u64 {
            let frames = self.frames_played..self.frames_played + BLOCK;
            let times = frames.map(|frame| frame as f64 / setup.sample_rate);
            let channel = |&speaker| times.clone().map(|time| signal(speaker, time)).collect();
            let mut block: Vec<Vec<f64>> = setup.input.speakers().iter().map(channel).collect();
            self.processor.begin_block(Playback {
                transport: Transport::new(true, times.clone().next()),
                ..Playback::default()
            });
            let side_chain = match stem_channel {
                Some(channel) => block[channel].clone(),
                None => self.microphone(&output, BLOCK as usize),
            };
            let mut channels: Vec<_> = block.iter_mut().map(|channel| &mut channel[..]).collect();
            self.processor.process(&mut channels, &[&side_chain], &mut [], &mut []);
            self.processor.end_block();
            self.frames_played += BLOCK;
            // This is faster than real time, in which the worker would keep up.
            if (self.frames_played / BLOCK).is_multiple_of(50) {
                self.shared.measurement.catch_up();
            }
            output.iter_mut().zip(block).for_each(|(channel, block)| channel.extend(block));
        }
        self.shared.measurement.catch_up();
        output
    }

    /// What a microphone hears of the last `frames` of `output`.
    fn microphone(&self, output: &[Vec<f64>], frames: usize) -> Vec<f64> {
        let mut heard = vec![0.0; frames];
        for (channel, gain) in output.iter().zip(&self.microphone_gains) {
            let last = channel.rchunks(frames).next().unwrap_or_default();
            heard.iter_mut().zip(last).for_each(|(sum, sample)| *sum += gain * sample);
        }
        heard
    }

    /// Takes up the settings as if nothing had been played yet.
    pub fn restart(&mut self) {
        self.processor.forget_rise();
    }

    /// Does the poller's work with an up-to-date report, and tells whether a frame is due.
    pub fn poll(&self) -> bool {
        self.app.as_ref().is_some_and(|app| {
            app.redraw.wait_for_report();
            app.redraw.poll()
        })
    }

    pub fn show(&mut self, ui: &mut Ui) {
        if let Some(app) = &mut self.app {
            app.show(ui);
        }
    }
}

struct Host {
    shared: Arc<Shared>,
    told: Mutex<Vec<Told>>,
}

impl Host {
    fn note(&self, parameter: ParamPtr, what: impl FnOnce(Setting) -> Told) {
        lock(&self.told)
            .push(what(self.shared.parameters.setting_at(parameter).expect("one of ours")));
    }
}

#[expect(unsafe_code, reason = "the framework gives a host its parameters as pointers")]
impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, parameter: ParamPtr) {
        self.note(parameter, Told::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, normalised: f32) {
        // SAFETY: the parameter lives in `self.shared`.
        let value = unsafe {
            parameter._internal_set_normalized_value(normalised);
            parameter.preview_plain(normalised)
        };
        self.note(parameter, |setting| Told::Set(setting, value));
    }

    unsafe fn raw_end_set_parameter(&self, parameter: ParamPtr) {
        self.note(parameter, Told::End);
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor sets parameters one by one")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor sets parameters one by one")
    }

    fn request_restart(&self) {
        lock(&self.told).push(Told::Restart);
    }
}
