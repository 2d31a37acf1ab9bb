//! Reads a monitor set's file.

use std::path::Path;

use super::eq::Eq;
use super::eq_text::{parse_eq, read_eq};
use super::limited::read_limited;
use super::set::{MonitorSet, SetNumber};
use crate::layout::{MAX_CHANNELS, Speaker};
use crate::settings::{ALL_CROSSOVERS, Setting, parse_number, parse_switch};
use crate::text::{self, excerpt, nearest, plain_id};
use crate::toml_file::{Entry, LIMIT_MIB, LineError, Table, decode};

/// Why a set cannot be read or saved. The message leaves the file's name to the caller.
#[derive(Debug, thiserror::Error)]
pub enum SetError {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error(transparent)]
    Line(#[from] LineError),
    #[error("{0}")]
    Refused(String),
}

impl SetError {
    pub fn is_missing(&self) -> bool {
        matches!(self, SetError::Io(error) if error.kind() == std::io::ErrorKind::NotFound)
    }
}

/// What a key of the file stands for, however it is spelled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Key {
    Version,
    Name,
    AllCrossovers,
    Setting(Setting),
    Eq(Speaker),
    Outputs,
    Number(SetNumber),
    Sofa,
    HeadCorrection,
    HeadphoneEq,
}

impl Key {
    /// Every key, in the order of a new file.
    pub(super) fn all() -> impl Iterator<Item = Key> {
        let settings = Setting::all().filter(|&setting| MonitorSet::holds(setting));
        [Key::Version, Key::Name, Key::AllCrossovers]
            .into_iter()
            .chain(settings.map(Key::Setting))
            .chain([Key::Outputs])
            .chain(SetNumber::ALL.map(Key::Number))
            .chain([Key::Sofa, Key::HeadCorrection, Key::HeadphoneEq])
            .chain(Speaker::ALL.map(Key::Eq))
    }

    pub(super) fn id(self) -> &'static str {
        const EQ_IDS: [&str; Speaker::COUNT] = [
            "eq-l", "eq-r", "eq-c", "eq-sub", "eq-ls", "eq-rs", "eq-lrs", "eq-rrs", "eq-cs",
            "eq-lc", "eq-rc", "eq-lw", "eq-rw", "eq-ltf", "eq-rtf", "eq-lts", "eq-rts", "eq-ltr",
            "eq-rtr",
        ];
        match self {
            Key::Version => "version",
            Key::Name => "name",
            Key::AllCrossovers => ALL_CROSSOVERS,
            Key::Setting(setting) => setting.id(),
            Key::Eq(speaker) => EQ_IDS[speaker as usize],
            Key::Outputs => "outputs",
            Key::Number(number) => number.key(),
            Key::Sofa => "sofa",
            Key::HeadCorrection => "head-correction",
            Key::HeadphoneEq => "eq",
        }
    }

    pub(super) fn parse(written: &str) -> Result<Key, String> {
        let id = plain_id(written).replace("-lfe", "-sub");
        Key::all().find(|key| key.id() == id).ok_or_else(|| match Setting::from_id(written) {
            Ok(_) => format!("{} belongs to the project, not to a monitor set", plain_id(written)),
            Err(_) => format!(
                "a monitor set has no key {:?}; the nearest is \"{}\"",
                excerpt(written),
                nearest(&id, Key::all().map(Key::id))
            ),
        })
    }
}

pub(super) fn read_set_bytes(path: &Path) -> std::io::Result<Vec<u8>> {
    read_limited(path, LIMIT_MIB, "a monitor set")
}

pub(super) fn read_set_text(path: &Path) -> Result<String, SetError> {
    set_text(&read_set_bytes(path)?)
}

pub(super) fn set_text(bytes: &[u8]) -> Result<String, SetError> {
    let text = decode(bytes);
    // A failed save leaves such a file, and a room without its trims could be loud.
    if text.trim().is_empty() { Err(SetError::Refused("it is empty".into())) } else { Ok(text) }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

impl MonitorSet {
    /// Reads a set and the EQ files that it names. Its SOFA file is not opened.
    pub fn read(path: &Path) -> Result<MonitorSet, SetError> {
        MonitorSet::parse(&read_set_text(path)?, folder_of(path))
    }

    /// The files that `text` names are looked for in `folder`.
    pub fn parse(text: &str, folder: &Path) -> Result<MonitorSet, SetError> {
        let (set, lost) = MonitorSet::parse_what_can_be(text, folder)?;
        lost.map_or(Ok(set), Err)
    }

    /// Leaves out each EQ that cannot be read, and gives the first reason beside the set.
    pub(super) fn parse_what_can_be(
        text: &str,
        folder: &Path,
    ) -> Result<(MonitorSet, Option<SetError>), SetError> {
        let table = Table::parse(text, "room = \"5.1\"")?;
        // First, because a later version explains unknown keys.
        if let Some(version) = table.get(Key::Version.id()) {
            match version.written().trim().trim_end_matches(".0").parse() {
                Ok(MonitorSet::VERSION) => {}
                Ok(2..) => Err(version.error("the set is from a later version of Fold775"))?,
                _ => Err(version.refuse("1"))?,
            }
        }
        let mut entries = table.keyed(Key::parse)?;
        // A group's crossover wins over `crossover`, and `outputs` must fit the room.
        entries.sort_by_key(|&(key, _)| (key != Key::AllCrossovers, key == Key::Outputs));
        let (mut set, mut lost) = (MonitorSet::default(), None);
        for (key, entry) in entries {
            match (set.take(key, entry, folder).map_err(|problem| entry.error(problem)), key) {
                (Err(error), Key::Eq(_) | Key::HeadphoneEq) => lost = lost.or(Some(error.into())),
                (taken, _) => taken?,
            }
        }
        Ok((set, lost))
    }

    fn take(&mut self, key: Key, entry: &Entry<'_>, folder: &Path) -> Result<(), String> {
        let written = entry.written();
        let refusal = |takes: &str| entry.refuse(takes).problem;
        match key {
            Key::Version => {}
            Key::Name if written.chars().count() > MonitorSet::MAX_NAME_CHARS => {
                return Err(refusal(&format!("up to {} characters", MonitorSet::MAX_NAME_CHARS)));
            }
            Key::Name => self.name = written.trim().replace(char::is_control, " "),
            Key::AllCrossovers | Key::Setting(_) => {
                self.settings.set_text(key.id(), written).map_err(|error| error.to_string())?;
            }
            Key::Eq(speaker) => {
                self.eq[speaker as usize] = eq(entry, folder, &[speaker])?.remove(0)
            }
            Key::HeadphoneEq => {
                self.headphone_eq.clone_from_slice(&eq(entry, folder, &[Speaker::L, Speaker::R])?);
            }
            Key::Outputs => self.set_outputs(&entry.items().join(" "))?,
            Key::Number(number) => self.set_number(number, Some(number.parse(written)?)),
            Key::Sofa => self.sofa = (!written.is_empty()).then(|| folder.join(written)),
            Key::HeadCorrection => {
                let switch = parse_switch(&text::typed(written));
                self.head_correction = switch.ok_or_else(|| refusal("on or off"))? != 0.0;
            }
        }
        Ok(())
    }

    /// Reads channel numbers with spaces or commas between them.
    pub fn set_outputs(&mut self, written: &str) -> Result<(), String> {
        let numbers = written.split([' ', '\u{A0}', ',', ';']).filter(|number| !number.is_empty());
        self.outputs = numbers.map(str::parse).collect::<Result<_, _>>().map_err(|_| {
            format!("outputs cannot be {:?}; it takes the numbers of channels", excerpt(written))
        })?;
        self.check_outputs()
    }

    fn check_outputs(&self) -> Result<(), String> {
        let (outputs, count) = (&self.outputs, self.outputs.len());
        let repeated =
            (0..count.min(MAX_CHANNELS)).find(|&at| outputs[..at].contains(&outputs[at]));
        Err(match (self.layout(), repeated) {
            _ if outputs.is_empty() => return Ok(()),
            (None, _) => "outputs needs the room's layout, such as room = \"5.1\"".into(),
            (Some(layout), _) if layout.channels() != count => {
                let names = layout.speakers().iter().map(|speaker| speaker.room_label());
                format!(
                    "outputs has {count} channels; it needs one each for {}",
                    text::listed(names)
                )
            }
            _ if outputs.iter().any(|channel| !(1..=MAX_CHANNELS).contains(channel)) => {
                format!("outputs takes channels from 1 to {MAX_CHANNELS}")
            }
            (_, Some(at)) => format!("outputs has channel {} twice", outputs[at]),
            _ => return Ok(()),
        })
    }
}

impl SetNumber {
    /// Reads it as a setting is read: with or without the unit, and with a decimal comma.
    pub fn parse(self, written: &str) -> Result<f64, String> {
        let (range, typed) = (self.range(), text::typed(written));
        let plain = match self {
            SetNumber::ReferenceSpl => {
                typed.trim_end_matches(|letter: char| "dbcspl() ".contains(letter))
            }
            _ if typed == "off" && range.min == 0.0 => "0",
            _ => &typed,
        };
        parse_number(plain, range).ok_or_else(|| {
            let takes = format!("{} to {} {}", range.min, range.max, range.unit);
            format!("{} cannot be {:?}; it takes {takes}", self.key(), excerpt(written))
        })
    }
}

/// An EQ for each of `speakers`, from the entry's lines or from the file that it names.
fn eq(entry: &Entry<'_>, folder: &Path, speakers: &[Speaker]) -> Result<Vec<Eq>, String> {
    let lines = entry.items().join("\n");
    let names_file = entry.is_string()
        && !lines.contains('\n')
        && !(lines.contains(':') && lines.to_lowercase().starts_with("filter"));
    if lines.trim().is_empty() {
        Ok(vec![Eq::default(); speakers.len()])
    } else if names_file {
        let path = folder.join(&lines);
        read_eq(&path, speakers).map_err(|problem| format!("{}: {problem}", path.display()))
    } else {
        parse_eq(&lines, speakers).map_err(|problem| format!("{}: {problem}", entry.key))
    }
}
