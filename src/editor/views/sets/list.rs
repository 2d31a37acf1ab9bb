//! The sets that there are, and making and removing a set.

use bs775_core::monitor_set::{MonitorSet, Slot};
use bs775_core::settings::{Choice, MonitorChoice, Room, Setting, Settings};
use egui::{Rect, Ui, vec2};

use crate::editor::style::{Cut, Paint, ROW, Sign, Type, colour};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button};
use crate::sets::ShownSet;

pub fn show(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let (_, mut inside) = ui.painter().panel(rect, "Monitor sets");
    let free = free_slot(cx);
    for choice in MonitorChoice::all() {
        let is_chosen = cx.settings.choice::<MonitorChoice>() == choice;
        let (label, caption) = match Slot::of(choice) {
            Some(slot) if cx.sets[slot].is_free() && !is_chosen => continue,
            Some(slot) => (title(slot, &cx.sets[slot]), summary(&cx.sets[slot])),
            None => ("Project".into(), format!("{}, saved with the project", room(&cx.settings))),
        };
        let name = format!("Choose {label}");
        let help = "Plays through it, and shows it here and under Room and Bass.";
        let button = Button::new(&label, help).named(&name).caption(&caption).size(Type::Strong);
        if button.radio(is_chosen).show(ui, inside.take_top(44.0)).clicked() {
            cx.choose(choice);
        }
    }
    if cx.chosen_set().is_some() && free.is_some() {
        let help = "Goes to the project's room, from which a set is made.";
        if Button::new("New set…", help).show(ui, inside.take_top(ROW)).clicked() {
            cx.choose(MonitorChoice::Project);
        }
    }
    if let (Some(slot), Some(_)) = (cx.chosen_slot(), cx.chosen_set()) {
        let help = "Empties the slot. Its file is kept beside the others, as a backup.";
        let label = format!("Remove set {}", slot.letter());
        if Button::new(&label, help).show(ui, inside.take_bottom(ROW)).clicked() {
            cx.put_set(slot, None);
        }
    }
    let place = match &cx.sets.folder {
        Some(folder) => {
            format!("Sets stay on this machine, for all projects, in {}", folder.display())
        }
        None => "This system has no configuration folder. Set FOLD775_CONFIG to keep sets.".into(),
    };
    widgets::announce(ui, inside, &place);
    ui.painter().paragraph(&mut inside, &place, Type::Small, colour::FAINT);
}

fn free_slot(cx: &ViewContext) -> Option<Slot> {
    Slot::ALL.into_iter().find(|&slot| cx.sets[slot].is_free())
}

fn title(slot: Slot, shown: &ShownSet) -> String {
    match shown.set().filter(|set| !set.name.is_empty()) {
        Some(set) => format!("{}: {}", slot.letter(), set.name),
        None => slot.letter().into(),
    }
}

fn room(settings: &Settings) -> &'static str {
    match settings.choice() {
        Room::Off => "no room",
        Room::Bus => "the bus's layout",
        Room::Layout(named) => named.usual_name(),
    }
}

fn summary(shown: &ShownSet) -> String {
    let Some(set) = shown.set().filter(|_| shown.state.problem.is_none()) else {
        return if shown.state.problem.is_some() { "cannot be read" } else { "empty" }.into();
    };
    let (kind, eq) = match set.is_for_headphones() {
        true => ("headphones", &set.headphone_eq[..]),
        false => (room(&set.settings), &set.eq[..]),
    };
    let parts = [
        (true, kind),
        (eq.iter().any(|eq| !eq.is_flat()), "EQ"),
        (set.lip_sync_ms > 0.0, "lip-sync"),
    ];
    parts.into_iter().filter(|part| part.0).map(|part| part.1).collect::<Vec<_>>().join(", ")
}

/// Takes the place of the editors while no set is in force.
pub fn offer(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let slot = cx.chosen_slot().or_else(|| free_slot(cx));
    let heading = slot.map_or("Monitor sets".into(), |slot| format!("Make set {}", slot.letter()));
    let (_, mut inside) = ui.painter().panel(rect, &heading);
    inside.set_width(inside.width().min(560.0));
    let about = "A set describes loudspeakers or headphones that are on this machine: their room \
        settings, outputs, EQ, lip-sync and reference level. While one is chosen it replaces the \
        project's room, and an offline bounce gets no monitoring.";
    ui.painter().paragraph(&mut inside, about, Type::Body, colour::LABEL);
    inside.cut_top(8.0);
    let Some(slot) = slot else {
        return widgets::remark(
            ui,
            &mut inside,
            Sign::Note,
            "Choose a set on the left to edit it.",
        );
    };
    if let Some(problem) = &cx.sets[slot].state.problem {
        let text =
            format!("Its file cannot be read: {problem}. A new set keeps that file as a backup.");
        widgets::remark(ui, &mut inside, Sign::Error, &text);
        inside.cut_top(8.0);
    }

    let row = Rect::from_min_size(inside.min, vec2(inside.width(), 48.0));
    let help = "Copies the project's layout, crossovers, distances, delays, trims and polarities.";
    let loudspeakers = Button::new("From the project's room", help).caption(room(&cx.settings));
    let help = "A set with its own head, EQ and outputs.";
    let headphones = Button::new("For headphones", help).caption("with the built-in head");
    let clicked = [loudspeakers, headphones].into_iter().enumerate().map(|(index, button)| {
        button.size(Type::Strong).show(ui, row.column(index, 2, 8.0)).clicked()
    });
    let set = match clicked.collect::<Vec<_>>()[..] {
        [true, _] => MonitorSet::from_room("", &cx.settings),
        [_, true] => {
            let mut set = MonitorSet { name: "Phones".into(), ..MonitorSet::default() };
            set.set_setting(Setting::Headphones, 1.0);
            set
        }
        _ => return,
    };
    cx.put_set(slot, Some(set));
    cx.choose(slot.choice());
}
