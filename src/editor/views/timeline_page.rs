//! The programme as a whole: its timeline, what the folds lose, and the findings.

use egui::{Rect, Ui};

use super::findings::{self, Selection};
use super::timeline::{self, Zoom};
use super::{delivery, fold_loss, recording, time_axis};
use crate::editor::style::Cut;
use crate::editor::view_context::ViewContext;

/// What the view remembers while the window is open.
#[derive(Default)]
pub struct State {
    zoom: Zoom,
    selection: Selection,
}

pub fn show(ui: &mut Ui, cx: &mut ViewContext, state: &mut State, mut rect: Rect) {
    delivery::bar(ui, cx, rect.take_top(delivery::BAR_HEIGHT));
    let in_sight = state.zoom.in_sight(time_axis::whole(cx.programme));
    let list = rect.take_right((rect.width() * 0.32).min(520.0));
    recording::bar(ui, cx, rect.take_top(recording::BAR_HEIGHT), in_sight);
    fold_loss::show(ui, cx, rect.take_bottom(rect.height() * 0.33));
    timeline::show(ui, cx, &mut state.zoom, &mut state.selection, rect);
    if let Some(finding) = findings::show(ui, cx, &mut state.selection, list) {
        state.zoom.show(finding.start_s..finding.end_s);
    }
}
