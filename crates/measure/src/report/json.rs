//! The outcome for scripts. Fields may be added within a schema, but never changed or removed.

use bs775_core::settings::{Choice, Setting};
use serde_json::{Map, Value, json};

use super::outcome::Outcome;
use super::printable::{plain, steers_a_terminal};
use super::tables::{INSTRUMENTS, LOUDNESS_FIGURES, highest};
use crate::analysis::{BAND_HZ, Finding};
use crate::meter::{Channels, IdentResult, Levels, Mix};

const SCHEMA: u32 = 1;

pub fn json(outcome: &Outcome) -> String {
    escaped(&format!("{:#}\n", document(outcome)))
}

/// The same on one line.
pub fn json_line(outcome: &Outcome) -> String {
    escaped(&format!("{}\n", document(outcome)))
}

/// The line for a file that could not be measured.
pub fn refusal_line(name: &str, reason: &str) -> String {
    let line = json!({ "schema": SCHEMA, "file": name, "pass": false, "refused": reason });
    escaped(&format!("{line}\n"))
}

fn document(outcome: &Outcome) -> Value {
    let (readings, loss) = (&outcome.readings, &outcome.report.fold_loss);
    let band = |(band, hz): (usize, &f32)| {
        let [stereo, mono] =
            [loss.stereo[band], loss.mono[band]].map(|loss| hundredths(loss.map(f64::from)));
        json!({ "hz": hz, "stereo_db": stereo, "mono_db": mono })
    };
    let mut document = json!({
        "schema": SCHEMA,
        "file": outcome.name,
        "layout": outcome.layout.to_string(),
        "sample_rate_hz": outcome.sample_rate,
        "duration_s": milliseconds(outcome.seconds),
        "start_timecode": outcome.timecode.map(|timecode| timecode.at(0.0)),
        "alignment_dbfs": outcome.settings.get(Setting::Alignment),
        "spec": outcome.spec.as_ref().map(|spec| &spec.id),
        "pass": outcome.passes(),
        "verdict": outcome.verdict().id(),
        "incomplete": outcome.incomplete(),
        "source": loudness(outcome, Mix::Source),
        "stereo": loudness(outcome, Mix::Stereo),
        "mono": loudness(outcome, Mix::Mono),
        "stereo_shift_lu": hundredths(readings.shift_lu(Mix::Stereo)),
        "mono_shift_lu": hundredths(readings.shift_lu(Mix::Mono)),
        "correlation": hundredths(readings.overall_correlation),
        "channels": channels(outcome, &readings.source),
        "programme_channels": channels(outcome, &readings.programme),
        "ident": readings.ident.as_ref().map(ident),
        "fold_loss": BAND_HZ.iter().enumerate().map(band).collect::<Value>(),
        "findings": outcome.report.findings.iter().map(|found| finding(outcome, found)).collect::<Value>(),
        "waived": outcome.waived.iter().map(|found| finding(outcome, found)).collect::<Value>(),
        "limits": outcome.spec.as_ref().map(|spec| plain(&spec.describe())),
        "settings": outcome.settings,
        "range": {
            "start_s": milliseconds(outcome.range.start),
            "end_s": milliseconds(outcome.range.end),
        },
        "programme": {
            "integrated_lufs": hundredths(readings.programme_loudness.integrated_lufs),
            "true_peak_dbtp": hundredths(readings.programme_loudness.true_peak_dbtp),
        },
        "notes": outcome.notes.iter().map(|note| plain(note)).collect::<Value>(),
    });
    for (key, value) in outcome.all_sections().map(|section| section.json()) {
        document[key] = value;
    }
    document
}

fn escaped(json: &str) -> String {
    json.chars().fold(String::new(), |mut text, character| {
        // JSON lets some of these stand as they are.
        if steers_a_terminal(character) && character != '\n' {
            text += &format!("\\u{:04x}", u32::from(character));
        } else {
            text.push(character);
        }
        text
    })
}

fn loudness(outcome: &Outcome, mix: Mix) -> Value {
    let loudness = outcome.readings.loudness(mix);
    LOUDNESS_FIGURES.iter().map(|(key, _, read)| (*key, hundredths(read(loudness)))).collect()
}

fn channels(outcome: &Outcome, channels: &Channels<Levels>) -> Value {
    let channel = |(speaker, levels): (bs775_core::layout::Speaker, &Levels)| {
        let mut fields = Map::from_iter([("name".to_string(), speaker.label().into())]);
        for (instrument, key, _) in INSTRUMENTS {
            fields.insert(key.into(), hundredths(highest(outcome, levels, instrument)));
        }
        Value::Object(fields)
    };
    channels.iter().map(channel).collect()
}

fn ident(ident: &IdentResult) -> Value {
    json!({
        "name": ident.ident.to_string(),
        "start_s": milliseconds(ident.start_s),
        "end_s": milliseconds(ident.end_s),
        "faults": ident.faults().map(|fault| fault.to_string()).collect::<Value>(),
        "order": ident.order.map(Choice::name),
    })
}

fn finding(outcome: &Outcome, finding: &Finding) -> Value {
    let timecode = |seconds| outcome.timecode.map(|timecode| timecode.at(seconds));
    json!({
        "code": finding.code.id(),
        "severity": outcome.severity(finding.code).id(),
        "start_s": milliseconds(finding.start_s),
        "end_s": milliseconds(finding.end_s),
        "start_timecode": timecode(finding.start_s),
        "end_timecode": timecode(finding.end_s),
        "channels": finding.channels.iter().map(|speaker| speaker.label()).collect::<Value>(),
        "band_hz": finding.band_hz,
        "value": hundredths(Some(finding.value)),
        "unit": finding.code.unit(),
        "message": plain(&finding.message),
        "advice": plain(&finding.advice),
    })
}

/// `null` for nothing, and for what is not finite.
pub fn hundredths(value: Option<f64>) -> Value {
    value.map(|value| (value * 100.0).round() / 100.0 + 0.0).into()
}

pub(crate) fn milliseconds(seconds: f64) -> f64 {
    (seconds * 1000.0).round() / 1000.0
}
