//! The delivered format and its main coefficients.

use std::f64::consts::FRAC_1_SQRT_2;

use bs775_core::settings::Setting;
use egui::{Align, Rect, Ui};

use super::presets;
use crate::editor::style::{Cut, Paint, Sign, Type, colour};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Tip};

/// Unity, Table 2's value, and A/52's two lower centre levels.
const CENTRE_LEVELS: [(&str, f64); 4] =
    [("0", 1.0), ("−3", FRAC_1_SQRT_2), ("−4.5", 0.595), ("−6", 0.5)];
/// BS.775-4, Annex 8.
const SURROUND_LEVELS: [(&str, f64); 3] = [("−3", FRAC_1_SQRT_2), ("−6", 0.5), ("Off", 0.0)];

pub fn show(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let (model, painter) = (cx.model, ui.painter().clone());
    let (mut head, mut inside) = painter.panel(rect, "Fold");
    let (sign, verdict, help) = match model.departs_from_recommendation {
        true => (Sign::Note, "Not one of BS.775's", "is not one that"),
        false => (Sign::Tick, "As BS.775", "is one that"),
    };
    let help = format!("This fold {help} the Recommendation gives (Annexes 3 to 5 and 8).");
    let tip = Tip { title: verdict, help: &help, ..Tip::default() };
    tip.attach(widgets::announce(ui, head, verdict));
    head.cut_right(painter.write_in(head, Align::Max, verdict, Type::Small, sign.colour()).width());
    painter.sign(head.cut_right(22.0).center(), sign);

    widgets::rows(ui, cx, &mut inside, &[Setting::To]);
    presets::menu(ui, cx, widgets::captioned(ui, &mut inside, "Preset"));
    widgets::usual_values(ui, cx, &mut inside, Setting::Centre, &CENTRE_LEVELS);
    widgets::usual_values(ui, cx, &mut inside, Setting::Surround, &SURROUND_LEVELS);
    widgets::rows(ui, cx, &mut inside, &[Setting::Overload]);

    let help = "How far the programme can peak above the source when all channels peak together \
                (BS.775, Annex 4). Normalise takes this much off.";
    let tip = Tip { title: "Worst-case gain", help, ..Tip::default() };
    let mut foot = inside.cut_bottom(30.0);
    tip.attach(widgets::announce(ui, foot, &model.worst_case));
    painter.paragraph(&mut foot, &model.worst_case, Type::Small, colour::LABEL);
}
