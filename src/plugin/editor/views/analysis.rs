//! What the folds lose, loudness over time, and the findings.

use egui::{Align, Rect, ScrollArea, Sense, Ui, UiBuilder, pos2, vec2};

use super::loudness::{self, hue};
use crate::analysis::{BAND_HZ, Finding, Severity};
use crate::meter::{LoudnessPoint, Mix};
use crate::plugin::editor::style::{
    Axis, Cut, GAP, Paint, Plot, Sign, Trace, Type, colour, number,
};
use crate::plugin::editor::view_context::ViewContext;
use crate::plugin::editor::widgets::{self, Button, Tip};
use crate::sync::lock;
use crate::text::clock;

/// The most points of a loudness curve that are drawn.
const CURVE_POINTS: usize = 400;

/// How many minutes of loudness are shown.
#[derive(Clone, Copy, PartialEq)]
pub struct Span(usize);

impl Default for Span {
    fn default() -> Self {
        Span(1)
    }
}

pub fn show(ui: &mut Ui, cx: &mut ViewContext, span: &mut Span, mut rect: Rect) {
    let list = rect.take_right(rect.width() * 0.34);
    fold_loss(ui, cx, rect.take_top((rect.height() - GAP) / 2.0));
    history(ui, cx, span, rect);
    findings(ui, cx, list);
}

fn fold_loss(ui: &Ui, cx: &ViewContext, rect: Rect) {
    let (mut head, inside) = ui.painter().panel(rect, "Fold loss");
    let loss = &cx.report.fold_loss;
    let series = [(Mix::Stereo, &loss.stereo), (Mix::Mono, &loss.mono)];
    let legend = series.map(|(mix, _)| (Trace::Solid(hue(mix)), mix.name()));
    Plot::legend(ui.painter(), &mut head, &legend);
    let meaning = "dB against unrelated channels: below 0 they cancel. Stereo left, mono right.";
    ui.painter().write_in(head, Align::Min, meaning, Type::Small, colour::FAINT);

    let bands = BAND_HZ.len();
    let plot = Plot::new(
        ui.painter(),
        inside,
        Axis::Linear(-0.5, bands as f64 - 0.5),
        Axis::Linear(-15.0, 7.5),
    );
    plot.y_grid([-12.0, -6.0, 0.0, 6.0], |db| number::signed(db, 0));
    let octaves = (2..bands).step_by(3).map(|band| band as f64);
    plot.x_grid(octaves, |band| number::hertz(BAND_HZ[band as usize].into()));
    for (offset, (mix, values)) in [-0.38, 0.02].into_iter().zip(series) {
        for (band, db) in values.iter().enumerate().filter_map(|(band, db)| Some((band, (*db)?))) {
            let left = band as f64 + offset;
            let corners =
                [(left, 0.0), (left + 0.36, db.into())].map(|(x, y)| pos2(plot.x(x), plot.y(y)));
            let bar = Rect::from_points(&corners).expand2(vec2(0.0, 0.5));
            plot.inside.rect_filled(bar, 0.0, hue(mix));
        }
    }
    if loss.stereo.iter().chain(&loss.mono).all(Option::is_none) {
        plot.explain("Play the mix to see what each third octave loses in the fold.");
    }

    let response = widgets::announce(ui, plot.area, "Fold loss by third octave");
    if let Some(pointer) = response.hover_pos() {
        let share = (pointer.x - plot.area.left()) / plot.area.width();
        let band = ((share * bands as f32) as usize).min(bands - 1);
        let [stereo, mono] =
            series.map(|(_, values)| number::signed(values[band].map_or(f64::NAN, f64::from), 1));
        response.on_hover_text_at_pointer(format!(
            "{} Hz: stereo {stereo} dB, mono {mono} dB",
            BAND_HZ[band]
        ));
    }
}

fn history(ui: &Ui, cx: &mut ViewContext, span: &mut Span, rect: Rect) {
    let (mut head, inside) = ui.painter().panel(rect, "Short-term, LUFS");
    loudness::transport(ui, cx, head.take_left(270.0));
    let spans = [(Span(1), "1 min"), (Span(5), "5"), (Span(30), "30")];
    let tip = Tip { title: "History", help: "How many minutes are shown.", ..Tip::default() };
    *span = widgets::tabs(ui, head.take_left(112.0), tip, &spans, *span).unwrap_or(*span);
    let trace = |mix| if mix == Mix::Mono { Trace::Dashed } else { Trace::Solid }(hue(mix));
    Plot::legend(ui.painter(), &mut head, &Mix::ALL.map(|mix| (trace(mix), mix.name())));

    let seconds = 60 * span.0;
    let stride = (seconds * LoudnessPoint::PER_SECOND).div_ceil(CURVE_POINTS);
    let points: Vec<_> = {
        let meters = lock(&cx.shared.meters);
        let history = meters.history();
        let first = history.len().saturating_sub(seconds * LoudnessPoint::PER_SECOND);
        // The same points must be picked in every frame, or the curves would shimmer.
        let number = |time_s: f64| (time_s * LoudnessPoint::PER_SECOND as f64).round() as usize;
        let phase =
            history.clone().nth(first).map_or(0, |point| stride - number(point.time_s) % stride);
        history.skip(first + phase).step_by(stride).collect()
    };
    let end = cx.readings.measured_s.max(seconds as f64);
    let start = end - seconds as f64;
    let plot = Plot::new(ui.painter(), inside, Axis::Linear(start, end), Axis::Linear(-44.0, -2.0));
    plot.y_grid([-41.0, -35.0, -29.0, -23.0, -17.0, -11.0, -5.0], |lufs| number::plain(lufs, 0));
    let tick = seconds as f64 / if span.0 == 5 { 5.0 } else { 6.0 };
    let ticks = (start / tick).ceil() as u64..=(end / tick) as u64;
    plot.x_grid(ticks.map(|count| count as f64 * tick), number::clock);

    for mix in Mix::ALL.into_iter().rev() {
        let lufs = |point: &LoudnessPoint| point.short_term_lufs[mix as usize];
        for run in points.split(|point| lufs(point).is_none()) {
            plot.draw(
                trace(mix),
                run.iter().filter_map(|point| Some((point.time_s, lufs(point)?.into()))),
            );
        }
    }
    if points.iter().all(|point| point.short_term_lufs[0].is_none()) {
        plot.explain("The loudness of the source and of its folds appears as the mix plays.");
    }
}

fn findings(ui: &mut Ui, cx: &ViewContext, rect: Rect) {
    let (mut head, mut inside) = ui.painter().panel(rect, "Findings");
    let findings = &cx.report.findings;
    let clear = Button::new("Clear", "Empties the list.").named("Clear findings").size(Type::Small);
    if clear.show(ui, head.take_right(46.0)).clicked() {
        cx.shared.measurement.clear();
    }
    if findings.is_empty() {
        widgets::remark(ui, &mut inside, Sign::Tick, "Nothing found so far.");
        inside.cut_top(GAP);
        let scope = "While this window is open, the mix is checked for the mistakes that BS.775 \
                     warns of: an LFE with content above 120 Hz, bass that only the LFE has or \
                     that it repeats, cancellation and overload in the folds, shifts of loudness, \
                     and channels that are silent, inverted or out of order.";
        return ui.painter().paragraph(&mut inside, scope, Type::Body, colour::FAINT);
    }
    ui.painter().write_in(
        head,
        Align::Min,
        &findings.len().to_string(),
        Type::Small,
        colour::LABEL,
    );

    const HEIGHT: f32 = 122.0;
    let mut list = ui.new_child(UiBuilder::new().max_rect(inside));
    ScrollArea::vertical().auto_shrink(false).show_rows(
        &mut list,
        HEIGHT,
        findings.len(),
        |ui, visible| {
            for finding in findings.iter().rev().take(visible.end).skip(visible.start) {
                let (place, _) =
                    ui.allocate_exact_size(vec2(inside.width(), HEIGHT), Sense::hover());
                card(ui, finding, place);
            }
        },
    );
}

fn card(ui: &Ui, finding: &Finding, rect: Rect) {
    let painter = ui.painter();
    let sign = if finding.code.severity() == Severity::Error { Sign::Error } else { Sign::Warning };
    let (title, message, advice) =
        (finding.code.title(), number::typeset(&finding.message), number::typeset(&finding.advice));
    let time = format!("{} to {}", clock(finding.start_s, 1), clock(finding.end_s, 1));
    let response = widgets::announce(ui, rect, &format!("{title}, {time}: {message} {advice}"));
    Tip { title, help: &message, hint: &advice, idle: None }.attach(response);

    painter.rect_filled(rect, 4.0, colour::WELL);
    let mut inside = rect.shrink2(vec2(GAP, 5.0));
    let mut head = inside.cut_top(20.0);
    painter.sign(head.cut_left(22.0).left_center() + vec2(7.0, 0.0), sign);
    let written = painter.write_in(head, Align::Max, &time, Type::Small, colour::LABEL);
    head.take_right(written.width());
    painter.write_in(head, Align::Min, title, Type::Strong, colour::TEXT);
    painter.paragraph(&mut inside, &message, Type::Small, colour::TEXT);
    if inside.height() >= 14.0 {
        painter.paragraph(&mut inside, &advice, Type::Small, colour::LABEL);
    }
}
