//! Writes a set into the text of its file, changing only the keys whose values changed.

use std::path::Path;

use toml_edit::{Array, DocumentMut, Item, Value};

use super::eq::Eq;
use super::set::MonitorSet;
use super::set_reader::{Key, SetError};

impl MonitorSet {
    /// `text`, which is empty for a new file, changed to give this set. Comments, order and
    /// spelling stay. A set that would not be read back is refused.
    pub fn written_into(&self, text: &str, folder: &Path) -> Result<String, SetError> {
        let before = MonitorSet::parse(text, folder)?;
        let mut document: DocumentMut = text
            .parse()
            .map_err(|error: toml_edit::TomlError| SetError::Refused(error.to_string()))?;
        let spelling = |document: &DocumentMut, key| {
            let mut spellings = document.iter().map(|(written, _)| written);
            spellings.find(|written| Key::parse(written) == Ok(key)).map(String::from)
        };
        if spelling(&document, Key::Version).is_none() {
            document[Key::Version.id()] = toml_edit::value(i64::from(MonitorSet::VERSION));
        }
        for key in Key::all() {
            let value = self.value(key, folder);
            let shown = |value: &Option<Value>| value.as_ref().map(Value::to_string);
            if shown(&value) == shown(&before.value(key, folder)) {
                continue;
            }
            let written = spelling(&document, key).unwrap_or_else(|| key.id().into());
            match (value, document.get_mut(&written).and_then(Item::as_value_mut)) {
                (Some(mut new), Some(old)) => {
                    *new.decor_mut() = old.decor().clone();
                    keep_inner_comments(old, &mut new);
                    *old = new;
                }
                (Some(new), None) => document[&written] = Item::Value(new),
                (None, _) => remove_keeping_comments(&mut document, &written),
            }
        }
        let text = document.to_string();
        match MonitorSet::parse(&text, folder) {
            Ok(_) => Ok(text),
            // The line is of a text that nobody has seen.
            Err(SetError::Line(error)) => Err(SetError::Refused(error.problem)),
            Err(error) => Err(error),
        }
    }

    /// `None` for a key that the set does without.
    fn value(&self, key: Key, folder: &Path) -> Option<Value> {
        match key {
            Key::Version | Key::AllCrossovers => None,
            Key::Name => (!self.name.is_empty()).then(|| self.name.as_str().into()),
            Key::Setting(setting) => Some(setting.text(self.settings.get(setting)).into()),
            Key::Eq(speaker) => lines(self.eq[speaker as usize].lines()),
            Key::HeadphoneEq => lines(ear_lines(&self.headphone_eq)),
            Key::Outputs => (!self.outputs.is_empty())
                .then(|| self.outputs.iter().map(|&channel| channel as i64).collect()),
            Key::Number(number) => {
                let rounded = |value: f64| (value * 100.0).round() / 100.0 + 0.0;
                Some(format!("{} {}", rounded(self.number(number)?), number.range().unit).into())
            }
            Key::Sofa => {
                let path = self.sofa.as_ref()?;
                Some((&*path.strip_prefix(folder).unwrap_or(path).to_string_lossy()).into())
            }
            Key::HeadCorrection => Some(if self.head_correction { "on" } else { "off" }.into()),
        }
    }
}

fn ear_lines([left, right]: &[Eq; 2]) -> Vec<String> {
    if left == right {
        return left.lines();
    }
    [vec!["Channel: L".into()], left.lines(), vec!["Channel: R".into()], right.lines()].concat()
}

fn lines(lines: Vec<String>) -> Option<Value> {
    let mut array: Array = lines.iter().collect();
    array.iter_mut().for_each(|line| line.decor_mut().set_prefix("\n    "));
    array.set_trailing_comma(true);
    array.set_trailing("\n");
    (!lines.is_empty()).then_some(Value::Array(array))
}

/// The comments among some spacing, one a line.
fn comments<'a>(spacing: impl IntoIterator<Item = Option<&'a toml_edit::RawString>>) -> String {
    let lines = spacing.into_iter().flatten().filter_map(|raw| raw.as_str()).flat_map(str::lines);
    lines
        .map(str::trim)
        .filter(|line| line.starts_with('#'))
        .flat_map(|line| [line, "\n"])
        .collect()
}

fn inner_comments(value: &Value) -> String {
    let Some(array) = value.as_array() else { return String::new() };
    let around_items = array.iter().flat_map(|item| [item.decor().prefix(), item.decor().suffix()]);
    comments(around_items.chain([Some(array.trailing())]))
}

/// Comments between a list's items move to its end, since the items may be others now.
fn keep_inner_comments(old: &Value, new: &mut Value) {
    let kept = inner_comments(old);
    if let (Some(array), false) = (new.as_array_mut(), kept.is_empty()) {
        array.set_trailing(
            kept.lines().flat_map(|line| ["\n    ", line]).chain(["\n"]).collect::<String>(),
        );
    }
}

/// The key's comments move to the end of the file.
fn remove_keeping_comments(document: &mut DocumentMut, written: &str) {
    if let Some((key, Item::Value(value))) = document.remove_entry(written) {
        let around = comments([key.leaf_decor().prefix(), value.decor().suffix()]);
        let trailing = document.trailing().as_str().unwrap_or_default();
        document.set_trailing(format!("{around}{}{trailing}", inner_comments(&value)));
    }
}
