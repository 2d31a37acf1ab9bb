//! How the source's channels make up the parts of the folds.

use std::f64::consts::FRAC_1_SQRT_2;

use bs775_core::engine::Plan;
use bs775_core::layout::Speaker::{C, L, R};
use bs775_core::matrix::Matrix;
use bs775_core::settings::{Overload, Setting};

use super::block::Terms;
use super::products::{CENTRE, MID, MONO, SIDE, SIDE_SURROUND, STEM, SURROUND};

/// A stereo fold is `fixed`, plus `centre` times the second, plus `surround` times the third.
pub struct FoldParts {
    pub fixed: Matrix,
    pub centre: Matrix,
    pub surround: Matrix,
}

impl FoldParts {
    /// Without `gain` or normalising.
    pub fn new(plan: &Plan) -> FoldParts {
        let fixed = unscaled(plan, 0.0, 0.0).stereo_fold;
        let [centre, surround] = [(1.0, 0.0), (0.0, 1.0)]
            .map(|(c, s)| unscaled(plan, c, s).stereo_fold.plus(&fixed.scaled(-1.0)));
        FoldParts { fixed, centre, surround }
    }
}

/// The same as mid and side, with mono's fixed part: the gain of each channel that a part uses.
#[derive(Clone, Default)]
pub(super) struct Parts([Terms; STEM]);

impl Parts {
    pub(super) fn new(plan: &Plan) -> Parts {
        let (stereo, mono) = (FoldParts::new(plan), unscaled(plan, 0.0, 0.0).mono_fold);
        let mut parts = Parts::default();
        for &from in plan.source.speakers() {
            let [base, centre, surround] =
                [&stereo.fixed, &stereo.centre, &stereo.surround].map(|part| {
                    let [left, right] = [L, R].map(|side| part.gain(side, from));
                    [left + right, left - right].map(|sum| sum * FRAC_1_SQRT_2)
                });
            for (part, gain) in [
                (MONO, mono.gain(C, from)),
                (CENTRE, centre[0]),
                (SURROUND, surround[0]),
                (MID, base[0]),
                (SIDE, base[1]),
                (SIDE_SURROUND, surround[1]),
            ] {
                parts.0[part].extend((gain != 0.0).then_some((from, gain as f32)));
            }
        }
        parts
    }

    pub(super) fn terms(&self) -> &[Terms; STEM] {
        &self.0
    }
}

/// Left and right of the stereo fold, and the mono fold.
pub(super) fn fold_terms(plan: &Plan) -> [Terms; 3] {
    [(&plan.stereo_fold, L), (&plan.stereo_fold, R), (&plan.mono_fold, C)]
        .map(|(fold, to)| fold.terms_into(to).map(|term| (term.from, term.gain as f32)).collect())
}

/// What `gain` and normalising multiply the stereo and the mono fold by.
pub(crate) fn fold_scales(plan: &Plan) -> [f64; 2] {
    let [centre, surround] = [Setting::Centre, Setting::Surround].map(|it| plan.settings.get(it));
    let plain = unscaled(plan, centre, surround);
    [(&plan.stereo_fold, &plain.stereo_fold), (&plan.mono_fold, &plain.mono_fold)].map(
        |(fold, plain)| fold.worst_case_gain() / plain.worst_case_gain().max(f64::MIN_POSITIVE),
    )
}

fn unscaled(plan: &Plan, centre: f64, surround: f64) -> Plan {
    let mut settings = plan.settings.with_defaults(Setting::is_monitoring);
    settings.set(Setting::Centre, centre);
    settings.set(Setting::Surround, surround);
    settings.set(Setting::Gain, 0.0);
    settings.choose(Overload::Flag);
    Plan::new(plan.input, None, &settings)
}
