//! The dialogue's part of the report.

use serde_json::{Value, json};

use super::json::{hundredths, milliseconds};
use super::section::{Section, Table, TimeChart};
use crate::analysis::{Dialogue, FoldOption, MASKED_LU, Method, figure, signed};
use crate::meter::Mix;
use crate::text::plain;

const MIXES: [(Mix, &str); 3] =
    [(Mix::Source, "source"), (Mix::Stereo, "stereo"), (Mix::Mono, "mono")];

/// The points of the curve are a second apart, unless there is a pause between them.
const PAUSE_S: f64 = 1.5;
const CHART_LU: (f64, f64) = (-10.0, 30.0);

impl Section for Dialogue {
    fn json(&self) -> (&'static str, Value) {
        let by_mix = |values: [Option<f64>; 3]| {
            let fields = MIXES.map(|(mix, id)| (id.to_owned(), hundredths(values[mix as usize])));
            Value::Object(fields.into_iter().collect())
        };
        let column = |mix: Mix| -> Vec<Value> {
            let margins = self.curve.iter().map(|point| point.margin_lu[mix as usize]);
            margins.map(|lu| hundredths(Some(f64::from(lu)))).collect()
        };
        let coefficient = |value: f64| (value * 1e4).round() / 1e4;
        let option = |option: &FoldOption| {
            json!({
                "centre": coefficient(option.centre),
                "surround": coefficient(option.surround),
                "margin_lu": hundredths(Some(option.margin_lu)),
                "shift_lu": hundredths(Some(option.shift_lu)),
                "masked_s": milliseconds(option.masked_s),
                "recommended": option.is_recommended,
            })
        };
        let [source, stereo, mono] = self.lufs.map(hundredths);
        let value = json!({
            "method": self.method.id(),
            "share": (self.share * 1e3).round() / 1e3,
            "speech_s": self.passages.iter().map(|at| [at.start, at.end].map(milliseconds)).collect::<Vec<_>>(),
            "source_lufs": source,
            "stereo_lufs": stereo,
            "mono_lufs": mono,
            "programme_over_dialogue_lu": hundredths(self.programme_over_dialogue_lu),
            "margin_lu": by_mix(self.margin_lu),
            "margin_exact": self.is_margin_exact,
            "masked_s": milliseconds(self.masked_s),
            "margin_curve": {
                "time_s": self.curve.iter().map(|point| milliseconds(point.time_s)).collect::<Vec<_>>(),
                "source_lu": column(Mix::Source),
                "stereo_lu": column(Mix::Stereo),
                "mono_lu": column(Mix::Mono),
            },
            "options": self.options.iter().map(option).collect::<Vec<_>>(),
        });
        ("dialogue", value)
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let method = match self.method {
            Method::Detected => "detected",
            Method::Stem => "from the stem",
        };
        let fact = match self.programme_over_dialogue_lu {
            None => format!("none {method}"),
            Some(lu) => format!(
                "{} % of the time, {method}; programme over dialogue {} LU",
                plain(100.0 * self.share, 0),
                signed(lu)
            ),
        };
        vec![("Dialogue", fact)]
    }

    fn tables(&self) -> Vec<Table> {
        let levels = (self.share > 0.0).then(|| levels(self));
        levels.into_iter().chain(self.recommended().map(|best| options(self, best))).collect()
    }

    fn chart(&self) -> Option<TimeChart> {
        let curve = |mix: Mix| {
            let mut points: Vec<(f64, f64)> = Vec::new();
            for point in &self.curve {
                if points.last().is_some_and(|last| point.time_s - last.0 > PAUSE_S) {
                    points.push((point.time_s, f64::NAN));
                }
                let lu = f64::from(point.margin_lu[mix as usize]).clamp(CHART_LU.0, CHART_LU.1);
                points.push((point.time_s, lu));
            }
            (mix, points)
        };
        (!self.curve.is_empty()).then(|| TimeChart {
            title: "Dialogue margin".into(),
            caption: format!("Speech over everything else, in LU over 3 s. {}", basis(self)),
            top: CHART_LU.1,
            bottom: CHART_LU.0,
            curves: MIXES.map(|(mix, _)| curve(mix)).into(),
            limit: Some(("masked", MASKED_LU)),
        })
    }
}

fn basis(dialogue: &Dialogue) -> &'static str {
    match (dialogue.is_margin_exact, dialogue.method) {
        (true, _) => "Margins are measured against the stem.",
        (false, Method::Detected) => "Margins are estimated; a dialogue stem makes them exact.",
        (false, Method::Stem) => {
            "Margins are estimated, because the stem is not in the mix sample for sample."
        }
    }
}

fn levels(dialogue: &Dialogue) -> Table {
    let row = |label: &str, values: [Option<f64>; 3], words: fn(f64) -> String| {
        let cells = values.map(|value| value.map_or("–".into(), words));
        [label.to_owned()].into_iter().chain(cells).collect()
    };
    Table {
        title: "Dialogue".into(),
        caption: format!(
            "Dialogue loudness is that of the mix while someone speaks, by Fold775's gate, which \
             is not Dolby's. {}",
            basis(dialogue)
        ),
        rows: vec![
            ["", "Source", "Stereo", "Mono"].map(String::from).into(),
            row("Dialogue, LUFS", dialogue.lufs, figure),
            row("Margin, LU", dialogue.margin_lu, signed),
        ],
    }
}

fn options(dialogue: &Dialogue, best: &FoldOption) -> Table {
    let pair = |option: &FoldOption| [option.centre, option.surround].map(|value| plain(value, 3));
    let row = |option: &FoldOption| {
        let mark = match (option.is_recommended, option.is_current) {
            (true, true) => " (now, best)",
            (true, false) => " (best)",
            (false, true) => " (now)",
            (false, false) => "",
        };
        let label = format!("{}{mark}", pair(option).join(", "));
        vec![label, signed(option.margin_lu), signed(option.shift_lu), figure(option.masked_s)]
    };
    let head =
        ["Centre, surround", "Margin, LU", "Shift, LU", "Masked, s"].map(String::from).into();
    let [centre, surround] = pair(best);
    Table {
        title: "Coefficients for this programme".into(),
        caption: format!(
            "Signal centre {centre} and surround {surround}: the nearest pair to BS.775's that \
             keeps the stereo fold's loudness and masks the least dialogue."
        ),
        rows: [head].into_iter().chain(dialogue.options.iter().map(row)).collect(),
    }
}
