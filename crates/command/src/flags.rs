//! A flag for every setting, `--preset` and `--monitor-file`.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use bs775_core::layout::NamedLayout;
use bs775_core::settings::{ALL_CROSSOVERS, Kind, Preset, PresetError, Setting};
use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};

use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::help::{described, layouts, per_speaker_help, takes_layouts, values};

const PRESET: &str = "preset";
const MONITOR_FILE: &str = "monitor-file";

/// The settings on a command line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Flags {
    presets: Vec<PathBuf>,
    pub(crate) monitor_file: Option<PathBuf>,
    /// Ids and values, each known to parse.
    values: Vec<(&'static str, String)>,
}

impl Flags {
    /// All that the user has asked for: the presets in their order, then the flags.
    pub(crate) fn resolve(&self, diagnostics: &mut Diagnostics) -> Result<Preset> {
        let mut chosen = Preset::default();
        for name in &self.presets {
            let preset = load(name)
                .map_err(|error| Error::new(format!("preset {}: {error}", name.display())))?;
            if preset == Preset::default() {
                diagnostics.warn(format!("preset {}: it names no setting", name.display()));
            }
            // As in a reopened project, a stored signal does not start by itself.
            chosen.overlay(&preset, |setting| setting != Setting::Signal);
        }
        for (id, text) in &self.values {
            chosen.set_text(id, text).map_err(Error::new)?;
        }
        Ok(chosen)
    }

    /// The presets, and the monitor set's file.
    pub(crate) fn preset_paths(&self) -> impl Iterator<Item = &Path> {
        self.presets.iter().chain(&self.monitor_file).map(PathBuf::as_path)
    }
}

/// A built-in name wins over a file of that name, which is then `./NAME`.
fn load(name: &Path) -> std::result::Result<Preset, PresetError> {
    let is_path = name.exists()
        || name.components().count() > 1
        || name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    match Preset::built_in(&name.to_string_lossy()) {
        Err(_) if is_path => Preset::read(name),
        built_in => built_in,
    }
}

/// Gives a switch that stands alone the value `on`. Clap's optional values would take the next
/// word, even if that is an input file.
pub(crate) fn complete_switches(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut words = words.peekable();
    let mut completed = Vec::new();
    while let Some(mut word) = words.next_if(|word| word != "--") {
        let id = word.to_str().and_then(|word| word.strip_prefix("--"));
        if let Some(setting) = id.and_then(|id| Setting::from_id(id).ok())
            && setting.kind() == Kind::Switch
            && words.peek().is_none_or(|next| setting.parse(&next.to_string_lossy()).is_err())
        {
            word.push("=on");
        }
        completed.push(word);
    }
    completed.extend(words);
    completed
}

impl clap::FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> clap::error::Result<Self> {
        // A group's own crossover comes later, and so wins.
        let ids = [ALL_CROSSOVERS].into_iter().chain(Setting::all().map(Setting::id));
        Ok(Flags {
            presets: matches.get_many(PRESET).unwrap_or_default().cloned().collect(),
            monitor_file: matches.get_one(MONITOR_FILE).cloned(),
            values: ids
                .filter_map(|id| Some((id, matches.get_one::<String>(id)?.clone())))
                .collect(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> clap::error::Result<()> {
        Flags::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl clap::Args for Flags {
    fn augment_args(command: Command) -> Command {
        let preset = Arg::new(PRESET)
            .long(PRESET)
            .value_name("NAME|FILE")
            .value_parser(value_parser!(PathBuf))
            .value_hint(ValueHint::FilePath)
            .action(ArgAction::Append)
            .display_order(50)
            .help("Start from a preset (see `fold775 presets`); later ones and flags override it");
        let monitor_file = Arg::new(MONITOR_FILE)
            .long(MONITOR_FILE)
            .value_name("FILE")
            .value_parser(value_parser!(PathBuf))
            .value_hint(ValueHint::FilePath)
            .conflicts_with(Setting::Monitor.id())
            .display_order(53)
            .help("Play through the monitor set in this file, in place of the room's settings");
        let flags = Setting::all().flat_map(|setting| {
            let all_crossovers = (setting == Setting::CrossoverFront).then(|| {
                let help = "Sets the crossovers of all four groups of loudspeakers.";
                flag(setting, ALL_CROSSOVERS, help).hide_short_help(false)
            });
            all_crossovers.into_iter().chain([flag(setting, setting.id(), setting.help())])
        });
        command
            .arg(preset)
            .arg(monitor_file)
            .args(flags)
            .args_override_self(true)
            .after_help("These are the usual settings; --help gives them all.")
            .after_long_help(per_speaker_help())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args(command)
    }
}

fn flag(setting: Setting, id: &'static str, help: &str) -> Arg {
    let flag = Arg::new(id)
        .long(id)
        .aliases(other_spellings(id))
        .value_parser(SettingValue(setting))
        .allow_hyphen_values(!matches!(setting.kind(), Kind::Switch | Kind::Choice(_)));
    described(flag, setting, help)
}

fn other_spellings(id: &str) -> Option<String> {
    [("centre", "center"), ("-sub", "-lfe"), ("-lfe", "-sub")]
        .into_iter()
        .find_map(|(ours, other)| Some(format!("{}{other}", id.strip_suffix(ours)?)))
}

/// Checks a value as the command line is read, and offers the choices to the shell.
#[derive(Clone)]
struct SettingValue(Setting);

impl TypedValueParser for SettingValue {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> clap::error::Result<String> {
        let setting = self.0;
        let check = move |text: String| match setting.parse(&text) {
            Ok(_) => Ok(text),
            Err(_) if takes_layouts(setting) => {
                Err(format!("it takes {}. The layouts: {}", values(setting), layouts()))
            }
            Err(_) => Err(format!("it takes {}", setting.takes())),
        };
        StringValueParser::new().try_map(check).parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let names = match self.0.kind() {
            Kind::Switch => &["on", "off"],
            Kind::Choice(names) => names,
            _ => return None,
        };
        let usual = |name: &&str| NamedLayout::parse(name).map(NamedLayout::usual_name);
        let names = names.iter().map(move |name| usual(name).unwrap_or(name));
        Some(Box::new(names.map(|name| PossibleValue::new(name.to_lowercase()))))
    }
}
