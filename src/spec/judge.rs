//! Holds what was measured to a spec.

use std::ops::Range;

use super::definition::Spec;
use super::limits::{Dialogue, Gate, Limits, exceeds};
use super::passages::{Passage, Passages};
use crate::analysis::{Code, Finding, Severity, figure, signed};
use crate::layout::{Layout, Speaker};
use crate::meter::{Instrument, Levels, LoudnessPoint, Mix, Readings};
use crate::text::listed;

const POINT_S: f64 = 1.0 / LoudnessPoint::PER_SECOND as f64;
const SHORT_TERM_S: f64 = 3.0;

/// A share of dialogue within so many points of a limit could lie on either side of it.
const SHARE_UNCERTAINTY_PERCENT: f64 = 3.0;

/// The figures of a whole programme.
pub(crate) struct Figures<'a> {
    pub(crate) readings: &'a Readings,
    pub(crate) range: Range<f64>,
    pub(crate) dialogue: Option<Dialogue>,
    /// The `ceiling` setting, above which `fold-overload` speaks.
    pub(crate) ceiling_dbtp: f64,
}

/// What a spec makes of a programme.
#[derive(Default)]
pub(crate) struct Verdict {
    pub(crate) findings: Vec<Finding>,
    /// What it rests on, and where it is too near a limit to trust, as sentences.
    pub(crate) notes: Vec<String>,
}

impl Spec {
    /// `points` are in order of time.
    pub(crate) fn judge(
        &self,
        figures: &Figures<'_>,
        points: impl IntoIterator<Item = LoudnessPoint>,
    ) -> Verdict {
        // A fold that is over the ceiling too has been failed already.
        let overload_fails = self.severity(Code::FoldOverload) == Some(Severity::Error);
        let mut fold = self.fold;
        fold.true_peak_dbtp =
            fold.true_peak_dbtp.filter(|&limit| limit < figures.ceiling_dbtp || !overload_fails);
        let mut signals = [(Mix::Source, self.source), (Mix::Stereo, fold)]
            .map(|(mix, limits)| Signal::new(&self.name, figures, mix, limits));
        for point in points {
            signals.iter_mut().for_each(|signal| signal.add(&point));
        }
        let mut verdict = Verdict::default();
        for signal in &signals {
            verdict.findings.extend(signal.findings());
            verdict.notes.extend(signal.notes());
        }
        verdict
    }

    /// Holds a supplied stereo mix, which `figures` has as its source, to the limits on the fold.
    /// Its dialogue is not measured.
    pub(crate) fn judge_stereo_mix(
        &self,
        figures: &Figures<'_>,
        points: &[LoudnessPoint],
    ) -> Vec<Finding> {
        let loudness = self.fold.loudness.filter(|target| target.gate == Gate::Programme);
        let limits = Limits { loudness, ..self.fold };
        let mut signal =
            Signal { name: "stereo mix", ..Signal::new(&self.name, figures, Mix::Source, limits) };
        points.iter().for_each(|point| signal.add(point));
        signal.findings().collect()
    }
}

/// The source or its fold, and the limits on it.
struct Signal<'a> {
    spec: &'a str,
    figures: &'a Figures<'a>,
    name: &'static str,
    mix: Mix,
    limits: Limits,
    /// The programme's layout, if that is the fold whose peak counts.
    folded_to: Option<Layout>,
    peaks: Passages,
    loud: Passages,
}

impl<'a> Signal<'a> {
    fn new(spec: &'a str, figures: &'a Figures<'a>, mix: Mix, mut limits: Limits) -> Self {
        let mains = |layout: Layout| layout.channels() - usize::from(layout.has_lfe());
        let (source, programme) =
            (figures.readings.source.layout, figures.readings.programme.layout);
        let folded_to =
            (mix != Mix::Source && mains(programme) < mains(source)).then_some(programme);
        if mix != Mix::Source && folded_to.is_none() && mains(source) <= 2 {
            // Nothing is summed, so the source's peak says it all.
            limits.true_peak_dbtp = None;
        }
        let (peaks, loud) = Default::default();
        let name = if mix == Mix::Source { "source" } else { "stereo fold" };
        Signal { spec, name, figures, mix, limits, folded_to, peaks, loud }
    }

    fn add(&mut self, point: &LoudnessPoint) {
        let range = &self.figures.range;
        let over = |level: Option<f32>, limit: Option<f64>, seconds: f64| {
            let worst = f64::from(level?);
            let start_s = (point.time_s - seconds).min(range.end).max(range.start);
            let end_s = point.time_s.min(range.end).max(start_s);
            exceeds(worst, limit?).then_some(Passage { start_s, end_s, worst })
        };
        let peak = match self.folded_to {
            Some(_) => point.programme_true_peak_dbtp,
            None => point.true_peak_dbtp[self.mix as usize],
        };
        if let Some(moment) = over(peak, self.limits.true_peak_dbtp, POINT_S) {
            self.peaks.add(moment);
        }
        let short_term = point.short_term_lufs[self.mix as usize];
        if let Some(moment) = over(short_term, self.limits.short_term_lufs, SHORT_TERM_S) {
            self.loud.add(moment);
        }
    }

    fn integrated_lufs(&self) -> Option<f64> {
        self.figures.readings.loudness(self.mix).integrated_lufs
    }

    fn dialogue_lufs(&self) -> Option<f64> {
        self.figures.dialogue?.lufs[self.mix as usize]
    }

    fn throughout(&self, worst: f64) -> Passage {
        Passage { start_s: self.figures.range.start, end_s: self.figures.range.end, worst }
    }

    fn findings(&self) -> impl Iterator<Item = Finding> {
        let whole = [self.loudness(), self.range(), self.over_dialogue()];
        let peaks = self.peaks.iter().filter_map(|passage| self.true_peak(passage));
        let loud = self.loud.iter().filter_map(|passage| self.short_term(passage));
        whole.into_iter().flatten().chain(peaks).chain(loud)
    }

    fn loudness(&self) -> Option<Finding> {
        let target = self.limits.target(self.figures.dialogue.as_ref())?;
        let (name, asks) = (self.name, format!("{} asks for {}", self.spec, target.describe()));
        let (measured, subject) = match target.gate {
            Gate::Programme => (self.integrated_lufs(), format!("The {name}")),
            Gate::Dialogue => (self.dialogue_lufs(), format!("The {name}'s dialogue")),
        };
        let (message, advice) = match measured {
            Some(lufs) if target.is_met(lufs) => return None,
            Some(lufs) => (
                format!("{subject} measures {} LUFS; {asks}.", figure(lufs)),
                format!(
                    "{} the {} by {} dB.",
                    if lufs > target.lufs { "Lower" } else { "Raise" },
                    if self.mix == Mix::Source { "whole mix" } else { "fold's gain" },
                    figure((lufs - target.lufs).abs())
                ),
            ),
            None if self.integrated_lufs().is_some() => (
                format!("No dialogue was found in the {name}; {asks}."),
                "Give a dialogue stem, or choose a spec for the whole mix.".into(),
            ),
            None => (
                format!("The {name} is too quiet or too short to have a loudness; {asks}."),
                "Check that this is the right file.".into(),
            ),
        };
        let whole = self.throughout(measured.unwrap_or(f64::NEG_INFINITY));
        Some(whole.finding(Code::Loudness, message, advice))
    }

    fn range(&self) -> Option<Finding> {
        let (range, limit) =
            (self.figures.readings.loudness(self.mix).range_lu?, self.limits.range_lu?);
        let message = format!(
            "The {}'s loudness range is {} LU; {} allows {limit} LU.",
            self.name,
            figure(range),
            self.spec
        );
        let advice = "Raise the quiet scenes or lower the loud ones.".into();
        exceeds(range, limit)
            .then(|| self.throughout(range).finding(Code::LoudnessRange, message, advice))
    }

    fn over_dialogue(&self) -> Option<Finding> {
        let (lead, limit) =
            (self.integrated_lufs()? - self.dialogue_lufs()?, self.limits.over_dialogue_lu?);
        let message = format!(
            "The {} is {} LU louder than its dialogue; {} allows {limit} LU.",
            self.name,
            figure(lead),
            self.spec
        );
        let advice =
            format!("Lower the loud scenes without speech by {} dB.", figure(lead - limit));
        exceeds(lead, limit)
            .then(|| self.throughout(lead).finding(Code::DialogueRatio, message, advice))
    }

    fn true_peak(&self, passage: Passage) -> Option<Finding> {
        let (peak, limit) = (passage.worst, self.limits.true_peak_dbtp?);
        let mut advice = format!("Lower or limit this passage by {} dB.", figure(peak - limit));
        let (mut name, mut channels) = (self.name.to_string(), Vec::new());
        if self.mix == Mix::Source {
            channels = self.peaking_at(peak);
        } else {
            name = format!("{} fold", self.folded_to.unwrap_or(Layout::STEREO).usual_name());
            advice += &format!(
                " For a fold that you deliver yourself, set overload to limit and ceiling to {}.",
                figure(limit)
            );
        }
        let place =
            if channels.is_empty() { String::new() } else { format!(" in {}", listed(&channels)) };
        let message = format!(
            "The {name} peaks at {} dBTP{place}; {} allows {} dBTP.",
            signed(peak),
            self.spec,
            figure(limit)
        );
        Some(Finding { channels, ..passage.finding(Code::TruePeak, message, advice) })
    }

    /// The channels whose highest true peak this is. A lesser peak cannot be traced to its channel.
    fn peaking_at(&self, dbtp: f64) -> Vec<Speaker> {
        let is_it = |levels: &Levels| {
            levels.highest_dbfs(Instrument::TruePeak).is_some_and(|peak| (peak - dbtp).abs() < 1e-4)
        };
        let source = self.figures.readings.source.iter();
        source.filter(|(_, levels)| is_it(levels)).map(|(speaker, _)| speaker).collect()
    }

    fn short_term(&self, passage: Passage) -> Option<Finding> {
        let limit = self.limits.short_term_lufs?;
        let message = format!(
            "The {}'s short-term loudness reaches {} LUFS; {} allows {} LUFS.",
            self.name,
            figure(passage.worst),
            self.spec,
            figure(limit)
        );
        let advice = format!("Lower this passage by {} dB.", figure(passage.worst - limit));
        Some(passage.finding(Code::ShortTerm, message, advice))
    }

    fn notes(&self) -> Vec<String> {
        let dialogue = self.figures.dialogue.unwrap_or_default();
        let (name, percent) = (self.name, 100.0 * dialogue.share);
        let mut notes = Vec::new();
        if let Some(under) = self.limits.fallback.map(|fallback| fallback.under_percent) {
            if percent < under {
                notes.push(format!("With {percent:.0} % dialogue the whole {name} is measured."));
            }
            if (percent - under).abs() < SHARE_UNCERTAINTY_PERCENT {
                notes.push(format!(
                    "The share of dialogue is too near {under} % to be sure which target holds."
                ));
            }
        }
        let Some(lufs) = self.dialogue_lufs() else {
            let unjudged = format!("No dialogue was found to compare the {name} with.");
            notes.extend(self.limits.over_dialogue_lu.map(|_| unjudged));
            return notes;
        };
        let gated =
            self.limits.target(Some(&dialogue)).filter(|target| target.gate == Gate::Dialogue);
        let beyond = [
            gated.map(|target| (lufs - target.lufs).abs() - target.tolerance_lu),
            self.limits
                .over_dialogue_lu
                .zip(self.integrated_lufs())
                .map(|(most, whole)| whole - lufs - most),
        ];
        if let Some(nearest) = beyond.into_iter().flatten().map(f64::abs).reduce(f64::min) {
            let mut note = "Dialogue is measured with Fold775's own gate, not Dolby's.".to_string();
            if nearest < dialogue.uncertainty_lu {
                note += &format!(
                    " In the {name} it is {} LU from a limit, too near to trust.",
                    figure(nearest)
                );
            }
            notes.push(note);
        }
        notes
    }
}
