//! The controller's choice of what plays: a monitor set, headphones, a small device.

use bs775_core::monitor_set::{MonitorSet, Slot};
use bs775_core::settings::{Choice, MonitorChoice, Setting};
use egui::{Align, Align2, Rect, Ui};

use crate::editor::style::{Cut, Paint, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip, wording};

pub fn show(ui: &Ui, cx: &mut ViewContext, mut row: Rect) {
    device(ui, cx, row.cut_right(94.0));
    row.cut_right(4.0);
    let headphones = Button::new("Headphones", "").lit(colour::CAUTION);
    let place = row.cut_right(84.0);
    if cx.chosen_set().is_some_and(MonitorSet::is_for_headphones) {
        let help = "The chosen set is for headphones. Choose another to leave them.";
        headphones
            .tip(Tip { title: "Headphones", help, ..Tip::default() })
            .switch(true)
            .show(ui, place);
    } else {
        widgets::switch(ui, cx, place, headphones, Setting::Headphones);
    }
    row.cut_right(4.0);
    sets(ui, cx, row);
}

/// A set goes by its name. An empty slot takes no room, unless it is chosen.
fn sets(ui: &Ui, cx: &mut ViewContext, mut row: Rect) {
    const MARGINS: f32 = 10.0;

    let is_empty = |choice| Slot::of(choice).is_some_and(|it| cx.sets[it].set().is_none());
    let choices = MonitorChoice::all().map(|choice| (choice, is_empty(choice)));
    let choices: Vec<_> = choices.filter(|it| !it.1 || it.0 == cx.settings.choice()).collect();
    let label = |&(choice, _): &(MonitorChoice, bool)| match Slot::of(choice)
        .map(|slot| (slot, cx.sets[slot].set()))
    {
        None if choices.len() == 1 => "Loudspeakers".into(),
        None => "Project".into(),
        Some((slot, None)) => slot.letter().into(),
        Some((slot, Some(set))) if set.name.is_empty() => format!("Set {}", slot.letter()),
        Some((_, Some(set))) => set.name.clone(),
    };
    let labels: Vec<String> = choices.iter().map(label).collect();
    let widths = |size: Type| {
        labels.iter().map(|label| ui.painter().measure(label, size) + MARGINS).collect::<Vec<_>>()
    };
    let size = if widths(Type::Body).iter().sum::<f32>() <= row.width() {
        Type::Body
    } else {
        Type::Small
    };
    // Where they do not fit, only the longest names are cut.
    let mut widths = widths(size);
    let total = |widths: &[f32], most: f32| widths.iter().map(|width| width.min(most)).sum::<f32>();
    let mut limits = (0..row.width() as u16).rev().map(f32::from);
    let most = limits.find(|&most| total(&widths, most) <= row.width()).unwrap_or(0.0);
    let spare = (row.width() + 1.0 - total(&widths, most)) / labels.len() as f32;
    widths.iter_mut().for_each(|width| *width = width.min(most) + spare);

    for (index, (label, width)) in labels.iter().zip(widths).enumerate() {
        let (choice, is_empty) = choices[index];
        let lit = if is_empty { colour::CAUTION } else { colour::CHOSEN };
        let button = Button::new(label, "").segment(index, labels.len()).size(size).lit(lit);
        let mut place = row.cut_left(width);
        place.cut_right(1.0);
        widgets::pick(ui, cx, place, button, Setting::Monitor, choice.index() as f64);
    }
}

fn device(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let setting = Setting::Device;
    let is_on = cx.is_on(setting);
    let label = if is_on { wording::option(setting, cx.get(setting)) } else { "Device".into() };
    let button = Button::new(&label, "").named(setting.name()).tip(cx.tip(setting, ""));
    let response = button.lit(colour::CAUTION).glowing(is_on).menu().show(ui, rect);
    widgets::list(&response, cx, setting);
}

/// The line over the volume. With a set that has a reference, it has the level and the Ref button.
pub fn volume_heading(ui: &Ui, cx: &mut ViewContext, mut rect: Rect) {
    // The reference of loudspeakers says nothing of headphones.
    let on_headphones = cx.model.plan.monitor.virtual_speakers.is_some();
    let set = cx.chosen_set().filter(|set| set.is_for_headphones() == on_headphones);
    let dim = if cx.is_on(Setting::Dim) { cx.get(Setting::DimLevel) } else { 0.0 };
    let volume = cx.get(Setting::Volume);
    let (spl, reference) =
        set.map_or((None, None), |set| (set.spl(volume + dim), set.reference_volume));
    let mut line = rect.cut_top(16.0);
    if let Some(reference) = reference {
        let help = format!("Sets the volume to this set's reference, {reference} dB.");
        let button = Button::new("Ref", &help).size(Type::Small).glowing(volume == reference);
        if button.show(ui, line.cut_right(32.0)).clicked() {
            cx.set(Setting::Volume, reference);
        }
    }
    // Bypass lifts the volume and the set, so the reference says nothing of the level.
    let Some(spl) = spl.filter(|_| !cx.model.plan.settings.is_on(Setting::Bypass)) else {
        ui.painter().write(
            line.left_top(),
            Align2::LEFT_TOP,
            "VOLUME",
            Type::Heading,
            colour::FAINT,
        );
        return;
    };
    let text = format!("{} dB SPL", number::plain(spl, 1));
    ui.painter().write_in(line, Align::Min, &text, Type::Heading, colour::TEXT);
    let help = "What alignment noise gives at this volume, C-weighted, by the set's reference.";
    Tip { title: &text, help, ..Tip::default() }.attach(widgets::announce(ui, line, &text));
}
