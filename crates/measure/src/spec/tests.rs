//! The spec file's form, and the verdicts that rest on dialogue.

use proptest::prelude::*;

use super::limits::{Gate, Limits, Target};
use super::*;
use crate::testing::seeded;

fn parse(text: &str) -> Result<Spec, String> {
    Spec::parse("mine.toml", text).map_err(|error| error.to_string())
}

#[test]
fn every_built_in_spec_parses_and_says_where_its_figures_come_from() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../assets/specs");
    assert_eq!(Spec::list().count(), folder.read_dir().unwrap().count());
    for spec in Spec::list() {
        let peak_only = Limits { true_peak_dbtp: spec.source.true_peak_dbtp, ..Limits::default() };
        assert!(!spec.reference.is_empty() && spec.fold == peak_only, "{}", spec.id);
    }
}

/// The first release describes this file in these words.
#[test]
fn a_spec_that_the_first_release_read_opens_whole() {
    use crate::analysis::{Code, Severity};
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/spec-0.1.0.toml");
    let spec = Spec::open(path).unwrap();
    assert_eq!(
        spec.describe(),
        "−27.0 LUFS ±2 LU on the dialogue, or −24.0 LUFS on the whole mix under 15 % dialogue, \
         −2.0 dBTP, short-term −18.0 LUFS, range 20 LU, at most 5 LU above the dialogue; \
         fold −23.5 LUFS ±0.5 LU, −3.0 dBTP"
    );
    assert!(spec.name == "Netflix" && spec.reference.starts_with("Netflix's delivery"));
    let severities = [Code::Polarity, Code::FoldOverload, Code::SilentChannel];
    let expected = [Some(Severity::Error), Some(Severity::Warning), None];
    assert_eq!(severities.map(|code| spec.severity(code)), expected);
}

#[test]
fn a_mistake_is_refused_with_its_line_and_cause() {
    for (text, words) in [
        ("version = 2\nnew = 1", "line 1: version cannot be \"2\""),
        ("", "nothing under [source]"),
        ("loudness = -23", "loudness belongs under [source] or [fold]"),
        ("[source]\nname = \"x\"", "line 2: name belongs above"),
        (
            "[source]\ntrue-peek = -1",
            "line 2: \"true-peek\" is unknown here; the nearest is \"true-peak\"",
        ),
        ("[source]\ntrue-peak = -1\nTrue_Peak = -2", "set twice"),
        ("[source]\nloudness = -23", "line 2: loudness needs tolerance"),
        (
            "[source]\nloudness = 23\ntolerance = 1",
            "loudness cannot be \"23\"; it takes -70 to 0 LUFS",
        ),
        ("[source]\nrange = nan", "range cannot be"),
        ("[source]\nrange = 20 LU", "line 2"),
        ("[fold]\nmin-dialogue = 15\nfallback-loudness = -24", "needs gate = \"dialogue\""),
        ("source = 1", "write [source]"),
        ("[findings]\npolarity = \"ignore\"", "it takes error or warning or waived"),
    ] {
        let error = parse(text).unwrap_err();
        assert!(error.contains(words), "{text}: {error}");
    }
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn figures_read_alike_however_they_are_typed(level in 0..=700, tolerance in 0..=50, style in 0..4) {
        let (lufs, tolerance_lu) = (-f64::from(level) / 10.0, f64::from(tolerance) / 10.0);
        let text = match style {
            0 => format!("[source]\nloudness = {lufs}\ntolerance = {tolerance_lu}"),
            1 => format!("[Source]\nLoudness = '{lufs} LKFS'\nTolerance = '±{tolerance_lu} dB'"),
            2 => format!("[source]\nloudness = '{lufs}'\ntolerance = '{tolerance_lu}LU'").replace('.', ","),
            _ => format!("source = {{ loudness = '{lufs} LUFS', tolerance = {tolerance_lu} }}").replace('-', "−"),
        };
        let target = Target { lufs, tolerance_lu, gate: Gate::Programme };
        prop_assert_eq!(parse(&text).unwrap().source.loudness, Some(target));
    }

    #[test]
    fn a_damaged_file_is_read_again_alike_or_refused_with_one_of_its_lines(
        index: prop::sample::Index, place: prop::sample::Index, cut in 0..8usize, junk in "\\PC{0,4}|\n",
    ) {
        let specs: Vec<_> = Spec::list().collect();
        let mut letters: Vec<_> = index.get(&specs).text.chars().collect();
        let at = place.index(letters.len());
        letters.splice(at..letters.len().min(at + cut), junk.chars());
        let text: String = letters.into_iter().collect();
        match parse(&text) {
            Ok(spec) => prop_assert_eq!(parse(&spec.text), Ok(spec)),
            Err(error) => {
                let line: usize = error["line ".len()..].split(':').next().unwrap().parse().unwrap();
                prop_assert!((1..=text.split('\n').count()).contains(&line));
            }
        }
    }
}
