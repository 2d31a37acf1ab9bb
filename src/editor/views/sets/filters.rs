//! The filters of one EQ, in two columns.

use std::ops::RangeInclusive;

use bs775_core::monitor_set::{Eq, Filter, FilterKind};
use bs775_core::settings::Number;
use egui::{Align, Rect, Ui};

use super::entries::Value;
use crate::editor::style::{Cut, Paint, Type, colour};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button};

const PITCH: f32 = 23.0;

/// More than this many are shown a page at a time.
pub const ON_A_PAGE: usize = 16;

/// It grows in one step, so that the plot seldom moves.
fn rows(eq: &Eq) -> usize {
    if eq.filters.len() <= ON_A_PAGE / 2 { ON_A_PAGE / 4 } else { ON_A_PAGE / 2 }
}

pub fn height(eq: &Eq) -> f32 {
    PITCH * rows(eq) as f32
}

pub fn show(ui: &mut Ui, cx: &mut ViewContext, eq: &mut Eq, page: usize, rect: Rect) {
    if eq.filters.is_empty() {
        let text = "No filters. Add one, or import those that REW or AutoEq has worked out.";
        ui.painter().write_in(rect, Align::Center, text, Type::Body, colour::FAINT);
    }
    let (rows, mut columns) = (rows(eq), [0, 1].map(|index| rect.column(index, 2, 12.0)));
    let mut index = 0;
    eq.filters.retain_mut(|filter| {
        let is_shown = index / ON_A_PAGE == page;
        let column = &mut columns[index % ON_A_PAGE / rows];
        index += 1;
        !is_shown || {
            let place = column.cut_top(PITCH).middle(PITCH - 3.0);
            row(ui, cx, filter, &format!("Filter {index}"), index, place)
        }
    });
}

/// Returns whether the filter stays.
fn row(
    ui: &mut Ui,
    cx: &mut ViewContext,
    filter: &mut Filter,
    name: &str,
    number: usize,
    mut rect: Rect,
) -> bool {
    ui.painter().write_in(
        rect.cut_left(16.0),
        Align::Min,
        &number.to_string(),
        Type::Small,
        colour::LABEL,
    );
    let remove_name = format!("Remove {}", name.to_lowercase());
    let remove = Button::new("×", "Removes this filter.").named(&remove_name);
    let is_removed = remove.show(ui, rect.cut_right(18.0)).clicked();

    let kind_name = format!("{name} type");
    let kind = Button::new(filter.kind.name(), "The shape of this filter.").named(&kind_name);
    let opener = kind.size(Type::Small).menu().show(ui, rect.cut_left(80.0));
    let items = FilterKind::ALL.map(|kind| (kind.name().to_owned(), "", kind == filter.kind));
    if let Some(index) = widgets::menu(&opener, &format!("{kind_name} list"), 96.0, &items) {
        filter.kind = FilterKind::ALL[index];
        filter.gain_db = if filter.kind.has_gain() { filter.gain_db } else { 0.0 };
        if filter.kind != FilterKind::Peak {
            // A narrow peak's Q would make a shelf or a pass filter resonate.
            filter.q = if filter.kind == FilterKind::Notch { 10.0 } else { 0.71 };
        }
    }

    let rect = rect.shrink2(egui::vec2(2.0, 0.0));
    let mut field =
        |column, what: &str, value: &mut f64, range: RangeInclusive<f64>, unit, step| {
            let ((min, max), is_gain) = (range.into_inner(), unit == "dB");
            let field = Value {
                name: &format!("{name} {what}"),
                help: "",
                range: Number { min, max, unit, decimals: 2 },
                step,
                is_logarithmic: !is_gain,
                reset: is_gain.then_some(Some(0.0)),
            };
            *value = field
                .show(ui, cx, rect.column(column, 3, 2.0), Some(*value))
                .flatten()
                .unwrap_or(*value);
        };
    field(0, "frequency", &mut filter.hz, Filter::HZ, "Hz", 1.0);
    if filter.kind.has_gain() {
        field(1, "gain", &mut filter.gain_db, Filter::GAIN_DB, "dB", 0.1);
    }
    if filter.kind.has_q() {
        field(2, "Q", &mut filter.q, Filter::Q, "Q", 0.05);
    }
    !is_removed
}
