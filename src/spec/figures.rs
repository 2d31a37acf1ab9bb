//! What a spec is judged on.

use std::ops::Range;

use crate::analysis::Dialogue;
use crate::meter::{Mix, Readings};

/// The figures of a whole programme.
pub(crate) struct Figures<'a> {
    pub(crate) readings: &'a Readings,
    pub(crate) range: Range<f64>,
    pub(crate) dialogue: Option<&'a Dialogue>,
    /// The `ceiling` setting, above which `fold-overload` speaks.
    pub(crate) ceiling_dbtp: f64,
}

impl Figures<'_> {
    pub(super) fn integrated_lufs(&self, mix: Mix) -> Option<f64> {
        self.readings.loudness(mix).integrated_lufs
    }

    pub(super) fn dialogue_lufs(&self, mix: Mix) -> Option<f64> {
        self.dialogue?.lufs[mix as usize]
    }
}
