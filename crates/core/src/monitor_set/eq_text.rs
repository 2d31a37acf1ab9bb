//! Reads the filter lists that REW, Equalizer APO and AutoEq write.

use std::path::Path;

use super::eq::{Eq, MAX_FILTERS};
use super::eq_line::{self, Line};
use super::limited::read_limited;
use crate::layout::Speaker::{self, *};
use crate::text;

/// The text of an EQ file.
pub(super) fn read_eq_text(path: &Path) -> Result<String, String> {
    let bytes = read_limited(path, 1, "an EQ file").map_err(|error| error.to_string())?;
    Ok(text::decode(&bytes))
}

/// The EQ that a file gives each of `speakers`. The error leaves the file's name to the caller.
pub fn read_eq(path: &Path, speakers: &[Speaker]) -> Result<Vec<Eq>, String> {
    parse_eq(&read_eq_text(path)?, speakers)
}

/// The EQ that a text gives each of `speakers`: all of it, but for other channels' sections.
pub fn parse_eq(text: &str, speakers: &[Speaker]) -> Result<Vec<Eq>, String> {
    if text.contains('\0') {
        return Err("it is not text in UTF-8, or in UTF-16 with a byte order mark; \
            in REW use File, Export, Export filter settings as text"
            .into());
    }
    let mut lines = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let read = eq_line::parse(line).map_err(|problem| format!("line {number}: {problem}"))?;
        lines.extend(read);
    }
    if lines.iter().filter(|line| matches!(line, Line::Device)).count() > 1 {
        return Err("it has sections for several devices; keep one".into());
    }
    if lines.iter().all(|line| matches!(line, Line::Device | Line::Channels(_))) {
        return Err("it has no line like \"Filter 1: ON PK Fc 46 Hz Gain -6 dB Q 4\"".into());
    }
    let found: Vec<_> = speakers.iter().map(|&speaker| select(&lines, speaker)).collect();
    if found.iter().all(Option::is_none) {
        let names = text::listed(speakers.iter().map(|speaker| speaker.room_label()));
        return Err(format!("its Channel lines give nothing to {names}"));
    }
    found.into_iter().map(|eq| within_limits(eq.unwrap_or_default())).collect()
}

/// `None` if every line is for other channels.
fn select(lines: &[Line], speaker: Speaker) -> Option<Eq> {
    let names_sides = lines.iter().any(|line| match line {
        Line::Channels(names) => names.iter().any(|name| ["sl", "sr", "7", "8"].contains(&&**name)),
        _ => false,
    });
    let other_names: &[&str] = match speaker {
        L => &["1"],
        R => &["2"],
        C => &["3"],
        Lfe => &["4", "sub"],
        // Windows calls the surrounds of 5.1 either sides or rears.
        Ls if names_sides => &["7", "sl"],
        Rs if names_sides => &["8", "sr"],
        Ls | Lrs => &["5", "rl"],
        Rs | Rrs => &["6", "rr"],
        Cs => &["rc"],
        _ => &[],
    };
    let is_named = |name: &String| {
        name == "all"
            || name.eq_ignore_ascii_case(speaker.label())
            || other_names.contains(&&**name)
    };
    let (mut eq, mut applies) = (None::<Eq>, true);
    for line in lines {
        match line {
            Line::Channels(names) => applies = names.iter().any(is_named),
            Line::Preamp(db) if applies => eq.get_or_insert_default().preamp_db += db,
            Line::Filters(filters) if applies => eq.get_or_insert_default().filters.extend(filters),
            _ => {}
        }
    }
    eq
}

fn within_limits(eq: Eq) -> Result<Eq, String> {
    if eq.filters.len() > MAX_FILTERS {
        let count = eq.filters.len();
        return Err(format!("it has {count} filters for one channel; the limit is {MAX_FILTERS}"));
    }
    eq_line::within("the preamp", eq.preamp_db, Eq::PREAMP_DB, " dB")?;
    match eq.peak_db() {
        peak if peak <= Eq::MAX_BOOST_DB => Ok(eq),
        peak => Err(format!("it boosts by {peak:.1} dB; the limit is {} dB", Eq::MAX_BOOST_DB)),
    }
}
