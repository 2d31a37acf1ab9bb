//! True peaks over a ceiling, from the meters' tenths of a second.

use super::spans::{Evidence, Span, Spans};
use super::wording::{figure, signed, tenths};
use crate::analysis::routing::{Guarded, Routing};
use crate::analysis::{Code, Finding, Spec};
use crate::layout::{Layout, SpeakerSet};
use crate::meter::{Channels, Instrument, Levels, LoudnessPoint, Mix, Readings};
use crate::text::listed;

const POINT_S: f64 = 1.0 / LoudnessPoint::PER_SECOND as f64;

#[derive(Clone)]
struct Over {
    peak_dbtp: f64,
    ceiling_dbtp: f64,
    /// The layout of the signal that went over.
    layout: Layout,
}

impl Evidence for Over {
    fn merge(&mut self, other: &Self) {
        if other.peak_dbtp > self.peak_dbtp {
            *self = other.clone();
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        self.layout == other.layout
    }
}

#[derive(Default)]
pub(in crate::analysis) struct Overload {
    fold: Spans<Over>,
    source: Spans<Over>,
}

impl Overload {
    pub(in crate::analysis) fn judge(
        &mut self,
        point: &LoudnessPoint,
        end_s: f64,
        routing: &Routing,
        spec: Option<Spec>,
    ) {
        let over = |peak: Option<f32>, ceiling_dbtp: f64, layout: Layout| {
            // Judged as it is shown, so that −1.0 never fails a ceiling of −1.
            let peak_dbtp = peak.map(f64::from).filter(|&peak| tenths(peak) > ceiling_dbtp)?;
            let evidence = Over { peak_dbtp, ceiling_dbtp, layout };
            Some(Span { start_s: (end_s - POINT_S).max(0.0), end_s, evidence })
        };
        let peak = |mix: Mix| point.true_peak_dbtp[mix as usize];
        self.fold.extend(match routing.guarded {
            Guarded::Nothing => None,
            Guarded::Stereo => over(peak(Mix::Stereo), routing.ceiling_dbtp, Layout::STEREO),
            Guarded::Programme(layout) => {
                over(point.programme_true_peak_dbtp, routing.ceiling_dbtp, layout)
            }
        });
        self.source.extend(
            spec.and_then(|spec| over(peak(Mix::Source), spec.ceiling_dbtp, routing.source)),
        );
    }

    pub(in crate::analysis) fn report(
        &self,
        readings: &Readings,
        spec: Option<Spec>,
        findings: &mut Vec<Finding>,
    ) {
        for span in self.fold.with(None) {
            let Over { peak_dbtp, ceiling_dbtp, layout } = span.evidence;
            let excess = figure(peak_dbtp - ceiling_dbtp);
            let message = format!(
                "The {} fold peaks at {} dBTP, {excess} dB over the ceiling of {} dBTP{}.",
                layout.usual_name(),
                signed(peak_dbtp),
                figure(ceiling_dbtp),
                if peak_dbtp > 0.0 { ", and would clip in a receiver" } else { "" }
            );
            let advice = format!(
                "Lower this passage by {excess} dB, or lower the centre and surround coefficients. \
                 For a fold that you deliver yourself, set overload to limit."
            );
            findings.push(span.finding(
                Code::FoldOverload,
                SpeakerSet::EMPTY,
                peak_dbtp,
                message,
                advice,
            ));
        }
        let Some(spec) = spec else { return };
        for span in self.source.with(None) {
            let peak_dbtp = span.evidence.peak_dbtp;
            let speakers = peaking_at(&readings.source, peak_dbtp);
            let place = if speakers.is_empty() {
                String::new()
            } else {
                format!(" in {}", listed(speakers.iter()))
            };
            let message = format!(
                "The source peaks at {} dBTP{place}; {} allows {} dBTP.",
                signed(peak_dbtp),
                spec.name,
                figure(spec.ceiling_dbtp)
            );
            let advice = format!(
                "Lower or limit this passage by {} dB.",
                figure(peak_dbtp - spec.ceiling_dbtp)
            );
            findings.push(span.finding(Code::TruePeak, speakers, peak_dbtp, message, advice));
        }
    }
}

/// The channels whose highest true peak this is. A lesser peak cannot be traced to its channel.
fn peaking_at(channels: &Channels<Levels>, peak_dbtp: f64) -> SpeakerSet {
    let is_it = |levels: &Levels| {
        levels
            .highest_dbfs(Instrument::TruePeak)
            .is_some_and(|highest| (highest - peak_dbtp).abs() < 1e-4)
    };
    channels.iter().filter(|(_, levels)| is_it(levels)).map(|(speaker, _)| speaker).collect()
}
