//! The monitor controller, above every view: what is heard, on what, and how loud. It only listens.

use bs775_core::layout::{Layout, NamedLayout};
use bs775_core::settings::{Audition, Choice, Listen, OutputFormat, Setting};
use egui::{Align, Rect, Ui};

use super::{decoder, outputs};
use crate::editor::style::{Cut, GAP, Paint, ROW, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Field, wording};

/// The inside of the row in the smallest window.
const NARROWEST: f32 = 1128.0;

pub fn show(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let mut rect = rect.shrink(GAP);
    let spare = rect.width() - NARROWEST;
    formats(ui, cx, rect.take_left(352.0 + spare * 0.4), true);
    level(ui, cx, &mut rect, 112.0 + spare * 0.2);
    let mut upper = captioned(ui, rect.cut_top(ROW), "HEAR");
    decoder::switch(ui, cx, upper.take_right(decoder::SWITCH_WIDTH));
    listen(ui, cx, upper);
    outputs::show(ui, cx, captioned(ui, rect.cut_bottom(ROW), "ON"));
}

/// Dim, mute and volume, from the right of `rect`.
pub fn level(ui: &mut Ui, cx: &mut ViewContext, rect: &mut Rect, volume_width: f32) {
    let mut level = rect.cut_right(volume_width);
    Field::new(Setting::Volume).size(Type::Large).show(ui, cx, level.cut_bottom(32.0));
    outputs::volume_heading(ui, cx, level);
    rect.cut_right(6.0);
    let mute = Button::new("Mute", "").size(Type::Large).lit(colour::ALERT);
    widgets::switch(ui, cx, rect.cut_right(56.0), mute, Setting::Mute);
    rect.cut_right(4.0);
    let dim_level = wording::value(Setting::DimLevel, cx.get(Setting::DimLevel));
    let dim = Button::new("Dim", "").caption(&dim_level).size(Type::Large).lit(colour::CAUTION);
    widgets::switch(ui, cx, rect.take_right(56.0), dim, Setting::Dim);
}

fn captioned(ui: &Ui, mut row: Rect, text: &str) -> Rect {
    ui.painter().write_in(row.take_left(34.0), Align::Max, text, Type::Heading, colour::FAINT);
    row
}

fn listen(ui: &Ui, cx: &mut ViewContext, mut row: Rect) {
    let label = match cx.is_on(Setting::Match) {
        true => format!("{} dB", number::signed(cx.readings.status.match_db, 1)),
        false => "Match".into(),
    };
    let matched = Button::new(&label, "").lit(colour::CAUTION);
    widgets::switch(ui, cx, row.cut_right(row.width() * 0.27), matched, Setting::Match);
    row.cut_right(4.0);
    for (index, listen) in [Listen::Lost, Listen::Difference].into_iter().enumerate() {
        let label = wording::option(Setting::Listen, listen.index() as f64);
        let help = wording::option_help(Setting::Listen, listen.index() as f64);
        let is_on = cx.settings.choice::<Listen>() == listen;
        let button = Button::new(&label, &help).lit(colour::CAUTION).switch(is_on);
        if button.show(ui, row.column(index, 2, 4.0)).clicked() {
            cx.choose(if is_on { Listen::Programme } else { listen });
        }
    }
}

/// Without `has_list` it offers only the formats that have a button.
pub fn formats(ui: &Ui, cx: &mut ViewContext, rect: Rect, has_list: bool) {
    let model = cx.model;
    let is_wide = model.plan.source.channels() > Layout::FIVE_ONE.channels();
    let layout = |named, caption| (OutputFormat::Layout(named), caption);
    let folds = [
        is_wide.then(|| layout(NamedLayout::FIVE_ONE, "fold")),
        Some(layout(NamedLayout::STEREO, "fold")),
        Some(layout(NamedLayout::MONO, "fold")),
        (!is_wide).then_some((OutputFormat::LtRt, "matrix")),
    ];
    let folds: Vec<_> = folds.into_iter().flatten().collect();
    let place = |index| rect.column(index, 1 + folds.len() + usize::from(has_list), 4.0);
    let delivered: OutputFormat = cx.settings.choice();
    let heard = match cx.settings.choice() {
        Listen::Programme => Some(cx.settings.choice::<Audition>().0.unwrap_or(delivered)),
        Listen::Source => Some(OutputFormat::Source),
        Listen::Lost | Listen::Difference => None,
    };

    let caption = if model.source_name.len() > 10 { "unfolded" } else { &model.source_name };
    let help = wording::option_help(Setting::Listen, Listen::Source.index() as f64);
    let source = Button::new("Source", &help).named("Listen: Source").caption(caption);
    if source
        .size(Type::Large)
        .radio(heard == Some(OutputFormat::Source))
        .show(ui, place(0))
        .clicked()
    {
        cx.choose(Listen::Source);
    }
    for (index, &(format, caption)) in folds.iter().enumerate() {
        let label = wording::option(Setting::To, format.index() as f64);
        let name = format!("Hear {label}");
        let help = "Listen to this format. What is delivered and measured stays as it is.";
        let button = Button::new(&label, help).named(&name).caption(caption).size(Type::Large);
        if button.radio(heard == Some(format)).show(ui, place(index + 1)).clicked() {
            cx.choose(Listen::Programme);
            cx.choose(Audition(Some(format).filter(|&format| format != delivered)));
        }
    }

    if !has_list {
        return;
    }
    let has_button = |it| it == OutputFormat::Source || folds.iter().any(|fold| fold.0 == it);
    let other = heard.filter(|&format| !has_button(format));
    let label = other.map_or("Other".into(), |it| wording::option(Setting::To, it.index() as f64));
    let button = Button::new(&label, "")
        .named(Setting::Audition.name())
        .tip(cx.tip(Setting::Audition, "Opens the list of all formats."))
        .caption("formats")
        .size(Type::Large)
        .radio(other.is_some())
        .menu();
    if widgets::list(&button.show(ui, place(folds.len() + 1)), cx, Setting::Audition) {
        cx.choose(Listen::Programme);
    }
}
