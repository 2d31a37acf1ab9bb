//! The controls. Those that edit a setting take its name, help, range and default from its table.

mod button;
mod choice;
mod field;
mod file;
mod number_field;
pub(super) mod speaker_map;

use bs775_core::settings::{Kind, Setting};
pub(super) use button::{Button, show_focus};
pub(super) use choice::{dropdown, list, menu, pick, segments, switch, tabs, usual_values};
use egui::{
    Align, Align2, Color32, Id, Painter, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2,
};
pub(super) use field::Field;
pub(super) use file::{file_prompt, open_button};
pub(super) use number_field::{Entry, NumberField, keep_draft, select_all, take_draft, text_entry};

use super::style::{Axis, Cut, Paint, Sign, Type, colour};
pub(super) use super::tip::Tip;
use super::view_context::ViewContext;
pub(super) use super::wording;

/// The width of the captions in a column of controls.
pub(super) const CAPTION_WIDTH: f32 = 74.0;

/// Cuts a row off `column`, writes `text` at its left, and returns the rest of the row.
pub(super) fn captioned(ui: &Ui, column: &mut Rect, text: &str) -> Rect {
    let mut row = column.row();
    ui.painter().write_in(row.cut_left(CAPTION_WIDTH), Align::Min, text, Type::Body, colour::LABEL);
    row
}

/// As [`captioned`], for a setting: the caption fades with it, and a double click resets it.
pub(super) fn setting_row(
    ui: &Ui,
    cx: &mut ViewContext,
    column: &mut Rect,
    setting: Setting,
) -> Rect {
    let mut row = column.row();
    let place = row.cut_left(CAPTION_WIDTH);
    let tip = cx.tip(setting, "Double-click to reset.");
    tip.painter(ui).write_in(
        place,
        Align::Min,
        wording::caption(setting),
        Type::Body,
        colour::LABEL,
    );
    if tip.attach(ui.interact(place, Id::unique(setting), Sense::CLICK)).double_clicked() {
        cx.set(setting, setting.default());
    }
    row
}

/// A captioned row with the control that suits each setting.
pub(super) fn rows(ui: &mut Ui, cx: &mut ViewContext, column: &mut Rect, settings: &[Setting]) {
    for &setting in settings {
        let row = setting_row(ui, cx, column, setting);
        match setting.kind() {
            Kind::Choice(names) if names.len() > 4 => dropdown(ui, cx, row, setting),
            Kind::Choice(_) | Kind::Switch => segments(ui, cx, row, setting),
            _ => Field::new(setting).show(ui, cx, row),
        }
    }
}

/// Lets assistive technology read out something that is only painted.
pub(super) fn announce(ui: &Ui, rect: Rect, text: &str) -> Response {
    let id = Id::unique(("text", rect.left() as i32, rect.top() as i32));
    let response = ui.interact(rect, id, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    response
}

/// A sign and a paragraph, announced, and cut off the top of `rect`.
pub(super) fn remark(ui: &Ui, rect: &mut Rect, sign: Sign, text: &str) {
    let mut place = *rect;
    ui.painter().sign(place.cut_left(22.0).left_top() + vec2(7.0, 8.0), sign);
    ui.painter().paragraph(&mut place, text, Type::Body, colour::TEXT);
    let response = announce(ui, rect.cut_top(place.top() - rect.top()), text);
    // In full, should the paragraph have been cut short.
    Tip { help: text, ..Tip::default() }.attach(response);
}

/// A level as a bar from the left.
pub(super) fn level_bar(painter: &Painter, mut track: Rect, dbfs: Option<f64>, fill: Color32) {
    painter.rect_filled(track, 0.0, colour::WELL);
    let share = dbfs.map_or(0.0, |dbfs| Axis::Linear(-60.0, 0.0).share(dbfs).clamp(0.0, 1.0));
    painter.rect_filled(track.cut_left(track.width() * share as f32), 0.0, fill);
}

/// An overload lamp.
pub(super) fn lamp(painter: &Painter, rect: Rect, is_lit: bool) {
    painter.rect_filled(rect, 2.0, if is_lit { colour::ALERT } else { colour::WELL });
    if is_lit {
        let word = if rect.width() >= 30.0 { "OVER" } else { "!" };
        painter.write(rect.center(), Align2::CENTER_CENTER, word, Type::Heading, colour::WELL);
    }
}
