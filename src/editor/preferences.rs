//! What the editor saves with a project. None of it is a parameter.

use bs775_measure::meter::{Instrument, Unit};
use egui::{Vec2, vec2};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::page::Page;

/// With a host's title bar, both fit a screen of 1280 by 720.
pub const SMALLEST: Vec2 = vec2(1160.0, 640.0);
const USUAL: Vec2 = vec2(1240.0, 660.0);
pub const LARGEST: Vec2 = vec2(3840.0, 2160.0);
pub const COMPACT: Vec2 = vec2(600.0, 120.0);

pub const ZOOMS: [f32; 6] = [0.75, 1.0, 1.25, 1.5, 1.75, 2.0];

/// The relative levels that the editor offers, in dBrs.
pub const DBRS_RANGE: (f64, f64) = (-20.0, 20.0);
const MOST_UPSTREAM_FILTERS: u8 = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LevelUnit {
    #[default]
    Dbfs,
    Dbu0s,
    Dbu,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Preferences {
    /// Of the whole editor. In points, so it holds on a display of another scale.
    pub size: Vec2,
    /// Whether only the compact strip is shown.
    pub is_compact: bool,
    /// On top of the display's scale.
    pub zoom: f32,
    pub page: Page,
    pub instrument: Instrument,
    pub unit: LevelUnit,
    pub dbrs: f64,
    pub linear_matrix: bool,
    /// How many 120 Hz filters the bass plots put ahead of ours.
    pub upstream_filters: u8,
    pub upstream_is_steep: bool,
}

impl Default for Preferences {
    fn default() -> Self {
        Preferences::parse("")
    }
}

/// Projects store these, so they never change.
fn instrument_id(instrument: Instrument) -> &'static str {
    match instrument {
        Instrument::Vu => "vu",
        Instrument::VuFrance => "vu-france",
        Instrument::Ppm1 => "ppm1",
        Instrument::Ppm2a => "ppm2a",
        Instrument::Ppm2b => "ppm2b",
        Instrument::Ppm2bSlow => "ppm2b-slow",
        Instrument::SamplePeak => "sample-peak",
        Instrument::TruePeak => "true-peak",
    }
}

impl Preferences {
    /// Whatever is missing, damaged or from a later version gets its default, and spoils no other.
    pub fn parse(text: &str) -> Preferences {
        fn read<T: DeserializeOwned>(saved: &Value, key: &str) -> Option<T> {
            T::deserialize(saved.get(key)?).ok()
        }
        let saved: &Value = &serde_json::from_str(text).unwrap_or_default();
        let is_saved = |&instrument: &Instrument| saved["meter"] == instrument_id(instrument);
        Preferences {
            size: read::<[f32; 2]>(saved, "size")
                .map_or(USUAL, Vec2::from)
                .clamp(SMALLEST, LARGEST),
            zoom: read(saved, "zoom").unwrap_or(1.0_f32).clamp(ZOOMS[0], ZOOMS[ZOOMS.len() - 1]),
            is_compact: read(saved, "compact").unwrap_or_default(),
            page: read(saved, "view").unwrap_or_default(),
            instrument: Instrument::ALL.into_iter().find(is_saved).unwrap_or(Instrument::TruePeak),
            unit: read(saved, "unit").unwrap_or_default(),
            dbrs: read(saved, "dbrs").unwrap_or(0.0_f64).clamp(DBRS_RANGE.0, DBRS_RANGE.1),
            linear_matrix: read(saved, "linear-matrix").unwrap_or_default(),
            upstream_filters: read(saved, "upstream-filters")
                .unwrap_or(0)
                .min(MOST_UPSTREAM_FILTERS),
            upstream_is_steep: read(saved, "upstream-steep").unwrap_or_default(),
        }
    }

    pub fn text(&self) -> String {
        let saved = json!({
            "size": [self.size.x, self.size.y],
            "zoom": self.zoom,
            "compact": self.is_compact,
            "view": self.page,
            "meter": instrument_id(self.instrument),
            "unit": self.unit,
            "dbrs": self.dbrs,
            "linear-matrix": self.linear_matrix,
            "upstream-filters": self.upstream_filters,
            "upstream-steep": self.upstream_is_steep,
        });
        saved.to_string()
    }

    /// With the window and the page of `other`. Undo leaves those alone.
    pub fn with_window_of(self, other: Preferences) -> Preferences {
        let Preferences { size, is_compact, zoom, page, .. } = other;
        Preferences { size, is_compact, zoom, page, ..self }
    }

    /// The smallest and the largest size of what is shown.
    pub fn limits(&self) -> (Vec2, Vec2) {
        if self.is_compact { (COMPACT, COMPACT) } else { (SMALLEST, LARGEST) }
    }

    pub fn level_unit(&self) -> Unit {
        match self.unit {
            LevelUnit::Dbfs => Unit::Dbfs,
            LevelUnit::Dbu0s => Unit::Dbu0s,
            LevelUnit::Dbu => Unit::Dbu { dbrs: self.dbrs },
        }
    }
}
