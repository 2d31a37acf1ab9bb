//! The LFE in the main view: its low-pass, its gain, and what becomes of it.

use bs775_core::settings::Setting;
use egui::{Align, Rect, Ui};

use super::bass_curves::Curves;
use super::bass_plots;
use crate::editor::style::{Cut, GAP, Paint, Type, colour};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Field};

pub fn show(ui: &mut Ui, cx: &mut ViewContext, curves: &Curves, rect: Rect) {
    let (_, inside) = ui.painter().panel(rect, "LFE");
    let Parts { fields, plot, mut controls, words } = Parts::of(ui, inside, ["Low-pass", "Gain"]);
    Field::new(Setting::LfeCutoff).size(Type::Large).show(ui, cx, fields[0]);
    Field::new(Setting::LfeGain).size(Type::Large).show(ui, cx, fields[1]);
    let plot = bass_plots::sketch(ui, plot);
    if cx.model.plan.source.has_lfe() {
        plot.draw(bass_plots::LFE, curves.lfe.iter().copied());
    }
    widgets::rows(ui, cx, &mut controls, &[Setting::LfeFilter, Setting::Lfe]);
    say(ui, words, &cx.model.lfe_fate);
}

/// This panel and that of bass management are laid out alike.
pub struct Parts {
    pub fields: [Rect; 2],
    pub plot: Rect,
    pub controls: Rect,
    pub words: Rect,
}

impl Parts {
    /// Writes the captions of the two large fields.
    pub fn of(ui: &Ui, mut rect: Rect, captions: [&str; 2]) -> Parts {
        rect.min.y -= 4.0;
        let top = rect.cut_top(46.0);
        let fields = [0, 1].map(|index| {
            let mut field = top.column(index, 2, GAP);
            let caption = field.cut_top(14.0);
            ui.painter().write_in(caption, Align::Min, captions[index], Type::Small, colour::LABEL);
            field
        });
        let (words, controls) = (rect.cut_bottom(30.0), rect.cut_bottom(60.0));
        Parts { fields, plot: rect.shrink2(egui::vec2(0.0, 6.0)), controls, words }
    }
}

pub fn say(ui: &Ui, mut rect: Rect, words: &str) {
    widgets::announce(ui, rect, words);
    ui.painter().paragraph(&mut rect, words, Type::Small, colour::LABEL);
}
