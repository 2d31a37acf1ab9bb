//! The findings as markers for an editor's timeline.

use std::path::Path;

use bs775_core::text::clock;
use midly::num::u28;
use midly::{Format, Header, MetaMessage, Smf, Timing, TrackEvent, TrackEventKind};

use super::outcome::Outcome;
use super::printable::{plain, printable};
use super::timecode::{Timecode, TimecodeRate};
use crate::analysis::{Finding, Severity};

/// What an EDL assumes where the programme has no timecode: Resolve's start for a new timeline.
const EDL_START_S: u64 = 3600;
const EDL_RATE: TimecodeRate = TimecodeRate { numerator: 25, denominator: 1, drop_frame: false };

/// At 120 beats a minute, which is also the tempo of a new session.
const TICKS_A_BEAT: u16 = 960;
const BEAT_S: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkerFormat {
    Reaper,
    Audacity,
    Resolve,
    /// For Pro Tools, Logic and Nuendo.
    Midi,
}

impl MarkerFormat {
    pub const ALL: [MarkerFormat; 4] =
        [MarkerFormat::Reaper, MarkerFormat::Audacity, MarkerFormat::Resolve, MarkerFormat::Midi];

    pub const fn extension(self) -> &'static str {
        ["csv", "txt", "edl", "mid"][self as usize]
    }

    pub const fn name(self) -> &'static str {
        ["REAPER", "Audacity", "Resolve", "MIDI"][self as usize]
    }

    /// By the extension. The error says which there are.
    pub fn of(path: &Path) -> Result<MarkerFormat, String> {
        let extension = path.extension().unwrap_or_default();
        let fits = |format: &MarkerFormat| extension.eq_ignore_ascii_case(format.extension());
        MarkerFormat::ALL.into_iter().find(fits).ok_or_else(|| {
            let all = MarkerFormat::ALL.map(|it| format!(".{} for {}", it.extension(), it.name()));
            format!("the extension chooses the kind of markers: {}", all.join(", "))
        })
    }

    /// What has to be guessed to write these markers.
    pub fn guess(self, outcome: &Outcome) -> Option<&'static str> {
        match outcome.timecode {
            _ if self != MarkerFormat::Resolve => None,
            None => Some("the programme has no timecode, so the EDL is at 25 fps from 01:00:00:00"),
            Some(Timecode { rate: None, .. }) => {
                Some("the programme has no frame rate, so the EDL is at 25 fps")
            }
            Some(_) => None,
        }
    }
}

/// An EDL is in timecode. The others count from the start of the file or the timeline.
pub fn markers(outcome: &Outcome, format: MarkerFormat) -> Vec<u8> {
    match format {
        MarkerFormat::Reaper => reaper(outcome),
        MarkerFormat::Audacity => audacity(outcome).into_bytes(),
        MarkerFormat::Resolve => resolve(outcome).into_bytes(),
        MarkerFormat::Midi => midi(outcome),
    }
}

fn label(outcome: &Outcome, finding: &Finding) -> String {
    let severity = outcome.severity(finding.code).id();
    printable(&plain(&format!("{severity} {}: {}", finding.code.id(), finding.message)))
}

fn reaper(outcome: &Outcome) -> Vec<u8> {
    let region = |(finding, number): (&Finding, usize)| {
        let [start, end, length] =
            [finding.start_s, finding.end_s, finding.end_s - finding.start_s]
                .map(|seconds| clock(seconds, 3));
        [format!("R{number}"), label(outcome, finding), start, end, length]
    };
    let heading = ["#", "Name", "Start", "End", "Length"].map(String::from);
    let regions = outcome.report.findings.iter().zip(1..).map(region);
    [heading]
        .into_iter()
        .chain(regions)
        .flat_map(|row| super::csv::line(&row).into_bytes())
        .collect()
}

fn audacity(outcome: &Outcome) -> String {
    let line = |finding: &Finding| {
        format!("{:.6}\t{:.6}\t{}\n", finding.start_s, finding.end_s, label(outcome, finding))
    };
    outcome.report.findings.iter().map(line).collect()
}

fn resolve(outcome: &Outcome) -> String {
    let sample_rate = outcome.sample_rate;
    let own_start = |timecode: Timecode| timecode.reference_samples;
    let reference_samples =
        outcome.timecode.map_or(EDL_START_S * u64::from(sample_rate), own_start);
    let rate = outcome.timecode.and_then(|timecode| timecode.rate).unwrap_or(EDL_RATE);
    let timecode = Timecode { reference_samples, sample_rate, rate: Some(rate) };
    let frame_s = f64::from(rate.denominator) / f64::from(rate.numerator);
    let event = |(finding, number): (&Finding, usize)| {
        let [start, end] = [0.0, frame_s].map(|later_s| timecode.at(finding.start_s + later_s));
        let is_error = outcome.severity(finding.code) == Severity::Error;
        format!(
            "{number:03}  001      V     C        {start} {end} {start} {end}\r\n \
             |C:ResolveColor{} |M:{} |D:{}\r\n\r\n",
            if is_error { "Red" } else { "Yellow" },
            // A bar would begin another field.
            label(outcome, finding).replace('|', "/"),
            ((finding.end_s - finding.start_s) / frame_s).round().max(1.0)
        )
    };
    let counting = if rate.drop_frame { "DROP FRAME" } else { "NON-DROP FRAME" };
    let events: String = outcome.report.findings.iter().zip(1..).map(event).collect();
    format!("TITLE: Fold775 findings\r\nFCM: {counting}\r\n\r\n{events}")
}

fn midi(outcome: &Outcome) -> Vec<u8> {
    let findings = &outcome.report.findings;
    // A marker's text has no stated encoding.
    let ascii = |label: String| label.replace('±', "+/-").replace(|it: char| !it.is_ascii(), "?");
    let labels: Vec<_> = findings.iter().map(|finding| ascii(label(outcome, finding))).collect();
    let event = |ticks: u32, message| TrackEvent {
        delta: u28::try_from(ticks).unwrap_or(u28::max_value()),
        kind: TrackEventKind::Meta(message),
    };
    let mut track = vec![event(0, MetaMessage::Tempo(((BEAT_S * 1e6) as u32).into()))];
    let mut now = 0;
    for (finding, label) in findings.iter().zip(&labels) {
        let tick = ((finding.start_s / BEAT_S * f64::from(TICKS_A_BEAT)).round() as u32).max(now);
        track.push(event(tick - now, MetaMessage::Marker(label.as_bytes())));
        now = tick;
    }
    track.push(event(0, MetaMessage::EndOfTrack));
    let header = Header::new(Format::SingleTrack, Timing::Metrical(TICKS_A_BEAT.into()));
    let mut bytes = Vec::new();
    Smf { header, tracks: vec![track] }.write_std(&mut bytes).expect("a vector takes any bytes");
    bytes
}
