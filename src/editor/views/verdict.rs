//! How far the source and its stereo fold are from a delivery spec, to be read across the room.

use bs775_measure::analysis::{Code, Severity};
use bs775_measure::meter::Mix;
use bs775_measure::spec::{Gate, Limits, Spec};
use egui::{Align, Rect, Ui, vec2};

use super::delivery;
use crate::editor::style::{Cut, GAP, Paint, RADIUS, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Tip};
use crate::measuring::TimelineReport;

/// With no spec, the panel is only its title and the list of specs.
pub fn height(cx: &ViewContext) -> f32 {
    if cx.programme.outcome.spec.is_some() { 150.0 } else { 38.0 }
}

pub fn show(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let (mut head, mut inside) = ui.painter().panel(rect, "Delivery");
    delivery::spec_menu(ui, cx, head.cut_right(head.width().min(220.0)), Type::Small);
    let outcome = &cx.programme.outcome;
    let Some(spec) = &outcome.spec else { return };

    let (coverage, is_whole) = delivery::coverage(cx.programme);
    let foot = inside.cut_bottom(16.0);
    let tint = if is_whole { colour::LABEL } else { colour::CAUTION };
    ui.painter().write_in(foot, Align::Min, &coverage, Type::Small, tint);
    widgets::announce(ui, foot, &coverage);
    inside.cut_bottom(2.0);
    for (index, mix) in [Mix::Source, Mix::Stereo].into_iter().enumerate() {
        card(ui, inside.column(index, 2, GAP), mix, &Card::new(cx.programme, spec, mix, is_whole));
    }
}

struct Card {
    /// `None` while nothing has been measured.
    sign: Option<Sign>,
    verdict: &'static str,
    distance: String,
    reason: String,
    help: String,
}

impl Card {
    fn new(programme: &TimelineReport, spec: &Spec, mix: Mix, is_whole: bool) -> Card {
        let outcome = &programme.outcome;
        let dialogue = outcome.figures().dialogue;
        let limits = if mix == Mix::Source { spec.source } else { spec.fold };
        let own_target = limits.target(dialogue);
        let target = own_target.or(spec.source.target(dialogue));
        let integrated = outcome.readings.loudness(mix).integrated_lufs;
        let lufs = match target.map(|target| target.gate) {
            Some(Gate::Dialogue) => dialogue.and_then(|dialogue| dialogue.lufs[mix as usize]),
            _ => integrated,
        };
        let distance = lufs.zip(target).map(|(lufs, target)| lufs - target.lufs);

        let errors = errors(programme, spec, mix);
        let (sign, verdict) = match errors.is_empty() {
            _ if outcome.readings.loudness(Mix::Source).integrated_lufs.is_none() => (None, ""),
            false => (Some(Sign::Error), "FAIL"),
            true if is_whole => (Some(Sign::Tick), "PASS"),
            true => (Some(Sign::Warning), "SO FAR"),
        };
        let reason = match (errors.first().filter(|_| sign.is_some()), target) {
            (Some(Code::Loudness), _) => match distance {
                Some(distance) if distance > 0.0 => "Too loud".into(),
                Some(_) => "Too quiet".into(),
                None => "No dialogue found".into(),
            },
            (Some(code), _) => code.title().into(),
            (None, Some(target)) => {
                let gate = if target.gate == Gate::Dialogue { "dialogue" } else { "LUFS" };
                let limit =
                    own_target.map_or("no limit".into(), |it| format!("±{}", it.tolerance_lu));
                format!("{} {gate}, {limit}", number::plain(target.lufs, 0))
            }
            (None, None) => "No target".into(),
        };
        let help = match limits.describe() {
            limits if limits.is_empty() => format!("{} sets no limit on it.", spec.name),
            limits => format!("{} asks for {}.", spec.name, number::listed(limits)),
        };
        Card {
            sign,
            verdict,
            distance: number::signed(distance.unwrap_or(f64::NAN), 1),
            reason,
            help,
        }
    }
}

/// What fails the source or the fold, the loudness first. Every error fails one of the two.
fn errors(programme: &TimelineReport, spec: &Spec, mix: Mix) -> Vec<Code> {
    use Code::*;
    let outcome = &programme.outcome;
    let figures = outcome.figures();
    let fold_alone = Spec { source: Limits::default(), ..spec.clone() };
    let source_alone = Spec { fold: Limits::default(), ..spec.clone() };
    let [source, fold] = [source_alone, fold_alone].map(|spec| {
        let highest = programme.columns(outcome.range.clone(), 1).into_iter().flatten();
        spec.judge(&figures, highest).findings.iter().map(|it| it.code).collect::<Vec<_>>()
    });
    let is_about_it = |code: &Code| {
        let is_of_the_fold = fold.contains(code)
            || matches!(
                code,
                FoldOverload | FoldCancellation | MonoCancellation | LoudnessShift | DialogueMasked
            );
        if mix == Mix::Source { source.contains(code) || !is_of_the_fold } else { is_of_the_fold }
    };
    let codes = outcome.report.findings.iter().map(|finding| finding.code);
    let mut errors: Vec<_> = codes
        .filter(|&code| outcome.severity(code) == Severity::Error)
        .filter(is_about_it)
        .collect();
    errors.sort_by_key(|&code| code != Loudness);
    errors
}

fn card(ui: &Ui, rect: Rect, mix: Mix, card: &Card) {
    let Card { verdict, distance, reason, .. } = card;
    let words = format!("{} {verdict}: {distance} LU from the target. {reason}", mix.name());
    Tip { title: &words, help: &card.help, ..Tip::default() }
        .attach(widgets::announce(ui, rect, &words));

    let painter = ui.painter();
    let hue = card.sign.map_or(colour::LINE, Sign::colour);
    painter.rect_filled(rect, RADIUS, colour::wash(colour::WELL, hue, 0.16));
    let mut inside = rect;
    let band = inside.cut_top(24.0);
    painter.rect_filled(band, RADIUS, hue);
    let (band, tint) =
        (band.shrink2(vec2(GAP, 0.0)), card.sign.map_or(colour::TEXT, |_| colour::WELL));
    painter.write_in(band, Align::Min, mix.name(), Type::Strong, tint);
    painter.write_in(band, Align::Max, verdict, Type::Large, tint);
    let foot = inside.cut_bottom(17.0).shrink2(vec2(4.0, 0.0));
    painter.write_in(foot, Align::Center, reason, Type::Small, colour::TEXT);
    let unit = inside.cut_right(26.0);
    painter.write_in(inside, Align::Center, distance, Type::Giant, colour::TEXT);
    painter.write_in(unit, Align::Min, "LU", Type::Body, colour::LABEL);
}
