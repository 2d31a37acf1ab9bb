//! How far the source and its stereo fold are from a delivery spec, to be read across the room.

use bs775_core::settings::Setting;
use bs775_measure::analysis::Code;
use bs775_measure::meter::Mix;
use bs775_measure::report::Outcome;
use bs775_measure::spec::{Gate, Limits, Spec, Target};
use egui::{Align, Rect, Ui, vec2};

use super::{delivery, recording};
use crate::editor::style::{Cut, GAP, Paint, RADIUS, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip};
use crate::measuring::TimelineReport;

/// With no spec, the panel is only its title and the list of specs.
pub fn height(cx: &ViewContext) -> f32 {
    if cx.programme.outcome.spec.is_some() { 154.0 } else { 38.0 }
}

pub fn show(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let (mut head, mut inside) = ui.painter().panel(rect, "Delivery");
    delivery::spec_menu(ui, cx, head.cut_right(head.width().min(220.0)), Type::Small);
    let programme = cx.programme;
    let Some(spec) = &programme.outcome.spec else { return };

    let (coverage, is_whole) = delivery::coverage(cx.programme);
    let mut foot = inside.cut_bottom(20.0);
    match programme.ripple_s {
        Some(_) => recording::ripple_offer(ui, cx, &mut foot),
        None => gain_button(ui, cx, spec, foot.take_right(58.0)),
    }
    let tint = if is_whole { colour::LABEL } else { colour::CAUTION };
    let gravest = coverage.rsplit(", ").next().filter(|_| programme.ripple_s.is_none());
    ui.painter().write_in(foot, Align::Min, gravest.unwrap_or_default(), Type::Small, tint);
    widgets::announce(ui, foot, &coverage);
    inside.cut_bottom(2.0);
    for (index, mix) in [Mix::Source, Mix::Stereo].into_iter().enumerate() {
        card(ui, inside.column(index, 2, GAP), mix, &Card::new(cx.programme, spec, mix, is_whole));
    }
}

fn gain_button(ui: &Ui, cx: &mut ViewContext, spec: &Spec, rect: Rect) {
    let outcome = &cx.programme.outcome;
    let distance = distance_lu(outcome, Mix::Stereo, spec.target(outcome.figures().dialogue));
    // From the report's own settings, so that a second click before the next report adds nothing.
    let gain = distance.map(|lu| outcome.settings.get(Setting::Gain) - lu);
    let (lowest, highest) = Setting::Gain.range();
    let idle = match gain {
        None => Some("It needs a target, and a loudness to compare with it."),
        Some(gain) if gain < lowest || gain > highest => Some("Gain does not reach that far."),
        Some(_) => None,
    };
    let help = "Sets Gain so that the stereo fold meets the target. The source stays as it is.";
    let button = Button::new("Set gain", help).size(Type::Small).idle(idle);
    if let (true, None, Some(gain)) = (button.show(ui, rect).clicked(), idle, gain) {
        cx.set(Setting::Gain, gain);
    }
}

fn distance_lu(outcome: &Outcome, mix: Mix, target: Option<Target>) -> Option<f64> {
    let lufs = match target?.gate {
        Gate::Dialogue => outcome.figures().dialogue?.lufs[mix as usize],
        Gate::Programme => outcome.readings.loudness(mix).integrated_lufs,
    };
    Some(lufs? - target?.lufs)
}

struct Card {
    /// `None` where nothing has been judged.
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
        let distance = distance_lu(outcome, mix, target);

        let errors = errors(programme, spec, mix);
        let (sign, verdict) = match errors.is_empty() {
            _ if outcome.readings.loudness(Mix::Source).integrated_lufs.is_none() => (None, ""),
            false => (Some(Sign::Error), "FAIL"),
            true if own_target.is_none() => (None, "NO LIMIT"),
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
                number::typeset(&format!("{} {gate}, {limit}", target.lufs))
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
    let failing = outcome.report.findings.iter().filter(|finding| outcome.fails(finding));
    let mut errors: Vec<_> = failing.map(|finding| finding.code).filter(is_about_it).collect();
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
    painter.write_in(
        band,
        Align::Max,
        verdict,
        card.sign.map_or(Type::Small, |_| Type::Large),
        tint,
    );
    let foot = inside.cut_bottom(17.0).shrink2(vec2(4.0, 0.0));
    painter.write_in(foot, Align::Center, reason, Type::Small, colour::TEXT);
    let unit = inside.cut_right(26.0);
    painter.write_in(inside, Align::Center, distance, Type::Giant, colour::TEXT);
    painter.write_in(unit, Align::Min, "LU", Type::Body, colour::LABEL);
}
