//! Always in sight: what an export would hold, and whatever else the user must know.

use bs775_core::settings::{Bounce, Choice, MonitorChoice, Setting};
use bs775_core::sync::lock;
use egui::{
    Align, CursorIcon, Id, Key, KeyboardShortcut, Modifiers, Rect, Sense, Ui, Vec2,
    ViewportCommand, vec2,
};

use crate::editor::keys;
use crate::editor::preferences::{LARGEST, SMALLEST};
use crate::editor::style::{Cut, GAP, Paint, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::view_model::export;
use crate::editor::widgets::{self, Button, Tip, wording};

const SIGN_WIDTH: f32 = 24.0;

pub fn show(ui: &mut Ui, cx: &mut ViewContext, rect: Rect, reply: Option<&(Sign, String)>) {
    let model = cx.model;
    if model.export.is_monitored {
        ui.painter().rect_filled({ rect }.cut_top(2.0), 0.0, colour::CAUTION);
    }

    let mut inside = rect.shrink2(vec2(2.0 * GAP + 4.0, 3.0));
    resize_corner(ui, rect);
    if cx.is_rising {
        return rising(ui, cx, inside);
    }
    if cx.file_dialog.prompt.is_some() {
        if let Some((sign @ Sign::Error, text)) = reply {
            line(ui, inside.cut_bottom(15.0), *sign, text, Type::Small, text);
        }
        return widgets::file_prompt(ui, cx, inside);
    }
    let row = inside.cut_bottom(18.0);
    if !notices(ui, cx, row, reply) && cx.settings.bounce() != Bounce::Everything {
        real_time_hint(ui, cx, row);
    }
    export(ui, cx, inside);
}

fn export(ui: &Ui, cx: &mut ViewContext, mut row: Rect) {
    let model = cx.model;
    let is_separate = cx.settings.has_separate_monitors();
    let separate = Button::new("Separate monitors", "").size(Type::Small);
    widgets::switch(ui, cx, row.take_right(116.0), separate, Setting::MonitorOutput);

    // Only those that would give what they say.
    let has_source = export::usual_bounce(&model.inputs) == Bounce::Source;
    let choices = [
        has_source.then(|| (Bounce::Source, export::master_name(&model.inputs))),
        Some((Bounce::Programme, wording::option(Setting::To, cx.get(Setting::To)))),
        (!is_separate).then(|| (Bounce::Everything, wording::option(Setting::Bounce, 0.0))),
    ];
    let choices: Vec<_> = choices.into_iter().flatten().collect();
    let in_force = match cx.settings.bounce() {
        Bounce::Source if !has_source => Bounce::Programme,
        bounce => bounce,
    };
    let place = row.take_right(86.0 * choices.len() as f32);
    for (index, (bounce, label)) in choices.iter().enumerate() {
        let value = bounce.index() as f64;
        let name = format!("Bounce: {}", wording::option(Setting::Bounce, value));
        let help = wording::option_help(Setting::Bounce, value);
        let button = Button::new(label, &help).named(&name).size(Type::Small);
        let button = button.segment(index, choices.len()).radio(*bounce == in_force);
        if button.show(ui, place.column(index, choices.len(), 1.0)).clicked() {
            cx.choose(*bounce);
        }
    }

    export_line(ui, cx, row);
}

/// As much of what an export holds as there is room for.
pub fn export_line(ui: &Ui, cx: &ViewContext, row: Rect) {
    let (export, count) = (&cx.model.export, cx.model.export.changes.len());
    let fits = |text: &String| ui.painter().measure(text, Type::Small) < row.width() - SIGN_WIDTH;
    let text = (0..=count).rev().map(|most| export.text(most)).find(fits);
    let in_full = export.text(count);
    line(ui, row, export.sign(), text.as_ref().unwrap_or(&in_full), Type::Strong, &in_full);
}

/// Tells whether there are any.
pub fn notices(
    ui: &Ui,
    cx: &mut ViewContext,
    mut row: Rect,
    reply: Option<&(Sign, String)>,
) -> bool {
    let model = cx.model;
    let mut notices: Vec<_> = reply.into_iter().cloned().collect();
    let overloaded = cx.overloaded_feeds();
    if !overloaded.is_empty() {
        let names = number::listed(overloaded.iter().map(|&speaker| model.feed_label(speaker)));
        notices.push((Sign::Error, format!("The output has passed full scale on {names}.")));
        let clear = Button::new("Clear", "Puts out the overload lamps.").named("Clear overload");
        if clear.size(Type::Small).show(ui, row.take_right(52.0).middle(16.0)).clicked() {
            lock(&cx.shared.meters).clear_peaks();
        }
    }
    if cx.chosen_slot().is_some() && cx.chosen_set().is_none() {
        let help = "Leaves the missing set, and plays the project's room at its full level.";
        let leave = Button::new("Use the project's room", help).size(Type::Small);
        if leave.show(ui, row.take_right(136.0).middle(16.0)).clicked() {
            cx.choose(MonitorChoice::Project);
        }
    }
    notices.extend(cx.shared.measurement.notice().map(|notice| (Sign::Warning, notice)));
    notices.extend(model.notices.iter().cloned());

    if let Some((sign, first)) = notices.first() {
        let text = match notices.len() - 1 {
            0 => first.clone(),
            more => format!("{first} (+{more} more)"),
        };
        let all: Vec<_> = notices.iter().map(|(_, text)| &**text).collect();
        line(ui, row, *sign, &text, Type::Body, &all.join("\n\n"));
    }
    !notices.is_empty()
}

/// A host that exports in real time gives no sign of it.
fn real_time_hint(ui: &Ui, cx: &ViewContext, mut row: Rect) {
    let text = match cx.settings.has_separate_monitors() {
        true => "In real time too. You listen on the plugin's Monitors output.",
        false => "An export in real time records what you hear, unless the monitors are separate.",
    };
    widgets::announce(ui, row, text);
    row.cut_left(SIGN_WIDTH);
    ui.painter().write_in(row, Align::Min, text, Type::Small, colour::LABEL);
}

pub fn rising(ui: &Ui, cx: &mut ViewContext, mut rect: Rect) {
    let stop = Button::new("Stop", "Goes back to the settings from before the rise.");
    let stop = stop.named("Stop the rise").size(Type::Large).lit(colour::CAUTION).glowing(true);
    let is_clicked = stop.show(ui, rect.take_right(200.0).middle(32.0)).clicked();
    let escape = KeyboardShortcut::new(Modifiers::NONE, Key::Escape);
    cx.stops_rise = keys::shortcut(ui.ctx(), escape) || is_clicked;
    let text = "The level is rising. Escape stops it.";
    line(ui, rect, Sign::Warning, text, Type::Large, text);
}

fn line(ui: &Ui, mut rect: Rect, sign: Sign, text: &str, size: Type, in_full: &str) {
    Tip { help: in_full, ..Tip::default() }.attach(widgets::announce(ui, rect, in_full));
    ui.painter().sign(rect.cut_left(SIGN_WIDTH).left_center() + vec2(7.0, 0.0), sign);
    let size = if ui.painter().measure(text, size) < rect.width() { size } else { Type::Small };
    let tint =
        if matches!(sign, Sign::Warning | Sign::Error) { sign.colour() } else { colour::TEXT };
    ui.painter().write_in(rect, Align::Min, text, size, tint);
}

/// For the hosts whose frame round a plugin cannot be dragged.
fn resize_corner(ui: &Ui, footer: Rect) {
    let corner = Rect::from_min_max(footer.max - Vec2::splat(16.0), footer.max);
    let response = ui
        .interact(corner, Id::unique("resize"), Sense::DRAG)
        .on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        let size = (pointer.to_vec2() + corner.size() / 2.0).round().clamp(SMALLEST, LARGEST);
        ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
    }
    let tip = corner.max - Vec2::splat(3.0);
    for length in [4.0, 8.0] {
        let ends = [tip - vec2(length, 0.0), tip - vec2(0.0, length)];
        ui.painter().line_segment(ends, (1.0, colour::FAINT));
    }
}
