//! The frequency responses of a plan's filters, for plots.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use super::plan::Plan;
use super::programme::{LfeFilters, MATCHED_ORDER};
use crate::dsp::crossover_response;
use crate::layout::{LFE_CUTOFF_HZ, Speaker};
use crate::settings::{LfeFilter, Setting};

/// Every response leaves out the latency, which all paths share, and any gain.
pub struct Response {
    sample_rate: f64,
    filters: LfeFilters,
    usual_filters: LfeFilters,
    order: i32,
    lfe_filter: LfeFilter,
    mains_all_pass_hz: Option<f64>,
    crossovers: [Option<f64>; Speaker::COUNT],
    distinct_crossovers: Vec<f64>,
}

impl Response {
    pub fn new(plan: &Plan, sample_rate: f64) -> Response {
        let crossovers = plan.monitor.crossovers;
        let mut distinct_crossovers: Vec<f64> = crossovers.into_iter().flatten().collect();
        distinct_crossovers.sort_by(f64::total_cmp);
        distinct_crossovers.dedup();
        Response {
            sample_rate,
            filters: LfeFilters::new(sample_rate, plan.settings.get(Setting::LfeCutoff)),
            usual_filters: LfeFilters::new(sample_rate, LFE_CUTOFF_HZ),
            order: plan.monitor.slope.order(),
            lfe_filter: plan.settings.choice(),
            mains_all_pass_hz: LfeFilters::all_pass_hz(plan),
            crossovers,
            distinct_crossovers,
        }
    }

    /// The crossover that a loudspeaker really has: none if it is large, takes the bass of others,
    /// or is not in the room.
    pub fn crossover(&self, speaker: Speaker) -> Option<f64> {
        self.crossovers[speaker as usize]
    }

    /// One of the low-passes alone and at 120 Hz, whatever the plan has.
    pub fn low_pass(&self, filter: LfeFilter, hz: f64) -> Complex64 {
        self.usual_filters.response(filter, hz)
    }

    /// How late the plan's low-pass makes the LFE, an octave under its cut-off.
    pub fn lfe_lag_ms(&self) -> f64 {
        let hz = self.filters.cutoff_hz / 2.0;
        1000.0 * (-self.filters.response(self.lfe_filter, hz).arg()).rem_euclid(TAU) / (TAU * hz)
    }

    /// From the LFE to the loudspeakers.
    pub fn lfe(&self, hz: f64) -> Complex64 {
        self.filters.response(self.lfe_filter, hz) * self.all_pass(hz)
    }

    /// From a main channel to all loudspeakers together, which is an all-pass.
    pub fn main(&self, hz: f64) -> Complex64 {
        let matched = |cutoff| crossover_response(MATCHED_ORDER, self.sample_rate, cutoff, hz)[0];
        self.all_pass(hz) * self.mains_all_pass_hz.map_or(Complex64::ONE, matched)
    }

    /// The part of [`main`](Self::main) that is redirected from a loudspeaker.
    pub fn low(&self, speaker: Speaker, hz: f64) -> Complex64 {
        let Some(crossover) = self.crossover(speaker) else { return Complex64::default() };
        let [all_pass, low] = crossover_response(self.order, self.sample_rate, crossover, hz);
        self.main(hz) * low / all_pass
    }

    /// The part of [`main`](Self::main) that stays in a loudspeaker.
    pub fn high(&self, speaker: Speaker, hz: f64) -> Complex64 {
        self.main(hz) - self.low(speaker, hz)
    }

    /// What the crossovers do to every channel.
    fn all_pass(&self, hz: f64) -> Complex64 {
        let one = |&crossover| crossover_response(self.order, self.sample_rate, crossover, hz)[0];
        self.distinct_crossovers.iter().map(one).product()
    }
}
