//! Remembers the settings from before a slow rise, so that Escape can go back to them.

use super::view_model::ViewInputs;
use crate::slow_rise::RiseLink;

/// A rise that begins this long after the last change has another cause.
const MEMORY_S: f64 = 2.0;

pub struct RiseWatch {
    /// The count of manual changes and the state, as of the last frame.
    last: (u32, ViewInputs),
    changed_at: f64,
    /// Changes in frames that follow each other are one.
    was_changing: bool,
    was_rising: bool,
    /// `None` if going back to earlier settings might not stop a rise.
    before: Option<ViewInputs>,
    /// After a stop the level still glides, but only back to where it was.
    is_stopped: bool,
}

impl RiseWatch {
    pub fn new(rise: &RiseLink, now: &ViewInputs) -> RiseWatch {
        RiseWatch {
            last: (rise.changes(), now.clone()),
            changed_at: f64::MIN,
            was_changing: false,
            was_rising: false,
            before: None,
            is_stopped: false,
        }
    }

    /// Call it once a frame. Tells whether there is a rise to stop.
    pub fn follow(&mut self, rise: &RiseLink, now: &ViewInputs, time: f64) -> bool {
        let changes = rise.changes();
        let (is_changing, is_rising) = (changes != self.last.0, rise.is_rising());
        if !self.was_rising && time - self.changed_at > MEMORY_S {
            (self.before, self.is_stopped) = (None, false);
        }
        if is_changing && !self.was_changing {
            if !self.was_rising || self.is_stopped {
                self.before = Some(self.last.1.clone());
            }
            self.is_stopped = false;
        }
        // Earlier settings do not undo a change of a monitor set, and may be louder.
        if now.sets != self.last.1.sets {
            self.before = None;
        }
        if is_changing {
            self.changed_at = time;
        }
        self.last = (changes, now.clone());
        (self.was_changing, self.was_rising) = (is_changing, is_rising);
        is_rising && !self.is_stopped
    }

    /// The state to go back to; `None` if only mute can stop the rise.
    pub fn stop(&mut self) -> Option<ViewInputs> {
        // The change that this leads to is no new rise.
        (self.is_stopped, self.was_changing) = (true, true);
        let heard = |state: &ViewInputs| (state.settings, state.generator_waits());
        self.before.clone().filter(|before| heard(before) != heard(&self.last.1))
    }
}
