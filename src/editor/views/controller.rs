//! The monitor controller, above every view: what is made, what is heard, on what, and how loud.

use bs775_core::layout::{Layout, NamedLayout};
use bs775_core::settings::{Choice, OutputFormat, Setting};
use egui::{Align, Rect, Ui};

use super::outputs;
use crate::editor::style::{Cut, GAP, Paint, ROW, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Field, wording};

/// The inside of the row in the smallest window.
const NARROWEST: f32 = 1128.0;

pub fn show(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    ui.painter().rect_filled(rect, 6.0, colour::PANEL);
    let mut rect = rect.shrink(GAP);
    let spare = rect.width() - NARROWEST;
    let is_wide = cx.model.plan.source.channels() > Layout::FIVE_ONE.channels();
    formats(ui, cx, rect.take_left(if is_wide { 424.0 } else { 384.0 } + spare * 0.4), is_wide);

    let mut level = rect.cut_right(112.0 + spare * 0.2);
    Field::new(Setting::Volume).size(Type::Large).show(ui, cx, level.cut_bottom(32.0));
    outputs::volume_heading(ui, cx, level);
    rect.cut_right(4.0);
    let mute = Button::new("Mute", "").size(Type::Large).lit(colour::ALERT);
    widgets::switch(ui, cx, rect.cut_right(56.0), mute, Setting::Mute);
    rect.cut_right(4.0);
    let dim_level = wording::value(Setting::DimLevel, cx.get(Setting::DimLevel));
    let dim = Button::new("Dim", "").caption(&dim_level).size(Type::Large).lit(colour::CAUTION);
    widgets::switch(ui, cx, rect.take_right(56.0), dim, Setting::Dim);

    listen(ui, cx, captioned(ui, rect.cut_top(ROW), "HEAR"));
    outputs::show(ui, cx, captioned(ui, rect.cut_bottom(ROW), "ON"));
}

fn captioned(ui: &Ui, mut row: Rect, text: &str) -> Rect {
    ui.painter().write_in(row.take_left(34.0), Align::Max, text, Type::Heading, colour::FAINT);
    row
}

fn listen(ui: &Ui, cx: &mut ViewContext, mut row: Rect) {
    let label = match cx.is_on(Setting::Match) {
        true => format!("Match {} dB", number::signed(cx.readings.status.match_db, 1)),
        false => "Match level".into(),
    };
    let matched = Button::new(&label, "").lit(colour::CAUTION);
    widgets::switch(ui, cx, row.cut_right(outputs::LAST_WIDTH), matched, Setting::Match);
    row.cut_right(4.0);
    widgets::segments(ui, cx, row, Setting::Listen);
}

/// No two buttons give the same programme: 5.1 has one only where it is a fold.
fn formats(ui: &Ui, cx: &mut ViewContext, rect: Rect, is_wide: bool) {
    let model = cx.model;
    let layout = |named: NamedLayout| (OutputFormat::Layout(named), named.name());
    let is_unfolded_apart = ![Layout::STEREO, Layout::MONO].contains(&model.plan.source);
    let source = if model.source_name.len() > 10 { "source" } else { &model.source_name };
    let usual = [
        is_unfolded_apart.then_some((OutputFormat::Source, source)),
        is_wide.then(|| layout(NamedLayout::FIVE_ONE)),
        Some(layout(NamedLayout::STEREO)),
        Some(layout(NamedLayout::MONO)),
        Some((OutputFormat::LtRt, "matrix")),
    ];
    let usual: Vec<_> = usual.into_iter().flatten().collect();
    let count = usual.len() + 1;
    for (index, &(format, caption)) in usual.iter().enumerate() {
        let value = format.index() as f64;
        let label = wording::option(Setting::To, value);
        let button = Button::new(&label, "").caption(caption).size(Type::Large);
        widgets::pick(ui, cx, rect.column(index, count, 4.0), button, Setting::To, value);
    }

    let chosen: OutputFormat = cx.settings.choice();
    let is_other = usual.iter().all(|(format, _)| *format != chosen);
    let label =
        if is_other { wording::option(Setting::To, cx.get(Setting::To)) } else { "Other".into() };
    let other = Button::new(&label, "")
        .named(Setting::To.name())
        .tip(cx.tip(Setting::To, "Opens the list of all formats."))
        .caption("all formats")
        .size(Type::Large)
        .radio(is_other)
        .menu();
    widgets::list(&other.show(ui, rect.column(count - 1, count, 4.0)), cx, Setting::To);
}
