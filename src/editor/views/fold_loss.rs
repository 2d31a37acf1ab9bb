//! What each third octave loses in the folds.

use bs775_measure::analysis::BAND_HZ;
use bs775_measure::meter::Mix;
use egui::{Align, Rect, Ui, pos2, vec2};

use super::loudness::hue;
use crate::editor::style::{Axis, Paint, Plot, Trace, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets;

pub fn show(ui: &Ui, cx: &ViewContext, rect: Rect) {
    let (mut head, inside) = ui.painter().panel(rect, "Fold loss");
    // Of the last moments during play, and else of the whole programme.
    let is_playing = cx.shared.measurement.transport().is_playing;
    let loss =
        if is_playing { &cx.report.fold_loss } else { &cx.programme.outcome.report.fold_loss };
    let series = [(Mix::Stereo, &loss.stereo), (Mix::Mono, &loss.mono)];
    let legend = series.map(|(mix, _)| (Trace::Solid(hue(mix)), mix.name()));
    Plot::legend(ui.painter(), &mut head, &legend);
    let meaning = "dB against unrelated channels: below 0 they cancel. Stereo left, mono right.";
    ui.painter().write_in(head, Align::Min, meaning, Type::Small, colour::FAINT);

    let bands = BAND_HZ.len();
    let plot = Plot::new(
        ui.painter(),
        inside,
        Axis::Linear(-0.5, bands as f64 - 0.5),
        Axis::Linear(-15.0, 7.5),
    );
    plot.y_grid([-12.0, -6.0, 0.0, 6.0], |db| number::signed(db, 0));
    let octaves = (2..bands).step_by(3).map(|band| band as f64);
    plot.x_grid(octaves, |band| number::hertz(BAND_HZ[band as usize].into()));
    for (offset, (mix, values)) in [-0.38, 0.02].into_iter().zip(series) {
        for (band, db) in values.iter().enumerate().filter_map(|(band, db)| Some((band, (*db)?))) {
            let left = band as f64 + offset;
            let corners =
                [(left, 0.0), (left + 0.36, db.into())].map(|(x, y)| pos2(plot.x(x), plot.y(y)));
            let bar = Rect::from_points(&corners).expand2(vec2(0.0, 0.5));
            plot.inside.rect_filled(bar, 0.0, hue(mix));
        }
    }
    if loss.stereo.iter().chain(&loss.mono).all(Option::is_none) {
        plot.explain("Play the mix to see what each third octave loses in the fold.");
    }

    let response = widgets::announce(ui, plot.area, "Fold loss by third octave");
    if let Some(pointer) = response.hover_pos() {
        let share = (pointer.x - plot.area.left()) / plot.area.width();
        let band = ((share * bands as f32) as usize).min(bands - 1);
        let [stereo, mono] =
            series.map(|(_, values)| number::signed(values[band].map_or(f64::NAN, f64::from), 1));
        response.on_hover_text_at_pointer(format!(
            "{} Hz: stereo {stereo} dB, mono {mono} dB",
            BAND_HZ[band]
        ));
    }
}
