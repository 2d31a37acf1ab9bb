//! What is set once for a project, and what few projects need at all.

use bs775_core::settings::Setting::*;
use bs775_core::settings::{self as choices};
use bs775_core::text::typed;
use egui::{Align, DragValue, Id, PointerButton, Rect, Ui, UiBuilder};

use super::{decoder, matrix, meters};
use crate::editor::preferences::{DBRS_RANGE, LevelUnit};
use crate::editor::style::{Cut, GAP, Paint, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Tip};

pub fn show(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let [mut left, middle, right] = [0, 1, 2].map(|index| rect.column(index, 3, GAP));
    input(ui, cx, left.take_top(230.0));
    protection(ui, cx, left);
    matrix::show(ui, cx, middle);
    decoder::show(ui, cx, right);
}

pub fn extras(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let [mut left, middle, right] = [0, 1, 2].map(|index| rect.column(index, 3, GAP));
    let (_, mut inside) = ui.painter().panel(left.take_top(230.0), "Wider formats and Lt/Rt");
    widgets::rows(ui, cx, &mut inside, &[Side, Rear, SideCross, RearCross, Top, Phase90]);
    dynamics(ui, cx, left);
    services(ui, cx, middle);
    metering(ui, cx, right);
}

fn input(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let (_, mut inside) = ui.painter().panel(rect, "Input");
    widgets::rows(ui, cx, &mut inside, &[From, Order]);
    ui.painter().subheading(&mut inside, "Each channel is taken as");
    let plan = &cx.model.plan;
    for (line, speakers) in plan.input.speakers().chunks(8).enumerate() {
        let row = (inside.cut_top(34.0), inside.cut_top(3.0)).0;
        for (index, &speaker) in speakers.iter().enumerate() {
            let mut cell = row.column(index, 8, 3.0);
            let (count, name) = ((8 * line + index + 1).to_string(), plan.input_name(speaker));
            widgets::announce(ui, cell, &format!("Channel {count}: {}", name.unwrap_or("ignored")));
            ui.painter().rect_filled(cell, 3.0, colour::WELL);
            cell.cut_top(2.0);
            ui.painter().write_in(
                cell.cut_top(13.0),
                Align::Center,
                &count,
                Type::Small,
                colour::FAINT,
            );
            ui.painter().write_in(
                cell,
                Align::Center,
                name.unwrap_or(number::NONE),
                Type::Strong,
                colour::TEXT,
            );
        }
    }
    if cx.readings.status.replaced_samples > 0 {
        let count = cx.readings.status.replaced_samples;
        inside.cut_top(4.0);
        widgets::remark(
            ui,
            &mut inside,
            Sign::Warning,
            &format!("Broken samples taken as silence: {count}."),
        );
    }
}

fn metering(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let (_, mut inside) = ui.painter().panel(rect, "Meters");
    meters::instruments(ui, cx, widgets::captioned(ui, &mut inside, "Instrument"));
    widgets::rows(ui, cx, &mut inside, &[Alignment]);
    meters::units(ui, cx, widgets::captioned(ui, &mut inside, "Unit"));

    let row = widgets::captioned(ui, &mut inside, "Line offset");
    let tip = Tip {
        title: "Relative level",
        help: "The relative level of the point of measurement: dBu = dBu0s + dBrs (BS.645, Annex 3).",
        idle: (cx.preferences.unit != LevelUnit::Dbu)
            .then_some("It applies only to readings in dBu."),
        hint: "Drag, with Shift for fine steps. Click to type. Double-click to reset.",
    };
    // The first click opens the text, so a reset makes the entry anew to be rid of that.
    let counter = Id::unique("resets of the relative level");
    let mut resets: u32 = ui.data(|data| data.get_temp(counter)).unwrap_or_default();
    let is_double = ui.input(|input| input.pointer.button_double_clicked(PointerButton::Primary));
    if is_double && ui.rect_contains_pointer(row) {
        (cx.preferences.dbrs, resets) = (0.0, resets + 1);
        ui.data_mut(|data| data.insert_temp(counter, resets));
    }
    let mut place = ui.new_child(UiBuilder::new().max_rect(row).id_salt(resets));
    place.set_opacity(tip.painter(ui).opacity());
    let entry = DragValue::new(&mut cx.preferences.dbrs)
        .range(DBRS_RANGE.0..=DBRS_RANGE.1)
        .speed(0.1)
        .custom_formatter(|dbrs, _| number::signed(dbrs, 1))
        .custom_parser(|text| typed(text).parse().ok().filter(|dbrs: &f64| dbrs.is_finite()))
        .suffix(" dBrs");
    tip.attach(place.place(row, entry).accessible_name(tip.title));
}

fn protection(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let (_, mut inside) = ui.painter().panel(rect, "Output");
    widgets::rows(ui, cx, &mut inside, &[Gain, Overload, Ceiling]);
    let is_limiting = cx.settings.choice::<choices::Overload>() == choices::Overload::Limit;
    gain_meter(
        ui,
        &mut inside,
        "Limiting",
        is_limiting,
        cx.readings.status.limiter_db,
        (-12.0, 0.0),
    );
    widgets::rows(ui, cx, &mut inside, &[DimLevel, Bypass]);
}

fn services(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let (head, mut inside) = ui.painter().panel(rect, "Extra track on the side-chain");
    let side_chain = match cx.model.inputs.setup.side_chain {
        0 => "not connected",
        1 => "mono",
        _ => "stereo",
    };
    ui.painter().write_in(head, Align::Max, side_chain, Type::Small, colour::FAINT);
    widgets::rows(ui, cx, &mut inside, &[SideChain]);
    let row = widgets::setting_row(ui, cx, &mut inside, Service);
    widgets::dropdown(ui, cx, row, Service);
    widgets::rows(ui, cx, &mut inside, &[ServiceGain, Duck]);
    let service = cx.settings.choice();
    let is_ducking = service == choices::Service::Description;
    gain_meter(ui, &mut inside, "Ducking", is_ducking, cx.readings.status.duck_db, (-30.0, 0.0));
    let meaning = match service {
        choices::Service::Off => {
            "An audio description or another language can join the source ahead of the fold."
        }
        choices::Service::Description => {
            "The description is mixed to the centre, and the programme ducks while it speaks."
        }
        choices::Service::Language => "The side-chain replaces the centre channel.",
        choices::Service::Sap => "The side-chain replaces the whole programme.",
    };
    ui.painter().paragraph(&mut inside, meaning, Type::Body, colour::FAINT);
}

fn dynamics(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let (_, mut inside) = ui.painter().panel(rect, "For the hard of hearing");
    widgets::rows(ui, cx, &mut inside, &[Dialogue, Drc, DrcReference]);
    gain_meter(
        ui,
        &mut inside,
        "Its gain",
        cx.is_on(Drc),
        cx.readings.status.drc_db,
        (-12.0, 12.0),
    );
}

/// A bar from 0 dB to the gain that is being applied.
fn gain_meter(
    ui: &Ui,
    column: &mut Rect,
    name: &str,
    is_on: bool,
    db: f64,
    (min, max): (f64, f64),
) {
    let mut row = column.row();
    let figure = format!("{} dB", number::signed(db, 1));
    let words = format!("{name} {figure}");
    let tip = Tip {
        title: &words,
        help: "The gain that is being applied now.",
        idle: (!is_on).then_some("It is switched off."),
        hint: "",
    };
    tip.attach(widgets::announce(ui, row, &words));
    let painter = tip.painter(ui);
    painter.write_in(
        row.cut_left(widgets::CAPTION_WIDTH),
        Align::Min,
        name,
        Type::Body,
        colour::LABEL,
    );
    painter.write_in(row.take_right(56.0), Align::Max, &figure, Type::Body, colour::TEXT);
    let track = row.middle(10.0);
    let x =
        |db: f64| track.left() + track.width() * ((db - min) / (max - min)).clamp(0.0, 1.0) as f32;
    painter.rect_filled(track, 2.0, colour::WELL);
    let bar = Rect::from_x_y_ranges(x(db.min(0.0))..=x(db.max(0.0)), track.y_range());
    painter.rect_filled(bar, 0.0, colour::CAUTION);
    painter.vline(x(0.0), track.y_range().expand(2.0), (1.0, colour::FAINT));
}
