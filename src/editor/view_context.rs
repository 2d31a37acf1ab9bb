//! All that a view reads and changes in one frame.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use bs775_core::layout::Speaker;
use bs775_core::monitor_set::{MonitorSet, SetEdit, Slot};
use bs775_core::settings::{Chosen, Scope, Setting, Settings};
use bs775_measure::analysis::Report;
use bs775_measure::meter::Readings;

use super::file_dialog::{FileDialog, FileRequest};
use super::gestures::Gestures;
use super::history::{Direction, History};
use super::preferences::Preferences;
use super::presets::Library;
use super::redraw::Redraw;
use super::style::Sign;
use super::tip::Tip;
use super::view_model::{ViewInputs, ViewModel};
use crate::measuring::TimelineReport;
use crate::sets::ShownSets;
use crate::shared::Shared;

pub struct ViewContext<'a> {
    pub shared: &'a Arc<Shared>,
    pub redraw: &'a Redraw,
    pub model: &'a ViewModel,
    pub readings: &'a Readings,
    /// The spectra and the fold loss of the last moments.
    pub report: &'a Report,
    /// The report on the timeline.
    pub programme: &'a Arc<TimelineReport>,
    pub library: &'a Library,
    pub preferences: &'a mut Preferences,
    pub gestures: &'a mut Gestures,
    pub history: &'a mut History,
    pub file_dialog: &'a mut FileDialog,
    /// The preferences as they were before the edits that `history` has yet to note.
    pub noted_preferences: Preferences,
    /// These two include the edits of this frame, which `model` takes up in the next.
    pub settings: Settings,
    pub sets: ShownSets,
    /// Whether the level is gliding up, and whether the user has asked to stop that.
    pub is_rising: bool,
    pub stops_rise: bool,
    /// An answer to what the user has just done, for the foot of the window.
    pub reply: Option<(Sign, String)>,
}

impl ViewContext<'_> {
    /// The value in force. While a monitor set is chosen, the room's controls are the set's.
    pub fn get(&self, setting: Setting) -> f64 {
        self.set_holding(setting).map_or(&self.settings, |set| &set.settings).get(setting)
    }

    pub fn is_on(&self, setting: Setting) -> bool {
        self.get(setting) != 0.0
    }

    pub fn set(&mut self, setting: Setting, value: f64) {
        match self.set_holding(setting) {
            Some(_) => self.edit_set(|set| set.set_setting(setting, value)),
            None => self.set_parameter(setting, value),
        }
    }

    pub fn choose<C: Chosen>(&mut self, choice: C) {
        self.set(C::SETTING, choice.index() as f64);
    }

    /// Tells the host only of a real change, so that a stray click writes no automation.
    fn set_parameter(&mut self, setting: Setting, value: f64) {
        let before = self.settings.get(setting);
        self.settings.set(setting, value);
        if self.settings.get(setting) != before {
            if setting.is_of_the_generator() {
                self.start_generator();
            }
            self.gestures.edit(setting, self.settings.get(setting));
            self.history.note_setting(setting, before, self.settings.get(setting));
        }
    }

    /// Call it in every frame of a drag, with a value in those where the pointer has moved.
    pub fn drag(&mut self, setting: Setting, value: Option<f64>) {
        if self.set_holding(setting).is_none() {
            self.gestures.hold(setting);
        }
        if let Some(value) = value {
            self.set(setting, value);
        }
    }

    /// Sets the project's own settings, so that a preset never changes a monitor set.
    pub fn set_all(&mut self, settings: Settings) {
        Setting::all().for_each(|setting| self.set_parameter(setting, settings.get(setting)));
    }

    /// Lets a generator sound that is waiting, as it does after a project is loaded.
    pub fn start_generator(&mut self) {
        if self.model.inputs.generator_waits() {
            self.history.note_generator_start();
        }
        self.gestures.set_armed(true);
    }

    /// Restores the settings of an earlier state. A generator that was waiting then waits again.
    pub fn go_back_to(&mut self, earlier: &ViewInputs) {
        self.set_all(earlier.settings);
        if earlier.generator_waits() {
            self.gestures.set_armed(false);
        }
    }

    pub fn chosen_slot(&self) -> Option<Slot> {
        Slot::of(self.settings.choice())
    }

    pub fn chosen_set(&self) -> Option<&MonitorSet> {
        self.sets[self.chosen_slot()?].set()
    }

    fn set_holding(&self, setting: Setting) -> Option<&MonitorSet> {
        self.chosen_set().filter(|_| setting.scope() == Scope::Room)
    }

    /// Changes the chosen monitor set, and its file.
    pub fn edit_set(&mut self, change: impl FnOnce(&mut MonitorSet)) {
        if let (Some(slot), Some(mut set)) = (self.chosen_slot(), self.chosen_set().cloned()) {
            change(&mut set);
            self.put_set(slot, Some(set));
        }
    }

    pub fn bypasses_eq(&self) -> bool {
        self.shared.sets.bypasses_eq.load(Relaxed)
    }

    pub fn bypass_eq(&self, is_bypassed: bool) {
        self.shared.sets.bypasses_eq.store(is_bypassed, Relaxed);
    }

    /// Makes a slot and its file hold `set`, or nothing.
    pub fn put_set(&mut self, slot: Slot, set: Option<MonitorSet>) {
        let edit = SetEdit { before: self.sets[slot].set().cloned(), after: set };
        if edit.before != edit.after {
            let sets = Arc::clone(&self.shared.sets);
            self.perform("the change of the monitor set", move |direction| match direction {
                Direction::Undo => sets.edit(slot, edit.reversed()),
                Direction::Redo => sets.edit(slot, edit.clone()),
            });
            self.sets = self.shared.sets.shown();
        }
    }

    /// Does something that is neither a setting nor a preference, so that it can be undone.
    pub fn perform(&mut self, title: &'static str, action: impl Fn(Direction) + Send + 'static) {
        action(Direction::Redo);
        self.history.note_action(title, Box::new(action));
    }

    /// [`perform`](Self::perform)s the change of a value from the first of `values` to the second.
    pub fn change<T: Clone + PartialEq + Send + 'static>(
        &mut self,
        title: &'static str,
        values: [T; 2],
        set: fn(&Shared, T),
    ) {
        if values[0] != values[1] {
            let shared = Arc::clone(self.shared);
            self.perform(title, move |direction| set(&shared, values[direction as usize].clone()));
        }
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
        // After the settings, because an edit of the generator arms it.
        if step.starts_generator {
            self.gestures.set_armed(direction == Direction::Redo);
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

    /// Asks for a file to open, or for where to save one.
    pub fn ask_for_file(&mut self, request: FileRequest) {
        self.file_dialog.ask(request, self.preferences.page);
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
