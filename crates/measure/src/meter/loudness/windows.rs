//! From the power of each 10 ms to the figures of EBU Tech 3341, for the three mixes.

use std::array::from_fn;
use std::collections::VecDeque;

use super::histogram::{Histogram, lufs};
use super::sliding::{Integration, Sliding};
use crate::meter::readings::{Loudness, LoudnessPoint, decibels};

/// Tech 3341's tests of the maxima need steps this short.
pub(super) const STEPS_A_SECOND: usize = 100;
/// Gating blocks overlap by 75 %. BS.1770-5, Annex 1.
pub(super) const HOP: usize = STEPS_A_SECOND / LoudnessPoint::PER_SECOND;

/// How many points wait to be taken before the oldest is lost.
const WAITING_POINTS: usize = 1024;

/// True peaks of the three mixes, and then of the programme.
type Peaks = [f32; 4];

/// What is gathered from one window of the three mixes.
#[derive(Clone)]
struct Window {
    power: [f64; 3],
    highest: [f64; 3],
    histograms: [Histogram; 3],
    /// Integrated loudness or range, as of the last hop.
    summary: [Option<f64>; 3],
    summarise: fn(&Histogram) -> Option<f64>,
}

impl Window {
    fn new(summarise: fn(&Histogram) -> Option<f64>) -> Window {
        let histograms = from_fn(|_| Histogram::default());
        Window { power: [0.0; 3], highest: [0.0; 3], histograms, summary: [None; 3], summarise }
    }

    fn clear(&mut self) {
        self.highest = [0.0; 3];
        self.summary = [None; 3];
        self.histograms.iter_mut().for_each(Histogram::clear);
    }

    /// Takes the window into the measurement, which has run for so many steps.
    fn measure(&mut self, run: u64) {
        for (mix, power) in self.power.into_iter().enumerate() {
            self.highest[mix] = self.highest[mix].max(power);
            if run.is_multiple_of(HOP as u64) {
                self.histograms[mix].add(power);
                self.summary[mix] = (self.summarise)(&self.histograms[mix]);
            }
        }
    }
}

#[derive(Clone)]
pub(in crate::meter) struct Windows {
    sliding: Sliding<3>,
    windows: [Window; 2],
    /// Steps measured since the last reset, and since the last pause.
    measured: u64,
    run: u64,
    true_peak: [f32; 3],
    peak_since_point: Peaks,
    peak_of_last_point: Peaks,
    points: VecDeque<LoudnessPoint>,
}

impl Windows {
    pub(super) fn new() -> Windows {
        Windows {
            sliding: Sliding::new(HOP),
            windows: [Window::new(Histogram::integrated_lufs), Window::new(Histogram::range_lu)],
            measured: 0,
            run: 0,
            true_peak: [0.0; 3],
            peak_since_point: Peaks::default(),
            peak_of_last_point: Peaks::default(),
            points: VecDeque::with_capacity(WAITING_POINTS),
        }
    }

    /// Forgets what was measured. Momentary and short-term loudness go on.
    pub(in crate::meter) fn reset(&mut self) {
        self.windows.iter_mut().for_each(Window::clear);
        (self.measured, self.run) = (0, 0);
        (self.true_peak, self.peak_since_point) = Default::default();
        self.points.clear();
    }

    /// Keeps what came before out of the windows that are measured.
    pub(super) fn break_run(&mut self) {
        self.run = 0;
    }

    /// Takes the mean power of one step.
    pub(super) fn step(&mut self, power: [f64; 3], measuring: bool) {
        self.sliding.push(power);
        self.run = if measuring { self.run + 1 } else { 0 };
        for (window, integration) in self.windows.iter_mut().zip(Integration::ALL) {
            window.power = self.sliding.mean(integration).unwrap_or_default();
            if self.run >= self.sliding.steps(integration) as u64 {
                window.measure(self.run);
            }
        }
        if measuring {
            self.measured += 1;
            if self.measured.is_multiple_of(HOP as u64) {
                self.add_point();
            }
        }
    }

    /// The powers of the momentary and the short-term window; zero until each is full.
    pub(super) fn powers(&self) -> [[f64; 3]; 2] {
        self.windows.each_ref().map(|window| window.power)
    }

    pub(super) fn add_true_peaks(&mut self, peaks: Peaks) {
        self.true_peak = from_fn(|mix| self.true_peak[mix].max(peaks[mix]));
        self.peak_since_point = higher(self.peak_since_point, peaks);
    }

    /// Puts the end of a file, which is short of a whole hop, on the curves.
    pub(super) fn finish(&mut self) {
        let time_s = self.measured_s();
        let has_steps = !self.measured.is_multiple_of(HOP as u64);
        if self.points.pop_back_if(|last| last.time_s == time_s).is_some() {
            self.peak_since_point = higher(self.peak_since_point, self.peak_of_last_point);
            self.add_point();
        } else if has_steps || self.peak_since_point != Peaks::default() {
            self.add_point();
        }
    }

    fn add_point(&mut self) {
        self.peak_of_last_point = std::mem::take(&mut self.peak_since_point);
        if self.points.len() == WAITING_POINTS {
            self.points.pop_front();
        }
        let point = LoudnessPoint::new(self.measured_s(), self.powers(), self.peak_of_last_point);
        self.points.push_back(point);
    }

    pub(in crate::meter) fn take_point(&mut self) -> Option<LoudnessPoint> {
        self.points.pop_front()
    }

    pub(in crate::meter) fn measured_s(&self) -> f64 {
        self.measured as f64 / STEPS_A_SECOND as f64
    }

    pub(in crate::meter) fn readings(&self) -> [Loudness; 3] {
        let [momentary, short_term] = &self.windows;
        from_fn(|mix| Loudness {
            momentary_lufs: lufs(momentary.power[mix]),
            short_term_lufs: lufs(short_term.power[mix]),
            integrated_lufs: momentary.summary[mix],
            range_lu: short_term.summary[mix],
            max_momentary_lufs: lufs(momentary.highest[mix]),
            max_short_term_lufs: lufs(short_term.highest[mix]),
            true_peak_dbtp: decibels(self.true_peak[mix]),
        })
    }
}

fn higher(first: Peaks, second: Peaks) -> Peaks {
    from_fn(|index| first[index].max(second[index]))
}
