//! Presets: TOML files that name some of the settings.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use toml::de::{DeTable, DeValue};

use super::{ALL_CROSSOVERS, Setting, SettingError, Settings, settings_named};
use crate::text;
use crate::text::{excerpt, nearest, plain_id};

const MAX_BYTES: usize = 1 << 20;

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
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Preset::parse(&bytes)
    }

    /// Reads a preset in UTF-8 or UTF-16.
    ///
    /// # Errors
    /// Gives the line and the cause for bad TOML, an unknown or repeated key, or a bad value.
    pub fn parse(bytes: &[u8]) -> Result<Preset, PresetError> {
        if bytes.len() > MAX_BYTES {
            return Err(PresetError::TooLarge);
        }
        let text = decode(bytes);
        let at = |offset: usize, problem: String| PresetError::Line {
            line: 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count(),
            problem,
        };
        let table = DeTable::parse(&text).map_err(|error| {
            let problem = format!("{}; a line looks like: to = \"3/2.1\"", error.message());
            at(error.span().map_or(0, |span| span.start), problem)
        })?;

        // `crossover` goes first, so that a group's own key wins wherever it stands.
        let mut entries: Vec<_> =
            table.get_ref().iter().map(|(key, value)| (plain_id(key.get_ref()), value)).collect();
        entries.sort_by_key(|(id, value)| (id != ALL_CROSSOVERS, value.span().start));

        let mut preset = Preset::default();
        let mut seen = Vec::new();
        for (id, value) in entries {
            let fail = |problem| at(value.span().start, problem);
            let named = settings_named(&id).map_err(|error| fail(error.to_string()))?;
            if seen.contains(&named) {
                return Err(fail(format!("{id} is set twice")));
            }
            seen.push(named);
            let written = match value.get_ref() {
                DeValue::String(string) => string,
                // As written, since `5.0` is a layout and `5` is not.
                _ => text.get(value.span()).unwrap_or_default(),
            };
            preset.set_text(&id, written).map_err(|error| fail(error.to_string()))?;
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

/// Presets in UTF-16 without a byte order mark have been accepted, so they must still open.
fn decode(bytes: &[u8]) -> String {
    match bytes {
        [1..=0x7F, 0, ..] => text::straightened(&encoding_rs::UTF_16LE.decode(bytes).0),
        [0, 1..=0x7F, ..] => text::straightened(&encoding_rs::UTF_16BE.decode(bytes).0),
        _ => text::decode(bytes),
    }
}
