//! All that a view reads and changes in one frame.

use std::sync::Arc;

use super::file_dialog::{FileDialog, FileRequest};
use super::gestures::Gestures;
use super::history::{Direction, History};
use super::preferences::Preferences;
use super::presets::Library;
use super::style::Sign;
use super::tip::Tip;
use super::view_model::ViewModel;
use crate::analysis::Report;
use crate::layout::Speaker;
use crate::meter::Readings;
use crate::plugin::measuring::Programme;
use crate::plugin::shared::Shared;
use crate::settings::{Setting, Settings};

pub struct ViewContext<'a> {
    pub shared: &'a Arc<Shared>,
    pub model: &'a ViewModel,
    pub readings: &'a Readings,
    /// The spectra and the fold loss of the last moments.
    pub report: &'a Report,
    /// The report on the timeline.
    pub programme: &'a Arc<Programme>,
    pub library: &'a Library,
    pub preferences: &'a mut Preferences,
    pub gestures: &'a mut Gestures,
    pub history: &'a mut History,
    pub file_dialog: &'a mut FileDialog,
    /// The preferences as they were before the edits that `history` has yet to note.
    pub noted_preferences: Preferences,
    /// With the edits of this frame, which `model` takes up in the next.
    pub settings: Settings,
    /// Whether the level is gliding up, and whether the user has asked to stop that.
    pub is_rising: bool,
    pub stops_rise: bool,
    /// An answer to what the user has just done, for the foot of the window.
    pub reply: Option<(Sign, String)>,
}

impl ViewContext<'_> {
    pub fn get(&self, setting: Setting) -> f64 {
        self.settings.get(setting)
    }

    pub fn is_on(&self, setting: Setting) -> bool {
        self.settings.is_on(setting)
    }

    /// Tells the host only of a real change, so that a stray click writes no automation.
    pub fn set(&mut self, setting: Setting, value: f64) {
        let before = self.get(setting);
        self.settings.set(setting, value);
        if self.get(setting) != before {
            self.gestures.edit(setting, self.get(setting));
            self.history.note_setting(setting, before, self.get(setting));
        }
    }

    /// Call it in every frame of a drag, with a value in those where the pointer has moved.
    pub fn drag(&mut self, setting: Setting, value: Option<f64>) {
        self.gestures.hold(setting);
        if let Some(value) = value {
            self.set(setting, value);
        }
    }

    pub fn set_all(&mut self, settings: Settings) {
        Setting::all().for_each(|setting| self.set(setting, settings.get(setting)));
    }

    /// Does something that is neither a setting nor a preference, so that it can be undone.
    pub fn perform(&mut self, title: &'static str, action: impl Fn(Direction) + Send + 'static) {
        action(Direction::Redo);
        self.history.note_action(title, Box::new(action));
    }

    /// Undoes or redoes one step.
    pub fn travel(&mut self, direction: Direction) {
        let Some(step) = self.history.travel(direction) else { return };
        for &(setting, values) in &step.settings {
            let value = values[direction as usize];
            if self.settings.get(setting) != value {
                self.settings.set(setting, value);
                self.gestures.edit(setting, value);
            }
        }
        if let Some(preferences) = step.preferences {
            *self.preferences = preferences[direction as usize].with_window_of(*self.preferences);
            self.noted_preferences = *self.preferences;
        }
        match direction {
            Direction::Undo => step.actions.iter().rev().for_each(|(_, act)| act(direction)),
            Direction::Redo => step.actions.iter().for_each(|(_, act)| act(direction)),
        }
    }

    /// Asks where to save a file, and saves it there.
    pub fn save_file(&mut self, request: FileRequest) {
        self.file_dialog.ask(request, self.preferences.view);
    }

    pub fn tip(&self, setting: Setting, hint: &'static str) -> Tip<'static> {
        Tip { title: setting.name(), help: setting.help(), idle: self.model.idle(setting), hint }
    }

    /// The loudspeakers whose feeds have passed full scale since the lamps were cleared.
    pub fn overloaded_feeds(&self) -> Vec<Speaker> {
        let feeds = self.readings.feeds.iter();
        feeds.filter(|(_, peak)| peak.overloaded).map(|(speaker, _)| speaker).collect()
    }
}
