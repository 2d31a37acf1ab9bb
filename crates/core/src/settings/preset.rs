//! Presets: TOML files that name some of the settings.

use std::io::ErrorKind;
use std::path::Path;

use super::{ALL_CROSSOVERS, Setting, SettingError, Settings, settings_named};
use crate::monitor_set::read_at_most;
use crate::text::{excerpt, nearest, plain_id};
use crate::toml_file::{LIMIT_MIB, LineError, Table, decode};

macro_rules! built_in {
    ($($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!("../../../../assets/presets/", $name, ".toml")))),+]
    };
}

/// Each file's first line is a comment that describes it.
const BUILT_IN: &[(&str, &str)] = built_in![
    "bs775",
    "bs775-surround-6db",
    "bs775-surround-off",
    "bs775-1992",
    "a52-centre-3db",
    "a52-centre-4.5db",
    "a52-centre-6db",
    "dolby-7.1",
    "dolby-7.1-matrix",
    "mpeg4",
    "ffmpeg",
    "music",
    "lfe-delivery",
];

/// Why a preset cannot be used. The message leaves the file's name to the caller.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PresetError {
    /// The file cannot be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The file is larger than any preset.
    #[error("it is over the limit of 1 MiB for a preset")]
    TooLarge,
    /// One of its lines is wrong.
    #[error("line {line}: {problem}")]
    Line {
        /// Counted from 1.
        line: usize,
        /// What is wrong there.
        problem: String,
    },
    /// There is no built-in preset of that name.
    #[error("there is no built-in preset {name:?}; the nearest is \"{nearest}\"")]
    UnknownName {
        /// What was given.
        name: String,
        /// The most similar name.
        nearest: &'static str,
    },
}

/// Values for some of the settings; the others are left as they are.
#[derive(Clone, Debug, PartialEq)]
pub struct Preset {
    values: [Option<f64>; Setting::COUNT],
}

impl Default for Preset {
    fn default() -> Self {
        Preset { values: [None; Setting::COUNT] }
    }
}

impl Preset {
    /// The name and the description of each built-in preset.
    pub fn list() -> impl Iterator<Item = (&'static str, &'static str)> {
        BUILT_IN.iter().map(|&(name, toml)| {
            (name, toml.lines().next().unwrap_or_default().trim_start_matches(['#', ' ']))
        })
    }

    /// The built-in preset with this name, in any letter case.
    ///
    /// # Errors
    /// Names the nearest one if there is none.
    pub fn built_in(name: &str) -> Result<Preset, PresetError> {
        let plain = plain_id(name);
        match BUILT_IN.iter().find(|(listed, _)| *listed == plain) {
            Some((_, toml)) => Preset::parse(toml.as_bytes()),
            None => Err(PresetError::UnknownName {
                name: excerpt(name),
                nearest: nearest(&plain, Preset::list().map(|(name, _)| name)),
            }),
        }
    }

    /// Reads a preset file.
    ///
    /// # Errors
    /// If the file cannot be read, or as [`parse`](Self::parse).
    pub fn read(path: &Path) -> Result<Preset, PresetError> {
        match read_at_most(path, LIMIT_MIB, "a preset") {
            Err(error) if error.kind() == ErrorKind::FileTooLarge => Err(PresetError::TooLarge),
            bytes => Preset::parse(&bytes?),
        }
    }

    /// Reads a preset in UTF-8, or in UTF-16 with a byte order mark.
    ///
    /// # Errors
    /// Gives the line and the cause for bad TOML, an unknown or repeated key, or a bad value.
    pub fn parse(bytes: &[u8]) -> Result<Preset, PresetError> {
        if bytes.len() as u64 > LIMIT_MIB << 20 {
            return Err(PresetError::TooLarge);
        }
        Preset::of_text(&decode(bytes))
            .map_err(|LineError { line, problem }| PresetError::Line { line, problem })
    }

    fn of_text(text: &str) -> Result<Preset, LineError> {
        let table = Table::parse(text, "to = \"3/2.1\"")?;
        let mut entries = table.keyed(|id| settings_named(id).map_err(|it| it.to_string()))?;
        // `crossover` goes first, so that a group's own key wins wherever it stands.
        entries.sort_by_key(|(_, entry)| entry.key != ALL_CROSSOVERS);
        let mut preset = Preset::default();
        for (_, entry) in entries {
            preset.set_text(&entry.key, entry.written()).map_err(|error| entry.error(error))?;
        }
        Ok(preset)
    }

    /// Names a setting as the flag `--id text` would.
    ///
    /// # Errors
    /// If there is no such setting, or it does not take that value.
    pub fn set_text(&mut self, id: &str, text: &str) -> Result<(), SettingError> {
        for setting in settings_named(id)? {
            self.values[setting.index()] = Some(setting.parse(text)?);
        }
        Ok(())
    }

    /// The value that the preset gives `setting`, if it names it.
    pub fn get(&self, setting: Setting) -> Option<f64> {
        self.values[setting.index()]
    }

    /// Takes the values that `later` gives to the settings that `takes` picks.
    #[doc(hidden)]
    pub fn overlay(&mut self, later: &Preset, takes: impl Fn(Setting) -> bool) {
        for setting in Setting::all().filter(|&setting| takes(setting)) {
            self.values[setting.index()] = later.get(setting).or(self.get(setting));
        }
    }

    /// Sets the settings that the preset names.
    pub fn apply_to(&self, settings: &mut Settings) {
        for setting in Setting::all() {
            if let Some(value) = self.get(setting) {
                settings.set(setting, value);
            }
        }
    }
}
