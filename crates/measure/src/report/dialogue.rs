//! The dialogue's part of the report.

use bs775_core::text::plain;
use serde_json::{Value, json};

use super::json::{hundredths, milliseconds};
use super::section::{Section, Table, TimeChart};
use crate::analysis::{Dialogue, FoldOption, MASKED_LU, MarginPoint, Method, figure, signed};
use crate::meter::Mix;

const MIXES: [(Mix, &str); 3] =
    [(Mix::Source, "source"), (Mix::Stereo, "stereo"), (Mix::Mono, "mono")];

/// A long programme's chart has this many columns, each with its worst second.
const CHART_COLUMNS: f64 = 240.0;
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
            "too_little": self.is_too_little,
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
            None if self.is_too_little => format!(
                "{} % of the time, {method}: too little to trust, so it is not measured",
                plain(100.0 * self.share, 0)
            ),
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
        let levels = self.programme_over_dialogue_lu.map(|_| levels(self));
        levels.into_iter().chain(self.recommended().map(|best| options(self, best))).collect()
    }

    fn chart(&self) -> Option<TimeChart> {
        let (first, last) = (self.curve.first()?, self.curve.last()?);
        let width_s = ((last.time_s - first.time_s) / CHART_COLUMNS).ceil().max(1.0);
        let column =
            |point: &MarginPoint| ((point.time_s - first.time_s).round() / width_s).floor();
        let columns = self.curve.chunk_by(|one, next| column(one) == column(next));
        let in_stereo = |point: &MarginPoint| point.margin_lu[Mix::Stereo as usize];
        let worst: Vec<_> = columns
            .filter_map(|points| points.iter().min_by(|a, b| in_stereo(a).total_cmp(&in_stereo(b))))
            .collect();
        let curve = |mix: Mix| {
            let at = |point: &MarginPoint, part: f64| {
                let lu = f64::from(point.margin_lu[mix as usize]).clamp(CHART_LU.0, CHART_LU.1);
                (first.time_s - 0.5 + (column(point) + part) * width_s, lu)
            };
            let mut points = Vec::new();
            // Each run is drawn from edge to edge, so that a single column shows too.
            for run in worst.chunk_by(|one, next| column(next) == column(one) + 1.0) {
                points.push(at(run[0], 0.0));
                points.extend(run.iter().map(|point| at(point, 0.5)));
                points.extend([at(run[run.len() - 1], 1.0), (0.0, f64::NAN)]);
            }
            (mix, points)
        };
        let thinned = match width_s > 1.0 {
            true => format!(", at its worst in each {width_s} s"),
            false => String::new(),
        };
        Some(TimeChart {
            title: "Dialogue margin".into(),
            caption: format!(
                "Speech over everything else, in LU over 3 s{thinned}. Gaps have no speech. {}",
                basis(self)
            ),
            top: CHART_LU.1,
            bottom: CHART_LU.0,
            curves: MIXES.map(|(mix, _)| curve(mix)).into(),
            limit: Some(("Masked, if stereo is under this", MASKED_LU)),
            faulty: Some([CHART_LU.0, MASKED_LU]),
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The stereo curve of speech in these seconds, which is masked in second 1000.
    fn drawn(seconds: impl Iterator<Item = u16>) -> Vec<(f64, f64)> {
        let point = |second: u16| MarginPoint {
            time_s: f64::from(second) + 0.5,
            margin_lu: [if second == 1000 { 1.0 } else { 12.0 }; 3],
        };
        let dialogue = Dialogue { curve: seconds.map(point).collect(), ..Dialogue::default() };
        dialogue.chart().unwrap().curves.remove(Mix::Stereo as usize).1
    }

    #[test]
    fn a_lone_second_is_a_line_and_an_hour_is_thinned_to_its_worst() {
        assert_eq!(drawn([7, 20].into_iter())[..3], [(7.0, 12.0), (7.5, 12.0), (8.0, 12.0)]);
        let hour = drawn((0..3600).filter(|second| second % 7 != 0));
        assert!(hour.len() < 250);
        assert!(hour.iter().any(|&(time_s, lu)| lu == 1.0 && (time_s - 1000.0).abs() < 15.0));
    }
}
