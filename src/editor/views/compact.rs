//! The strip that stays open while one mixes: what is heard, the loudness, the verdict, the export.

use bs775_core::settings::{Choice, Listen, Setting};
use bs775_measure::meter::Mix;
use bs775_measure::report::Verdict;
use egui::{Align, Rect, Ui, vec2};

use super::{controller, delivery, footer, loudness, tab_bar};
use crate::editor::style::{Cut, Paint, RADIUS, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip, wording};

pub fn show(ui: &mut Ui, cx: &mut ViewContext, rect: Rect, reply: Option<&(Sign, String)>) {
    let mut inside = rect.shrink2(vec2(6.0, 4.0));
    inside.cut_top(2.0);
    let mut top = inside.cut_top(48.0);
    let expand = Button::new("Expand", "Opens the whole editor again.").size(Type::Small);
    cx.preferences.is_compact = !expand.show(ui, top.take_right(50.0)).clicked();
    controller::level(ui, cx, &mut top, 108.0);
    controller::formats(ui, cx, top, false);

    inside.cut_top(4.0);
    if cx.is_rising {
        return footer::rising(ui, cx, inside);
    }
    let mut foot = inside.cut_bottom(24.0);
    tab_bar::interruptions(ui, cx, &mut foot);
    other_monitoring(ui, cx, &mut foot);
    footer::export_line(ui, cx, foot);
    verdict(ui, cx, inside.take_left(84.0).middle(28.0));
    if !footer::notices(ui, cx, inside, reply) {
        figures(ui, cx, inside);
    }
}

/// Names what changes the sound and has no button here.
fn other_monitoring(ui: &Ui, cx: &ViewContext, row: &mut Rect) {
    use Setting::{Audition, Device, Headphones, Match, Receiver};
    let settings = &cx.model.plan.settings;
    let name = |setting: Setting| match setting {
        Match | Headphones => setting.name().into(),
        _ => wording::option(setting, settings.get(setting)),
    };
    let is_on = |&setting: &Setting| match setting {
        Setting::Listen => settings.get(setting) > Listen::Source.index() as f64,
        Audition => !["Off", "Stereo", "Mono"].contains(&&*name(setting)),
        _ => settings.is_on(setting),
    };
    let all = [Setting::Listen, Audition, Match, Receiver, Device, Headphones];
    let text = all.into_iter().filter(is_on).map(name).collect::<Vec<_>>().join(" · ");
    let place = ui.painter().write_in(*row, Align::Max, &text, Type::Small, colour::CAUTION);
    widgets::announce(ui, row.take_right(place.width()), &text);
}

fn verdict(ui: &Ui, cx: &ViewContext, rect: Rect) {
    let outcome = &cx.programme.outcome;
    let (word, sign) = match outcome.verdict() {
        Verdict::Fail => ("FAIL", Some(Sign::Error)),
        // What is not judged is not green.
        _ if outcome.spec.is_none() => ("NO SPEC", None),
        Verdict::Incomplete => ("SO FAR", Some(Sign::Warning)),
        Verdict::Pass(_) => ("PASS", Some(Sign::Tick)),
    };
    let help = format!(
        "{}. {}",
        number::capitalised(&outcome.tally()),
        delivery::coverage(cx.programme).0
    );
    let title = outcome.spec.as_ref().map_or("No delivery spec", |spec| &spec.name);
    Tip { title, help: &help, ..Tip::default() }.attach(widgets::announce(ui, rect, word));
    ui.painter().rect_filled(rect, RADIUS, sign.map_or(colour::LINE, Sign::colour));
    let (size, tint) = sign.map_or((Type::Strong, colour::TEXT), |_| (Type::Large, colour::WELL));
    ui.painter().write_in(rect, Align::Center, word, size, tint);
}

fn figures(ui: &Ui, cx: &ViewContext, mut rect: Rect) {
    ui.painter().write_in(rect.cut_right(30.0), Align::Max, "LUFS", Type::Small, colour::FAINT);
    let whole = loudness::whole(cx);
    let integrated =
        Mix::ALL.map(|mix| (mix.name(), loudness::hue(mix), whole.loudness(mix).integrated_lufs));
    let now = ("Short-term", colour::LABEL, cx.readings.loudness(Mix::Source).short_term_lufs);
    let wider = rect.cut_right(20.0).width();
    for (index, (name, hue, lufs)) in integrated.into_iter().chain([now]).enumerate() {
        let mut cell = rect.column(index, 4, 6.0);
        cell.max.x += if index == 3 { wider } else { 0.0 };
        let figure = loudness::figure(lufs);
        widgets::announce(ui, cell, &format!("{name}: {figure} LUFS"));
        ui.painter().write_in(cell.cut_right(54.0), Align::Min, &figure, Type::Large, colour::TEXT);
        cell.cut_right(5.0);
        ui.painter().write_in(cell, Align::Max, name, Type::Heading, hue);
    }
}
