//! The loudspeakers that exist, and their calibration.

use bs775_core::layout::{Layout, Speaker};
use bs775_core::settings::{Setting, Signal, SignalChannel};
use bs775_core::sync::lock;
use bs775_measure::meter::Peak;
use egui::{Align, Align2, Rect, Role, Sense, Stroke, Ui};

use super::{bass, line_up};
use crate::editor::style::{Cut, Paint, ROW, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::speaker_map::{SpeakerMap, SpeakerStyle};
use crate::editor::widgets::{self, Button, Field, Tip};

pub fn show(ui: &mut Ui, cx: &mut ViewContext, mut rect: Rect) {
    let plan = &cx.model.plan;
    let layout = plan.room.unwrap_or(plan.output);
    let width = rect.width();
    let mut left = rect.take_left(width * 0.26);
    bass::headroom(ui, cx, left.take_bottom(bass::HEADROOM_HEIGHT));
    loudspeakers(ui, cx, &layout, left);
    let right = rect.take_right(width * 0.29);
    table(ui, cx, &layout, rect);
    line_up::show(ui, cx, &layout, right);
}

fn feed(cx: &ViewContext, speaker: Speaker) -> Peak {
    cx.readings.feeds.get(speaker).copied().unwrap_or_default()
}

fn loudspeakers(ui: &Ui, cx: &mut ViewContext, layout: &Layout, rect: Rect) {
    let (mut head, inside) = ui.painter().panel(rect, "Room");
    widgets::dropdown(ui, cx, head.cut_right(130.0).middle(ROW), Setting::Room);
    let map = SpeakerMap::new(inside);
    map.floor(ui.painter(), layout.set());
    let is_generating = cx.model.plan.settings.choice::<Signal>() != Signal::Off;
    for &speaker in layout.speakers() {
        let centre = map.place(layout, speaker);
        let name = format!("Generator on {}", speaker.room_label());
        let help =
            "Sends the generator to this loudspeaker alone, or to all again (BS.775, Fig. 1).";
        let tip = Tip { title: &name, help, idle: cx.model.idle(Setting::SignalChannel), hint: "" };
        let response = tip.control(ui, map.hit_area(centre), &name, Role::Button, Sense::click());
        let alone = SignalChannel::Speaker(speaker);
        let is_chosen = cx.settings.choice::<SignalChannel>() == alone;
        if response.clicked() {
            cx.choose(if is_chosen { SignalChannel::All } else { alone });
        }
        let is_sounding =
            is_generating && (is_chosen || cx.readings.status.sounding == Some(speaker));
        let style = SpeakerStyle {
            label: speaker.room_label(),
            level_dbfs: feed(cx, speaker).now_dbfs(),
            outline: if is_sounding {
                Stroke::new(3.0, colour::CAUTION)
            } else {
                Stroke::new(1.0, colour::FAINT)
            },
            is_hovered: response.hovered(),
            is_silenced: cx.model.plan.room.is_none(),
        };
        map.loudspeaker(ui.painter(), centre, speaker, &style);
        if feed(cx, speaker).overloaded {
            map.badge(ui.painter(), centre, 1.0, "!", colour::ALERT);
        }
        widgets::show_focus(ui, &response);
    }
}

/// Name, feed, distance, delay, total delay, trim and polarity.
fn cells(mut row: Rect) -> [Rect; 7] {
    let field = (row.width() * 0.15).round();
    let name = row.cut_left(30.0);
    let polarity = row.take_right(44.0);
    let trim = row.take_right(field);
    let total = row.take_right(54.0);
    let delay = row.cut_right(field);
    row.cut_right(4.0);
    let distance = row.take_right(field);
    [name, row, distance, delay, total, trim, polarity]
}

fn table(ui: &mut Ui, cx: &mut ViewContext, layout: &Layout, rect: Rect) {
    let painter = ui.painter().clone();
    let (head, mut inside) = painter.panel(rect, "Loudspeakers");
    let monitor = &cx.model.plan.monitor;
    let (hint, tint) = match monitor.slot {
        _ if monitor.virtual_speakers.is_some() => ("Headphones are on.".into(), colour::CAUTION),
        Some(slot) => {
            (format!("These are set {}'s, for all projects.", slot.letter()), colour::CAUTION)
        }
        None if cx.model.plan.room.is_some() => (String::new(), colour::LABEL),
        None => ("Choose your loudspeakers on the left to set them up.".into(), colour::LABEL),
    };
    painter.write_in(head, Align::Max, &hint, Type::Small, tint);
    let titles = ["", "Feed, peak dBFS", "Distance", "Delay", "Total", "Trim", "Polarity"];
    for (cell, title) in cells(inside.cut_top(16.0)).into_iter().zip(titles) {
        painter.write(cell.center_top(), Align2::CENTER_TOP, title, Type::Small, colour::FAINT);
    }

    let pitch = (inside.height() / layout.channels() as f32).floor().min(38.0);
    for speaker in layout.set().iter() {
        let row = inside.cut_top(pitch).middle((pitch - 3.0).min(ROW));
        let [name, meter, distance, delay, total, trim, polarity] = cells(row);
        painter.write_in(name, Align::Min, speaker.room_label(), Type::Strong, colour::TEXT);
        feed_meter(ui, cx, speaker, meter);
        Field::new(Setting::Distance(speaker)).show(ui, cx, distance);
        Field::new(Setting::Delay(speaker)).show(ui, cx, delay);
        Field::new(Setting::Trim(speaker)).show(ui, cx, trim);

        let seconds = cx.model.plan.monitor.delays_seconds[speaker as usize];
        let text = format!("{} ms", number::plain(1000.0 * seconds, 2));
        let tint = if seconds > 0.0 { colour::TEXT } else { colour::FAINT };
        painter.write_in(total, Align::Max, &text, Type::Small, tint);
        let help =
            "The delay, plus what aligns this loudspeaker to the farthest (BS.775, recommends 2).";
        let words = format!("{} is delayed by {text}", speaker.room_label());
        Tip { title: &words, help, ..Tip::default() }.attach(widgets::announce(ui, total, &words));

        let invert = Setting::Invert(speaker);
        let button =
            Button::new(if cx.is_on(invert) { "180°" } else { "0°" }, "").lit(colour::CAUTION);
        widgets::switch(ui, cx, polarity, button, invert);
    }
}

fn feed_meter(ui: &Ui, cx: &ViewContext, speaker: Speaker, mut rect: Rect) {
    let painter = ui.painter();
    let peak = feed(cx, speaker);
    let held = number::signed(number::above_floor(peak.highest_dbfs()).unwrap_or(f64::NAN), 1);
    let overload = if peak.overloaded { ", overloaded" } else { "" };
    let words = format!("Feed {}: highest {held} dBFS{overload}", speaker.room_label());
    let response = widgets::announce(ui, rect, &words).interact(Sense::CLICK);
    if (Tip { help: &words, hint: "Click to clear the peaks.", ..Tip::default() })
        .attach(response)
        .clicked()
    {
        lock(&cx.shared.meters).clear_peaks();
    }

    painter.write_in(rect.cut_right(34.0), Align::Max, &held, Type::Small, colour::LABEL);
    widgets::lamp(painter, rect.cut_right(10.0).middle(12.0), peak.overloaded);
    rect.cut_right(2.0);
    let fill = if speaker == Speaker::Lfe { colour::BASS } else { colour::SIGNAL };
    widgets::level_bar(painter, rect.middle(12.0), peak.now_dbfs(), fill);
}
