//! The comparison's part of the report.

use bs775_core::text;
use bs775_measure::analysis::{figure, signed};
use bs775_measure::meter::Mix;
use bs775_measure::report::{Outcome, Section, TimeChart, hundredths};
use bs775_measure::spec::{Figures, Spec};
use serde_json::{Value, json};

use super::segment::{Segment, WINDOW_S};
use super::verdict::StereoMix;

/// More than a page has pixels for.
const MOST_POINTS: usize = 1200;
const CHART_FLOOR_DB: f64 = -60.0;

struct Part {
    name: String,
    mix: StereoMix,
    /// Its loudness against the stereo fold's.
    level_lu: Option<f64>,
    /// The time of the first frame that was compared.
    from_s: f64,
}

impl StereoMix {
    /// Adds its figures and its findings to the report on the source.
    pub(crate) fn add_to(self, outcome: &mut Outcome, name: String, spec: Option<&Spec>) {
        let from_s = outcome.range.start;
        let mut findings = self.findings(&outcome.readings, spec);
        let figures = Figures {
            readings: &self.readings,
            range: 0.0..outcome.range.end - from_s,
            dialogue: None,
            ceiling_dbtp: f64::INFINITY,
        };
        findings.extend(spec.iter().flat_map(|spec| spec.judge_stereo_mix(&figures, &self.points)));
        for finding in &mut findings {
            (finding.start_s, finding.end_s) = (from_s + finding.start_s, from_s + finding.end_s);
        }
        outcome.add_findings(findings);
        let fold_lufs = outcome.readings.loudness(Mix::Stereo).integrated_lufs;
        let level_lu = self.integrated_lufs().zip(fold_lufs).map(|(own, fold)| own - fold);
        outcome.sections.push(Box::new(Part { name, mix: self, level_lu, from_s }));
    }
}

impl Section for Part {
    fn json(&self) -> (&'static str, Value) {
        let (mix, fit) = (&self.mix, self.mix.is_related().then_some(&self.mix.fit));
        let rounded =
            |value: Option<f64>, scale: f64| value.map(|it| (it * scale).round() / scale + 0.0);
        let fields = json!({
            "name": self.name,
            "offset_s": rounded(mix.offset_s(), 1e6),
            "level_lu": hundredths(self.level_lu),
            "centre": rounded(fit.and_then(|fit| fit.centre()), 1e3),
            "surround": rounded(fit.and_then(|fit| fit.surround()), 1e3),
            "residual_db": hundredths(mix.residual_db),
            "gain_db": hundredths(fit.and_then(|fit| fit.gain_db())),
            "swapped": fit.map(|fit| fit.wiring.is_swapped),
            "one_side_inverted": fit.map(|fit| fit.wiring.is_opposed),
            "integrated_lufs": hundredths(mix.integrated_lufs()),
            "true_peak_dbtp": hundredths(mix.readings.loudness(Mix::Source).true_peak_dbtp),
        });
        ("stereo_mix", fields)
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let mix = &self.mix;
        let peak = mix.readings.loudness(Mix::Source).true_peak_dbtp;
        let levels = [
            mix.integrated_lufs().map(|lufs| format!("{} LUFS", figure(lufs))),
            self.level_lu.map(|lu| format!("{} LU against the fold", signed(lu))),
            peak.map(|dbtp| format!("{} dBTP", signed(dbtp))),
            mix.offset_s().map(|seconds| match 1000.0 * seconds {
                0.0 => "in sync".into(),
                ms => {
                    format!("{} ms {}", figure(ms.abs()), if ms > 0.0 { "late" } else { "early" })
                }
            }),
        ];
        let levels: Vec<_> = levels.into_iter().flatten().collect();
        let levels = if levels.is_empty() { "silent".into() } else { levels.join(", ") };
        let mut facts = vec![("Stereo mix", format!("{}: {levels}", self.name))];
        if let Some(residual) = mix.residual_db.filter(|_| mix.is_related()) {
            let gain =
                |gain: Option<f64>| gain.map_or("unknown".into(), |gain| text::plain(gain, 3));
            let made = format!(
                "{} with centre {} and surround {}; the rest is {} dB",
                if mix.is_a_fold() { "a fold" } else { "a mix of its own, nearest to a fold" },
                gain(mix.fit.centre()),
                gain(mix.fit.surround()),
                figure(residual)
            );
            facts.push(("Made as", made));
        }
        facts
    }

    fn chart(&self) -> Option<TimeChart> {
        let (mix, mut curve) = (&self.mix, Vec::new());
        let joined = mix.windows.len().div_ceil(MOST_POINTS).max(1);
        let is_unbroken = |one: &Segment, next: &Segment| {
            next.start_s - one.end_s < joined as f64 * WINDOW_S / 2.0
        };
        for run in mix.windows.chunk_by(is_unbroken) {
            for group in run.chunks(joined) {
                let worst =
                    group.iter().map(|it| mix.residual_db(it)).fold(CHART_FLOOR_DB, f64::max);
                let ends = [group[0].start_s, group[group.len() - 1].end_s];
                curve.extend(ends.map(|seconds| (self.from_s + seconds, worst)));
            }
            curve.push((0.0, f64::NAN));
        }
        mix.is_related().then(|| TimeChart {
            title: "Stereo mix".into(),
            caption:
                "The part of the supplied stereo mix that the nearest fold does not explain, in dB."
                    .into(),
            top: 3.0,
            bottom: CHART_FLOOR_DB - 3.0,
            curves: vec![(Mix::Stereo, curve)],
            limit: Some(("Reported above this", mix.departs_above_db())),
            faulty: None,
        })
    }
}
