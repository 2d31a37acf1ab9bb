//! Edits as a host wants them: each inside a gesture, and every gesture ended.

use std::sync::Arc;

use bs775_core::settings::Setting;
use nice_plug::context::gui::GuiContext;

use crate::shared::Shared;

pub struct Gestures {
    shared: Arc<Shared>,
    host: GuiContext,
    /// The settings that are being dragged, each with whether it has been held in this frame.
    open: Vec<(Setting, bool)>,
    /// Whether this frame has made edits, which reach the audio thread together.
    is_changing: bool,
}

impl Gestures {
    pub fn new(shared: Arc<Shared>, host: GuiContext) -> Gestures {
        Gestures { shared, host, open: Vec::new(), is_changing: false }
    }

    /// Begins a gesture, or keeps one open for this frame.
    pub fn hold(&mut self, setting: Setting) {
        match self.open.iter_mut().find(|(open, _)| *open == setting) {
            Some((_, is_held)) => *is_held = true,
            None => {
                self.shared.parameters.get(setting).begin_edit(&self.host);
                self.open.push((setting, true));
            }
        }
    }

    /// Sets a value: within the open gesture, or else as a gesture of its own.
    pub fn edit(&mut self, setting: Setting, value: f64) {
        self.begin_change();
        let is_open = self.open.iter().any(|(open, _)| *open == setting);
        if !is_open {
            self.shared.parameters.get(setting).begin_edit(&self.host);
        }
        self.shared.edit(&self.host, setting, value);
        if !is_open {
            self.shared.parameters.get(setting).end_edit(&self.host);
        }
    }

    /// Lets the generator sound, or makes it wait again.
    pub fn set_armed(&mut self, is_armed: bool) {
        self.begin_change();
        self.shared.set_armed(is_armed);
    }

    fn begin_change(&mut self) {
        if !std::mem::replace(&mut self.is_changing, true) {
            self.shared.rise.begin_change();
        }
    }

    fn end_change(&mut self) {
        if std::mem::take(&mut self.is_changing) {
            self.shared.rise.end_change();
        }
    }

    /// Ends the gestures that were not held in this frame, also where the control has disappeared.
    pub fn end_frame(&mut self) {
        self.end_change();
        self.open.retain_mut(|(setting, is_held)| {
            if !*is_held {
                self.shared.parameters.get(*setting).end_edit(&self.host);
            }
            std::mem::take(is_held)
        });
    }
}

/// A window can close in the middle of a drag.
impl Drop for Gestures {
    fn drop(&mut self) {
        self.end_change();
        self.open.iter().for_each(|&(it, _)| self.shared.parameters.get(it).end_edit(&self.host));
    }
}
