//! All that a view reads and changes in one frame.

use super::gestures::Gestures;
use super::preferences::Preferences;
use super::presets::Library;
use super::style::Sign;
use super::view_model::ViewModel;
use super::widgets::Tip;
use crate::analysis::Report;
use crate::layout::Speaker;
use crate::meter::Readings;
use crate::plugin::shared::Shared;
use crate::settings::{Setting, Settings};

pub struct ViewContext<'a> {
    pub shared: &'a Shared,
    pub model: &'a ViewModel,
    pub readings: &'a Readings,
    pub report: &'a Report,
    pub library: &'a Library,
    pub preferences: &'a mut Preferences,
    pub gestures: &'a mut Gestures,
    /// With the edits of this frame, which `model` takes up in the next.
    pub settings: Settings,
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

    pub fn tip(&self, setting: Setting, hint: &'static str) -> Tip<'static> {
        Tip { title: setting.name(), help: setting.help(), idle: self.model.idle(setting), hint }
    }

    /// The loudspeakers whose feeds have passed full scale since the lamps were cleared.
    pub fn overloaded_feeds(&self) -> Vec<Speaker> {
        let feeds = self.readings.feeds.iter();
        feeds.filter(|(_, peak)| peak.overloaded).map(|(speaker, _)| speaker).collect()
    }
}
