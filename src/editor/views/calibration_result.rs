//! What a calibration found: a row for each loudspeaker, and its response before and after.

use bs775_core::layout::Speaker;
use bs775_measure::calibration::{Calibration, Correction, curve_hz};
use egui::{Align, Rect, Ui};

use crate::editor::style::{Axis, Cut, Paint, Plot, Trace, Type, colour, number};
use crate::editor::widgets::{self, Button};

const COLUMNS: [&str; 5] = ["Level dB", "Arrival ms", "Trim dB", "Delay ms", "Polarity"];
const COLUMN_WIDTH: f32 = 72.0;
const NAME_WIDTH: f32 = 44.0;

pub fn show(
    ui: &Ui,
    calibration: Option<&Calibration>,
    plotted: &mut Option<Speaker>,
    mut rect: Rect,
) {
    let Some(calibration) = calibration else { return curves(ui, None, rect) };
    let corrections = &calibration.corrections;
    let summary = calibration.summary().join(" ");
    // Sixteen loudspeakers must leave the plot some room.
    let line = (190.0 / corrections.len() as f32).clamp(15.0, 22.0).floor();
    let height = 82.0 + line * corrections.len() as f32;
    let (_, mut inside) =
        ui.painter().panel(rect.take_bottom(height), "Measured, and the correction");
    let footing = inside.cut_bottom(18.0);
    ui.painter().write_in(footing, Align::Min, &summary, Type::Small, colour::TEXT);
    if !summary.is_empty() {
        widgets::announce(ui, footing, &summary);
    }

    let write = |mut row: Rect, cells: [&str; 5], cuts: &str, tint| {
        for cell in cells {
            ui.painter().write_in(row.cut_left(COLUMN_WIDTH), Align::Max, cell, Type::Small, tint);
        }
        row.cut_left(18.0);
        ui.painter().write_in(row, Align::Min, cuts, Type::Small, tint);
    };
    let mut head = inside.cut_top(18.0);
    head.cut_left(NAME_WIDTH);
    write(head, COLUMNS, "Cuts", colour::FAINT);
    let shown =
        corrections.iter().find(|it| Some(it.speaker) == *plotted).unwrap_or(&corrections[0]);
    for correction in corrections {
        let mut row = inside.cut_top(line);
        let label = correction.speaker.room_label();
        let name = format!("Plot {label}");
        let button =
            Button::new(label, "Shows this loudspeaker's response.").named(&name).size(Type::Small);
        let button = button.radio(correction.speaker == shown.speaker);
        if button.show(ui, row.cut_left(NAME_WIDTH).middle(line - 2.0)).clicked() {
            *plotted = Some(correction.speaker);
        }
        let cells: [&str; 5] = [
            &number::signed(correction.level_db, 1),
            &number::plain(correction.arrival_ms, 2),
            &number::signed(correction.trim_db, 1),
            &number::plain(correction.delay_ms, 2),
            if correction.is_inverted { "inverted" } else { "normal" },
        ];
        write(row, cells, &correction.cuts(), colour::TEXT);
    }
    curves(ui, Some(shown), rect);
}

fn curves(ui: &Ui, correction: Option<&Correction>, rect: Rect) {
    let title = correction
        .map_or("Response".into(), |it| format!("Response of {}", it.speaker.room_label()));
    let (mut head, inside) = ui.painter().panel(rect, &title);
    let plot =
        Plot::new(ui.painter(), inside, Axis::Log(20.0, 16_000.0), Axis::Linear(-24.0, 18.0));
    plot.x_grid([20.0, 50.0, 100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4], number::hertz);
    plot.y_grid([-24.0, -12.0, 0.0, 12.0], |db| number::signed(db, 0));
    let Some(Correction { curve, .. }) = correction else {
        return plot.explain("Each loudspeaker's response shows here once it has been measured.");
    };
    let traces =
        [(Trace::Dashed(colour::LABEL), "Measured"), (Trace::Solid(colour::CHOSEN), "Corrected")];
    for ((trace, _), levels) in traces.into_iter().zip([&curve.before, &curve.after]) {
        plot.draw(trace, curve_hz().zip(levels.iter().copied()));
    }
    Plot::legend(ui.painter(), &mut head, &traces);
}
