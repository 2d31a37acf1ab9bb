//! Tells the audio thread which changes are a person's, and tells the editor when one is held back.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::*, fence};

/// A manual change is one by the editor or by a loaded state, as opposed to automation.
#[derive(Default)]
pub(crate) struct RiseLink {
    begun: AtomicU32,
    ended: AtomicU32,
    is_rising: AtomicBool,
}

impl RiseLink {
    /// Until the matching end the audio thread keeps its settings, so it never hears half a preset.
    pub(crate) fn begin_change(&self) {
        self.begun.fetch_add(1, SeqCst);
        fence(SeqCst);
    }

    pub(crate) fn end_change(&self) {
        self.ended.fetch_add(1, SeqCst);
    }

    /// How many manual changes there have been.
    pub(crate) fn changes(&self) -> u32 {
        self.ended.load(SeqCst)
    }

    /// Whether a further change has begun since [`changes`](Self::changes) gave this count.
    pub(crate) fn has_begun_since(&self, changes: u32) -> bool {
        fence(SeqCst);
        self.begun.load(SeqCst) != changes
    }

    pub(crate) fn is_rising(&self) -> bool {
        self.is_rising.load(Relaxed)
    }

    pub(crate) fn set_rising(&self, is_rising: bool) {
        self.is_rising.store(is_rising, Relaxed);
    }
}
