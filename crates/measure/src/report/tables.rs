//! The tables that the text and the page share.

use bs775_core::settings::Setting;
use bs775_core::text;

use super::outcome::Outcome;
use super::section::Rows;
use crate::analysis::{figure, signed};
use crate::meter::{Channels, Instrument, Levels, Loudness, Mix};

/// A figure of each loudness meter: its key in JSON, its name, and where it is read.
pub(super) type LoudnessFigure = (&'static str, &'static str, fn(&Loudness) -> Option<f64>);
pub(super) const LOUDNESS_FIGURES: [LoudnessFigure; 5] = [
    ("integrated_lufs", "Integrated, LUFS", |loudness| loudness.integrated_lufs),
    ("range_lu", "Range, LU", |loudness| loudness.range_lu),
    ("max_momentary_lufs", "Highest momentary, LUFS", |loudness| loudness.max_momentary_lufs),
    ("max_short_term_lufs", "Highest short-term, LUFS", |loudness| loudness.max_short_term_lufs),
    ("true_peak_dbtp", "True peak, dBTP", |loudness| loudness.true_peak_dbtp),
];

/// Each channel's instruments, with their keys in JSON and their headings.
pub(super) const INSTRUMENTS: [(Instrument, &str, &str); 7] = [
    (Instrument::TruePeak, "true_peak_dbtp", "dBTP"),
    (Instrument::SamplePeak, "sample_peak_dbfs", "dBFS"),
    (Instrument::Ppm1, "ppm1_db", "PPM I"),
    (Instrument::Ppm2a, "ppm2a_db", "PPM IIa"),
    (Instrument::Ppm2b, "ppm2b_db", "PPM IIb"),
    (Instrument::Ppm2bSlow, "ppm2b_slow_db", "IIb slow"),
    (Instrument::Vu, "vu_db", "VU"),
];

/// The highest reading: peaks against full scale, and needles against alignment level.
pub(super) fn highest(outcome: &Outcome, levels: &Levels, instrument: Instrument) -> Option<f64> {
    let is_peak = matches!(instrument, Instrument::TruePeak | Instrument::SamplePeak);
    let zero = if is_peak { 0.0 } else { outcome.settings.get(Setting::Alignment) };
    levels.highest_dbfs(instrument).map(|dbfs| dbfs - zero)
}

/// What the figures of a [`channel_table`] are.
pub(super) fn channel_caption(outcome: &Outcome) -> String {
    let alignment = figure(outcome.settings.get(Setting::Alignment));
    format!("Highest readings; PPM and VU in dB above alignment level, {alignment} dBFS.")
}

pub(super) fn loudness_table(outcome: &Outcome) -> Rows {
    let row =
        |label: &str, cells: [String; 3]| [label.to_string()].into_iter().chain(cells).collect();
    let mut table = vec![row("Loudness", Mix::ALL.map(|mix| mix.name().into()))];
    for (key, label, read) in LOUDNESS_FIGURES {
        let write = if key.ends_with("dbtp") { signed } else { figure };
        table.push(row(
            label,
            Mix::ALL.map(|mix| cell(read(outcome.readings.loudness(mix)), write)),
        ));
    }
    let shift = |mix| {
        if mix == Mix::Source {
            String::new()
        } else {
            cell(outcome.readings.shift_lu(mix), signed)
        }
    };
    table.insert(2, row("Against the source, LU", Mix::ALL.map(shift)));
    let correlation = cell(outcome.readings.overall_correlation, |value| text::signed(value, 2));
    table.push(row("Correlation", [String::new(), correlation, String::new()]));
    table
}

fn channel_table(outcome: &Outcome, heading: &str, channels: &Channels<Levels>) -> Rows {
    let headings = [heading].into_iter().chain(INSTRUMENTS.map(|(_, _, heading)| heading));
    let rows = channels.iter().map(|(speaker, levels)| {
        let cells =
            INSTRUMENTS.map(|(instrument, ..)| cell(highest(outcome, levels, instrument), signed));
        [speaker.to_string()].into_iter().chain(cells).collect()
    });
    [headings.map(String::from).collect()].into_iter().chain(rows).collect()
}

/// The source's channels, and the programme's unless they are the same.
pub(super) fn channel_tables(outcome: &Outcome) -> Vec<Rows> {
    let (source, programme) = (&outcome.readings.source, &outcome.readings.programme);
    let mut tables = vec![channel_table(outcome, "Source", source)];
    if programme.layout.set() != source.layout.set() {
        tables.push(channel_table(outcome, "Programme", programme));
    }
    tables
}

/// A dash stands for silence.
pub(super) fn cell(value: Option<f64>, write: impl Fn(f64) -> String) -> String {
    value.map_or_else(|| "−".into(), write)
}
