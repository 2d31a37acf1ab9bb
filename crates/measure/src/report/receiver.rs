//! What the viewer gets from a decoder in Line or RF mode.

use bs775_core::receiver::{Compressor, shift_db};
use bs775_core::settings::{Choice, Receiver, ReceiverProfile, Setting, Settings};
use serde_json::{Value, json};

use super::json::{hundredths, milliseconds};
use super::outcome::Outcome;
use super::section::{Section, Table, TimeChart};
use super::tables::cell;
use crate::analysis::{Code, Finding, Passage, Passages, figure};
use crate::meter::{Integration, Mix, fold_scales};
use crate::receiver::{Blocks, Gains};
use crate::timeline::{Query, Timeline};

/// Ducking by more than this is a finding.
const AUDIBLE_DB: f64 = 2.0;
const CHART_COLUMNS: usize = 1200;

impl Outcome {
    /// Adds the passages that the decoder ducks, and for a file its figures.
    pub(super) fn add_receiver(&mut self, timeline: &Timeline, query: &Query<'_>) {
        let settings = &query.plan.settings;
        if !settings.is_on(Setting::Receiver) {
            return;
        }
        let (mut passages, mut protected_s) = (Passages::default(), 0.0);
        let (mut compressor, [scale, _]) = (Compressor::new(settings), fold_scales(query.plan));
        let (mut tenths, mut is_measured) = (Vec::new(), true);
        for (start_s, interval, blocks) in timeline.blocks(query) {
            let power = f64::from(interval.power[Mix::Source as usize]);
            let peak = f64::from(interval.peak[Mix::Stereo as usize]) / scale;
            let read = if blocks.is_empty() { Blocks::estimate(power, peak) } else { blocks };
            let gains = read.gains(&mut compressor);
            tenths.extend(timeline.is_of_a_file().then_some(Tenth { start_s, power, gains }));
            let worst = -f64::from(gains.protection_db);
            if worst > AUDIBLE_DB {
                let end_s = (start_s + 0.1).min(self.range.end);
                passages.add(Passage { start_s, end_s, worst });
                protected_s += end_s - start_s;
                is_measured &= !blocks.is_empty();
            }
        }
        let mut findings: Vec<_> =
            passages.iter().map(|it| ducking(it, settings, is_measured)).collect();
        self.coverage().mark_stale(&mut findings);
        self.add_findings(findings);
        if timeline.is_of_a_file() {
            self.sections.push(Box::new(Received::new(self, tenths, protected_s)));
        }
    }
}

fn ducking(passage: Passage, settings: &Settings, is_measured: bool) -> Finding {
    let depth = match is_measured {
        true => format!("up to {} dB", figure(passage.worst)),
        false => format!("about {:.0} dB", passage.worst),
    };
    let message = format!(
        "The stereo fold is too hot, so a decoder will duck the whole mix by {depth} ({}).",
        conditions(settings)
    );
    let advice = "Lower or limit the peaks at the start of this passage, or signal lower centre \
                  and surround levels.";
    passage.finding(Code::OverloadProtection, message, advice.into())
}

fn conditions(settings: &Settings) -> String {
    format!(
        "{} mode, profile {}, dialnorm −{}",
        if settings.choice::<Receiver>() == Receiver::Rf { "RF" } else { "Line" },
        settings.choice::<ReceiverProfile>().name(),
        -settings.get(Setting::Dialnorm)
    )
}

struct Tenth {
    start_s: f64,
    /// The source's.
    power: f64,
    gains: Gains,
}

struct Received {
    settings: Settings,
    tenths: Vec<Tenth>,
    /// Each of these is of the source, and then of what the viewer gets.
    dialogue_lufs: [Option<f64>; 2],
    integrated_lufs: [Option<f64>; 2],
    range_lu: [Option<f64>; 2],
    protected_s: f64,
}

impl Received {
    fn new(outcome: &Outcome, tenths: Vec<Tenth>, protected_s: f64) -> Received {
        let (source, dialogue) = (outcome.readings.loudness(Mix::Source), &outcome.report.dialogue);
        let decoded = |tenth: &Tenth| tenth.power * tenth.gains.power_ratio();
        // What the gain does to the gated loudness of some tenths is added to their known loudness.
        let moved = |lufs: Option<f64>, tenths: &[&Tenth]| {
            let gated = |power: &dyn Fn(&Tenth) -> f64| {
                let powers = tenths.iter().map(|tenth| power(tenth));
                Integration::Momentary.histogram(powers).integrated_lufs()
            };
            let change = || Some(gated(&decoded)? - gated(&|tenth| tenth.power)?);
            [lufs, lufs.zip(change()).map(|(lufs, lu)| lufs + lu + shift_db(&outcome.settings))]
        };
        let place = |time_s: f64| tenths.partition_point(|tenth| tenth.start_s + 0.05 < time_s);
        let speech = dialogue.iter().flat_map(|dialogue| &dialogue.passages);
        let speech: Vec<_> =
            speech.flat_map(|at| &tenths[place(at.start)..place(at.end)]).collect();
        let dialogue_lufs = dialogue.as_ref().and_then(|it| it.lufs[Mix::Source as usize]);
        let range = Integration::ShortTerm.histogram(tenths.iter().map(decoded));
        Received {
            settings: outcome.settings,
            dialogue_lufs: moved(dialogue_lufs, &speech),
            integrated_lufs: moved(source.integrated_lufs, &tenths.iter().collect::<Vec<_>>()),
            range_lu: [source.range_lu, range.range_lu()],
            protected_s,
            tenths,
        }
    }

    /// The most cut and the most boost, neither negative. What is done to silence is not heard.
    fn extremes_db(&self) -> [f64; 2] {
        let heard = self.tenths.iter().filter(|tenth| tenth.power > 0.0);
        let extremes = heard.fold([0.0_f32; 2], |[cut, boost], Tenth { gains, .. }| {
            [cut.max(-gains.lowest_db), boost.max(gains.highest_db)]
        });
        extremes.map(f64::from)
    }
}

impl Section for Received {
    fn json(&self) -> (&'static str, Value) {
        let [cut, boost] = self.extremes_db().map(|db| hundredths(Some(db)));
        let value = json!({
            "mode": self.settings.choice::<Receiver>().name(),
            "profile": self.settings.choice::<ReceiverProfile>().name(),
            "dialnorm": self.settings.get(Setting::Dialnorm) as i64,
            "dialogue_lufs": hundredths(self.dialogue_lufs[1]),
            "integrated_lufs": hundredths(self.integrated_lufs[1]),
            "range_lu": hundredths(self.range_lu[1]),
            "most_cut_db": cut,
            "most_boost_db": boost,
            "protected_s": milliseconds(self.protected_s),
        });
        ("receiver", value)
    }

    fn tables(&self) -> Vec<Table> {
        let row = |label: &str, values: [Option<f64>; 2]| {
            [label.into()].into_iter().chain(values.map(|it| cell(it, figure))).collect()
        };
        let [cut, boost] = self.extremes_db().map(figure);
        vec![Table {
            title: "What the viewer gets".into(),
            caption: format!(
                "{}. The decoder cuts by up to {cut} dB and boosts by up to {boost} dB. Overload \
                 protection ducks the mix for {} s.",
                conditions(&self.settings),
                figure(self.protected_s)
            ),
            rows: vec![
                ["Receiver", "Source", "Viewer"].map(String::from).into(),
                row("Dialogue, LUFS", self.dialogue_lufs),
                row("Integrated, LUFS", self.integrated_lufs),
                row("Range, LU", self.range_lu),
            ],
        }]
    }

    fn curve_name(&self, colour: Mix) -> &'static str {
        if colour == Mix::Source { "Whole gain" } else { "Overload protection alone" }
    }

    fn chart(&self) -> Option<TimeChart> {
        let width = self.tenths.len().div_ceil(CHART_COLUMNS).max(1);
        let lowest = |read: fn(&Gains) -> f32| -> Vec<(f64, f64)> {
            let point = |column: &[Tenth]| {
                let lowest = column.iter().map(|it| read(&it.gains)).fold(f32::INFINITY, f32::min);
                (column[0].start_s + 0.05 * column.len() as f64, lowest.into())
            };
            self.tenths.chunks(width).map(point).collect()
        };
        let [cut, boost] = self.extremes_db().map(|db| 5.0 * (db / 5.0 + 0.1).ceil());
        Some(TimeChart {
            title: "The decoder's gain".into(),
            caption: format!(
                "In dB, at its lowest in each {} s, without dialnorm's own shift. {}.",
                figure(width as f64 / 10.0),
                conditions(&self.settings)
            ),
            top: boost,
            bottom: -cut,
            curves: vec![
                (Mix::Mono, lowest(|gains| gains.protection_db)),
                (Mix::Source, lowest(|gains| gains.lowest_db)),
            ],
            limit: None,
            faulty: None,
        })
    }
}
