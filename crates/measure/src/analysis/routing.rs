//! What the analysis needs to know of the settings.

use bs775_core::engine::{Plan, Response};
use bs775_core::layout::{Layout, Order, Speaker, SpeakerSet};
use bs775_core::matrix::Matrix;
use bs775_core::settings::{LfeFilter, Overload, Setting, Settings, Signal};
use realfft::num_complex::Complex32;

use super::bands::power;
use crate::meter::fold_scales;

/// Enough to make the engine's plan again on another thread.
#[derive(Clone, Copy, PartialEq)]
pub struct Setup {
    pub(super) sample_rate: f64,
    /// In the order of the input's channels.
    pub source: Layout,
    input: Layout,
    settings: Settings,
}

impl Setup {
    pub fn new(plan: &Plan, sample_rate: f64) -> Setup {
        let source = Setup::source_of(plan);
        Setup { sample_rate, source, input: plan.input, settings: plan.settings }
    }

    pub(crate) fn source_of(plan: &Plan) -> Layout {
        match plan.settings.choice() {
            Order::Auto if plan.input.set() == plan.source.set() => plan.input,
            order => plan.source.in_order(order).unwrap_or(plan.source),
        }
    }
}

/// The fold whose true peak is held to the ceiling.
#[derive(Clone, Copy)]
pub(super) enum Guarded {
    Nothing,
    /// No fold was asked for, but receivers will make this one.
    Stereo,
    Programme(Layout),
}

pub(super) struct Routing {
    pub(super) sample_rate: f64,
    pub(super) source: Layout,
    /// The LFE's channel.
    pub(super) lfe: Option<usize>,
    /// Each channel's gain into the left and the right of the stereo fold.
    pub(super) stereo: [Vec<f32>; 2],
    pub(super) mono: Vec<f32>,
    /// The LFE's filter and its cut-off, if the folds take the LFE.
    pub(super) folded_lfe_filter: Option<(LfeFilter, f64)>,
    /// The LFE's reproduction gain, and alignment level, as powers.
    pub(super) lfe_power: f32,
    pub(super) alignment_power: f32,
    pub(super) guarded: Guarded,
    pub(super) ceiling_dbtp: f64,
    /// By mute and solo.
    pub(super) silenced: SpeakerSet,
    /// The folds are made quieter on purpose.
    pub(super) is_normalised: bool,
    pub(super) is_generating: bool,
    /// The factor of the setting `gain`, which the folds include.
    pub(super) gain: f64,
    plan: Plan,
}

impl Routing {
    pub(super) fn new(setup: &Setup) -> Routing {
        let Setup { sample_rate, source, input, ref settings } = *setup;
        let plan = Plan::new(input, None, settings);
        let speakers = || source.speakers().iter().copied();
        let gains = |fold: &Matrix, to| speakers().map(|from| fold.gain(to, from) as f32).collect();
        let sums =
            |fold: &Matrix| Speaker::ALL.into_iter().any(|to| fold.terms_into(to).count() > 1);
        let guarded = match settings.choice() {
            // The limiter holds the programme to the ceiling.
            Overload::Limit if sums(&plan.fold) => Guarded::Nothing,
            _ if sums(&plan.fold) => Guarded::Programme(plan.programme),
            _ if sums(&plan.stereo_fold) => Guarded::Stereo,
            _ => Guarded::Nothing,
        };
        Routing {
            sample_rate,
            source,
            lfe: source.index_of(Speaker::Lfe),
            stereo: [Speaker::L, Speaker::R].map(|side| gains(&plan.stereo_fold, side)),
            mono: gains(&plan.mono_fold, Speaker::C),
            folded_lfe_filter: plan
                .stereo_fold
                .uses(Speaker::Lfe)
                .then(|| (settings.choice(), settings.get(Setting::LfeCutoff))),
            lfe_power: power(settings.get(Setting::LfeGain) as f32),
            alignment_power: power(settings.get(Setting::Alignment) as f32),
            guarded,
            ceiling_dbtp: settings.get(Setting::Ceiling),
            silenced: settings.silenced(source.set()),
            is_normalised: settings.choice::<Overload>() == Overload::Normalise,
            is_generating: settings.choice::<Signal>() != Signal::Off,
            gain: plan.gain,
            plan,
        }
    }

    pub(super) fn fold_scales(&self) -> [f64; 2] {
        fold_scales(&self.plan)
    }

    pub(super) fn setting(&self, setting: Setting) -> f64 {
        self.plan.settings.get(setting)
    }

    pub(super) fn speaker(&self, channel: usize) -> Speaker {
        self.source.speakers()[channel]
    }

    /// Every channel but the LFE.
    pub(super) fn mains(&self) -> impl Iterator<Item = usize> + use<> {
        let lfe = self.lfe;
        (0..self.source.channels()).filter(move |&channel| Some(channel) != lfe)
    }

    /// What the LFE passes through, against the mains, on its way into a fold.
    pub(super) fn lfe_response(&self, frequencies: impl Iterator<Item = f64>) -> Vec<Complex32> {
        if self.folded_lfe_filter.is_none() {
            return Vec::new();
        }
        let response = Response::new(&self.plan, self.sample_rate);
        let gains = frequencies.map(|hz| response.lfe(hz) / response.main(hz));
        gains.map(|gain| Complex32::new(gain.re as f32, gain.im as f32)).collect()
    }
}
