//! The TOML form of a spec. A key that is not understood is refused, since a limit that was
//! skipped would pass a programme that should fail.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use bs775_core::text::{excerpt, nearest, plain_id, typed};
use bs775_core::toml_file::{Entry, LineError, Table};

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

type Result<T> = std::result::Result<T, LineError>;

pub(super) fn parse(id: &str, text: &str) -> Result<Spec> {
    let top = Table::parse(text, "loudness = -23")?;
    // First, because a later version may have keys that this one does not know.
    if let Some(version) = top.get("version").filter(|it| it.written() != VERSION) {
        return Err(version.refuse("1; a later version needs a later Fold775"));
    }
    let top = with_keys(top, &TOP_KEYS)?;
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
        let problem = "it has nothing under [source], [fold] or [findings]".into();
        return Err(LineError { line: 1, problem });
    }
    Ok(spec)
}

fn limits(table: &Entry<'_>) -> Result<Limits> {
    let entries = with_keys(table.table()?, &LIMIT_KEYS)?;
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
    let gate = entries.get("gate").map(|entry| choice(entry, &gates)).transpose()?;
    let gate = gate.unwrap_or_default();
    if let Some(entry) = entries.get("min-dialogue").filter(|_| gate != Gate::Dialogue) {
        return Err(entry.error("min-dialogue needs gate = \"dialogue\" beside it"));
    }
    let number = |key, unit| entries.get(key).map(|entry| number(entry, &unit)).transpose();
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
    let entries = with_keys(table.table()?, &Code::ALL.map(Code::id))?;
    let severities =
        [("error", Some(Severity::Error)), ("warning", Some(Severity::Warning)), ("waived", None)];
    let named = Code::ALL.into_iter().filter_map(|code| Some((code, entries.get(code.id())?)));
    named.map(|(code, entry)| Ok((code, choice(entry, &severities)?))).collect()
}

/// The table, if it has no other keys than these.
fn with_keys<'a>(table: Table<'a>, keys: &[&'static str]) -> Result<Table<'a>> {
    table.keyed(|key| match keys.iter().find(|known| **known == key) {
        Some(known) => Ok(known),
        None if LIMIT_KEYS.contains(&key) => Err(format!("{key} belongs under [source] or [fold]")),
        None if TOP_KEYS.contains(&key) => Err(format!("{key} belongs above the first [table]")),
        None => {
            let nearest = nearest(key, keys.iter().copied());
            Err(format!("{:?} is unknown here; the nearest is \"{nearest}\"", excerpt(key)))
        }
    })?;
    Ok(table)
}

fn choice<T: Copy>(entry: &Entry<'_>, choices: &[(&str, T)]) -> Result<T> {
    let plain = plain_id(entry.written());
    choices.iter().find(|(name, _)| *name == plain).map(|(_, choice)| *choice).ok_or_else(|| {
        entry.refuse(&choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" or "))
    })
}

/// A number, or a string such as "−23 LUFS" or "±0,5".
fn number(entry: &Entry<'_>, Unit { names, range }: &Unit) -> Result<f64> {
    let plain = typed(entry.written());
    let digits = names.iter().find_map(|name| plain.strip_suffix(&name.to_lowercase()));
    let number = digits.unwrap_or(&plain).trim_start_matches('±').trim().parse().ok();
    number
        .filter(|number| range.contains(number))
        .ok_or_else(|| entry.refuse(&format!("{} to {} {}", range.start(), range.end(), names[0])))
}
