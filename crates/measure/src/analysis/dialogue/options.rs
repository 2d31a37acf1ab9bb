//! The usual coefficients, tried on this programme, and the pair to signal.

use std::f64::consts::FRAC_1_SQRT_2;

use bs775_core::dsp::ABSOLUTE_GATE_LUFS;

use super::margin::{Margins, Second, Split};
use super::masking;
use super::result::FoldOption;
use super::step::{Fold, STEP_S, Steps, gated_lufs};
use crate::analysis::detect::STEREO_SHIFT_LU;
use crate::analysis::detect::wording::tenths;
use crate::meter::Mix;

/// 0 dB, and the three of ATSC A/52, of which the first is BS.775's.
const CENTRES: [f64; 4] = [1.0, FRAC_1_SQRT_2, 0.595, 0.5];
/// BS.775-4, Annex 8.
const SURROUNDS: [f64; 3] = [FRAC_1_SQRT_2, 0.5, 0.0];

/// A pair is as good as the best if it masks no more than this much more, or this share of the
/// speech.
const TOLERANCE_S: f64 = 1.0;
const TOLERANCE_SHARE: f64 = 0.03;

/// Settings that are this close are the same, such as 0.707 and 0.7071.
const SAME: f64 = 2e-3;

/// Each usual pair, with the stereo fold's loudness against the source's.
pub(super) fn shifts(
    steps: &Steps<'_>,
    current: Fold,
    has_surrounds: bool,
    source_lufs: f64,
) -> Vec<(Fold, f64)> {
    let shift_lu = |Fold { centre, surround }| {
        let lufs = gated_lufs(steps.iter().map(|step| step.products().stereo(centre, surround)));
        lufs.unwrap_or(ABSOLUTE_GATE_LUFS) - source_lufs
    };
    let surrounds = if has_surrounds { &SURROUNDS[..] } else { &[current.surround] };
    let folds = CENTRES
        .into_iter()
        .flat_map(|centre| surrounds.iter().map(move |&surround| Fold { centre, surround }));
    folds.map(|fold| (fold, shift_lu(fold))).collect()
}

pub(super) fn options(
    shifts: Vec<(Fold, f64)>,
    margins: &Margins,
    current: Fold,
) -> Vec<FoldOption> {
    let option = |(fold, shift_lu): (Fold, f64)| {
        let splits = margins.splits(fold);
        FoldOption {
            centre: fold.centre,
            surround: fold.surround,
            margin_lu: Split::margins_lu(&splits)[Mix::Stereo as usize],
            shift_lu,
            masked_s: masking::seconds(margins, &masking::passages(margins, &splits)),
            is_current: (fold.centre - current.centre).abs() < SAME
                && (fold.surround - current.surround).abs() < SAME,
            is_recommended: false,
        }
    };
    let mut options: Vec<_> = shifts.into_iter().map(option).collect();
    let speech_s = margins.seconds.iter().map(Second::steps).sum::<usize>() as f64 * STEP_S;
    recommend(&mut options, TOLERANCE_S.max(TOLERANCE_SHARE * speech_s));
    options
}

/// Of the pairs that keep the loudness, and mask about as little as any of those, the one that
/// changes the mix least.
fn recommend(options: &mut [FoldOption], tolerance_s: f64) {
    let keeps_loudness = |option: &FoldOption| {
        (STEREO_SHIFT_LU.0..=STEREO_SHIFT_LU.1).contains(&tenths(option.shift_lu))
    };
    let any_keeps = options.iter().any(keeps_loudness);
    let mut usable: Vec<_> =
        options.iter_mut().filter(|option| !any_keeps || keeps_loudness(option)).collect();
    let least_s = usable.iter().map(|option| option.masked_s).fold(f64::INFINITY, f64::min);
    usable.retain(|option| option.masked_s <= least_s + tolerance_s);
    let change = |option: &FoldOption| {
        (option.centre - FRAC_1_SQRT_2).abs() + (option.surround - FRAC_1_SQRT_2).abs()
    };
    if let Some(best) = usable.into_iter().min_by(|a, b| change(a).total_cmp(&change(b))) {
        best.is_recommended = true;
    }
}
