//! Presets as the command reads them: what is saved, what loading changes, and the files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::settings::{Kind, Preset, Setting, Settings};

/// What a saved preset holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    /// What makes the programme: a render gives the fold.
    #[default]
    Programme,
    /// The room and the monitoring too: a render gives the loudspeaker feeds.
    Heard,
}

/// Whether the setting describes the loudspeakers.
fn is_of_the_room(setting: Setting) -> bool {
    use Setting::*;
    matches!(setting, Room | Trim(_) | Delay(_) | Distance(_) | Invert(_))
        || setting.kind() == Kind::Crossover
}

/// Whether the setting belongs to this sitting alone, and so to no preset.
fn is_passing(setting: Setting) -> bool {
    use Setting::*;
    matches!(setting, Signal | SignalChannel | SignalFrequency | Bypass | Bounce)
}

fn is_of_the_programme(setting: Setting) -> bool {
    !(setting.is_monitoring()
        || setting == Setting::DimLevel
        || is_of_the_room(setting)
        || is_passing(setting))
}

/// The text of a preset file.
pub fn text(settings: Settings, scope: Scope) -> String {
    let saved = settings.with_defaults(|setting| match scope {
        Scope::Programme => !is_of_the_programme(setting),
        Scope::Heard => is_passing(setting),
    });
    // `to` is always named, so that the file says what it makes.
    let to = saved.get(Setting::To);
    let rest = saved.with_defaults(|setting| setting == Setting::To).to_toml();
    format!("{} = \"{}\"\n{rest}", Setting::To.id(), Setting::To.text(to))
}

/// The settings after loading a file: the programme is the one that the command would render. The
/// room is replaced only by another room, and the volume stays unless the file names it.
pub fn after_file(settings: Settings, preset: &Preset) -> Settings {
    let has_room = preset.get(Setting::Room).is_some();
    let mut loaded = settings.with_defaults(|setting| {
        is_of_the_programme(setting) || (has_room && is_of_the_room(setting))
    });
    preset.apply_to(&mut loaded);
    loaded
}

pub struct BuiltIn {
    pub name: &'static str,
    pub description: &'static str,
    preset: Preset,
}

/// The built-in presets and the user's folder.
pub struct Library {
    pub built_in: Vec<BuiltIn>,
    /// `None` on a system that gives the user no folder for settings.
    pub folder: Option<PathBuf>,
}

impl Library {
    pub fn new(folder: Option<PathBuf>) -> Library {
        let parsed = |(name, description)| {
            Some(BuiltIn { name, description, preset: Preset::built_in(name).ok()? })
        };
        Library { built_in: Preset::list().filter_map(parsed).collect(), folder }
    }

    /// The settings after choosing a built-in preset. It undoes what the others do, but leaves the
    /// format alone unless it names one.
    pub fn after_built_in(&self, settings: Settings, chosen: &BuiltIn) -> Settings {
        let mut loaded = settings.with_defaults(|setting| {
            setting != Setting::To
                && self.built_in.iter().any(|other| other.preset.get(setting).is_some())
        });
        chosen.preset.apply_to(&mut loaded);
        loaded
    }

    /// The presets in the folder, by name.
    pub fn files(&self) -> Vec<PathBuf> {
        let entries = self.folder.iter().filter_map(|folder| folder.read_dir().ok()).flatten();
        let mut files: Vec<_> = entries
            .filter_map(|entry| Some(entry.ok()?.path()))
            .filter(|path| is_toml(path) && path.is_file())
            .collect();
        files.sort_by_cached_key(|path| path.to_string_lossy().to_lowercase());
        files
    }

    /// The file that a typed name or path means.
    pub fn locate(&self, typed: &str) -> Result<PathBuf, String> {
        // A file manager's "copy as path" adds the quotes.
        let typed = typed.trim().trim_matches('"');
        if typed.is_empty() || typed.ends_with(std::path::is_separator) {
            return Err("Type a name for the preset, or the path of a file.".into());
        }
        let (base, rest) = match typed.strip_prefix("~/") {
            Some(rest) => (dirs::home_dir(), rest),
            None if Path::new(typed).is_absolute() => (Some(PathBuf::new()), typed),
            None => (self.folder.clone(), typed),
        };
        let path = base.ok_or("There is no folder for presets here: type a full path.")?.join(rest);
        Ok(if is_toml(&path) { path } else { path.with_added_extension("toml") })
    }

    /// Writes beside `path` and renames, so that a failure loses nothing. Unless `replace` is
    /// set, an existing file gives [`io::ErrorKind::AlreadyExists`].
    pub fn save(&self, path: &Path, text: &str, replace: bool) -> io::Result<()> {
        // A link to a preset stays a link.
        let path = path.canonicalize().unwrap_or_else(|_| path.into());
        let parent = path.parent().unwrap_or(&path);
        if self.folder.as_deref() == Some(parent) {
            std::fs::create_dir_all(parent)?;
        }
        // Unlike the default, this gives the permissions of any other new file.
        let file = tempfile::Builder::new().make_in(parent, |path| std::fs::File::create_new(path));
        // The error of a missing folder should not name a temporary file.
        let mut file = file.map_err(|error| error.kind())?;
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        let saved = if replace { file.persist(&path) } else { file.persist_noclobber(&path) };
        saved.map(drop).map_err(|failure| failure.error)
    }
}

/// Reads a preset file, with the reason in words if that fails.
pub fn read(path: &Path) -> Result<Preset, String> {
    // Opening a pipe would hang the host's interface.
    let read = if path.exists() && !path.is_file() {
        Err("it is not a file".to_owned())
    } else {
        Preset::read(path).map_err(|error| error.to_string())
    };
    read.map_err(|cause| format!("Cannot load {}: {cause}", path.display()))
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}
