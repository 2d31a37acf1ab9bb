//! How much the meters do.

/// Each mode does only the work that its figures need.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// The K-weighted power of each tenth of a second, and nothing else.
    Powers,
    /// The source's loudness, levels and true peak.
    Source,
    /// What a timeline records: the folds, their correlation and idents too, but no running figures.
    Timeline,
    /// All that the editor shows, and a timeline's share while one is recorded.
    Everything,
}

impl Mode {
    pub(super) fn has_folds(self) -> bool {
        matches!(self, Mode::Timeline | Mode::Everything)
    }
}
