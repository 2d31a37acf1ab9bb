//! The findings about one signal: the source, or its fold.

use bs775_core::layout::{Layout, Speaker};
use bs775_core::text::listed;

use super::figures::Figures;
use super::limits::{Gate, Limits, exceeds};
use crate::analysis::{Code, Finding, Passage, Passages, figure, signed};
use crate::meter::{Instrument, Levels, LoudnessPoint, Mix};

const POINT_S: f64 = 1.0 / LoudnessPoint::PER_SECOND as f64;
const SHORT_TERM_S: f64 = 3.0;

pub(super) struct Signal<'a> {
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
    pub(super) fn new(
        spec: &'a str,
        name: &'static str,
        figures: &'a Figures<'a>,
        mix: Mix,
        mut limits: Limits,
    ) -> Self {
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
        Signal { spec, name, figures, mix, limits, folded_to, peaks, loud }
    }

    pub(super) fn add(&mut self, point: &LoudnessPoint) {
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

    fn throughout(&self, worst: f64) -> Passage {
        Passage { start_s: self.figures.range.start, end_s: self.figures.range.end, worst }
    }

    pub(super) fn findings(&self) -> impl Iterator<Item = Finding> {
        let whole = [self.loudness(), self.range(), self.over_dialogue()];
        let peaks = self.peaks.iter().filter_map(|passage| self.true_peak(passage));
        let loud = self.loud.iter().filter_map(|passage| self.short_term(passage));
        whole.into_iter().flatten().chain(peaks).chain(loud)
    }

    fn loudness(&self) -> Option<Finding> {
        let target = self.limits.target(self.figures.dialogue)?;
        let (name, asks) = (self.name, format!("{} asks for {}", self.spec, target.describe()));
        let (measured, subject) = match target.gate {
            Gate::Programme => (self.figures.integrated_lufs(self.mix), format!("The {name}")),
            Gate::Dialogue => {
                (self.figures.dialogue_lufs(self.mix), format!("The {name}'s dialogue"))
            }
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
            None if self.figures.integrated_lufs(self.mix).is_some() => (
                format!("No dialogue was found in the {name}, or too little; {asks}."),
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
        let (lead, limit) = (
            self.figures.integrated_lufs(self.mix)? - self.figures.dialogue_lufs(self.mix)?,
            self.limits.over_dialogue_lu?,
        );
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
}
