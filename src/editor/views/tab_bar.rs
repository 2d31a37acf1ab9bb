//! The top line: the views and their pages, undo, and whatever replaces or thins out the mix.

use bs775_core::settings::{BassCheck, Setting};
use bs775_measure::meter::Readings;
use bs775_measure::report::Verdict;
use egui::{Align, Align2, Key, KeyboardShortcut, Modifiers, Rect, Role, Sense, Ui, pos2, vec2};

use crate::editor::history::Direction;
use crate::editor::keys;
use crate::editor::page::{Page, VIEWS, View};
use crate::editor::preferences::ZOOMS;
use crate::editor::style::{Cut, Paint, ROW, Sign, Type, colour};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip};
use crate::measuring::TimelineReport;

/// Beside a tab's title, with room for a sign.
const TAB_MARGIN: f32 = 15.0;

pub fn show(ui: &Ui, cx: &mut ViewContext, mut rect: Rect) {
    let painter = ui.painter();
    let name = rect.cut_left(92.0).left_center() + vec2(12.0, 0.0);
    let fold = painter.write(name, Align2::LEFT_CENTER, "Fold", Type::Large, colour::TEXT);
    painter.write(fold.right_center(), Align2::LEFT_CENTER, "775", Type::Large, colour::CHOSEN);

    let mut shown = &VIEWS[0];
    for view in &VIEWS {
        if view.pages.contains(&cx.preferences.page) {
            shown = view;
        }
        let width = painter.measure(view.title, Type::Strong) + 2.0 * TAB_MARGIN;
        tab(ui, cx, view, rect.cut_left(width));
    }
    rect.cut_left(12.0);
    pages(ui, cx, shown, &mut rect);

    rect.cut_right(8.0);
    history_button(ui, cx, rect.cut_right(48.0).middle(ROW), Direction::Redo);
    rect.cut_right(4.0);
    history_button(ui, cx, rect.take_right(48.0).middle(ROW), Direction::Undo);
    zoom(ui, cx, rect.take_right(60.0).middle(ROW));
    let compact =
        Button::new("Compact", "Shrinks the window to a strip, to leave open as you mix.");
    cx.preferences.is_compact |=
        compact.size(Type::Small).show(ui, rect.take_right(58.0).middle(ROW)).clicked();
    interruptions(ui, cx, &mut rect);
    // In a narrow window the buses give way to the latency.
    let buses = &cx.model.buses;
    let fits = |text: &&str| painter.measure(text, Type::Small) < rect.width();
    let ends = buses.match_indices('·').map(|(at, dot)| buses[at + dot.len()..].trim_start());
    let text = [&**buses].into_iter().chain(ends).find(fits).unwrap_or_default();
    let place = painter.write_in(rect, Align::Max, text, Type::Small, colour::FAINT);
    Tip { help: buses, ..Tip::default() }.attach(widgets::announce(ui, place, buses));
}

fn tab(ui: &Ui, cx: &mut ViewContext, view: &View, rect: Rect) {
    let View { title, help, pages } = *view;
    let tip = Tip { title, help, ..Tip::default() };
    let response = tip.control(ui, rect, &format!("{title} view"), Role::Tab, Sense::click());
    if response.clicked() {
        cx.preferences.page = pages[0];
    }
    let (painter, is_shown) = (ui.painter(), pages.contains(&cx.preferences.page));
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_selected(is_shown));
    let tint = if is_shown || response.hovered() { colour::TEXT } else { colour::LABEL };
    let title = painter.write_in(rect, Align::Center, title, Type::Strong, tint);
    if is_shown {
        painter.hline(title.x_range().expand(6.0), rect.bottom() - 5.0, (2.0, colour::CHOSEN));
    }
    if let Some(sign) = attention(cx.programme, cx.readings, pages[0]) {
        painter.sign(pos2(title.right() + 11.0, title.center().y), sign);
    }
    widgets::show_focus(ui, &response);
}

fn pages(ui: &Ui, cx: &mut ViewContext, view: &View, rect: &mut Rect) {
    let options: Vec<_> = view.pages.iter().map(|&page| (page, page.title())).collect();
    if options.len() > 1 {
        let width = options.iter().map(|it| ui.painter().measure(it.1, Type::Body) + 18.0).sum();
        let tip = Tip { title: "Page", help: view.help, ..Tip::default() };
        let (place, page) = (rect.take_left(width).middle(ROW), &mut cx.preferences.page);
        *page = widgets::tabs(ui, place, tip, &options, *page).unwrap_or(*page);
    }
}

/// What is switched on for a moment shows everywhere, and one click ends it. Where there are
/// several, the next shows then.
pub fn interruptions(ui: &Ui, cx: &mut ViewContext, rect: &mut Rect) {
    let plan = &cx.model.plan;
    let each = |family: fn(_) -> Setting| plan.source.set().iter().map(family).collect::<Vec<_>>();
    let is_bass_split = plan.room.is_some()
        && matches!(plan.settings.choice(), BassCheck::SubOnly | BassCheck::NoSub);
    let all = [
        ("Stop test signal", "A test signal plays in place of the mix.", vec![Setting::Signal]),
        ("End solo", "Some channels are not heard.", each(Setting::Solo)),
        ("End mutes", "Some channels are not heard.", each(Setting::MuteChannel)),
        (
            "End bass check",
            "Some loudspeakers are not heard.",
            Vec::from_iter(is_bass_split.then_some(Setting::BassCheck)),
        ),
    ];
    let is_on = |settings: &[Setting]| settings.iter().any(|&it| plan.settings.is_on(it));
    let mut is_ended = |label, help| {
        let place = rect.take_right(ui.painter().measure(label, Type::Body) + 16.0).middle(ROW);
        Button::new(label, help).lit(colour::CAUTION).glowing(true).show(ui, place).clicked()
    };
    match all.into_iter().find(|it| is_on(&it.2)) {
        Some((label, help, settings)) if is_ended(label, help) => {
            settings.into_iter().for_each(|setting| cx.set(setting, 0.0));
        }
        None if cx.bypasses_eq()
            && is_ended("End EQ bypass", "The set's filters are left out.") =>
        {
            cx.bypass_eq(false);
        }
        _ => {}
    }
}

fn zoom(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let help = "The size of everything in this window, as far as the screen allows.";
    let percent = |zoom: f32| format!("{:.0} %", 100.0 * zoom);
    let label = percent(cx.preferences.zoom);
    let opener = Button::new(&label, help).named("Zoom").size(Type::Small).menu().show(ui, rect);
    let items = ZOOMS.map(|zoom| (percent(zoom), help, zoom == cx.preferences.zoom));
    if let Some(index) = widgets::menu(&opener, "Zoom list", 72.0, &items) {
        cx.preferences.zoom = ZOOMS[index];
    }
}

fn history_button(ui: &Ui, cx: &mut ViewContext, rect: Rect, direction: Direction) {
    let (label, modifiers) = match direction {
        Direction::Undo => ("Undo", Modifiers::COMMAND),
        Direction::Redo => ("Redo", Modifiers::COMMAND | Modifiers::SHIFT),
    };
    let next = cx.history.next(direction).map(|step| format!("{label} {}.", step.title()));
    let idle = next.is_none().then_some("There is no such step.");
    let help = next.as_deref().unwrap_or("Steps through what was done in this window.");
    // Otherwise these keys are the host's, or those of the text that is being typed.
    let has_keys = next.is_some() && ui.rect_contains_pointer(ui.ctx().content_rect());
    let is_pressed = has_keys
        && !ui.ctx().text_edit_focused()
        && keys::shortcut(ui.ctx(), KeyboardShortcut::new(modifiers, Key::Z));
    if Button::new(label, help).idle(idle).show(ui, rect).clicked() || is_pressed {
        cx.travel(direction);
    }
}

/// Whether the view that opens on `page` holds something that should not be missed.
pub fn attention(programme: &TimelineReport, readings: &Readings, page: Page) -> Option<Sign> {
    let outcome = &programme.outcome;
    match page {
        Page::Timeline if outcome.verdict() == Verdict::Fail => Some(Sign::Error),
        Page::Timeline if !outcome.report.findings.is_empty() => Some(Sign::Warning),
        Page::Room if readings.feeds.iter().any(|(_, peak)| peak.overloaded) => Some(Sign::Error),
        Page::Room if readings.ident.is_some_and(|it| it.faults().next().is_some()) => {
            Some(Sign::Error)
        }
        _ => None,
    }
}
