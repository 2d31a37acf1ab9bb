//! Bass management in the main view: its switch, its crossover and the subwoofer's feed.

use bs775_core::layout::{Group, Speaker};
use bs775_core::settings::{BassCheck, CROSSOVER_OFF, Room, Scope, Setting};
use bs775_measure::meter::{Readings, decibels};
use egui::{Align, Rect, Ui};

use super::bass_curves::Curves;
use super::bass_plots;
use super::lfe::{self, Parts};
use crate::editor::style::{Cut, Paint, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Field, Tip};

pub fn show(ui: &mut Ui, cx: &mut ViewContext, curves: &Curves, rect: Rect) {
    let (mut head, inside) = ui.painter().panel(rect, "Bass management");
    switch(ui, cx, head.cut_right(64.0));
    let Parts { fields, plot, controls, words } = Parts::of(ui, inside, ["Crossover", "Speakers"]);

    // Loudspeakers that are set to large stay large, unless all are.
    let all = Group::ALL.map(Setting::crossover);
    let rank = |&it: &Setting| (cx.get(it) == CROSSOVER_OFF, cx.model.idle(it).is_some());
    let first = all.iter().map(rank).min();
    let small: Vec<_> = all.into_iter().filter(|it| Some(rank(it)) == first).collect();
    Field::group("Crossover", &small).size(Type::Large).show(ui, cx, fields[0]);
    widgets::dropdown(ui, cx, fields[1], Setting::Room);

    bass_plots::crossovers(&bass_plots::sketch(ui, plot), curves);
    subwoofer(ui, cx, controls);
    lfe::say(ui, words, describe(cx));
}

fn is_on(cx: &ViewContext) -> bool {
    cx.is_on(Setting::Room) && cx.settings.choice::<BassCheck>() != BassCheck::Unmanaged
}

pub fn switch(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let help = "Sends the bass of the loudspeakers to the subwoofer, and the LFE with its gain \
                (BS.775, Annex 7). It is monitoring, and changes no figure.";
    let is_on = is_on(cx);
    let button = Button::new(if is_on { "On" } else { "Off" }, help).named("Bass management");
    let button = button.size(Type::Strong).lit(colour::BASS).switch(is_on);
    if !button.idle(cx.model.idle(Setting::Room)).show(ui, rect).clicked() {
        return;
    }
    // A room that someone has set up must not lose its layout, its trims or its delays.
    let is_of_a_speaker = |it: Setting| it.scope() == Scope::Room && it.speaker().is_some();
    let is_set_up = cx.chosen_set().is_some()
        || cx.settings.choice::<Room>() != Room::Bus
        || cx.settings.changed().any(is_of_a_speaker);
    cx.choose(if is_on && is_set_up { BassCheck::Unmanaged } else { BassCheck::Off });
    if !cx.is_on(Setting::Room) {
        cx.choose(Room::Bus);
    } else if is_on && !is_set_up {
        cx.choose(Room::Off);
    }
}

fn describe(cx: &ViewContext) -> &'static str {
    let plan = &cx.model.plan;
    match (plan.room, cx.settings.choice()) {
        _ if plan.monitor.virtual_speakers.is_some() => "Headphones need none.",
        (None, _) => "Each channel goes to its own output, with all its bass.",
        (_, BassCheck::Unmanaged) => "The crossovers are lifted. The rest of the room stays.",
        (Some(room), _) if !room.has_lfe() => "There is no subwoofer, so the fronts take the bass.",
        (_, BassCheck::SubOnly) => "Only the subwoofer plays.",
        (_, BassCheck::NoSub) => "The subwoofer is silenced.",
        _ => "The bass under the crossover joins the LFE in the subwoofer.",
    }
}

/// The peak levels of the subwoofer's feed, of the LFE in it and of the redirected bass in it.
pub fn subwoofer_dbfs(readings: &Readings) -> [Option<f64>; 3] {
    let feed = readings.feeds.get(Speaker::Lfe).and_then(|peak| peak.now_dbfs());
    let parts = [readings.status.sub_lfe_peak, readings.status.sub_redirected_peak];
    let [lfe, redirected] = parts.map(|peak| decibels(peak as f32));
    [feed, lfe, redirected]
}

pub fn subwoofer(ui: &Ui, cx: &ViewContext, mut rect: Rect) {
    let has_subwoofer = cx.model.plan.room.is_some_and(|room| room.has_lfe());
    let is_over = cx.overloaded_feeds().contains(&Speaker::Lfe);
    let bars = [
        ("Subwoofer", if is_over { colour::ALERT } else { colour::SIGNAL }),
        ("   LFE", colour::BASS),
        ("   Redirected", colour::CHOSEN),
    ];
    for ((name, fill), dbfs) in bars.into_iter().zip(subwoofer_dbfs(cx.readings)) {
        let dbfs = dbfs.filter(|&dbfs| has_subwoofer && dbfs > -70.0);
        let figure = number::plain(dbfs.unwrap_or(f64::NAN), 0);
        let words = format!("{} feed: {figure} dBFS", name.trim());
        let tip = Tip {
            title: &words,
            help: "The peak level of the subwoofer's feed, and of the two parts that make it up.",
            idle: (!has_subwoofer).then_some("No subwoofer is being managed."),
            hint: "",
        };
        let mut row = rect.cut_top(18.0);
        tip.attach(widgets::announce(ui, row, &words));
        let (painter, caption) = (tip.painter(ui), row.cut_left(widgets::CAPTION_WIDTH));
        painter.write_in(caption, Align::Min, name, Type::Small, colour::LABEL);
        painter.write_in(row.cut_right(28.0), Align::Max, &figure, Type::Small, colour::TEXT);
        widgets::level_bar(&painter, row.middle(12.0), dbfs, fill);
    }
}
