//! The top line: a tab for each view, undo and redo, and whatever replaces or thins out the mix.

use bs775_core::settings::{Setting, Signal};
use bs775_measure::analysis::Code;
use bs775_measure::report::Verdict;
use egui::{Align, Align2, Key, KeyboardShortcut, Modifiers, Rect, Role, Sense, Ui, pos2, vec2};

use crate::editor::history::Direction;
use crate::editor::keys;
use crate::editor::preferences::ZOOMS;
use crate::editor::style::{Cut, Paint, ROW, Sign, Type, colour};
use crate::editor::view::View;
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip};

/// Beside a tab's title, with room for a sign.
const TAB_MARGIN: f32 = 15.0;

pub fn show(ui: &Ui, cx: &mut ViewContext, mut rect: Rect) {
    let painter = ui.painter();
    let name = rect.cut_left(92.0).left_center() + vec2(12.0, 0.0);
    let fold = painter.write(name, Align2::LEFT_CENTER, "Fold", Type::Large, colour::TEXT);
    painter.write(fold.right_center(), Align2::LEFT_CENTER, "775", Type::Large, colour::CHOSEN);

    for &view in View::ALL {
        let (title, help) = view.words();
        let width =
            painter.layout_no_wrap(title.into(), Type::Strong.font(), colour::TEXT).size().x;
        let place = rect.cut_left(width + 2.0 * TAB_MARGIN);
        let tip = Tip { title, help, ..Tip::default() };
        let response = tip.control(ui, place, &format!("{title} view"), Role::Tab, Sense::click());
        if response.clicked() {
            cx.preferences.view = view;
        }
        let is_shown = cx.preferences.view == view;
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_selected(is_shown));
        let tint = if is_shown || response.hovered() { colour::TEXT } else { colour::LABEL };
        let title = painter.write_in(place, Align::Center, title, Type::Strong, tint);
        if is_shown {
            painter.hline(title.x_range().expand(6.0), place.bottom() - 5.0, (2.0, colour::CHOSEN));
        }
        if let Some(sign) = attention(cx, view) {
            painter.sign(pos2(title.right() + 11.0, title.center().y), sign);
        }
        widgets::show_focus(ui, &response);
    }

    rect.cut_right(8.0);
    history_button(ui, cx, rect.cut_right(48.0).middle(ROW), Direction::Redo);
    rect.cut_right(4.0);
    history_button(ui, cx, rect.take_right(48.0).middle(ROW), Direction::Undo);
    zoom(ui, cx, rect.take_right(60.0).middle(ROW));
    interruptions(ui, cx, &mut rect);
    // In a narrow window the buses give way to the latency.
    let buses = &cx.model.buses;
    let fits = |text: &&str| {
        painter.layout_no_wrap((*text).into(), Type::Small.font(), colour::FAINT).size().x
            < rect.width()
    };
    let ends = buses.match_indices('·').map(|(at, dot)| buses[at + dot.len()..].trim_start());
    let text = [&**buses].into_iter().chain(ends).find(fits).unwrap_or_default();
    painter.write_in(rect, Align::Max, text, Type::Small, colour::FAINT);
    Tip { help: buses, ..Tip::default() }.attach(widgets::announce(ui, rect, buses));
}

/// A test signal or a solo shows in every view, and one click ends it.
fn interruptions(ui: &Ui, cx: &mut ViewContext, rect: &mut Rect) {
    let mut is_ended = |label, help, width| {
        let button = Button::new(label, help).lit(colour::CAUTION).glowing(true);
        button.show(ui, rect.take_right(width).middle(ROW)).clicked()
    };
    let plan = &cx.model.plan;
    if plan.settings.choice::<Signal>() != Signal::Off
        && is_ended("Stop test signal", "A test signal plays in place of the mix.", 112.0)
    {
        cx.choose(Signal::Off);
    }
    let switches = |family: fn(_) -> Setting| plan.source.set().iter().map(family);
    let [has_solo, has_mute] = [Setting::Solo, Setting::MuteChannel]
        .map(|family| switches(family).any(|setting| plan.settings.is_on(setting)));
    let label = if has_solo { "End solo" } else { "End mutes" };
    if (has_solo || has_mute) && is_ended(label, "Some channels are not heard.", 78.0) {
        switches(Setting::Solo)
            .chain(switches(Setting::MuteChannel))
            .for_each(|it| cx.set(it, 0.0));
    }
}

fn zoom(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let help = "The size of everything in this window, on top of the display's own scale.";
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

/// Whether a view holds something that should not be missed.
fn attention(cx: &ViewContext, view: View) -> Option<Sign> {
    let outcome = &cx.programme.outcome;
    let findings = &outcome.report.findings;
    match view {
        View::Analysis if outcome.verdict() == Verdict::Fail => Some(Sign::Error),
        View::Analysis if !findings.is_empty() => Some(Sign::Warning),
        View::Dialogue if findings.iter().any(|finding| finding.code == Code::DialogueMasked) => {
            Some(Sign::Warning)
        }
        View::Room if !cx.overloaded_feeds().is_empty() => Some(Sign::Error),
        View::Room if cx.readings.ident.is_some_and(|it| it.faults().next().is_some()) => {
            Some(Sign::Error)
        }
        _ => None,
    }
}
