//! Remembers the settings from before a slow rise, so that Escape can go back to them.

use crate::plugin::shared::Shared;
use crate::settings::{Setting, Settings};

pub struct RiseWatch {
    /// The count of manual changes and the settings, as of the last frame.
    last: (u32, Settings),
    was_changing: bool,
    last_was_calm: bool,
    before: Settings,
    /// After a stop the level still glides, but only back to where it was.
    is_stopped: bool,
}

impl RiseWatch {
    pub fn new(shared: &Shared) -> RiseWatch {
        let last = (shared.rise.changes(), shared.settings());
        RiseWatch {
            last,
            was_changing: false,
            last_was_calm: true,
            before: last.1,
            is_stopped: false,
        }
    }

    /// Call it once a frame. Tells whether there is a rise to stop.
    pub fn follow(&mut self, shared: &Shared) -> bool {
        // In this order, so that changed settings never come with the old count.
        let settings = shared.settings();
        let changes = shared.rise.changes();
        let (is_changing, is_rising) = (changes != self.last.0, shared.rise.is_rising());
        if is_changing && !self.was_changing {
            self.is_stopped = false;
            if self.last_was_calm {
                self.before = self.last.1;
            }
        }
        (self.last, self.was_changing) = ((changes, settings), is_changing);
        self.last_was_calm = !is_rising || self.is_stopped;
        is_rising && !self.is_stopped
    }

    /// The settings that stop the rise. Where none has caused it, they mute.
    pub fn stop(&mut self, mut now: Settings) -> Settings {
        // The change that this leads to is no new rise.
        (self.is_stopped, self.was_changing) = (true, true);
        if self.before != now {
            return self.before;
        }
        now.set(Setting::Mute, 1.0);
        now
    }
}
