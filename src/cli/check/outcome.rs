//! All that was learnt about a file, and the tables that the terminal and the page share.

use super::curves::Curves;
use super::timecode::Timecode;
use crate::analysis::{Finding, Report, Severity, Spec, figure, signed};
use crate::layout::Layout;
use crate::meter::{Channels, Instrument, Levels, Loudness, Mix, Readings};
use crate::settings::{Setting, Settings};
use crate::text::{self, clock};

pub(super) const NO_BREAK: char = '\u{A0}';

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

/// A row of headings and then rows of figures, each after its label.
pub(super) type Table = Vec<Vec<String>>;

pub(super) struct Outcome {
    pub(super) name: String,
    pub(super) sample_rate: u32,
    pub(super) seconds: f64,
    pub(super) timecode: Option<Timecode>,
    pub(super) layout: Layout,
    pub(super) settings: Settings,
    pub(super) spec: Option<Spec>,
    pub(super) readings: Readings,
    pub(super) report: Report,
    pub(super) curves: Curves,
}

impl Outcome {
    pub(super) fn count(&self, severity: Severity) -> usize {
        self.report.findings.iter().filter(|finding| finding.code.severity() == severity).count()
    }

    pub(super) fn passes(&self) -> bool {
        self.count(Severity::Error) == 0
    }

    /// "1 error, 2 warnings", or why there is nothing to say.
    pub(super) fn tally(&self) -> String {
        let counted =
            [Severity::Error, Severity::Warning].map(|severity| match self.count(severity) {
                0 => None,
                1 => Some(format!("1 {}", severity.id())),
                count => Some(format!("{count} {}s", severity.id())),
            });
        let counted: Vec<_> = counted.into_iter().flatten().collect();
        match self.readings.loudness(Mix::Source).integrated_lufs {
            _ if !counted.is_empty() => counted.join(", "),
            None => "no findings, but the file is too quiet or too short to have a loudness".into(),
            Some(_) => "no findings".into(),
        }
    }

    /// What the file is and what it was held to, as labels and values.
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let setting =
            |setting: Setting| setting.display(self.settings.get(setting)).replace('-', "−");
        let mut facts = vec![
            ("Layout", format!("{} ({:?})", self.layout.usual_name(), self.layout)),
            (
                "Length",
                format!(
                    "{} at {} kHz",
                    clock(self.seconds, 1),
                    f64::from(self.sample_rate) / 1000.0
                ),
            ),
        ];
        facts.extend(self.timecode.map(|timecode| ("Starts at", timecode.at(0.0))));
        let (centre, surround) = (setting(Setting::Centre), setting(Setting::Surround));
        facts.push(("Fold", format!("centre {centre}, surround {surround}")));
        facts.extend(self.spec.map(|spec| {
            let (target, ceiling) = (figure(spec.target_lufs), figure(spec.ceiling_dbtp));
            (
                "Held to",
                format!("{}: {target} LUFS ±{} LU, {ceiling} dBTP", spec.name, spec.tolerance_lu),
            )
        }));
        facts.extend(self.readings.ident.map(|ident| {
            let faults: Vec<_> = ident.faults().map(|fault| fault.to_string()).collect();
            let verdict =
                if faults.is_empty() { "every channel is right".into() } else { faults.join("; ") };
            ("Ident", format!("{} at {}: {verdict}", ident.ident, self.time(ident.start_s)))
        }));
        facts
    }

    /// Timecode where the file has a reference, and otherwise the time from its start.
    pub(super) fn time(&self, seconds: f64) -> String {
        self.timecode.map_or_else(|| clock(seconds, 1), |timecode| timecode.at(seconds))
    }

    pub(super) fn span(&self, finding: &Finding) -> String {
        format!("{} to {}", self.time(finding.start_s), self.time(finding.end_s))
    }

    /// The highest reading: peaks against full scale, and needles against alignment level.
    pub(super) fn highest(&self, levels: &Levels, instrument: Instrument) -> Option<f64> {
        let is_peak = matches!(instrument, Instrument::TruePeak | Instrument::SamplePeak);
        let zero = if is_peak { 0.0 } else { self.settings.get(Setting::Alignment) };
        levels.highest_dbfs(instrument).map(|dbfs| dbfs - zero)
    }

    /// What the figures of a [`channel_table`](Self::channel_table) are.
    pub(super) fn channel_caption(&self) -> String {
        let alignment = figure(self.settings.get(Setting::Alignment));
        format!("Highest readings; PPM and VU in dB above alignment level, {alignment} dBFS.")
    }

    pub(super) fn loudness_table(&self) -> Table {
        let row = |label: &str, cells: [String; 3]| {
            [label.to_string()].into_iter().chain(cells).collect()
        };
        let mut table = vec![row("Loudness", Mix::ALL.map(|mix| mix.name().into()))];
        for (key, label, read) in LOUDNESS_FIGURES {
            let write = if key.ends_with("dbtp") { signed } else { figure };
            table.push(row(
                label,
                Mix::ALL.map(|mix| cell(read(self.readings.loudness(mix)), write)),
            ));
        }
        let shift = |mix| {
            if mix == Mix::Source {
                String::new()
            } else {
                cell(self.readings.shift_lu(mix), signed)
            }
        };
        table.insert(2, row("Against the source, LU", Mix::ALL.map(shift)));
        let correlation = cell(self.readings.overall_correlation, |value| text::signed(value, 2));
        table.push(row("Correlation", [String::new(), correlation, String::new()]));
        table
    }

    pub(super) fn channel_table(&self, heading: &str, channels: &Channels<Levels>) -> Table {
        let headings = [heading].into_iter().chain(INSTRUMENTS.map(|(_, _, heading)| heading));
        let rows = channels.iter().map(|(speaker, levels)| {
            let cells =
                INSTRUMENTS.map(|(instrument, ..)| cell(self.highest(levels, instrument), signed));
            [speaker.to_string()].into_iter().chain(cells).collect()
        });
        [headings.map(String::from).collect()].into_iter().chain(rows).collect()
    }

    /// The source's channels, and the programme's unless they are the same.
    pub(super) fn channel_tables(&self) -> Vec<Table> {
        let (source, programme) = (&self.readings.source, &self.readings.programme);
        let mut tables = vec![self.channel_table("Source", source)];
        if programme.layout.set() != source.layout.set() {
            tables.push(self.channel_table("Programme", programme));
        }
        tables
    }
}

/// A dash stands for silence.
pub(super) fn cell(value: Option<f64>, write: impl Fn(f64) -> String) -> String {
    value.map_or_else(|| "−".into(), write)
}

/// Joins each figure to its unit with a space that no line ends at.
pub(super) fn with_units_joined(text: &str) -> String {
    let join = |text: String, unit| text.replace(&format!(" {unit}"), &format!("{NO_BREAK}{unit}"));
    ["dB", "Hz", "kHz", "LU", "ms"].into_iter().fold(text.into(), join)
}

/// With the hyphen that scripts and searches expect for a minus sign.
pub(super) fn plain(text: &str) -> String {
    text.replace('−', "-")
}
