//! An open editor: what it keeps between frames, and the order in which a frame is drawn.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use bs775_core::monitor_set::Slot;
use bs775_core::settings::{Choice, Setting};
use bs775_core::sync::lock;
use egui::{Rect, Ui};
use nice_plug::context::gui::GuiContext;

use super::file_dialog::FileDialog;
use super::gestures::Gestures;
use super::history::History;
use super::preferences::Preferences;
use super::presets::Library;
use super::redraw::Redraw;
use super::rise_watch::RiseWatch;
use super::style::Sign;
use super::view_context::ViewContext;
use super::view_model::{ViewInputs, ViewModel, export};
use super::views::Views;
use crate::shared::{Background, Shared};

const REPLY_SECONDS: f64 = 6.0;

pub struct App {
    shared: Arc<Shared>,
    pub(super) redraw: Arc<Redraw>,
    gestures: Gestures,
    history: History,
    pub(super) file_dialog: FileDialog,
    rise: RiseWatch,
    library: Library,
    _set_watcher: Arc<Background>,
    model: ViewModel,
    views: Views,
    /// The preferences, and the saved text that they came from.
    preferences: (Preferences, String),
    /// With the time at which it was given.
    reply: Option<((Sign, String), f64)>,
}

impl App {
    pub fn new(shared: Arc<Shared>, host: GuiContext, preset_folder: Option<PathBuf>) -> App {
        let (library, inputs) = (Library::new(preset_folder), ViewInputs::of(&shared));
        Slot::ALL.into_iter().for_each(|slot| shared.sets.want(slot));
        let redraw = Redraw::new(Arc::clone(&shared));
        App {
            gestures: Gestures::new(Arc::clone(&shared), host),
            rise: RiseWatch::new(&shared.rise, &inputs),
            model: ViewModel::new(inputs, &library),
            history: History::default(),
            file_dialog: FileDialog::new(&redraw),
            views: Views::default(),
            preferences: Default::default(),
            reply: None,
            _set_watcher: shared.sets.watch(),
            library,
            redraw,
            shared,
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        self.choose_bounce();
        let saved = self.saved_preferences();
        let programme = self.redraw.begin_frame(saved);
        let inputs = ViewInputs::of(&self.shared);
        if inputs != self.model.inputs {
            self.model = ViewModel::new(inputs.clone(), &self.library);
        }
        let readings = lock(&self.shared.meters).readings();
        let report = self.shared.measurement.live();
        let mut preferences = saved;
        let now = ui.ctx().time();
        let (reply, page_with_file) = self.file_dialog.poll();
        // Only the page that has asked for the file can open it.
        if let Some(page) = page_with_file {
            (preferences.page, preferences.is_compact) = (page, false);
        }
        // The strip has no room to ask whether a file is to be replaced.
        if self.file_dialog.prompt.as_ref().is_some_and(|prompt| prompt.in_the_way.is_some()) {
            preferences.is_compact = false;
        }
        let failure = self.shared.sets.take_failure().map(|failure| (Sign::Error, failure));
        if let Some(reply) = failure.or(reply) {
            self.reply = Some((reply, now));
        }
        self.reply.take_if(|(_, given)| now - *given > REPLY_SECONDS);

        let window = ui.ctx().content_rect();
        // A host that ignores the smallest size cuts the editor off, which is better than overlap.
        let (smallest, largest) = preferences.limits();
        let size = window.size().round().clamp(smallest, largest);
        if !preferences.is_compact && size == window.size().round() {
            preferences.size = size;
        }
        let rect = Rect::from_min_size(window.min, size);
        let mut cx = ViewContext {
            shared: &self.shared,
            redraw: &self.redraw,
            model: &self.model,
            readings: &readings,
            report: &report,
            programme: &programme,
            library: &self.library,
            preferences: &mut preferences,
            gestures: &mut self.gestures,
            history: &mut self.history,
            file_dialog: &mut self.file_dialog,
            noted_preferences: saved,
            is_rising: self.rise.follow(&self.shared.rise, &inputs, now),
            settings: inputs.settings,
            sets: inputs.sets,
            stops_rise: false,
            reply: None,
        };
        self.views.show(ui, &mut cx, rect, self.reply.as_ref().map(|(reply, _)| reply));
        if cx.stops_rise {
            match self.rise.stop() {
                Some(before) => cx.go_back_to(&before),
                None => {
                    // A bypass would lift the mute.
                    cx.set(Setting::Bypass, 0.0);
                    cx.set(Setting::Mute, 1.0);
                }
            }
        }
        cx.history.note_preferences(cx.noted_preferences, *cx.preferences);
        if let Some(reply) = cx.reply {
            self.reply = Some((reply, now));
        }

        if page_with_file.is_some() {
            self.file_dialog.forget_chosen();
        }
        self.gestures.end_frame();
        self.shared.tell_if_unsaved();
        if !ui.input(|input| input.pointer.any_down()) {
            self.history.close_step();
        }
        if preferences != saved {
            *lock(&self.shared.editor_state) = preferences.text();
        }
        if let Some((_, given)) = self.reply {
            // With a margin, since egui wakes a frame early.
            let left = given + REPLY_SECONDS + 0.1 - now;
            ui.ctx().request_repaint_after(Duration::from_secs_f64(left));
        }
    }

    /// Whoever opens the window is monitoring, and does not want that exported. It is no step of
    /// the history, since undoing it would do only harm.
    fn choose_bounce(&mut self) {
        if !self.shared.is_bounce_chosen.load(Relaxed) {
            let bounce = export::usual_bounce(&ViewInputs::of(&self.shared));
            self.gestures.edit(Setting::Bounce, bounce.index() as f64);
        }
    }

    /// Loading a project replaces them, also while the window is open.
    fn saved_preferences(&mut self) -> Preferences {
        let text = lock(&self.shared.editor_state);
        if *text != self.preferences.1 {
            self.preferences = (Preferences::parse(&text), text.clone());
        }
        self.preferences.0
    }
}

/// A comparison must not outlast the button that ends it.
impl Drop for App {
    fn drop(&mut self) {
        self.shared.sets.bypasses_eq.store(false, Relaxed);
    }
}
