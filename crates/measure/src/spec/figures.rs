//! What a spec is judged on.

use std::ops::Range;

use crate::analysis::Dialogue;
use crate::meter::{Mix, Readings};

/// The figures of a whole programme.
pub struct Figures<'a> {
    pub readings: &'a Readings,
    pub range: Range<f64>,
    pub dialogue: Option<&'a Dialogue>,
    /// The `ceiling` setting, above which `fold-overload` speaks.
    pub ceiling_dbtp: f64,
}

impl Figures<'_> {
    pub(super) fn integrated_lufs(&self, mix: Mix) -> Option<f64> {
        self.readings.loudness(mix).integrated_lufs
    }

    pub(super) fn dialogue_lufs(&self, mix: Mix) -> Option<f64> {
        self.dialogue?.lufs[mix as usize]
    }
}
