//! Controls that pick one of several values.

use bs775_core::layout::NamedLayout;
use bs775_core::settings::{Scope, Setting};
use egui::{Popup, PopupCloseBehavior, Rect, Response, Sense, Ui, vec2};

use super::button::Button;
use crate::editor::style::{Cut, Paint, ROW, Type, colour};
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
    let mut values: Vec<_> = values(setting).collect();
    // A list starts with its default, but numbers should rise.
    values.sort_by_key(|&value| setting.text(value).parse::<u32>().ok());
    let labels: Vec<_> = values.iter().map(|&value| wording::option(setting, value)).collect();
    for (index, (label, place)) in labels.iter().zip(share_out(ui, rect, &labels)).enumerate() {
        let is_monitoring =
            index > 0 && (setting.scope() == Scope::Monitoring || setting == Setting::Bypass);
        let lit = if is_monitoring { colour::CAUTION } else { colour::CHOSEN };
        let button = Button::new(label, "").segment(index, labels.len()).lit(lit);
        pick(ui, cx, place, button, setting, values[index]);
    }
}

/// A captioned row with the usual values of a number as buttons, and its field.
pub fn usual_values(
    ui: &mut Ui,
    cx: &mut ViewContext,
    column: &mut Rect,
    setting: Setting,
    usual: &[(&str, f64)],
) {
    let mut row = super::setting_row(ui, cx, column, setting);
    let width = if row.width() > 270.0 { 112.0 } else { 62.0 };
    super::Field::new(setting).show(ui, cx, row.cut_right(width));
    row.cut_right(4.0);
    for (index, &(label, value)) in usual.iter().enumerate() {
        let button = Button::new(label, "").segment(index, usual.len());
        pick(ui, cx, row.column(index, usual.len(), 1.0), button, setting, value);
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
    let width = |label: &L| ui.painter().measure(label.as_ref(), Type::Body);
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

/// The values of `setting`, in a pop-up under the button that opens it. Rare formats take one more
/// click. Tells whether a value was picked.
pub fn list(opener: &Response, cx: &mut ViewContext, setting: Setting) -> bool {
    let mut is_picked = false;
    if opener.double_clicked() {
        cx.set(setting, setting.default());
    }
    let shows_all = opener.id.with("all");
    if opener.clicked() {
        opener.ctx.data_mut(|data| data.insert_temp(shows_all, false));
    }
    let popup =
        Popup::menu(opener).gap(4.0).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    popup.accessible_name(format!("{} list", setting.name())).show(|ui| {
        let (mut shown, rare): (Vec<_>, Vec<_>) = values(setting)
            .partition(|&value| value == cx.get(setting) || !is_rare(&setting.text(value)));
        let is_whole = rare.is_empty() || ui.data(|data| data.get_temp(shows_all)) == Some(true);
        shown.extend(rare.into_iter().filter(|_| is_whole));
        let (columns, width) =
            if shown.len() > 10 { (4, 340.0) } else { (1, opener.rect.width().max(200.0) - 16.0) };
        ui.spacing_mut().item_spacing.y = 2.0;
        let row = |ui: &mut Ui| ui.allocate_exact_size(vec2(width, ROW), Sense::hover()).0;
        for line in shown.chunks(columns) {
            let row = row(ui);
            for (index, &value) in line.iter().enumerate() {
                is_picked |= list_item(ui, cx, row.column(index, columns, 2.0), setting, value);
            }
        }
        if !is_whole {
            let name = format!("{} list: More formats", setting.name());
            let more = Button::new("More formats", "The rest of BS.775's.").named(&name);
            let place = row(ui);
            if more.show(ui, place).clicked() {
                ui.data_mut(|data| data.insert_temp(shows_all, true));
            }
        }
    });
    is_picked
}

/// Whether this is a format that only the Recommendation has a name for.
fn is_rare(id: &str) -> bool {
    id == "abtq" || NamedLayout::parse(id).is_some_and(|it| it.usual_name().contains('/'))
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
