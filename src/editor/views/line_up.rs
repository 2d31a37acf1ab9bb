//! The generator, the steps of a level calibration, and what an ident says about the routing.

use bs775_core::layout::{Group, Layout, Speaker};
use bs775_core::settings::{Choice, Setting, Signal, SignalChannel};
use egui::{Rect, Ui};

use crate::editor::style::{Cut, Paint, ROW, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, wording};

const STARTING_VOLUME_DB: f64 = -40.0;

pub fn show(ui: &mut Ui, cx: &mut ViewContext, layout: &Layout, mut rect: Rect) {
    generator(ui, cx, rect.take_top(130.0));
    calibration(ui, cx, layout, rect.take_top(150.0));
    ident(ui, cx, rect);
}

fn generator(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let (mut head, mut inside) = ui.painter().panel(rect, "Generator");
    let place = head.cut_right(72.0);
    if cx.model.inputs.generator_waits() {
        let help = "A project never opens with a tone. This lets the saved signal sound.";
        if Button::new("Start", help)
            .named("Start the generator")
            .size(Type::Small)
            .show(ui, place)
            .clicked()
        {
            cx.start_generator();
        }
    } else if cx.is_on(Setting::Signal) {
        let stop =
            Button::new("Stop", "Lets the input be heard again.").named("Stop the generator");
        if stop.size(Type::Small).lit(colour::CAUTION).glowing(true).show(ui, place).clicked() {
            cx.set(Setting::Signal, 0.0);
        }
    }
    widgets::rows(
        ui,
        cx,
        &mut inside,
        &[Setting::Signal, Setting::SignalChannel, Setting::SignalFrequency],
    );
}

fn calibration(ui: &Ui, cx: &mut ViewContext, layout: &Layout, rect: Rect) {
    let (_, mut inside) = ui.painter().panel(rect, "Level calibration");
    let mut mains: Vec<_> =
        layout.set().iter().filter(|&speaker| speaker != Speaker::Lfe).collect();
    // Clockwise from the front, and the heights last.
    let place = |&speaker: &Speaker| {
        (speaker.group() == Some(Group::Top), layout.azimuth(speaker).rem_euclid(360.0) as u32)
    };
    mains.sort_by_key(place);
    let Some(&first) = mains.first() else { return };
    let playing = mains
        .iter()
        .position(|&main| cx.settings.choice::<SignalChannel>() == SignalChannel::Speaker(main));
    let next = mains[playing.map_or(1, |index| index + 1) % mains.len()];

    let gain = Setting::LfeGain.display(cx.get(Setting::LfeGain));
    let steps = [
        (
            format!("1  Noise on {first}"),
            Signal::PinkBand,
            first,
            "It starts quiet. Raise the volume to 73 dBC at the listener.".into(),
        ),
        (
            format!("2  Next: {next}"),
            Signal::PinkBand,
            next,
            "Trim each loudspeaker to the same reading.".into(),
        ),
        (
            "3  Subwoofer".into(),
            Signal::Pink,
            Speaker::Lfe,
            format!("Trim it to {gain} over a main's pink noise, band for band."),
        ),
    ];
    for (index, (label, signal, speaker, advice)) in steps.into_iter().enumerate() {
        let mut row = inside.cut_top(35.0);
        let name = format!("Calibration step {}", index + 1);
        let help =
            "Plays noise at a known level on one loudspeaker (EBU Tech 3343; BS.775, Annex 7).";
        let idle = (!layout.contains(speaker)).then_some("The room has no subwoofer.");
        let button = Button::new(&label, help).named(&name).idle(idle);
        if button.show(ui, row.take_left(104.0).middle(ROW)).clicked() && idle.is_none() {
            // The later steps keep the volume that the first has found.
            if index == 0 && cx.model.plan.settings.choice::<Signal>() != signal {
                cx.set(Setting::Volume, cx.get(Setting::Volume).min(STARTING_VOLUME_DB));
            }
            cx.choose(SignalChannel::Speaker(speaker));
            cx.choose(signal);
            cx.start_generator();
        }
        ui.painter().paragraph(&mut row.middle(28.0), &advice, Type::Small, colour::LABEL);
    }
}

fn ident(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let (_, mut inside) = ui.painter().panel(rect, "Ident check");
    let Some(result) = cx.readings.ident else {
        let text = "Play BLITS or the EBU ident into the plugin, and it names the channels that are \
                    swapped, missing, inverted or at the wrong level.";
        return ui.painter().paragraph(&mut inside, text, Type::Body, colour::FAINT);
    };
    let name = number::capitalised(&result.ident.to_string());
    let faults: Vec<_> = result.faults().map(|fault| fault.to_string()).collect();
    if faults.is_empty() {
        return widgets::remark(
            ui,
            &mut inside,
            Sign::Tick,
            &format!("{name}: every channel is right."),
        );
    }
    if let Some(order) = result.order {
        let value = order.index() as f64;
        let label = format!("Set the order to {}", wording::option(Setting::Order, value));
        let help = "The channel order that puts every channel of the ident in its place.";
        if Button::new(&label, help).show(ui, inside.take_bottom(ROW)).clicked() {
            cx.set(Setting::Order, value);
        }
    }
    widgets::remark(ui, &mut inside, Sign::Error, &format!("{name}: {}.", faults.join("; ")));
}
