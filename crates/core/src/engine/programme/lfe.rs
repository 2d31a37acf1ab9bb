//! The LFE's low-pass, and what it asks of the main channels. BS.775-4, Annex 7.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_8};

use realfft::num_complex::Complex64;

use crate::dsp::{Biquad, CHUNK, Cascade, LinearPhaseLowPass, Ramp, db_to_gain};
use crate::engine::bus::SpeakerCrossover;
use crate::engine::bus::{BusId, Buses};
use crate::engine::parts::Delays;
use crate::engine::plan::Plan;
use crate::engine::plan::{Heard, Mode};
use crate::engine::stage::{Context, Stage, Stateful, Tail};
use crate::layout::{LFE_CUTOFF_HZ, Speaker, SpeakerSet};
use crate::settings::{Choice, LfeFilter, Setting, Settings};

/// `linear` passes the cut-off, and stops what is twice this above it.
const LINEAR_HALF_TRANSITION_HZ: f64 = 30.0;
/// A new cut-off is reached in steps too small to hear.
const GLIDE_HZ_S: f64 = 400.0;
/// That of `matched`, whose all-pass the mains get.
pub(in crate::engine) const MATCHED_ORDER: i32 = 4;

/// An eighth-order elliptic low-pass with 0.1 dB of ripple up to frequency 1 and a stop band
/// 60.2 dB down: each section's zero squared, then its denominator's factors of s and 1.
const ELLIPTIC: [[f64; 3]; 4] = [
    [21.0504313033, 0.8506608032, 0.2710750008],
    [3.0917940592, 0.5200595944, 0.6174340562],
    [1.7212888948, 0.2288793322, 0.9087616057],
    [1.4237849412, 0.0609361190, 1.0366680185],
];
/// The gain at DC that centres the ripple on unity.
const ELLIPTIC_DC_DB: f64 = -0.05;
/// In periods of the cut-off.
const STEEP_RINGING: f64 = 120.0;

/// The low-pass of each `lfe-filter`.
pub(in crate::engine) struct LfeFilters {
    sample_rate: f64,
    pub(in crate::engine) cutoff_hz: f64,
    butterworth: Cascade<2>,
    matched: Cascade<2>,
    steep: Cascade<4>,
    linear: LinearPhaseLowPass,
}

impl LfeFilters {
    pub(in crate::engine) fn new(sample_rate: f64, cutoff_hz: f64) -> LfeFilters {
        let mut filters = LfeFilters {
            sample_rate,
            cutoff_hz: 0.0,
            butterworth: Cascade::new([Biquad::UNITY; _]),
            matched: Cascade::new([Biquad::UNITY; _]),
            steep: Cascade::new([Biquad::UNITY; _]),
            linear: LinearPhaseLowPass::new(sample_rate),
        };
        filters.tune(cutoff_hz);
        filters
    }

    fn tune(&mut self, cutoff_hz: f64) {
        if std::mem::replace(&mut self.cutoff_hz, cutoff_hz) == cutoff_hz {
            return;
        }
        let sample_rate = self.sample_rate;
        let low_pass = |q| Biquad::low_pass(sample_rate, cutoff_hz, q);
        let butterworth_q = [1.0, 3.0].map(|odd| 0.5 / libm::cos(odd * FRAC_PI_8));
        let elliptic = |[zero, s1, s0]: [f64; 3]| {
            let dc = db_to_gain(ELLIPTIC_DC_DB / ELLIPTIC.len() as f64) * s0;
            Biquad::from_analogue(sample_rate, cutoff_hz, [dc / zero, 0.0, dc], [1.0, s1, s0])
        };
        self.butterworth.retune(butterworth_q.map(low_pass));
        self.matched.retune([low_pass(FRAC_1_SQRT_2); 2]);
        self.steep.retune(ELLIPTIC.map(elliptic));
        self.linear.tune(cutoff_hz + LINEAR_HALF_TRANSITION_HZ);
    }

    /// The frequency of the all-pass that the mains get.
    pub(in crate::engine) fn all_pass_hz(plan: &Plan) -> Option<f64> {
        let is_matched = plan.settings.choice::<LfeFilter>() == LfeFilter::Matched;
        (is_matched && plan.source.has_lfe()).then(|| plan.settings.get(Setting::LfeCutoff))
    }

    pub(in crate::engine) fn response(&self, filter: LfeFilter, hz: f64) -> Complex64 {
        match filter {
            LfeFilter::Butterworth => self.butterworth.response(self.sample_rate, hz),
            LfeFilter::Matched => self.matched.response(self.sample_rate, hz),
            LfeFilter::Steep => self.steep.response(self.sample_rate, hz),
            LfeFilter::Linear => self.linear.response(hz).into(),
            LfeFilter::Off => Complex64::ONE,
        }
    }

    #[inline]
    fn process(&mut self, filter: LfeFilter, samples: &mut [f64]) {
        match filter {
            LfeFilter::Butterworth => self.butterworth.process(samples),
            LfeFilter::Matched => self.matched.process(samples),
            LfeFilter::Steep => self.steep.process(samples),
            LfeFilter::Linear => self.linear.process(samples),
            LfeFilter::Off => {}
        }
    }

    fn clear(&mut self, filter: LfeFilter) {
        match filter {
            LfeFilter::Butterworth => self.butterworth.clear(),
            LfeFilter::Matched => self.matched.clear(),
            LfeFilter::Steep => self.steep.clear(),
            LfeFilter::Linear => self.linear.clear(),
            LfeFilter::Off => {}
        }
    }
}

pub(in crate::engine) struct LfeStage {
    context: Context,
    filters: LfeFilters,
    wanted_cutoff_hz: f64,
    /// Each filter's share of the output, in list order.
    shares: [Ramp; LfeFilter::NAMES.len()],
    has_lfe: bool,
    /// Whether every filter had faded out by the last tick, because nothing takes the LFE.
    is_unused: bool,
    mains_all_pass: Box<SpeakerCrossover>,
    mains_ringing: SpeakerSet,
    mains_delay: Delays,
}

impl Stage for LfeStage {
    fn new(context: Context) -> LfeStage {
        LfeStage {
            context,
            filters: LfeFilters::new(context.sample_rate, LFE_CUTOFF_HZ),
            wanted_cutoff_hz: LFE_CUTOFF_HZ,
            shares: [Ramp::new(context.sample_rate, 0.0); _],
            has_lfe: false,
            is_unused: false,
            mains_all_pass: SpeakerCrossover::new(context.sample_rate, MATCHED_ORDER),
            mains_ringing: SpeakerSet::EMPTY,
            mains_delay: Delays::new(LinearPhaseLowPass::latency(context.sample_rate)),
        }
    }

    /// On a bus the filter always runs, so that it is ready the moment the LFE is switched in.
    fn set_target(&mut self, plan: &Plan) {
        let chosen = plan.settings.choice();
        self.wanted_cutoff_hz = plan.settings.get(Setting::LfeCutoff);
        let is_taken = !plan.drops_lfe() || !plan.hears_no_lfe();
        let is_needed = plan.mode == Mode::Bus || is_taken || plan.monitor.heard == Heard::Source;
        for (filter, share) in LfeFilter::all().zip(&mut self.shares) {
            if filter == chosen && share.rests_at(0.0) {
                self.filters.clear(filter);
            }
            share.set_target(if filter == chosen && is_needed { 1.0 } else { 0.0 });
        }
        self.is_unused &= !is_needed;
        self.mains_all_pass.set_target(LfeFilters::all_pass_hz(plan));
        self.mains_delay.set_target(Self::latency(&plan.settings, self.context.sample_rate));
    }

    #[inline]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        buses.prepared = input;
        let is_idle =
            self.is_unused && self.mains_all_pass.is_idle() && !self.mains_delay.is_active();
        if is_idle {
            return input;
        }
        buses.prepared = buses.copy(input, BusId::Prepared);
        let [bus, scratch] = buses.get([BusId::Prepared, BusId::Scratch]);
        self.has_lfe |= bus.live.contains(Speaker::Lfe);
        if self.has_lfe {
            self.filter(bus.row_mut(Speaker::Lfe));
        } else {
            self.shares.iter_mut().for_each(Ramp::finish);
        }
        let mains = SpeakerSet::MAINS;
        if !self.mains_all_pass.is_idle() {
            self.mains_ringing = self.mains_ringing.union(bus.live.intersection(mains));
            bus.split(&mut self.mains_all_pass, self.context.simd, self.mains_ringing, scratch);
        }
        self.mains_delay.process(bus, mains);
        BusId::Prepared
    }

    #[inline]
    fn latency(settings: &Settings, sample_rate: f64) -> usize {
        match settings.choice() {
            LfeFilter::Linear => LinearPhaseLowPass::latency(sample_rate),
            _ => 0,
        }
    }

    fn tail(&self, plan: &Plan) -> Tail {
        match plan.settings.choice() {
            _ if !plan.source.has_lfe() => Tail::NONE,
            LfeFilter::Off => Tail::NONE,
            LfeFilter::Steep => {
                Tail { ringing_s: STEEP_RINGING / self.wanted_cutoff_hz, ..Tail::NONE }
            }
            _ => Tail::FILTER,
        }
    }
}

impl LfeStage {
    #[inline]
    fn filter(&mut self, lfe: &mut [f64]) {
        match self.shares.iter().position(|share| share.rests_at(1.0)) {
            Some(only) => self.filters.process(LfeFilter::at(only), lfe),
            None if self.is_unused => {}
            None => self.crossfade(lfe),
        }
    }

    /// Each sample leaves it by itself, so that where a block ends makes no difference.
    #[inline(never)]
    fn crossfade(&mut self, lfe: &mut [f64]) {
        for sample in lfe {
            let input = std::mem::take(sample);
            for (filter, share) in LfeFilter::all().zip(&mut self.shares) {
                let mut filtered = [input];
                if share.rests_at(1.0) {
                    self.filters.process(filter, &mut filtered);
                    [*sample] = filtered;
                } else if share.is_moving() {
                    self.filters.process(filter, &mut filtered);
                    *sample += share.step() * filtered[0];
                }
            }
        }
    }
}

impl Stateful for LfeStage {
    fn restart(&mut self) {
        self.shares.iter_mut().for_each(Ramp::finish);
        LfeFilter::all().for_each(|filter| self.filters.clear(filter));
        self.filters.tune(self.wanted_cutoff_hz);
        self.has_lfe = false;
        self.mains_all_pass.restart();
        self.mains_ringing = SpeakerSet::EMPTY;
        self.mains_delay.restart();
        self.tick();
    }

    fn tick(&mut self) {
        let now = self.filters.cutoff_hz;
        let step = GLIDE_HZ_S * CHUNK as f64 / self.context.sample_rate;
        self.filters.tune(self.wanted_cutoff_hz.clamp(now - step, now + step));
        self.filters.butterworth.flush();
        self.filters.matched.flush();
        self.filters.steep.flush();
        self.mains_all_pass.tick();
        self.is_unused = self.shares.iter().all(|share| share.rests_at(0.0));
    }
}
