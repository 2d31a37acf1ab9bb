//! Remembers the settings from before a slow rise, so that Escape can go back to them.

use super::view_model::ViewInputs;
use crate::slow_rise::RiseLink;

/// A rise that begins this long after the last change has another cause.
const MEMORY_FRAMES: u32 = 60;

pub struct RiseWatch {
    /// The count of manual changes and the state, as of the last frame.
    last: (u32, ViewInputs),
    frames_since_change: u32,
    last_was_calm: bool,
    /// `None` if going back to earlier settings might not stop a rise.
    before: Option<ViewInputs>,
    /// After a stop the level still glides, but only back to where it was.
    is_stopped: bool,
}

impl RiseWatch {
    pub fn new(rise: &RiseLink, now: &ViewInputs) -> RiseWatch {
        RiseWatch {
            last: (rise.changes(), now.clone()),
            frames_since_change: MEMORY_FRAMES,
            last_was_calm: true,
            before: None,
            is_stopped: false,
        }
    }

    /// Call it once a frame. Tells whether there is a rise to stop.
    pub fn follow(&mut self, rise: &RiseLink, now: &ViewInputs) -> bool {
        let changes = rise.changes();
        let (is_changing, is_rising) = (changes != self.last.0, rise.is_rising());
        if is_changing && self.frames_since_change > 0 {
            self.is_stopped = false;
            if self.last_was_calm {
                self.before = Some(self.last.1.clone());
            }
        }
        // Earlier settings do not undo a change of a monitor set, and may be louder.
        if now.sets != self.last.1.sets {
            self.before = None;
        }
        self.frames_since_change =
            if is_changing { 0 } else { (self.frames_since_change + 1).min(MEMORY_FRAMES) };
        if self.frames_since_change == MEMORY_FRAMES && !is_rising {
            (self.before, self.is_stopped) = (None, false);
        }
        self.last = (changes, now.clone());
        self.last_was_calm = !is_rising || self.is_stopped;
        is_rising && !self.is_stopped
    }

    /// The state to go back to; `None` if only mute can stop the rise.
    pub fn stop(&mut self) -> Option<ViewInputs> {
        // The change that this leads to is no new rise.
        (self.is_stopped, self.frames_since_change) = (true, 0);
        let heard = |state: &ViewInputs| (state.settings, state.generator_waits());
        self.before.clone().filter(|before| heard(before) != heard(&self.last.1))
    }
}
