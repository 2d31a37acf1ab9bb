//! Presets as the command reads them: what is saved, what loading changes, and the files.

use std::path::{Path, PathBuf};

use bs775_core::settings::{Kind, Preset, Scope, Setting, Settings};

/// The part of the settings that is saved or loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// What makes the programme: a render gives the fold.
    Programme,
    /// The loudspeakers alone.
    Room,
    /// Both, and the monitoring: a render gives the loudspeaker feeds.
    Heard,
}

impl Part {
    fn has(self, setting: Setting) -> bool {
        match self {
            Part::Programme => setting.scope() == Scope::Programme,
            Part::Room => setting.scope() == Scope::Room,
            Part::Heard => setting.scope() != Scope::Host && !setting.is_of_the_generator(),
        }
    }
}

/// A file that names one of these settings describes its whole scope, defaults included.
const HEADS: [Setting; 2] = [Setting::To, Setting::Room];

/// The text of a preset file.
pub fn text(settings: Settings, part: Part) -> String {
    let heads = HEADS.into_iter().filter(|&head| part.has(head));
    let heads =
        heads.map(|head| format!("{} = \"{}\"\n", head.id(), head.text(settings.get(head))));
    let rest = settings.with_defaults(|setting| !part.has(setting) || HEADS.contains(&setting));
    heads.chain([rest.to_toml()]).collect()
}

/// The settings after loading `part` of a file. What the file is not about stays as it is.
pub fn after_file(settings: Settings, preset: &Preset, part: Part) -> Settings {
    let is_whole = |scope| HEADS.iter().any(|&it| it.scope() == scope && preset.get(it).is_some());
    let mut loaded =
        settings.with_defaults(|setting| part.has(setting) && is_whole(setting.scope()));
    named(preset).filter(|&(it, _)| part.has(it)).for_each(|(it, value)| loaded.set(it, value));
    loaded
}

/// The ids that the file names and that the editor never loads.
pub fn ignored(preset: &Preset) -> Vec<&'static str> {
    named(preset).filter(|&(it, _)| !Part::Heard.has(it)).map(|(it, _)| it.id()).collect()
}

/// Whether the file has anything of `part`.
pub fn has_part(preset: &Preset, part: Part) -> bool {
    named(preset).any(|(setting, _)| part.has(setting))
}

fn named(preset: &Preset) -> impl Iterator<Item = (Setting, f64)> {
    Setting::all().filter_map(|setting| Some((setting, preset.get(setting)?)))
}

pub struct BuiltIn {
    pub title: &'static str,
    pub description: &'static str,
    preset: Preset,
}

/// What people call a built-in preset.
fn title(name: &'static str) -> &'static str {
    match name {
        "bs775" => "BS.775",
        "bs775-surround-6db" => "BS.775, surrounds at −6 dB",
        "bs775-surround-off" => "BS.775, no surrounds",
        "bs775-1992" => "BS.775 of 1992, for 7.1",
        "a52-centre-3db" => "AC-3, centre at −3 dB",
        "a52-centre-4.5db" => "AC-3, centre at −4.5 dB",
        "a52-centre-6db" => "AC-3, centre at −6 dB",
        "dolby-7.1" => "7.1, rears added to sides",
        "dolby-7.1-matrix" => "7.1, rears matrixed",
        "mpeg4" => "MPEG-4, normalised",
        "ffmpeg" => "As ffmpeg folds",
        "music" => "Music, LFE at 0 dB",
        "lfe-delivery" => "No fold, LFE filtered to deliver",
        name => name,
    }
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
            Some(BuiltIn { title: title(name), description, preset: Preset::built_in(name).ok()? })
        };
        Library { built_in: Preset::list().filter_map(parsed).collect(), folder }
    }

    /// The settings after choosing a built-in preset. It takes the place of the coefficients, and
    /// of whatever another built-in preset may have set, except for the format.
    pub fn after_built_in(&self, settings: Settings, chosen: &BuiltIn) -> Settings {
        let mut loaded = settings.with_defaults(|setting| {
            let mut values = self.built_in.iter().filter_map(|other| other.preset.get(setting));
            let is_coefficient = setting.kind() == Kind::Coefficient;
            setting != Setting::To && values.any(|it| is_coefficient || it == settings.get(setting))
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
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}
