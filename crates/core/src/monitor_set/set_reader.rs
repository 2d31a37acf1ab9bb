//! Reads a monitor set's file.

use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::eq::Eq;
use super::eq_text::{parse_eq, read_eq};
use super::limited::read_limited;
use super::set::{MonitorSet, SetNumber};
use crate::layout::{MAX_CHANNELS, Speaker};
use crate::settings::{ALL_CROSSOVERS, Setting, parse_number, parse_switch};
use crate::text::{self, excerpt, nearest, plain_id};

/// Why a set cannot be read or saved. The message leaves the file's name to the caller.
#[derive(Debug, thiserror::Error)]
pub enum SetError {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("line {line}: {problem}")]
    Line { line: usize, problem: String },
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

pub(super) fn read_set_text(path: &Path) -> Result<String, SetError> {
    let text = text::decode(&read_limited(path, 1, "a monitor set")?);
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
        let at = |offset: usize, problem: String| SetError::Line {
            line: 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count(),
            problem,
        };
        let table = DeTable::parse(text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let example = match text.as_bytes().get(offset.saturating_sub(2)..=offset) {
                Some(near) if near.contains(&b'\\') => {
                    r"a Windows path takes single quotes: 'C:\eq.txt'"
                }
                _ => "a line looks like: room = \"5.1\"",
            };
            at(offset, format!("{}; {example}", error.message()))
        })?;

        let mut entries: Vec<_> =
            table.get_ref().iter().map(|(key, value)| (Key::parse(key.get_ref()), value)).collect();
        // A later version explains unknown keys; a group's crossover wins over `crossover`; and
        // `outputs` must fit the room.
        entries.sort_by_key(|(key, value)| {
            let is = |other| *key == Ok(other);
            (!is(Key::Version), !is(Key::AllCrossovers), is(Key::Outputs), value.span().start)
        });
        let (mut set, mut seen) = (MonitorSet::default(), Vec::new());
        for (key, value) in entries {
            let fail = |problem| at(value.span().start, problem);
            let key = key.map_err(fail)?;
            if seen.contains(&key) {
                return Err(fail(format!("{} is set twice", key.id())));
            }
            seen.push(key);
            set.take(key, &Value { value, text, folder }).map_err(fail)?;
        }
        Ok(set)
    }

    fn take(&mut self, key: Key, value: &Value) -> Result<(), String> {
        let written = value.written();
        let refusal = |takes: &str| {
            format!("{} cannot be {:?}; it takes {takes}", key.id(), excerpt(written))
        };
        match key {
            Key::Version => match parse_version(written) {
                Some(MonitorSet::VERSION) => {}
                Some(2..) => return Err("the set is from a later version of Fold775".into()),
                _ => return Err(refusal("1")),
            },
            Key::Name if written.chars().count() > MonitorSet::MAX_NAME_CHARS => {
                return Err(refusal(&format!("up to {} characters", MonitorSet::MAX_NAME_CHARS)));
            }
            Key::Name => self.name = written.trim().replace(char::is_control, " "),
            Key::AllCrossovers | Key::Setting(_) => {
                self.settings.set_text(key.id(), written).map_err(|error| error.to_string())?;
            }
            Key::Eq(speaker) => self.eq[speaker as usize] = value.eq(key, &[speaker])?.remove(0),
            Key::HeadphoneEq => {
                self.headphone_eq.clone_from_slice(&value.eq(key, &[Speaker::L, Speaker::R])?);
            }
            Key::Outputs => self.set_outputs(&value.items().join(" "))?,
            Key::Number(number) => self.set_number(number, Some(number.parse(written)?)),
            Key::Sofa => self.sofa = (!written.is_empty()).then(|| value.folder.join(written)),
            Key::HeadCorrection => {
                let switch = parse_switch(&text::typed(written));
                self.head_correction = switch.ok_or_else(|| refusal("on or off"))? != 0.0;
            }
        }
        Ok(())
    }

    /// Reads channel numbers with spaces or commas between them.
    pub fn set_outputs(&mut self, written: &str) -> Result<(), String> {
        let numbers = written.split([' ', ',', ';']).filter(|number| !number.is_empty());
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

fn parse_version(written: &str) -> Option<u32> {
    written.trim().trim_end_matches(".0").parse().ok()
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

/// A value, with the file that it stands in.
struct Value<'a> {
    value: &'a Spanned<DeValue<'a>>,
    text: &'a str,
    folder: &'a Path,
}

impl<'a> Value<'a> {
    fn written(&self) -> &'a str {
        match self.value.get_ref() {
            DeValue::String(string) => string,
            // As written, since `5.0` is a layout and `5` is not.
            _ => self.text.get(self.value.span()).unwrap_or_default(),
        }
    }

    /// The items of a list, or the value as the only one.
    fn items(&self) -> Vec<&'a str> {
        match self.value.get_ref() {
            DeValue::Array(items) => {
                items.iter().map(|value| Value { value, ..*self }.written()).collect()
            }
            _ => vec![self.written()],
        }
    }

    /// An EQ for each of `speakers`, from the value's lines or from the file that it names.
    fn eq(&self, key: Key, speakers: &[Speaker]) -> Result<Vec<Eq>, String> {
        let lines = self.items().join("\n");
        let names_file = self.value.get_ref().is_str()
            && !lines.contains('\n')
            && !(lines.contains(':') && lines.to_lowercase().starts_with("filter"));
        if lines.trim().is_empty() {
            Ok(vec![Eq::default(); speakers.len()])
        } else if names_file {
            let path = self.folder.join(&lines);
            read_eq(&path, speakers).map_err(|problem| format!("{}: {problem}", path.display()))
        } else {
            parse_eq(&lines, speakers).map_err(|problem| format!("{}: {problem}", key.id()))
        }
    }
}
