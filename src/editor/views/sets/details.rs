//! A set's name, outputs, lip-sync, reference level and head.

use bs775_core::layout::Speaker;
use bs775_core::monitor_set::{MonitorSet, SetNumber};
use bs775_core::settings::Setting;
use bs775_core::text::listed;
use egui::{Rect, Ui};

use super::entries::{self, Value};
use crate::editor::file_dialog::FileRequest;
use crate::editor::style::{Cut, Paint, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip, captioned};

pub fn show(ui: &mut Ui, cx: &mut ViewContext, set: &MonitorSet, rect: Rect) {
    let letter = super::chosen_letter(cx);
    let (_, mut column) = ui.painter().panel(rect, &format!("Set {letter}"));
    let place = captioned(ui, &mut column, "Name");
    if let Some(name) =
        entries::text(ui, place, &format!("Name of set {letter}"), "For its button", &set.name)
    {
        cx.edit_set(|set| {
            set.name = name.trim().chars().take(MonitorSet::MAX_NAME_CHARS).collect()
        });
    }
    if !set.is_for_headphones() {
        widgets::dropdown(ui, cx, captioned(ui, &mut column, "Room"), Setting::Room);
    }
    let place = captioned(ui, &mut column, "Outputs");
    outputs(ui, cx, set, letter, place);
    number_row(ui, cx, set, &mut column, SetNumber::LipSync);

    ui.painter().subheading(&mut column, "Reference");
    number_row(ui, cx, set, &mut column, SetNumber::ReferenceVolume);
    number_row(ui, cx, set, &mut column, SetNumber::ReferenceSpl);

    ui.painter().subheading(&mut column, "On headphones");
    head(ui, cx, set, captioned(ui, &mut column, "Head"));
    let help = "Evens out the head's tone, the loudness of its directions and its bass. Off plays \
        its responses as they are, with one gain.";
    let tip = Tip { title: "Head correction", help, ..Tip::default() };
    let place = captioned(ui, &mut column, "Correction");
    if let Some(is_on) =
        widgets::tabs(ui, place, tip, &[(false, "Off"), (true, "On")], set.head_correction)
    {
        cx.edit_set(|set| set.head_correction = is_on);
    }
    number_row(ui, cx, set, &mut column, SetNumber::HeadphoneRoom);

    if !set.is_for_headphones() {
        let text = "Room and Bass now edit this set's trims, delays and crossovers.";
        ui.painter().paragraph(&mut column, text, Type::Small, colour::FAINT);
    }
}

fn outputs(ui: &mut Ui, cx: &mut ViewContext, set: &MonitorSet, letter: &str, rect: Rect) {
    let names: Vec<_> =
        set.layout().iter().flat_map(|it| it.speakers()).map(|it| it.room_label()).collect();
    let saved: Vec<_> = set.outputs.iter().map(usize::to_string).collect();
    let help = format!(
        "The bus channel of each loudspeaker, by name or counted from 1, in this order: {}. Left \
         empty, each goes to the channel of its name.",
        if names.is_empty() { "that of WAV".into() } else { listed(&names) }
    );
    Tip { title: "Outputs", help: &help, ..Tip::default() }
        .attach(widgets::announce(ui, rect, &help));
    let name = format!("Outputs of set {letter}");
    let Some(typed) = entries::text(ui, rect, &name, "Each on its own", &saved.join(" ")) else {
        return;
    };
    let bus = cx.model.plan.output;
    let number = |word: &str| {
        let is_it = |it: &Speaker| {
            [it.label(), it.room_label()].iter().any(|it| it.eq_ignore_ascii_case(word))
        };
        bus.speakers().iter().position(is_it).map_or(word.into(), |index| (index + 1).to_string())
    };
    let numbers: Vec<_> = typed.split([' ', '\u{A0}', ',', ';']).map(number).collect();
    let mut changed = set.clone();
    match changed.set_outputs(&numbers.join(" ")) {
        Ok(()) => cx.edit_set(|set| set.outputs = changed.outputs),
        Err(problem) => cx.reply = Some((Sign::Error, number::capitalised(&problem) + ".")),
    }
}

fn number_row(
    ui: &mut Ui,
    cx: &mut ViewContext,
    set: &MonitorSet,
    column: &mut Rect,
    number: SetNumber,
) {
    let (caption, name, step, help) = match number {
        SetNumber::LipSync => (
            "Lip-sync",
            "Lip-sync",
            1.0,
            "Delays all that is heard, to match a late picture. The host is not told.",
        ),
        SetNumber::ReferenceVolume => (
            "Volume",
            "Reference volume",
            0.5,
            "The volume that you mix at. The Ref button goes back to it.",
        ),
        SetNumber::ReferenceSpl => (
            "Measures",
            "Reference level",
            0.5,
            "What a sound level meter reads at that volume, with the band of pink noise on one loudspeaker.",
        ),
        SetNumber::HeadphoneRoom => (
            "Ambience",
            "Headphone room",
            1.0,
            "How much of a small room is round the virtual loudspeakers.",
        ),
    };
    let field =
        Value { name, help, range: number.range(), step, is_logarithmic: false, reset: Some(None) };
    let mut place = captioned(ui, column, caption);
    if number == SetNumber::ReferenceVolume {
        let take = Button::new("Use present", "Makes the present volume the reference.")
            .named("Use the present volume");
        if take.show(ui, place.take_right(82.0)).clicked() {
            let volume = cx.get(Setting::Volume);
            cx.edit_set(|set| set.reference_volume = Some((volume * 100.0).round() / 100.0));
        }
    }
    if let Some(value) = field.show(ui, cx, place, set.number(number)) {
        cx.edit_set(|set| set.set_number(number, value));
    }
}

fn head(ui: &Ui, cx: &mut ViewContext, set: &MonitorSet, mut rect: Rect) {
    let file =
        set.sofa.as_ref().and_then(|path| path.file_name()).map(|name| name.to_string_lossy());
    if file.is_some() {
        let back = Button::new("Built-in", "Goes back to the built-in head.")
            .named("Use the built-in head");
        if back.show(ui, rect.take_right(58.0)).clicked() {
            cx.edit_set(|set| set.sofa = None);
        }
    }
    let help = "Opens a SOFA file of your own. The built-in head is from IRCAM's Listen database.";
    let button = Button::new(file.as_deref().unwrap_or("Built-in…"), help).named("Open a head");
    let (kinds, folder) = (&[("SOFA", "sofa")], cx.sets.folder.clone());
    let title = format!("Open a SOFA file for set {}", super::chosen_letter(cx));
    let request = FileRequest { title, kinds, folder, save: None };
    if let Some(path) = widgets::open_button(ui, cx, rect, button, request) {
        cx.edit_set(|set| set.sofa = Some(path));
    }
}
