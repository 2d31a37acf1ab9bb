//! The machine's monitor sets: the list, and what the chosen one has beyond a room.

mod details;
mod entries;
mod eq;
mod filters;
mod list;

use egui::{Rect, Ui};

use crate::plugin::editor::style::Cut;
use crate::plugin::editor::view_context::ViewContext;
pub use eq::EqView;

pub fn show(ui: &mut Ui, cx: &mut ViewContext, eq: &mut EqView, mut rect: Rect) {
    let width = rect.width();
    list::show(ui, cx, rect.take_left(width * 0.21));
    let Some(set) = cx.chosen_set().cloned() else { return list::offer(ui, cx, rect) };
    details::show(ui, cx, &set, rect.take_left(width * 0.25));
    eq.show(ui, cx, &set, rect);
}
