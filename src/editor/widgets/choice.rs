//! Controls that pick one of several values.

use bs775_core::settings::{Scope, Setting};
use egui::{Popup, Rect, Response, Sense, Ui, vec2};

use super::button::Button;
use crate::editor::style::{Cut, ROW, Type, colour};
use crate::editor::tip::Tip;
use crate::editor::view_context::ViewContext;
use crate::editor::wording;

/// A button that gives `setting` one value. A double click on the chosen one resets the setting.
pub fn pick(
    ui: &Ui,
    cx: &mut ViewContext,
    rect: Rect,
    button: Button,
    setting: Setting,
    value: f64,
) {
    let name = format!("{}: {}", setting.name(), wording::value(setting, value));
    let help = wording::option_help(setting, value);
    let hint = if help == setting.help() { "" } else { setting.help() };
    let tip = Tip { title: &name, help: &help, ..cx.tip(setting, hint) };
    let is_chosen = (cx.get(setting) - value).abs() < 5e-4;
    let response = button.named(&name).tip(tip).radio(is_chosen).show(ui, rect);
    if !response.clicked() {
        return;
    }
    // Whoever double-clicks to choose must get what they chose.
    let was_chosen_at_first_click = ui.data_mut(|data| {
        std::mem::replace(data.get_temp_mut_or_default::<bool>(response.id), is_chosen)
    });
    let resets = response.double_clicked() && was_chosen_at_first_click;
    cx.set(setting, if resets { setting.default() } else { value });
}

/// Every value of a short list, side by side.
pub fn segments(ui: &Ui, cx: &mut ViewContext, rect: Rect, setting: Setting) {
    let labels: Vec<_> = values(setting).map(|value| wording::option(setting, value)).collect();
    for (index, (label, place)) in labels.iter().zip(share_out(ui, rect, &labels)).enumerate() {
        let is_monitoring =
            index > 0 && (setting.scope() == Scope::Monitoring || setting == Setting::Bypass);
        let lit = if is_monitoring { colour::CAUTION } else { colour::CHOSEN };
        let button = Button::new(label, "").segment(index, labels.len()).lit(lit);
        pick(ui, cx, place, button, setting, index as f64);
    }
}

/// Segments for something that is not a setting. Returns the one that was clicked.
pub fn tabs<T: Copy + PartialEq>(
    ui: &Ui,
    rect: Rect,
    tip: Tip,
    options: &[(T, &str)],
    chosen: T,
) -> Option<T> {
    let labels: Vec<_> = options.iter().map(|option| option.1).collect();
    let mut clicked = None;
    for (index, place) in share_out(ui, rect, &labels).enumerate() {
        let (option, label) = options[index];
        let name = format!("{}: {label}", tip.title);
        let size = if rect.height() < ROW { Type::Small } else { Type::Body };
        let button = Button::new(label, "").named(&name).tip(tip).size(size);
        if button.segment(index, options.len()).radio(option == chosen).show(ui, place).clicked() {
            clicked = Some(option);
        }
    }
    clicked
}

/// Divides `rect` so that each label has the same margins.
fn share_out<L: AsRef<str>>(
    ui: &Ui,
    mut rect: Rect,
    labels: &[L],
) -> impl Iterator<Item = Rect> + use<L> {
    let width = |label: &L| {
        ui.painter().layout_no_wrap(label.as_ref().into(), Type::Body.font(), colour::TEXT).size().x
    };
    let widths: Vec<_> = labels.iter().map(width).collect();
    let mut text_left: f32 = widths.iter().sum();
    rect.max.x += 1.0;
    (1..=widths.len()).rev().zip(widths).map(move |(count_left, width)| {
        let margin = (rect.width() - text_left) / count_left as f32;
        text_left -= width;
        let mut place = rect.cut_left(width + margin);
        place.cut_right(1.0);
        place
    })
}

pub fn switch(ui: &Ui, cx: &mut ViewContext, rect: Rect, button: Button, setting: Setting) {
    let is_on = cx.is_on(setting);
    let button = button.named(setting.name()).tip(cx.tip(setting, "")).switch(is_on);
    if button.show(ui, rect).clicked() {
        cx.set(setting, f64::from(!is_on));
    }
}

/// A button that shows the value and opens the list of all.
pub fn dropdown(ui: &Ui, cx: &mut ViewContext, rect: Rect, setting: Setting) {
    let label = wording::option(setting, cx.get(setting));
    let tip = cx.tip(setting, "Double-click to reset.");
    let response = Button::new(&label, "").named(setting.name()).tip(tip).menu().show(ui, rect);
    list(&response, cx, setting);
}

/// Every value of `setting`, in a pop-up under the button that opens it. Tells whether one was
/// picked.
pub fn list(opener: &Response, cx: &mut ViewContext, setting: Setting) -> bool {
    let mut is_picked = false;
    if opener.double_clicked() {
        cx.set(setting, setting.default());
    }
    Popup::menu(opener).gap(4.0).accessible_name(format!("{} list", setting.name())).show(|ui| {
        let all: Vec<_> = values(setting).collect();
        // The layouts stand in pairs, without and with an LFE, after a line of special values.
        let specials = match setting {
            Setting::From | Setting::Room | Setting::SignalChannel => 2,
            Setting::To => 4,
            Setting::Audition => 5,
            _ => 0,
        };
        let (columns, width) =
            if specials > 0 { (4, 340.0) } else { (1, opener.rect.width().max(176.0) - 16.0) };
        ui.spacing_mut().item_spacing.y = 2.0;
        let (first, rest) = all.split_at(specials);
        for (line, columns) in
            [(first, specials)].into_iter().chain(rest.chunks(columns).map(|line| (line, columns)))
        {
            if line.is_empty() {
                continue;
            }
            let (row, _) = ui.allocate_exact_size(vec2(width, ROW), Sense::hover());
            for (index, &value) in line.iter().enumerate() {
                is_picked |= list_item(ui, cx, row.column(index, columns, 2.0), setting, value);
            }
        }
    });
    is_picked
}

/// A pop-up list for something that is not a setting: each item's label, its help and whether it
/// is chosen. Returns the place of the one that was clicked.
pub fn menu(
    opener: &Response,
    name: &str,
    width: f32,
    items: &[(String, &str, bool)],
) -> Option<usize> {
    let mut clicked = None;
    Popup::menu(opener).gap(4.0).accessible_name(name).show(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for (index, (label, help, is_chosen)) in items.iter().enumerate() {
            let (row, _) = ui.allocate_exact_size(vec2(width, ROW), Sense::hover());
            let name = format!("{name}: {label}");
            if Button::new(label, help).named(&name).radio(*is_chosen).show(ui, row).clicked() {
                clicked = Some(index);
                ui.close();
            }
        }
    });
    clicked
}

fn list_item(ui: &Ui, cx: &mut ViewContext, rect: Rect, setting: Setting, value: f64) -> bool {
    let label = wording::option(setting, value);
    let name = format!("{} list: {label}", setting.name());
    let help = wording::option_help(setting, value);
    let button = Button::new(&label, &help).named(&name);
    let tip = Tip { title: &label, help: &help, ..Tip::default() };
    let is_picked = button.tip(tip).radio(cx.get(setting) == value).show(ui, rect).clicked();
    if is_picked {
        cx.set(setting, value);
        ui.close();
    }
    is_picked
}

fn values(setting: Setting) -> impl Iterator<Item = f64> {
    (0..=setting.range().1 as u32).map(f64::from)
}
