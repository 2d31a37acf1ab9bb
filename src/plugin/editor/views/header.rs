//! What stands above every view: the tabs, and the controls of a monitor controller.

use egui::{Align, Align2, Rect, Role, Sense, Ui, pos2, vec2};

use super::View;
use crate::analysis::Severity;
use crate::layout::NamedLayout;
use crate::plugin::editor::style::{Cut, GAP, Paint, Sign, Type, colour, number};
use crate::plugin::editor::view_context::ViewContext;
use crate::plugin::editor::widgets::{self, Button, Field, Tip, wording};
use crate::settings::{Choice, OutputFormat, Setting};

pub fn tabs(ui: &Ui, cx: &mut ViewContext, mut rect: Rect) {
    let painter = ui.painter();
    let name = rect.cut_left(116.0).left_center() + vec2(12.0, 0.0);
    let fold = painter.write(name, Align2::LEFT_CENTER, "Fold", Type::Large, colour::TEXT);
    painter.write(fold.right_center(), Align2::LEFT_CENTER, "775", Type::Large, colour::CHOSEN);

    for view in View::ALL {
        let place = rect.cut_left(if view == View::Bass { 124.0 } else { 104.0 });
        let (title, help) = view.words();
        let tip = Tip { title, help, ..Tip::default() };
        let response = tip.control(ui, place, &format!("{title} view"), Role::Tab, Sense::click());
        if response.clicked() {
            cx.preferences.view = view;
        }
        let is_shown = cx.preferences.view == view;
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_selected(is_shown));
        let tint = if is_shown || response.hovered() { colour::TEXT } else { colour::LABEL };
        let title = painter.write_in(place, Align::Center, title, Type::Strong, tint);
        if is_shown {
            painter.hline(title.x_range().expand(6.0), place.bottom() - 5.0, (2.0, colour::CHOSEN));
        }
        if let Some(sign) = attention(cx, view) {
            painter.sign(pos2(title.right() + 13.0, title.center().y), sign);
        }
        widgets::show_focus(ui, &response);
    }

    rect.cut_right(12.0);
    painter.write_in(rect, Align::Max, &cx.model.buses, Type::Small, colour::FAINT);
}

/// Whether a view holds something that should not be missed.
fn attention(cx: &ViewContext, view: View) -> Option<Sign> {
    let findings = &cx.report.findings;
    match view {
        View::Analysis if findings.iter().any(|f| f.code.severity() == Severity::Error) => {
            Some(Sign::Error)
        }
        View::Analysis if !findings.is_empty() => Some(Sign::Warning),
        View::Room if !cx.overloaded_feeds().is_empty() => Some(Sign::Error),
        View::Room if cx.readings.ident.is_some_and(|it| it.faults().next().is_some()) => {
            Some(Sign::Error)
        }
        _ => None,
    }
}

pub fn controller(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    ui.painter().rect_filled(rect, 6.0, colour::PANEL);
    let mut rect = rect.shrink(GAP);
    let spare = rect.width() - 1120.0;
    formats(ui, cx, rect.cut_left(496.0 + spare * 0.5));
    rect.cut_left(2.0 * GAP);

    let mut volume = rect.take_right(116.0 + spare * 0.3);
    Field::new(Setting::Volume).size(Type::Large).show(ui, cx, volume.cut_bottom(32.0));
    heading(ui, volume, "VOLUME");
    let mute = Button::new("Mute", "").size(Type::Large).lit(colour::ALERT);
    widgets::switch(ui, cx, rect.cut_right(64.0), mute, Setting::Mute);
    rect.cut_right(4.0);
    let dim_level = wording::value(Setting::DimLevel, cx.get(Setting::DimLevel));
    let dim = Button::new("Dim", "").caption(&dim_level).size(Type::Large).lit(colour::CAUTION);
    widgets::switch(ui, cx, rect.cut_right(64.0), dim, Setting::Dim);
    rect.cut_right(4.0);

    let offset = match cx.is_on(Setting::Match) {
        true => format!("{} dB", number::signed(cx.readings.status.match_db, 1)),
        false => "loudness".into(),
    };
    let matched = Button::new("Match", "").caption(&offset).size(Type::Large).lit(colour::CAUTION);
    widgets::switch(ui, cx, rect.cut_right(68.0), matched, Setting::Match);
    rect.cut_right(2.0 * GAP);

    widgets::segments(ui, cx, rect.cut_bottom(32.0), Setting::Listen);
    heading(ui, rect, "LISTEN TO");
}

fn heading(ui: &Ui, rect: Rect, text: &str) {
    ui.painter().write(rect.left_top(), Align2::LEFT_TOP, text, Type::Heading, colour::FAINT);
}

fn formats(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let source = cx.model.source_name.clone();
    let layout = |named: NamedLayout| (OutputFormat::Layout(named), named.name());
    let usual = [
        (OutputFormat::Source, if source.len() > 8 { "no fold" } else { &*source }),
        layout(NamedLayout::FIVE_ONE),
        layout(NamedLayout::STEREO),
        layout(NamedLayout::MONO),
        (OutputFormat::LtRt, "matrix"),
    ];
    let count = usual.len() + 1;
    for (index, (format, caption)) in usual.into_iter().enumerate() {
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
