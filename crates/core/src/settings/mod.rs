//! The settings that drive the engine.
//!
//! `table` defines each [`Setting`] once, and the plugin's parameters, the command's flags and the
//! keys of a [`Preset`] all come from it. `choices` has the types of the lists, and `range` and
//! `text` keep, read and write values. [`Settings`] holds a value for each, and `outputs` says
//! which of them reach an export. `encoder` puts them as an AC-3 stream signals them.

mod choices;
mod chosen;
mod encoder;
mod outputs;
mod preset;
mod range;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod value;

use std::collections::BTreeMap;
use std::fmt;

pub use choices::*;
pub use chosen::Chosen;
pub use encoder::{Codec, EncoderOptions};
pub use preset::{Preset, PresetError};
pub use table::Scope;
pub use table::Setting;
pub use text::parse_number;
pub(crate) use text::parse_switch;
pub use value::{CROSSOVER_OFF, Kind, Number};

use crate::layout::{Group, Speaker, SpeakerSet};

/// The flag and preset key that sets the crossover of every group.
pub const ALL_CROSSOVERS: &str = "crossover";

/// An id that names no setting, or a value that its setting does not take.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingError {
    /// There is no such setting.
    #[error("there is no setting {id:?}; the nearest is \"{nearest}\"")]
    UnknownId {
        /// What was given.
        id: String,
        /// The most similar id.
        nearest: &'static str,
    },
    /// The value is out of range or unreadable.
    #[error("{id} cannot be {text:?}; it takes {takes}")]
    BadValue {
        /// The setting.
        id: &'static str,
        /// What was given.
        text: String,
        /// What the setting takes.
        takes: String,
    },
}

/// A value for every [`Setting`], always within its range.
///
/// It is serialised as a map from id to text that holds the changed settings.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
#[serde(into = "BTreeMap<String, String>", try_from = "BTreeMap<String, String>")]
pub struct Settings {
    values: [f64; Setting::COUNT],
}

impl PartialEq for Settings {
    /// With no early exit it compiles to SIMD. The meters ask this for every block.
    fn eq(&self, other: &Settings) -> bool {
        self.values.iter().zip(&other.values).fold(true, |same, (own, other)| same & (own == other))
    }
}

impl Default for Settings {
    fn default() -> Self {
        let mut values = [0.0; Setting::COUNT];
        Setting::all().for_each(|setting| values[setting.index()] = setting.default());
        Settings { values }
    }
}

impl Settings {
    /// The value: a number in the setting's unit, a position in its list, or 0 or 1 for a switch.
    #[inline]
    pub fn get(&self, setting: Setting) -> f64 {
        self.values[setting.index()]
    }

    /// Sets the nearest value that the setting can hold. It does not allocate.
    pub fn set(&mut self, setting: Setting, value: f64) {
        self.values[setting.index()] = setting.snap(value);
    }

    /// Sets `gain` beyond its range too, as levelling a very quiet or loud file needs.
    #[doc(hidden)]
    pub fn set_any_gain(&mut self, db: f64) {
        self.values[Setting::Gain.index()] = db;
    }

    /// Sets a setting as the flag `--id text` would.
    ///
    /// # Errors
    /// If there is no such setting, or it does not take that value.
    pub fn set_text(&mut self, id: &str, text: &str) -> Result<(), SettingError> {
        for setting in settings_named(id)? {
            self.set(setting, setting.parse(text)?);
        }
        Ok(())
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_on(&self, setting: Setting) -> bool {
        self.get(setting) != 0.0
    }

    #[doc(hidden)]
    #[inline]
    pub fn choice<C: Chosen>(&self) -> C {
        C::at(self.get(C::SETTING) as usize)
    }

    #[doc(hidden)]
    pub fn choose<C: Chosen>(&mut self, choice: C) {
        self.set(C::SETTING, choice.index() as f64);
    }

    /// The group's crossover in Hz; `None` for large loudspeakers.
    #[doc(hidden)]
    pub fn crossover(&self, group: Group) -> Option<f64> {
        Some(self.get(Setting::crossover(group))).filter(|&hz| hz != CROSSOVER_OFF)
    }

    /// The settings that differ from their defaults.
    #[doc(hidden)]
    pub fn changed(&self) -> impl Iterator<Item = Setting> {
        Setting::all().filter(|&setting| self.get(setting) != setting.default())
    }

    /// These settings, with the default for each that `resets` picks.
    #[doc(hidden)]
    pub fn with_defaults(mut self, resets: impl Fn(Setting) -> bool) -> Settings {
        for setting in Setting::all().filter(|&setting| resets(setting)) {
            self.values[setting.index()] = setting.default();
        }
        self
    }

    /// The channels of `source` that are muted, or left out by a solo.
    #[doc(hidden)]
    pub fn silenced(&self, source: SpeakerSet) -> SpeakerSet {
        let is_soloed = |speaker| self.is_on(Setting::Solo(speaker));
        let any_solo = source.iter().any(is_soloed);
        let is_silenced = |&speaker: &Speaker| {
            self.is_on(Setting::MuteChannel(speaker)) || (any_solo && !is_soloed(speaker))
        };
        source.iter().filter(is_silenced).collect()
    }

    /// The changed settings as a preset file.
    pub fn to_toml(&self) -> String {
        let line = |setting: Setting| {
            format!("{} = \"{}\"\n", setting.id(), setting.text(self.get(setting)))
        };
        self.changed().map(line).collect()
    }
}

/// The one setting with this id, or all four crossovers.
fn settings_named(id: &str) -> Result<Vec<Setting>, SettingError> {
    if crate::text::plain_id(id) == ALL_CROSSOVERS {
        return Ok(Group::ALL.map(Setting::crossover).into());
    }
    Ok(vec![Setting::from_id(id)?])
}

impl From<Settings> for BTreeMap<String, String> {
    fn from(settings: Settings) -> Self {
        let entry = |setting: Setting| (setting.id().into(), setting.text(settings.get(setting)));
        settings.changed().map(entry).collect()
    }
}

impl TryFrom<BTreeMap<String, String>> for Settings {
    type Error = SettingError;

    fn try_from(texts: BTreeMap<String, String>) -> Result<Self, SettingError> {
        let mut settings = Settings::default();
        texts.iter().try_for_each(|(id, text)| settings.set_text(id, text))?;
        Ok(settings)
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        BTreeMap::from(*self).fmt(formatter)
    }
}
