//! What the command finds as it reads a file, found in a host's pass: line-up and invalid samples.

use std::ops::Range;

use arrayvec::ArrayVec;
use bs775_core::engine::Taps;
use bs775_core::layout::MAX_CHANNELS;

use crate::analysis::{Code, Finding};
use crate::line_up::{LineUp, Recogniser};

pub(super) struct InputFaults {
    start_s: f64,
    /// `None` once it has heard enough, or if the programme began before this pass.
    recogniser: Option<Recogniser>,
    line_up: Option<LineUp>,
    /// The count in this pass, and the time from the first to the last.
    invalid: Option<(u64, Range<f64>)>,
}

impl InputFaults {
    pub(super) fn new(start_s: f64, recogniser: Option<Recogniser>) -> InputFaults {
        InputFaults { start_s, recogniser, line_up: None, invalid: None }
    }

    /// Takes taps, in which so many samples were replaced, and their time.
    pub(super) fn add(&mut self, taps: &Taps<'_>, replaced: u64, during: Range<f64>) {
        if replaced > 0 {
            let (count, times) = self.invalid.get_or_insert((0, during.clone()));
            (*count, times.end) = (*count + replaced, during.end);
        }
        if let Some(recogniser) = &mut self.recogniser {
            let speakers = taps.input.layout.speakers().iter();
            let channels: ArrayVec<_, MAX_CHANNELS> =
                speakers.map(|&it| taps.input.channel(it)).collect();
            recogniser.push(&channels);
            if recogniser.is_done() {
                self.finish();
            }
        }
    }

    pub(super) fn finish(&mut self) {
        if let Some(recogniser) = self.recogniser.take() {
            self.line_up = recogniser.finish();
        }
    }

    pub(super) fn findings(&self) -> impl Iterator<Item = Finding> {
        let finding = |code, times: Range<f64>, value, message, advice: &str| Finding {
            code,
            start_s: times.start,
            end_s: times.end,
            channels: Vec::new(),
            value,
            band_hz: None,
            message,
            advice: advice.into(),
        };
        let line_up = self.line_up.as_ref().map(|line_up| {
            let times = self.start_s..self.start_s + line_up.end_s;
            let message = format!("The figures include {}.", line_up.describe());
            let advice = "Set the programme's start to where the line-up has ended.";
            finding(Code::LineUp, times, self.start_s + line_up.programme_start_s, message, advice)
        });
        let invalid = self.invalid.clone().map(|(count, times)| {
            let were = if count == 1 { " was" } else { "s were" };
            let message = format!(
                "{count} sample{were} NaN, infinite or absurdly large, and taken as silence."
            );
            finding(
                Code::InvalidSamples,
                times,
                count as f64,
                message,
                "Find the plugin that makes them.",
            )
        });
        line_up.into_iter().chain(invalid)
    }
}
