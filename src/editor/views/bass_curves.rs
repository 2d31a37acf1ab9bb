//! The curves of the bass plots, from the engine's own filters.

use std::f64::consts::TAU;

use bs775_core::dsp::{db_to_gain, gain_to_db};
use bs775_core::engine::{Plan, Response};
use bs775_core::layout::Speaker;
use bs775_core::settings::{LfeFilter, LfeMode, Setting};
use num_complex::Complex64;

use crate::editor::style::Axis;
use crate::editor::view_model::{ViewInputs, ViewModel};

pub const FREQUENCIES: Axis = Axis::Log(20.0, 640.0);
/// Where the LFE's lag is quoted: an octave under its usual cut-off.
pub const LAG_HZ: f64 = 60.0;
const POINTS: u32 = 160;
/// A path's delay is drawn only where it passes something.
const AUDIBLE_DB: f64 = -30.0;

pub type Curve = Vec<(f64, f64)>;

/// Filters that the LFE has met before it reaches the plugin.
#[derive(Clone, Copy, PartialEq)]
pub struct Upstream {
    pub count: u8,
    pub filter: LfeFilter,
}

impl Upstream {
    pub const NONE: Upstream = Upstream { count: 0, filter: LfeFilter::Butterworth };
}

/// The curves, with what they were worked out for.
#[derive(Default)]
pub struct Cache(Option<((ViewInputs, Upstream), Curves)>);

impl Cache {
    pub fn get(&mut self, model: &ViewModel, upstream: Upstream) -> &Curves {
        let (key, rate) = ((model.inputs.clone(), upstream), model.inputs.setup.sample_rate);
        self.0.take_if(|(kept, _)| *kept != key);
        &self.0.get_or_insert_with(|| (key, Curves::new(&model.plan, rate, upstream))).1
    }
}

pub struct Curves {
    /// In dB: what stays in the loudspeaker and what is redirected, for each distinct crossover.
    pub crossovers: Vec<[Curve; 2]>,
    pub lfe: Curve,
    /// The same signal in a main channel and in the LFE, summed over all loudspeakers.
    pub sum: Curve,
    /// In milliseconds.
    pub main_delay: Curve,
    pub lfe_delay: Curve,
    pub sum_delay: Curve,
    /// Of the LFE behind the mains at [`LAG_HZ`].
    pub lag_ms: f64,
}

impl Curves {
    pub fn new(plan: &Plan, sample_rate: f64, upstream: Upstream) -> Curves {
        let response = Response::new(plan, sample_rate);
        let has_gain = plan.room.is_some()
            || plan.monitor.virtual_speakers.is_some()
            || plan.settings.choice::<LfeMode>() == LfeMode::Mix;
        let gain = if has_gain { db_to_gain(plan.settings.get(Setting::LfeGain)) } else { 1.0 };
        let main = |hz| response.main(hz);
        let lfe = |hz| {
            gain * response.lfe(hz)
                * response.low_pass(upstream.filter, hz).powu(upstream.count.into())
        };
        let sum = |hz| main(hz) + lfe(hz);

        let mut small: Vec<_> =
            Speaker::ALL.into_iter().filter_map(|it| Some((response.crossover(it)?, it))).collect();
        small.sort_by(|a, b| a.0.total_cmp(&b.0));
        small.dedup_by_key(|(crossover, _)| *crossover);
        let halves = |(_, speaker)| {
            [magnitude(|hz| response.high(speaker, hz)), magnitude(|hz| response.low(speaker, hz))]
        };
        Curves {
            crossovers: small.into_iter().map(halves).collect(),
            lfe: magnitude(lfe),
            sum: magnitude(sum),
            main_delay: delay(main),
            lfe_delay: delay(lfe),
            sum_delay: delay(sum),
            lag_ms: delay_ms(lfe, LAG_HZ) - delay_ms(main, LAG_HZ),
        }
    }
}

fn frequencies() -> impl Iterator<Item = f64> {
    (0..=POINTS).map(|point| FREQUENCIES.value(f64::from(point) / f64::from(POINTS)))
}

fn magnitude(response: impl Fn(f64) -> Complex64) -> Curve {
    frequencies().map(|hz| (hz, gain_to_db(response(hz).norm()))).collect()
}

fn delay(response: impl Fn(f64) -> Complex64) -> Curve {
    let passes = |&hz: &f64| response(hz).norm() > db_to_gain(AUDIBLE_DB);
    frequencies().take_while(passes).map(|hz| (hz, delay_ms(&response, hz))).collect()
}

/// The slope of the phase.
fn delay_ms(response: impl Fn(f64) -> Complex64, hz: f64) -> f64 {
    const STEP_HZ: f64 = 0.01;
    1000.0 * (response(hz) * response(hz + STEP_HZ).conj()).arg() / (TAU * STEP_HZ)
}
