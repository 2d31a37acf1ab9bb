//! The matrix that the coefficients give, as a grid, as equations and as an ffmpeg filter.

use bs775_core::dsp::gain_to_db;
use bs775_core::layout::Speaker;
use bs775_core::matrix::{Route, Term};
use egui::{Align, Align2, Rect, Ui};

use crate::editor::style::{Cut, Paint, ROW, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::view_model::ViewModel;
use crate::editor::widgets::{self, Button, Tip, wording};

pub fn show(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let model = cx.model;
    let painter = ui.painter();
    let (mut head, mut inside) = painter.panel(rect, "Matrix");
    let help = "How the gains are shown. BS.775, Table 2 prints them as linear coefficients.";
    let tip = Tip { title: "Matrix units", help, ..Tip::default() };
    let is_linear = &mut cx.preferences.linear_matrix;
    let units = [(false, "dB"), (true, "Linear")];
    *is_linear =
        widgets::tabs(ui, head.take_right(92.0), tip, &units, *is_linear).unwrap_or(*is_linear);
    let is_linear = *is_linear;

    let foot = inside.take_bottom(ROW);
    let help = "Copies this matrix, without any monitoring, as a pan filter for ffmpeg's -af.";
    let copy = Button::new("Copy as ffmpeg filter", help);
    if copy.show(ui, foot).clicked() {
        let (filter, reply) = model.ffmpeg_filter();
        ui.ctx().copy_text(filter);
        cx.reply = Some(reply);
    }
    grid(ui, cx, inside, is_linear);
}

fn grid(ui: &Ui, cx: &ViewContext, mut rect: Rect, is_linear: bool) {
    let model = cx.model;
    let plan = &model.plan;
    let painter = ui.painter();
    let (columns, rows) = (plan.source.speakers(), plan.programme.speakers());

    let mut names = rect.cut_left(28.0);
    let width = rect.width() / columns.len() as f32;
    let height = ((rect.height() - 16.0) / rows.len() as f32).floor().min(44.0);
    let size = match (width, height) {
        (46.0.., 20.0..) => Type::Body,
        (26.0.., 13.0..) => Type::Small,
        _ => Type::Tiny,
    };
    let name_size = if size == Type::Tiny { size } else { Type::Heading };
    let gap = if size == Type::Tiny { 1.0 } else { 2.0 };

    let titles = rect.cut_top(16.0);
    names.cut_top(16.0);
    for (index, &from) in columns.iter().enumerate() {
        let at = titles.column(index, columns.len(), gap).center_top();
        painter.write(at, Align2::CENTER_TOP, from.label(), name_size, colour::LABEL);
    }
    for &to in rows {
        let mut row = rect.cut_top(height);
        row.cut_bottom(gap);
        let name = model.programme_label(to);
        let at = names.cut_top(height).left_center();
        painter.write(at, Align2::LEFT_CENTER, name, name_size, colour::LABEL);
        for (index, &from) in columns.iter().enumerate() {
            let cell = row.column(index, columns.len(), gap);
            let gain = plan.fold.gain(to, from);
            if gain == 0.0 {
                painter.rect_filled(cell, gap, colour::WELL);
                continue;
            }
            let hue = if from == Speaker::Lfe { colour::BASS } else { colour::CHOSEN };
            let strength = 0.1 + 0.26 * gain.abs().min(1.0) as f32;
            painter.rect_filled(cell, gap, colour::wash(colour::WELL, hue, strength));
            let (mark, how) = phase(gain, plan.fold.route(to, from));
            let figure = figure(gain, is_linear, width);
            let mut label_area = cell;
            if !mark.is_empty() && cell.height() >= 28.0 {
                label_area = cell.middle(28.0);
                painter.write_in(
                    label_area.cut_bottom(12.0),
                    Align::Center,
                    mark,
                    Type::Tiny,
                    colour::CAUTION,
                );
            }
            let tint = if mark.is_empty() { colour::TEXT } else { colour::CAUTION };
            painter.write(label_area.center(), Align2::CENTER_CENTER, &figure, size, tint);
            let words = format!(
                "{from} to {name}: {} dB, {}{how}",
                wording::decibels(gain),
                number::plain(gain, 4)
            );
            Tip { help: &words, ..Tip::default() }.attach(widgets::announce(ui, cell, &words));
        }
    }
    rect.cut_top(6.0);
    // The equations are an extra, for when there is room for them.
    let equation_height = if columns.len() <= 6 { 21.0 } else { 38.0 };
    if columns.len() <= 8 && rect.height() >= equation_height * rows.len() as f32 {
        for &to in rows {
            painter.paragraph(&mut rect, &equation(model, to), Type::Body, colour::LABEL);
        }
    }
}

/// A mark for the cell and words for its tooltip, where a term is not simply added.
fn phase(gain: f64, route: Route) -> (&'static str, &'static str) {
    match route {
        Route::Quadrature if gain < 0.0 => ("−90°", ", turned by −90°"),
        Route::Quadrature => ("+90°", ", turned by +90°"),
        Route::Decorrelated => ("spread", ", decorrelated"),
        _ if gain < 0.0 => ("180°", ", inverted"),
        _ => ("", ""),
    }
}

/// As many digits as a cell of this width holds.
fn figure(gain: f64, is_linear: bool, width: f32) -> String {
    let decibels = gain_to_db(gain.abs());
    match (is_linear, width) {
        (true, 46.0..) => number::plain(gain, 3),
        (true, _) => number::plain(gain, 2).replacen("0.", ".", 1),
        (false, 31.0..) => number::signed(decibels, 1),
        (false, _) if decibels.abs() >= 9.95 => number::signed(decibels, 0),
        (false, _) => number::signed(decibels, 1).trim_end_matches(".0").into(),
    }
}

/// One row of the matrix as BS.775, Table 2 writes it, with j for a quarter turn.
fn equation(model: &ViewModel, to: Speaker) -> String {
    let term = |term: Term| {
        let sign = if term.gain < 0.0 { "−" } else { "+" };
        let gain =
            if term.gain.abs() == 1.0 { String::new() } else { format!("{:.3} ", term.gain.abs()) };
        let turn = if term.route == Route::Quadrature { "j " } else { "" };
        format!(" {sign} {gain}{turn}{}", term.from)
    };
    let sum: String = model.plan.fold.terms_into(to).map(term).collect();
    let sum = if sum.is_empty() { " 0" } else { sum.trim_start_matches(" +") };
    format!("{}′ ={sum}", model.programme_label(to))
}
