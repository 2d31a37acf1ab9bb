//! The frequency responses of a plan's filters, for plots.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use realfft::num_complex::Complex64;

use super::plan::Plan;
use super::programme::LfeFilters;
use crate::dsp::Biquad;
use crate::layout::{LFE_CUTOFF_HZ, Speaker};
use crate::settings::LfeFilter;

const UNITY: Complex64 = Complex64::new(1.0, 0.0);

/// Every response leaves out the latency, which all paths share, and any gain.
pub struct Response {
    sample_rate: f64,
    filters: LfeFilters,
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
            filters: LfeFilters::new(sample_rate),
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

    /// One of the 120 Hz low-passes alone, whichever the plan has.
    pub fn low_pass(&self, filter: LfeFilter, hz: f64) -> Complex64 {
        match filter {
            LfeFilter::Butterworth => self.filters.butterworth.response(self.sample_rate, hz),
            LfeFilter::Matched => self.filters.matched.response(self.sample_rate, hz),
            LfeFilter::Steep => self.filters.steep.response(self.sample_rate, hz),
            LfeFilter::Linear => self.filters.linear.response(hz).into(),
            LfeFilter::Off => UNITY,
        }
    }

    /// How late the plan's low-pass makes the LFE, an octave under its cut-off.
    pub fn lfe_lag_ms(&self) -> f64 {
        const HZ: f64 = LFE_CUTOFF_HZ / 2.0;
        1000.0 * (-self.low_pass(self.lfe_filter, HZ).arg()).rem_euclid(TAU) / (TAU * HZ)
    }

    /// From the LFE to the loudspeakers.
    pub fn lfe(&self, hz: f64) -> Complex64 {
        self.low_pass(self.lfe_filter, hz) * self.all_pass(self.distinct_crossovers.iter(), hz)
    }

    /// From a main channel to all loudspeakers together, which is an all-pass.
    pub fn main(&self, hz: f64) -> Complex64 {
        self.all_pass(self.distinct_crossovers.iter().chain(&self.mains_all_pass_hz), hz)
    }

    /// The part of [`main`](Self::main) that is redirected from a loudspeaker.
    pub fn low(&self, speaker: Speaker, hz: f64) -> Complex64 {
        let Some(crossover) = self.crossover(speaker) else { return Complex64::default() };
        let section = Biquad::low_pass(self.sample_rate, crossover, FRAC_1_SQRT_2)
            .response(self.sample_rate, hz);
        self.main(hz) * section * section / self.all_pass([crossover].iter(), hz)
    }

    /// The part of [`main`](Self::main) that stays in a loudspeaker.
    pub fn high(&self, speaker: Speaker, hz: f64) -> Complex64 {
        self.main(hz) - self.low(speaker, hz)
    }

    fn all_pass<'a>(&self, crossovers: impl Iterator<Item = &'a f64>, hz: f64) -> Complex64 {
        let section = |&crossover| Biquad::all_pass(self.sample_rate, crossover, FRAC_1_SQRT_2);
        crossovers.map(|crossover| section(crossover).response(self.sample_rate, hz)).product()
    }
}
