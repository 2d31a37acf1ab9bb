//! Remembers the settings from before a slow rise, so that Escape can go back to them.

use crate::plugin::shared::Shared;
use crate::settings::{Setting, Settings};

/// A rise that begins this long after the last change has another cause, such as a monitor set.
const MEMORY_FRAMES: u32 = 60;

pub struct RiseWatch {
    /// The count of manual changes and the settings, as of the last frame.
    last: (u32, Settings),
    frames_since_change: u32,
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
            frames_since_change: MEMORY_FRAMES,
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
        if is_changing && self.frames_since_change > 0 {
            self.is_stopped = false;
            if self.last_was_calm {
                self.before = self.last.1;
            }
        }
        self.frames_since_change =
            if is_changing { 0 } else { (self.frames_since_change + 1).min(MEMORY_FRAMES) };
        if self.frames_since_change == MEMORY_FRAMES && !is_rising {
            (self.before, self.is_stopped) = (settings, false);
        }
        self.last = (changes, settings);
        self.last_was_calm = !is_rising || self.is_stopped;
        is_rising && !self.is_stopped
    }

    /// The settings that stop the rise. Where none has caused it, they mute.
    pub fn stop(&mut self, mut now: Settings) -> Settings {
        // The change that this leads to is no new rise.
        (self.is_stopped, self.frames_since_change) = (true, 0);
        if self.before != now {
            return self.before;
        }
        now.set(Setting::Mute, 1.0);
        now
    }
}
