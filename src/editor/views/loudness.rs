//! The loudness of the source and of its stereo and mono folds, side by side.

use std::sync::atomic::Ordering::Relaxed;

use bs775_core::sync::lock;
use bs775_measure::meter::{Loudness, Mix, Readings};
use egui::{Align, Color32, Rect, Ui, vec2};

use super::{delivery, recording};
use crate::editor::style::{Cut, Paint, Trace, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip};
use crate::measuring::Mode;

const CAPTION_WIDTH: f32 = 112.0;

/// From a mix's loudness and that of its dialogue.
type Figure = fn(&Loudness, Option<f64>) -> Option<f64>;

/// The rows under the integrated loudness, and whether each describes the whole programme.
const ROWS: [(&str, &str, bool, Figure); 7] = [
    ("Dialogue", "LUFS", true, |_, dialogue| dialogue),
    ("Short-term", "LUFS", false, |loudness, _| loudness.short_term_lufs),
    ("Momentary", "LUFS", false, |loudness, _| loudness.momentary_lufs),
    ("Highest S", "LUFS", true, |loudness, _| loudness.max_short_term_lufs),
    ("Highest M", "LUFS", true, |loudness, _| loudness.max_momentary_lufs),
    ("Range", "LU", true, |loudness, _| loudness.range_lu),
    ("True peak", "dBTP", true, |loudness, _| loudness.true_peak_dbtp),
];

/// How a mix's curve is drawn in every view.
pub fn trace(mix: Mix) -> Trace {
    if mix == Mix::Mono { Trace::Dashed(hue(mix)) } else { Trace::Solid(hue(mix)) }
}

/// The colour that a mix has in every view.
pub fn hue(mix: Mix) -> Color32 {
    match mix {
        Mix::Source => colour::TEXT,
        Mix::Stereo => colour::CHOSEN,
        Mix::Mono => colour::MONO,
    }
}

/// The readings of the whole programme, in the meter's mode.
pub fn whole<'a>(cx: &ViewContext<'a>) -> &'a Readings {
    let is_running = cx.shared.measurement.mode() == Mode::Running;
    if is_running { cx.readings } else { &cx.programme.outcome.readings }
}

pub fn figure(value: Option<f64>) -> String {
    number::plain(number::above_floor(value).unwrap_or(f64::NAN), 1)
}

pub fn show(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let painter = ui.painter();
    let (head, mut inside) = painter.panel(rect, "Loudness");
    transport(ui, cx, head);
    inside.min.y -= 3.0;
    correlation(ui, cx, inside.cut_bottom(15.0));
    inside.cut_bottom(3.0);

    let is_running = cx.shared.measurement.mode() == Mode::Running;
    let outcome = &cx.programme.outcome;
    let whole = whole(cx);
    let dialogue = outcome.report.dialogue.as_ref().filter(|_| !is_running);
    let mut captions = inside.cut_left(CAPTION_WIDTH);
    let line = ((inside.height() - 46.0) / ROWS.len() as f32).floor();
    captions.cut_top(15.0);
    caption(ui, captions.cut_top(31.0), "Integrated", "LUFS");
    for (name, unit, ..) in ROWS {
        caption(ui, captions.cut_top(line), name, unit);
    }

    for (index, mix) in Mix::ALL.into_iter().enumerate() {
        let mut column = inside.column(index, Mix::ALL.len(), 4.0);
        let (name, hue) = (mix.name(), hue(mix));
        let loudness = whole.loudness(mix);
        let integrated = figure(loudness.integrated_lufs);
        let title = match whole.shift_lu(mix).filter(|_| mix != Mix::Source) {
            Some(shift) => format!("{name} {} LU", number::signed(shift, 1)),
            None => name.into(),
        };
        let help = "Measured ahead of the room, whatever is being heard (BS.1770). The figure in \
                    LU is what the fold adds to the source's integrated loudness.";
        let response = widgets::announce(ui, column, &format!("{title}: {integrated} LUFS"));
        Tip { title: name, help, ..Tip::default() }.attach(response);

        painter.write_in(column.cut_top(15.0), Align::Max, &title, Type::Heading, hue);
        painter.write_in(column.cut_top(31.0), Align::Max, &integrated, Type::Huge, colour::TEXT);
        for (_, unit, is_of_the_whole, read) in ROWS {
            let loudness = if is_of_the_whole { loudness } else { cx.readings.loudness(mix) };
            let value = read(loudness, dialogue.and_then(|dialogue| dialogue.lufs[index]));
            let is_over = unit == "dBTP" && value.is_some_and(|peak| peak > 0.0);
            let (text, tint) = match is_over {
                true => (format!("over +{}", figure(value)), colour::ALERT),
                false => (figure(value), colour::TEXT),
            };
            painter.write_in(column.cut_top(line), Align::Max, &text, Type::Body, tint);
        }
    }
}

fn caption(ui: &Ui, mut row: Rect, name: &str, unit: &str) {
    ui.painter().write_in(row.cut_left(74.0), Align::Min, name, Type::Body, colour::LABEL);
    ui.painter().write_in(row, Align::Min, unit, Type::Small, colour::FAINT);
}

/// The meter's mode, its reset, and how long has been measured.
fn transport(ui: &Ui, cx: &mut ViewContext, mut head: Rect) {
    let mode = cx.shared.measurement.mode();
    let help = "Timeline counts each stretch of the project once, at its latest pass. Running adds \
                up all that plays, for live work.";
    let tip = Tip { title: "Loudness mode", help, ..Tip::default() };
    let modes = [(Mode::Timeline, "Timeline"), (Mode::Running, "Running")];
    if let Some(chosen) = widgets::tabs(ui, head.take_left(112.0), tip, &modes, mode) {
        cx.change("the change of mode", [mode, chosen], |it, mode| it.measurement.set_mode(mode));
    }

    let help = match mode {
        Mode::Timeline => "Empties the timeline: its loudness, peaks and findings.",
        Mode::Running => "Starts the loudness and the peaks anew (EBU Tech 3341).",
    };
    let reset = Button::new("Reset", help).named("Reset loudness").size(Type::Small);
    if reset.show(ui, head.cut_right(44.0)).clicked() {
        lock(&cx.shared.meters).reset();
        if mode == Mode::Timeline {
            recording::edit(cx, "the reset of the timeline", |it| *it = Default::default());
        }
    }
    if mode == Mode::Running {
        return running(ui, cx, head);
    }
    let paused = recording::why_not_recording(cx).map(|why| (why.into(), false));
    let (coverage, is_whole) = paused.unwrap_or_else(|| delivery::coverage(cx.programme));
    let tint = if is_whole { colour::LABEL } else { colour::CAUTION };
    head.cut_right(4.0);
    let gravest =
        coverage.split(": ").next().and_then(|it| it.rsplit(", ").next()).unwrap_or_default();
    ui.painter().write_in(head, Align::Min, gravest, Type::Small, tint);
    Tip { help: &coverage, ..Tip::default() }.attach(widgets::announce(ui, head, &coverage));
}

/// Pause and follow, and how long has been measured.
fn running(ui: &Ui, cx: &mut ViewContext, mut head: Rect) {
    let readings = cx.readings;
    let small = |label, help| Button::new(label, help).size(Type::Small);
    head.cut_right(4.0);
    let pause = small("Pause", "Holds the integrated loudness and the range (EBU Tech 3341).");
    let pause = pause.named("Pause loudness").lit(colour::CAUTION).switch(readings.paused);
    if pause.show(ui, head.cut_right(44.0)).clicked() {
        let states = [readings.paused, !readings.paused];
        cx.change("Pause", states, |it, is_on| lock(&it.meters).set_paused(is_on));
    }
    head.cut_right(4.0);
    let follows = cx.shared.follow_transport.load(Relaxed);
    let follow = small("Follow", "Measures only while the host plays.")
        .named("Follow transport")
        .switch(follows);
    if follow.show(ui, head.take_right(46.0)).clicked() {
        let states = [follows, !follows];
        cx.change("Follow transport", states, |it, is_on| {
            it.follow_transport.store(is_on, Relaxed)
        });
    }

    let time = number::clock(readings.measured_s);
    let is_held = readings.paused || (follows && !readings.measuring);
    let (text, tint) =
        if is_held { (format!("{time} held"), colour::CAUTION) } else { (time, colour::LABEL) };
    ui.painter().write_in(head, Align::Min, &text, Type::Small, tint);
}

fn correlation(ui: &Ui, cx: &ViewContext, mut row: Rect) {
    let painter = ui.painter();
    let value = cx.readings.correlation;
    let figure = number::signed(value.unwrap_or(f64::NAN), 2);
    let help = "Of the stereo fold's two sides: +1 is mono, and what is below 0 cancels in mono \
                (BS.775, Annex 4).";
    let response = widgets::announce(ui, row, &format!("Correlation {figure}"));
    Tip { title: "Correlation", help, ..Tip::default() }.attach(response);

    caption(ui, row.cut_left(CAPTION_WIDTH), "Correlation", "");
    painter.write_in(row.take_right(40.0), Align::Max, &figure, Type::Body, colour::TEXT);
    painter.write_in(row.cut_left(18.0), Align::Min, "−1", Type::Small, colour::FAINT);
    painter.write_in(row.cut_right(18.0), Align::Max, "+1", Type::Small, colour::FAINT);
    let track = row.middle(6.0);
    painter.rect_filled(track, 2.0, colour::WELL);
    if let Some(value) = value {
        let end = track.center() + vec2(track.width() / 2.0 * value as f32, 0.0);
        let bar = Rect::from_two_pos(track.center(), end).expand2(vec2(0.0, 3.0));
        painter.rect_filled(bar, 0.0, if value < 0.0 { colour::CAUTION } else { colour::SIGNAL });
    }
    painter.vline(track.center().x, row.y_range().shrink(2.0), (1.0, colour::FAINT));
}
