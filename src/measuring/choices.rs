//! What is measured and what it is held to. A project stores these; they are not parameters.

use std::ops::Range;

use bs775_measure::spec::Spec;
use bs775_measure::timeline::LATEST_S;
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;

/// Which figures the loudness meter shows. Both are always measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Mode {
    /// Those of the programme, each stretch counted once.
    #[default]
    Timeline,
    /// Those of all that was played since the last reset.
    Running,
}

#[derive(Clone, Default)]
pub(super) struct Choices {
    pub(super) mode: Mode,
    pub(super) range: Option<Range<f64>>,
    pub(super) spec: Option<Spec>,
    /// Only an export is recorded.
    pub(super) is_locked: bool,
    /// The timecode of the timeline's zero as it was typed, in place of the host's; or empty.
    pub(super) timecode: String,
    /// Tells this project's timeline from another instance's. The first release saved none.
    pub(super) id: Option<u64>,
}

/// A spec is stored whole, so that the project needs no file and no later edition changes it.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Saved {
    version: u32,
    mode: Mode,
    range_s: Option<[f64; 2]>,
    spec: Option<SavedSpec>,
    is_locked: bool,
    timecode: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<u64>,
}

#[derive(Serialize, Deserialize)]
struct SavedSpec {
    id: String,
    text: String,
}

/// The part of a range that can be recorded, if it has one.
pub(super) fn recordable(range: Range<f64>) -> Option<Range<f64>> {
    Some(range.start.clamp(0.0, LATEST_S)..range.end.clamp(0.0, LATEST_S))
        .filter(|it| !it.is_empty())
}

impl Choices {
    pub(super) fn save(&self) -> String {
        let spec = |spec: &Spec| SavedSpec { id: spec.id.clone(), text: spec.text.clone() };
        let saved = Saved {
            version: VERSION,
            mode: self.mode,
            range_s: self.range.as_ref().map(|range| [range.start, range.end]),
            spec: self.spec.as_ref().map(spec),
            is_locked: self.is_locked,
            timecode: self.timecode.clone(),
            id: self.id,
        };
        serde_json::to_string(&saved).unwrap_or_default()
    }

    /// The error says why they cannot be read.
    pub(super) fn load(text: &str) -> Result<Choices, String> {
        let saved: Saved = serde_json::from_str(text).map_err(|_| "they are damaged")?;
        if saved.version > VERSION {
            return Err("a later version of Fold775 saved them".into());
        }
        let spec = saved.spec.map(|spec| Spec::parse(&spec.id, &spec.text)).transpose();
        Ok(Choices {
            mode: saved.mode,
            is_locked: saved.is_locked,
            timecode: saved.timecode,
            id: saved.id,
            range: saved.range_s.and_then(|[start, end]| recordable(start..end)),
            spec: spec.map_err(|error| error.to_string())?,
        })
    }
}
