//! The limits on one signal: the source, or its fold.

use crate::analysis::{Dialogue, figure, tenths};

/// What a loudness target is measured on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Gate {
    /// The whole mix, as BS.1770 gates it.
    #[default]
    Programme,
    /// The mix while someone speaks.
    Dialogue,
}

impl Gate {
    pub const fn id(self) -> &'static str {
        match self {
            Gate::Programme => "programme",
            Gate::Dialogue => "dialogue",
        }
    }
}

/// The integrated loudness that a spec asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub lufs: f64,
    pub tolerance_lu: f64,
    pub gate: Gate,
}

impl Target {
    /// Judged as it is shown, to a tenth.
    pub(crate) fn is_met(&self, lufs: f64) -> bool {
        !exceeds((tenths(lufs) - self.lufs).abs(), self.tolerance_lu)
    }

    /// "−27.0 LUFS ±2 LU on the dialogue".
    pub fn describe(&self) -> String {
        let gate = if self.gate == Gate::Dialogue { " on the dialogue" } else { "" };
        format!("{} LUFS ±{} LU{gate}", figure(self.lufs), self.tolerance_lu)
    }
}

/// The target for the whole mix that replaces a dialogue target when there is little speech.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fallback {
    pub(crate) under_percent: f64,
    pub lufs: f64,
}

/// `None` is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Limits {
    pub loudness: Option<Target>,
    pub fallback: Option<Fallback>,
    pub true_peak_dbtp: Option<f64>,
    pub short_term_lufs: Option<f64>,
    pub range_lu: Option<f64>,
    /// How far the programme's loudness may lie above its dialogue's.
    pub(crate) over_dialogue_lu: Option<f64>,
}

impl Limits {
    /// The target that holds for a programme with this much speech.
    pub fn target(&self, dialogue: Option<&Dialogue>) -> Option<Target> {
        let target = self.loudness?;
        let percent = dialogue.map_or(0.0, |dialogue| 100.0 * dialogue.share);
        Some(match self.fallback.filter(|fallback| percent < fallback.under_percent) {
            Some(Fallback { lufs, .. }) => Target { lufs, gate: Gate::Programme, ..target },
            None => target,
        })
    }

    /// Each limit in a few words.
    pub fn describe(&self) -> Vec<String> {
        let limits = [
            self.loudness.map(|target| target.describe()),
            self.fallback.map(|Fallback { under_percent, lufs }| {
                format!(
                    "or {} LUFS on the whole mix under {under_percent} % dialogue",
                    figure(lufs)
                )
            }),
            self.true_peak_dbtp.map(|dbtp| format!("{} dBTP", figure(dbtp))),
            self.short_term_lufs.map(|lufs| format!("short-term {} LUFS", figure(lufs))),
            self.range_lu.map(|lu| format!("range {lu} LU")),
            self.over_dialogue_lu.map(|lu| format!("at most {lu} LU above the dialogue")),
        ];
        limits.into_iter().flatten().collect()
    }
}

/// Whether `value` is over `limit` as it is shown, so that −1.0 never fails a limit of −1.
pub(super) fn exceeds(value: f64, limit: f64) -> bool {
    tenths(value) > limit
}
