//! From the tenths of a second of a programme to the figures and findings of its dialogue.

use std::ops::Range;

use bs775_core::layout::Speaker;
use bs775_core::settings::Setting;

use super::gate::Gate;
use super::margin::{Margins, Split};
use super::result::{Dialogue, MarginPoint};
use super::step::{Fold, STEP_S, Step, Steps, gated_lufs};
use super::{masking, misplaced, options};
use crate::analysis::finding::Finding;
use crate::analysis::routing::Routing;
use crate::meter::{Interval, Mix};

/// `tenths` are in order, each with its count from `origin_s`.
pub(in crate::analysis) fn measure<'a>(
    tenths: impl Iterator<Item = (i64, &'a Interval)>,
    origin_s: f64,
    routing: &Routing,
) -> (Dialogue, Vec<Finding>) {
    let source = routing.source;
    let steps = Steps::new(tenths);
    // A mono programme is not a centre channel: no coefficient touches it.
    let has_centre = source.contains(Speaker::C) && source.contains(Speaker::L);
    let fold = Fold {
        centre: routing.setting(Setting::Centre),
        surround: routing.setting(Setting::Surround),
    };
    let gate = Gate::new(&steps, has_centre);
    let is_enough = gate.is_enough();
    let Gate { method, speech, share } = gate;
    let spoken = || steps.iter().zip(&speech).filter(|(_, speech)| speech.is_some());
    let [stereo_scale, mono_scale] = routing.fold_scales();
    let lufs = [
        gated_lufs(spoken().map(|(step, _)| step.source())),
        gated_lufs(spoken().map(|(step, _)| {
            stereo_scale.powi(2) * step.products().stereo(fold.centre, fold.surround)
        })),
        gated_lufs(spoken().map(|(step, _)| {
            mono_scale.powi(2) * step.products().mono(fold.centre, fold.surround)
        })),
    ];
    let source_lufs = gated_lufs(steps.iter().map(|step| step.source()));
    let (Some(source_lufs), Some(dialogue_lufs)) = (source_lufs, lufs[Mix::Source as usize]) else {
        return (Dialogue { method, ..Dialogue::default() }, Vec::new());
    };

    let spoken_passages = joined(spoken().map(|(step, _)| step), origin_s);
    if !is_enough {
        let (passages, rest) = (spoken_passages, Dialogue::default());
        return (Dialogue { share, is_too_little: true, passages, ..rest }, Vec::new());
    }
    // A stem tells when someone speaks, but not in which channel.
    let misplaced = misplaced::finding(&steps, &Gate::detected(&steps, has_centre).speech, source);
    let has_surrounds = source.contains(Speaker::Ls) || source.contains(Speaker::Cs);
    let shifts = options::shifts(&steps, fold, has_surrounds, source_lufs);
    let margins = Margins::new(&steps, &speech, method, fold);
    // For a long programme these are as large as all that follows.
    drop((steps, speech));

    let in_centre = margins.seconds.iter().filter(|second| second.is_in_centre).count();
    let options = match 2 * in_centre >= margins.seconds.len() {
        true => options::options(shifts, &margins, fold),
        false => Vec::new(),
    };
    let splits = margins.splits(fold);
    let passages = masking::passages(&margins, &splits);
    let point = |at: usize| MarginPoint {
        time_s: origin_s + margins.seconds[at].index as f64 + 0.5,
        margin_lu: Split::margins_lu(&splits[margins.window(at)]).map(|lu| lu as f32),
    };
    let dialogue = Dialogue {
        method,
        share,
        is_too_little: false,
        passages: spoken_passages,
        lufs,
        programme_over_dialogue_lu: Some(source_lufs - dialogue_lufs),
        margin_lu: Split::margins_lu(&splits).map(Some),
        is_margin_exact: margins.is_exact,
        masked_s: masking::seconds(&margins, &passages),
        curve: (0..splits.len()).map(point).collect(),
        options,
    };
    let mut findings = masking::findings(&margins, &splits, passages);
    findings.extend(misplaced);
    for finding in &mut findings {
        (finding.start_s, finding.end_s) = (origin_s + finding.start_s, origin_s + finding.end_s);
    }
    (dialogue, findings)
}

fn joined<'a>(steps: impl Iterator<Item = Step<'a>>, origin_s: f64) -> Vec<Range<f64>> {
    let mut runs: Vec<(Step<'_>, Step<'_>)> = Vec::new();
    for step in steps {
        match runs.last_mut() {
            Some((_, last)) if step.index == last.index + 1 => *last = step,
            _ => runs.push((step, step)),
        }
    }
    let times = runs.iter().map(|(first, last)| (first.start_s(), last.start_s()));
    times.map(|(first_s, last_s)| origin_s + first_s..origin_s + last_s + STEP_S).collect()
}
