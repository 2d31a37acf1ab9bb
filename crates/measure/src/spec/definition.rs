//! What a spec says.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::limits::{Limits, Target};
use crate::analysis::{Code, Dialogue, Severity};

/// A broadcaster's or a streaming service's limits.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spec {
    /// A built-in spec's name on the command line, or a file's name.
    pub id: String,
    pub name: String,
    /// Where its figures come from.
    pub reference: String,
    pub source: Limits,
    pub fold: Limits,
    /// The findings whose severity it changes. `None` waives one.
    pub findings: BTreeMap<Code, Option<Severity>>,
    /// The file that it was read from.
    pub path: Option<PathBuf>,
    /// The TOML, from which `parse` makes this spec again.
    pub text: String,
}

impl Spec {
    /// `None` if the finding is waived.
    pub fn severity(&self, code: Code) -> Option<Severity> {
        self.findings.get(&code).copied().unwrap_or(Some(code.severity()))
    }

    /// The limits that set a rendered fold's loudness: its own, or else the source's.
    pub(super) fn levelled(&self) -> &Limits {
        if self.fold.loudness.is_some() { &self.fold } else { &self.source }
    }

    /// The loudness to render a fold at.
    pub fn target(&self, dialogue: Option<&Dialogue>) -> Option<Target> {
        self.levelled().target(dialogue)
    }

    /// The true peak that a rendered fold may reach.
    pub fn ceiling_dbtp(&self) -> Option<f64> {
        self.fold.true_peak_dbtp.or(self.source.true_peak_dbtp)
    }

    /// The spec that a rendered fold is held to as a file of its own.
    pub fn for_render(&self) -> Spec {
        let Spec { source, fold, .. } = *self;
        let own = Limits {
            true_peak_dbtp: self.ceiling_dbtp(),
            short_term_lufs: fold.short_term_lufs.or(source.short_term_lufs),
            range_lu: fold.range_lu.or(source.range_lu),
            over_dialogue_lu: fold.over_dialogue_lu.or(source.over_dialogue_lu),
            ..*self.levelled()
        };
        let fold = Limits { true_peak_dbtp: fold.true_peak_dbtp, ..Limits::default() };
        Spec { source: own, fold, ..self.clone() }
    }

    /// All its limits in one line.
    pub fn describe(&self) -> String {
        let [source, fold] = [self.source, self.fold].map(|limits| limits.describe().join(", "));
        match (source.is_empty(), fold.is_empty()) {
            (true, true) => "no limits".into(),
            (false, true) => source,
            (true, false) => format!("fold {fold}"),
            (false, false) => format!("{source}; fold {fold}"),
        }
    }
}
