//! What the meters do for a timeline, beside their other work.

use std::array::from_fn;

use super::block::LANES;
use super::interval::Interval;
use super::level::FoldPeak;
use super::loudness::Recorder;
use super::meters::Meters;
use super::totals::{Highest, Totals};

impl Meters {
    /// From now on they also give an [`Interval`] for each tenth of a second of a clock that reads
    /// `start_s`, in which nothing that came before has a part. With `is_cut`, the sound is taken
    /// to go on before the first sample.
    pub(crate) fn start_recording(&mut self, start_s: f64, is_cut: bool) {
        self.stop_recording();
        if self.block.filled > 0 {
            self.end_block(true);
        }
        self.banks.iter_mut().for_each(|bank| bank.start_anew(is_cut));
        (self.fold_peaks, self.is_at_a_cut) = ([FoldPeak::AT_REST; _], is_cut);
        (self.correlation.recorded, self.followed) = ([0.0; 3], None);
        self.listener.start_anew(self.sample_rate);
        self.loudness.record_from(self.sample_rate, start_s);
    }

    pub fn stop_recording(&mut self) {
        self.loudness.recorder = None;
    }

    /// Stops it, and gives a copy that has measured its last frames. With `is_cut`, the sound is
    /// taken to go on after the end.
    pub(crate) fn finish_recording(&mut self, is_cut: bool) -> Meters {
        let mut ended = self.clone();
        self.stop_recording();
        ended.finish_at_cut(is_cut);
        ended
    }

    /// The tenths that have ended since the last call, each with its number on the clock.
    pub(crate) fn take_intervals(&mut self) -> impl Iterator<Item = (i64, Interval)> + '_ {
        self.loudness.recorder.as_deref_mut().into_iter().flat_map(Recorder::take)
    }

    /// The highest readings and the correlation since the last call.
    pub(crate) fn take_totals(&mut self) -> Totals {
        let banks = self.banks.each_mut().map(|bank| bank.take_recorded());
        let lane = |lane: usize| from_fn(|needle| banks[lane / LANES][needle][lane % LANES]);
        let layouts = &self.block.layouts;
        let lanes = self.block.programme_lanes();
        Totals {
            source: Highest::of(layouts.source, lane),
            programme: Highest::of(layouts.programme, |channel| lane(lanes[channel])),
            products: std::mem::take(&mut self.correlation.recorded),
        }
    }
}
