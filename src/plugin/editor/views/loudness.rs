//! The loudness of the source and of its stereo and mono folds, side by side.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{Align, Color32, Rect, Ui, vec2};

use crate::meter::{Loudness, Mix};
use crate::plugin::editor::history::Direction;
use crate::plugin::editor::style::{Cut, Paint, Type, colour, number};
use crate::plugin::editor::view_context::ViewContext;
use crate::plugin::editor::widgets::{self, Button, Tip};
use crate::sync::lock;

const CAPTION_WIDTH: f32 = 112.0;

type Figure = fn(&Loudness) -> Option<f64>;

/// The rows under the integrated loudness.
const ROWS: [(&str, &str, Figure); 4] = [
    ("Short-term", "LUFS", |loudness| loudness.short_term_lufs),
    ("Momentary", "LUFS", |loudness| loudness.momentary_lufs),
    ("Range", "LU", |loudness| loudness.range_lu),
    ("True peak", "dBTP", |loudness| loudness.true_peak_dbtp),
];

/// The colour that a mix has in every view.
pub fn hue(mix: Mix) -> Color32 {
    match mix {
        Mix::Source => colour::TEXT,
        Mix::Stereo => colour::CHOSEN,
        Mix::Mono => colour::MONO,
    }
}

pub fn show(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let painter = ui.painter();
    let (head, mut inside) = painter.panel(rect, "Loudness");
    transport(ui, cx, head);
    inside.min.y -= 3.0;
    correlation(ui, cx, inside.cut_bottom(15.0));
    inside.cut_bottom(3.0);

    let mut captions = inside.cut_left(CAPTION_WIDTH);
    let line = ((inside.height() - 46.0) / ROWS.len() as f32).floor();
    captions.cut_top(15.0);
    caption(ui, captions.cut_top(31.0), "Integrated", "LUFS");
    for (name, unit, _) in ROWS {
        caption(ui, captions.cut_top(line), name, unit);
    }

    for (index, mix) in Mix::ALL.into_iter().enumerate() {
        let mut column = inside.column(index, Mix::ALL.len(), 4.0);
        let (name, hue) = (mix.name(), hue(mix));
        let loudness = cx.readings.loudness(mix);
        let figure = |value: Option<f64>| {
            number::plain(value.filter(|&value| value > -99.0).unwrap_or(f64::NAN), 1)
        };
        let integrated = figure(loudness.integrated_lufs);
        let title = match cx.readings.shift_lu(mix).filter(|_| mix != Mix::Source) {
            Some(shift) => format!("{name} {} LU", number::signed(shift, 1)),
            None => name.into(),
        };
        let help = "Measured ahead of the room, whatever is being heard (BS.1770). The figure in \
                    LU is what the fold adds to the source's integrated loudness.";
        let response = widgets::announce(ui, column, &format!("{title}: {integrated} LUFS"));
        Tip { title: name, help, ..Tip::default() }.attach(response);

        painter.write_in(column.cut_top(15.0), Align::Max, &title, Type::Heading, hue);
        painter.write_in(column.cut_top(31.0), Align::Max, &integrated, Type::Huge, colour::TEXT);
        for (_, unit, read) in ROWS {
            let value = read(loudness);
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

/// Reset, pause and follow, and how long has been measured. Cuts them off the right of `head`.
pub fn transport(ui: &Ui, cx: &mut ViewContext, mut head: Rect) {
    let readings = cx.readings;
    let small = |label, help| Button::new(label, help).size(Type::Small);
    let reset =
        small("Reset", "Starts the loudness, the peaks and the findings anew (EBU Tech 3341).");
    if reset.named("Reset loudness").show(ui, head.cut_right(46.0)).clicked() {
        lock(&cx.shared.meters).reset();
        cx.shared.measurement.clear();
    }
    head.cut_right(4.0);
    let pause = small("Pause", "Holds the integrated loudness and the range (EBU Tech 3341).");
    let pause = pause.named("Pause loudness").lit(colour::CAUTION).switch(readings.paused);
    if pause.show(ui, head.cut_right(46.0)).clicked() {
        lock(&cx.shared.meters).set_paused(!readings.paused);
    }
    head.cut_right(4.0);
    let follows = cx.shared.follow_transport.load(Relaxed);
    let follow = small("Follow transport", "Measures only while the host plays.").switch(follows);
    if follow.show(ui, head.take_right(98.0)).clicked() {
        let shared = Arc::clone(cx.shared);
        cx.perform("Follow transport", move |direction| {
            shared.follow_transport.store(follows == (direction == Direction::Undo), Relaxed);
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
