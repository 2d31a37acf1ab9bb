//! The controller's choice of what plays: a monitor set, headphones, a small device.

use egui::{Align2, Rect, Ui};

use crate::plugin::editor::style::{Cut, Paint, Type, colour};
use crate::plugin::editor::view_context::ViewContext;
use crate::plugin::editor::widgets::{self, Button, wording};
use crate::settings::Setting;

/// Of the last control in each of the controller's two lines.
pub const LAST_WIDTH: f32 = 94.0;

pub fn show(ui: &Ui, cx: &mut ViewContext, mut row: Rect) {
    device(ui, cx, row.cut_right(LAST_WIDTH));
    row.cut_right(4.0);
    let headphones = Button::new("Headphones", "").lit(colour::CAUTION);
    widgets::switch(ui, cx, row.cut_right(84.0), headphones, Setting::Headphones);
    row.cut_right(4.0);
    widgets::segments(ui, cx, row, Setting::Monitor);
}

fn device(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let setting = Setting::Device;
    let is_on = cx.is_on(setting);
    let label = if is_on { wording::option(setting, cx.get(setting)) } else { "Device".into() };
    let button = Button::new(&label, "").named(setting.name()).tip(cx.tip(setting, ""));
    let response = button.lit(colour::CAUTION).glowing(is_on).menu().show(ui, rect);
    widgets::list(&response, cx, setting);
}

/// The line over the volume.
pub fn volume_heading(ui: &Ui, _: &mut ViewContext, rect: Rect) {
    ui.painter().write(rect.left_top(), Align2::LEFT_TOP, "VOLUME", Type::Heading, colour::FAINT);
}
