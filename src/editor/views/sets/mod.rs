//! The machine's monitor sets: the list, and what the chosen one has beyond a room.

mod details;
mod entries;
mod eq;
mod filters;
mod list;

use egui::{Rect, Ui};
pub use eq::EqView;

use crate::editor::style::Cut;
use crate::editor::view_context::ViewContext;

pub fn show(ui: &mut Ui, cx: &mut ViewContext, eq: &mut EqView, mut rect: Rect) {
    let width = rect.width();
    list::show(ui, cx, rect.take_left(width * 0.21));
    let Some(set) = cx.chosen_set().cloned() else { return list::offer(ui, cx, rect) };
    details::show(ui, cx, &set, rect.take_left(width * 0.25));
    eq.show(ui, cx, &set, rect);
}

fn chosen_letter(cx: &ViewContext) -> &'static str {
    cx.chosen_slot().map_or("", |slot| slot.letter())
}
