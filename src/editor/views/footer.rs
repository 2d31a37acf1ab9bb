//! Always in sight: what a bounce would print, and whatever else the user must know.

use bs775_core::settings::Setting;
use bs775_core::sync::lock;
use egui::{
    Align, CursorIcon, Id, Key, KeyboardShortcut, Modifiers, Rect, Sense, Ui, Vec2,
    ViewportCommand, vec2,
};

use crate::editor::keys;
use crate::editor::preferences::{LARGEST, SMALLEST};
use crate::editor::style::{Cut, GAP, Paint, ROW, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip};

const SIGN_WIDTH: f32 = 24.0;

pub fn show(ui: &mut Ui, cx: &mut ViewContext, rect: Rect, reply: Option<&(Sign, String)>) {
    let model = cx.model;
    let bounce = &model.bounce;
    ui.painter().rect_filled(rect, 0.0, colour::PANEL);
    if bounce.sign == Sign::Warning {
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
    widgets::segments(ui, cx, inside.take_right(240.0).middle(ROW), Setting::Bounce);
    let caption = inside.take_right(50.0);
    ui.painter().write_in(caption, Align::Max, "Bounce", Type::Body, colour::LABEL);

    let mut notices: Vec<_> = reply.into_iter().cloned().collect();
    let overloaded = cx.overloaded_feeds();
    if !overloaded.is_empty() {
        let names = number::listed(overloaded.iter().map(|&speaker| model.feed_label(speaker)));
        notices.push((Sign::Error, format!("The output has passed full scale on {names}.")));
        let clear = Button::new("Clear", "Puts out the overload lamps.").named("Clear overload");
        if clear.show(ui, inside.take_right(52.0).middle(ROW)).clicked() {
            lock(&cx.shared.meters).clear_peaks();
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
        line(ui, inside.cut_bottom(19.0), *sign, &text, Type::Body, &all.join("\n\n"));
    }
    let count = bounce.changes.len();
    let fits = |text: &String| width(ui, text, Type::Small) < inside.width() - SIGN_WIDTH;
    let text = (0..=count).rev().map(|most| bounce.text(most)).find(fits);
    let in_full = bounce.text(count);
    line(ui, inside, bounce.sign, text.as_ref().unwrap_or(&in_full), Type::Strong, &in_full);
}

fn rising(ui: &Ui, cx: &mut ViewContext, mut rect: Rect) {
    let stop = Button::new("Stop", "Goes back to the settings from before the rise.");
    let stop = stop.named("Stop the rise").size(Type::Large).lit(colour::CAUTION).glowing(true);
    let is_clicked = stop.show(ui, rect.take_right(240.0).middle(32.0)).clicked();
    let escape = KeyboardShortcut::new(Modifiers::NONE, Key::Escape);
    cx.stops_rise = keys::shortcut(ui.ctx(), escape) || is_clicked;
    let text = "The level is rising. Escape stops it.";
    line(ui, rect, Sign::Warning, text, Type::Large, text);
}

fn width(ui: &Ui, text: &str, size: Type) -> f32 {
    ui.painter().layout_no_wrap(text.into(), size.font(), colour::TEXT).size().x
}

fn line(ui: &Ui, mut rect: Rect, sign: Sign, text: &str, size: Type, in_full: &str) {
    Tip { help: in_full, ..Tip::default() }.attach(widgets::announce(ui, rect, in_full));
    ui.painter().sign(rect.cut_left(SIGN_WIDTH).left_center() + vec2(7.0, 0.0), sign);
    let size = if width(ui, text, size) < rect.width() { size } else { Type::Small };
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
