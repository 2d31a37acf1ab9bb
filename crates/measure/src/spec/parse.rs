//! The TOML form of a spec. A key that is not understood is refused, since a limit that was
//! skipped would pass a programme that should fail.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use bs775_core::text::{excerpt, nearest, plain_id, typed};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::definition::Spec;
use super::limits::{Fallback, Gate, Limits, Target};
use crate::analysis::{Code, Severity};

const VERSION: &str = "1";
const TOP_KEYS: [&str; 6] = ["version", "name", "reference", "source", "fold", "findings"];
const LIMIT_KEYS: [&str; 9] = [
    "loudness",
    "tolerance",
    "gate",
    "min-dialogue",
    "fallback-loudness",
    "true-peak",
    "short-term",
    "range",
    "loudness-to-dialogue",
];

const LUFS: Unit = Unit { names: &["LUFS", "LKFS"], range: -70.0..=0.0 };
const LU: Unit = Unit { names: &["LU", "dB"], range: 0.0..=70.0 };
const DBTP: Unit = Unit { names: &["dBTP", "dB"], range: -70.0..=6.0 };
/// From 1, so that a share written as 0.15 is not taken for 0.15 %.
const PERCENT: Unit = Unit { names: &["%"], range: 1.0..=100.0 };

struct Unit {
    names: &'static [&'static str],
    range: RangeInclusive<f64>,
}

#[derive(Debug, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct LineError {
    line: usize,
    problem: String,
}

type Result<T> = std::result::Result<T, LineError>;

fn error_at(text: &str, offset: usize, problem: String) -> LineError {
    LineError { line: 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count(), problem }
}

pub(super) fn parse(id: &str, text: &str) -> Result<Spec> {
    let document = DeTable::parse(text).map_err(|error| {
        let problem = format!("{}; a line looks like: loudness = -23", error.message());
        error_at(text, error.span().map_or(0, |span| span.start), problem)
    })?;
    // First, because a later version may have keys that this one does not know.
    if let Some(value) = document.get_ref().get("version") {
        let version = Entry { text, key: "version", value };
        if version.written() != VERSION {
            return Err(version.refuse("1; a later version needs a later Fold775"));
        }
    }
    let top = Entries::new(text, document.get_ref(), &TOP_KEYS)?;
    let words = |key| top.get(key).map(|entry| entry.written().to_string());
    let spec = Spec {
        id: id.into(),
        name: words("name").filter(|name| !name.trim().is_empty()).unwrap_or_else(|| id.into()),
        reference: words("reference").unwrap_or_default(),
        source: top.get("source").map(limits).transpose()?.unwrap_or_default(),
        fold: top.get("fold").map(limits).transpose()?.unwrap_or_default(),
        findings: top.get("findings").map(findings).transpose()?.unwrap_or_default(),
        path: None,
        text: text.into(),
    };
    if [spec.source, spec.fold] == [Limits::default(); 2] && spec.findings.is_empty() {
        return Err(error_at(
            text,
            0,
            "it has nothing under [source], [fold] or [findings]".into(),
        ));
    }
    Ok(spec)
}

fn limits(table: &Entry<'_>) -> Result<Limits> {
    let entries = table.entries(&LIMIT_KEYS)?;
    for (key, needed) in [
        ("loudness", "tolerance"),
        ("tolerance", "loudness"),
        ("gate", "loudness"),
        ("min-dialogue", "fallback-loudness"),
        ("fallback-loudness", "min-dialogue"),
    ] {
        if let (Some(entry), None) = (entries.get(key), entries.get(needed)) {
            return Err(entry.error(format!("{key} needs {needed} beside it")));
        }
    }
    let gates = [Gate::Programme, Gate::Dialogue].map(|gate| (gate.id(), gate));
    let gate = entries.get("gate").map(|entry| entry.choice(&gates)).transpose()?;
    let gate = gate.unwrap_or_default();
    if let Some(entry) = entries.get("min-dialogue").filter(|_| gate != Gate::Dialogue) {
        return Err(entry.error("min-dialogue needs gate = \"dialogue\" beside it".into()));
    }
    let number = |key, unit| entries.get(key).map(|entry| entry.number(&unit)).transpose();
    let target = number("loudness", LUFS)?.zip(number("tolerance", LU)?);
    let fallback = number("min-dialogue", PERCENT)?.zip(number("fallback-loudness", LUFS)?);
    Ok(Limits {
        loudness: target.map(|(lufs, tolerance_lu)| Target { lufs, tolerance_lu, gate }),
        fallback: fallback.map(|(under_percent, lufs)| Fallback { under_percent, lufs }),
        true_peak_dbtp: number("true-peak", DBTP)?,
        short_term_lufs: number("short-term", LUFS)?,
        range_lu: number("range", LU)?,
        over_dialogue_lu: number("loudness-to-dialogue", LU)?,
    })
}

fn findings(table: &Entry<'_>) -> Result<BTreeMap<Code, Option<Severity>>> {
    let entries = table.entries(&Code::ALL.map(Code::id))?;
    let severities =
        [("error", Some(Severity::Error)), ("warning", Some(Severity::Warning)), ("waived", None)];
    let named = Code::ALL.into_iter().filter_map(|code| Some((code, entries.get(code.id())?)));
    named.map(|(code, entry)| Ok((code, entry.choice(&severities)?))).collect()
}

/// The entries of one table, all with known keys.
struct Entries<'a>(Vec<Entry<'a>>);

impl<'a> Entries<'a> {
    fn new(text: &'a str, table: &'a DeTable<'a>, keys: &[&'static str]) -> Result<Self> {
        let mut entries = Entries(Vec::new());
        for (written, value) in table {
            let plain = plain_id(written.get_ref());
            let fail = |problem| Err(error_at(text, written.span().start, problem));
            match keys.iter().find(|key| **key == plain) {
                Some(key) if entries.get(key).is_some() => {
                    return fail(format!("{key} is set twice"));
                }
                Some(key) => entries.0.push(Entry { text, key, value }),
                None if LIMIT_KEYS.contains(&&*plain) => {
                    return fail(format!("{plain} belongs under [source] or [fold]"));
                }
                None if TOP_KEYS.contains(&&*plain) => {
                    return fail(format!("{plain} belongs above the first [table]"));
                }
                None => {
                    let nearest = nearest(&plain, keys.iter().copied());
                    let key = excerpt(written.get_ref());
                    return fail(format!("{key:?} is unknown here; the nearest is \"{nearest}\""));
                }
            }
        }
        Ok(entries)
    }

    fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.0.iter().find(|entry| entry.key == key)
    }
}

struct Entry<'a> {
    /// The whole file.
    text: &'a str,
    key: &'static str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Entry<'a> {
    fn error(&self, problem: String) -> LineError {
        error_at(self.text, self.value.span().start, problem)
    }

    fn refuse(&self, takes: &str) -> LineError {
        self.error(format!(
            "{} cannot be {:?}; it takes {takes}",
            self.key,
            excerpt(self.written())
        ))
    }

    fn written(&self) -> &str {
        let unquoted = self.value.get_ref().as_str();
        unquoted.or(self.text.get(self.value.span())).unwrap_or_default()
    }

    fn entries(&self, keys: &[&'static str]) -> Result<Entries<'a>> {
        match self.value.get_ref().as_table() {
            Some(table) => Entries::new(self.text, table, keys),
            None => Err(self.error(format!("{0} is a table; write [{0}] on a line", self.key))),
        }
    }

    fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let plain = plain_id(self.written());
        choices.iter().find(|(name, _)| *name == plain).map(|(_, choice)| *choice).ok_or_else(
            || self.refuse(&choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" or ")),
        )
    }

    /// A number, or a string such as "−23 LUFS" or "±0,5".
    fn number(&self, Unit { names, range }: &Unit) -> Result<f64> {
        let plain = typed(self.written());
        let digits = names.iter().find_map(|name| plain.strip_suffix(&name.to_lowercase()));
        let number = digits.unwrap_or(&plain).trim_start_matches('±').trim().parse().ok();
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            self.refuse(&format!("{} to {} {}", range.start(), range.end(), names[0]))
        })
    }
}
