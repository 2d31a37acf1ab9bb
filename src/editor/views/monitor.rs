//! The main view, in the order of the signal: source, fold, LFE and bass management, over the meters.

use egui::{Rect, Shape, Stroke, Ui, pos2, vec2};

use super::bass_curves::{Cache, Upstream};
use super::{bass_management, fold, lfe, loudness, meters, source_room, verdict};
use crate::editor::style::{Cut, GAP, colour};
use crate::editor::view_context::ViewContext;

pub fn show(ui: &mut Ui, cx: &mut ViewContext, cache: &mut Cache, mut rect: Rect) {
    let mut source = rect.take_left(rect.width() * 0.265);
    let delivery = source.take_bottom(verdict::height(cx));
    let mut lower = rect.take_bottom((rect.height() * 0.46).clamp(222.0, 420.0));
    let fold = rect.take_left(rect.width() * 0.365);
    let lfe = rect.take_left(rect.width() * 0.48);
    let curves = cache.get(cx.model, Upstream::NONE);

    source_room::show(ui, cx, source);
    fold::show(ui, cx, fold);
    lfe::show(ui, cx, curves, lfe);
    bass_management::show(ui, cx, curves, rect);
    for panel in [source, fold, lfe] {
        arrow(ui, panel);
    }
    verdict::show(ui, cx, delivery);
    loudness::show(ui, cx, lower.take_left((lower.width() * 0.47).min(460.0)));
    meters::show(ui, cx, lower);
}

/// From the title of `panel` to that of the next.
fn arrow(ui: &Ui, panel: Rect) {
    let tip = pos2(panel.right() + GAP + 4.0, panel.top() + 18.0);
    let corners = vec![tip, tip + vec2(-10.0, 7.0), tip + vec2(-10.0, -7.0)];
    ui.painter().add(Shape::convex_polygon(corners, colour::FAINT, Stroke::NONE));
}
