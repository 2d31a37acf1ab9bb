//! One unbroken run of play in a host, measured on one thread.

use std::sync::Mutex;

use bs775_core::engine::{Observer, Plan, Taps};
use bs775_core::sync::lock;

use super::input_faults::InputFaults;
use super::marks::Mark;
use super::metering::{Batch, Metering};
use super::page::PAGE_TENTHS;
use super::recording::Recording;
use super::store::Timeline;
use crate::analysis::{LiveSpectra, Setup};
use crate::line_up::Recogniser;
use crate::meter::Meters;
use crate::receiver::BlockMeter;

/// Findings and sums reach the timeline once in so many tenths, which must divide a page.
const PIECE_TENTHS: i64 = 10;

/// The analysis, and so the editor's spectra, get this much at a time.
const BATCH_S: f64 = 0.05;

/// A shorter pass in real time is left out. It is the host scrubbing or playing at another speed,
/// where the position keeps running away from the audio.
const SHORTEST_S: f64 = 0.3;

pub struct Pass {
    metering: Metering,
    /// `None` until there is a batch.
    recording: Option<Recording>,
    input_faults: InputFaults,
    setup: Setup,
    sample_rate: f64,
    start_s: f64,
    frames: u64,
    /// A render begins and ends as a file does, unless the timeline goes on beside it.
    is_render: bool,
    was_first: bool,
}

impl Pass {
    pub fn new(
        plan: &Plan,
        sample_rate: f64,
        start_s: f64,
        is_render: bool,
        meters: &mut Meters,
        timeline: &Mutex<Timeline>,
    ) -> Pass {
        let (is_cut, was_first, is_earliest) = {
            let timeline = lock(timeline);
            let is_earliest = timeline.entries(i64::MIN..(10.0 * start_s) as i64).next().is_none();
            (!is_render || timeline.covers(start_s - 0.015), timeline.is_empty(), is_earliest)
        };
        meters.start_recording(start_s, is_cut);
        let frames = (SHORTEST_S * sample_rate) as usize;
        let recogniser =
            is_earliest.then(|| Recogniser::new(sample_rate.round() as u32, plan.input.channels()));
        let blocks = Some(BlockMeter::new(plan, sample_rate, start_s));
        Pass {
            input_faults: InputFaults::new(start_s, recogniser),
            metering: Metering::new(plan, sample_rate, Batch::new(frames), blocks),
            recording: None,
            setup: Setup::new(plan, sample_rate),
            sample_rate,
            start_s,
            frames: 0,
            is_render,
            was_first,
        }
    }

    pub fn end_s(&self) -> f64 {
        self.start_s + self.frames as f64 / self.sample_rate
    }

    pub fn is_render(&self) -> bool {
        self.is_render
    }

    /// Whether it has lasted long enough to reach the timeline.
    pub fn is_recorded(&self) -> bool {
        self.recording.is_some() || self.is_render
    }

    /// Whether the channels mean what they did, and it is as much a render as it was.
    pub fn continues_with(&self, plan: &Plan, is_render: bool) -> bool {
        is_render == self.is_render && Setup::source_of(plan) == self.setup.source
    }

    /// Takes taps that follow on, with the same source, and the number of invalid samples behind
    /// them, and shows them to the `meters`. False if the timeline has been replaced, which ends
    /// the pass.
    pub fn add(
        &mut self,
        taps: &Taps<'_>,
        invalid_samples: u64,
        meters: &mut Meters,
        mut live: Option<&mut LiveSpectra>,
        timeline: &Mutex<Timeline>,
    ) -> bool {
        let waiting_s = self.metering.batch.block.frames() as f64 / self.sample_rate;
        let is_due = !self.metering.takes(taps) || (self.is_recorded() && waiting_s >= BATCH_S);
        if is_due && !self.hand_over(live.as_deref_mut(), timeline) {
            meters.observe(taps);
            return false;
        }
        self.metering.observe(taps, meters);
        let from_s = self.end_s();
        self.frames += taps.frames as u64;
        self.input_faults.add(taps, invalid_samples, from_s..self.end_s());
        let next = self.metering.batch.tenths.last().map(|(index, _)| index + 1);
        let [ends_piece, ends_page] =
            [PIECE_TENTHS, PAGE_TENTHS].map(|tenths| next.is_some_and(|next| next % tenths == 0));
        if ends_piece && self.is_recorded() {
            self.metering.end_piece(meters);
            let goes_on = self.hand_over(live, timeline);
            mark(&self.input_faults, timeline);
            if ends_page {
                prepare_to_save(timeline);
            }
            return goes_on;
        }
        true
    }

    /// With `is_cut`, even a render is taken to go on.
    pub fn finish(mut self, is_cut: bool, meters: &mut Meters, timeline: &Mutex<Timeline>) {
        let end_s = self.end_s();
        let render = || Recording::new(&self.setup, self.start_s, true, timeline);
        let Some(recording) = self.recording.or_else(|| self.is_render.then(render)) else {
            return meters.stop_recording();
        };
        let is_cut = is_cut || !self.is_render || lock(timeline).covers(end_s + 0.005);
        self.metering.finish(is_cut, meters);
        recording.finish(
            &mut self.metering.batch,
            end_s,
            self.is_render && self.was_first,
            timeline,
        );
        self.input_faults.finish();
        mark(&self.input_faults, timeline);
        prepare_to_save(timeline);
    }

    fn hand_over(&mut self, live: Option<&mut LiveSpectra>, timeline: &Mutex<Timeline>) -> bool {
        let begin = || Recording::new(&self.setup, self.start_s, self.is_render, timeline);
        self.recording.get_or_insert_with(begin).add(&mut self.metering.batch, live, timeline)
    }
}

/// After the analysis has put its own findings in the place of all that the pass had.
fn mark(faults: &InputFaults, timeline: &Mutex<Timeline>) {
    let mut timeline = lock(timeline);
    if let Some(pass) = timeline.open_pass {
        let mark = |finding| Mark { finding, pass, weight: 1.0, is_cut: false };
        timeline.marks.extend(faults.findings().map(mark));
    }
}

/// On a clone, so that no reader waits for it.
fn prepare_to_save(timeline: &Mutex<Timeline>) {
    let clone = lock(timeline).clone();
    clone.prepare_to_save();
}
