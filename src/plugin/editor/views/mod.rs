//! The views, and the header and footer round them.

mod analysis;
mod bass;
pub(super) mod bass_curves;
mod bass_plots;
mod fold;
mod footer;
mod header;
mod line_up;
mod loudness;
mod meters;
mod presets;
mod room;
mod setup;
mod source_room;

use egui::{Rect, Ui, vec2};

use super::style::{Cut, GAP, Sign};
use super::view_context::ViewContext;

/// Projects store the names, so they never change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum View {
    #[default]
    Monitor,
    Bass,
    Room,
    Analysis,
    Setup,
    Presets,
}

impl View {
    pub const ALL: [View; 6] =
        [View::Monitor, View::Bass, View::Room, View::Analysis, View::Setup, View::Presets];

    /// The title, and what the view holds.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            View::Monitor => ("Monitor", "The fold, its matrix, the meters and the loudness."),
            View::Bass => ("Bass and LFE", "The LFE's filter and gain, and the crossovers."),
            View::Room => ("Room", "The loudspeakers, the generator and the ident check."),
            View::Analysis => ("Analysis", "What the folds lose, loudness over time, findings."),
            View::Setup => ("Setup", "The input, further coefficients, services and units."),
            View::Presets => ("Presets", "Built-in presets, and your own as TOML files."),
        }
    }
}

/// What the views remember while the window is open.
#[derive(Default)]
pub struct Views {
    bass_curves: bass_plots::Cache,
    history_span: analysis::Span,
    preset_form: presets::Form,
}

impl Views {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut ViewContext,
        rect: Rect,
        reply: Option<&(Sign, String)>,
    ) {
        let mut body = rect;
        header::tabs(ui, cx, body.cut_top(38.0).shrink2(vec2(GAP, 0.0)));
        let foot = body.take_bottom(46.0);
        let mut body = body.shrink2(vec2(GAP, 0.0));
        header::controller(ui, cx, body.take_top(66.0));

        let view = cx.preferences.view;
        if view != View::Presets {
            self.preset_form.leave();
        }
        match view {
            View::Monitor => monitor(ui, cx, body),
            View::Bass => bass::show(ui, cx, &mut self.bass_curves, body),
            View::Room => room::show(ui, cx, body),
            View::Analysis => analysis::show(ui, cx, &mut self.history_span, body),
            View::Setup => setup::show(ui, cx, body),
            View::Presets => presets::show(ui, cx, &mut self.preset_form, body),
        }
        footer::show(ui, cx, foot, reply);
    }
}

fn monitor(ui: &mut Ui, cx: &mut ViewContext, mut rect: Rect) {
    let width = rect.width();
    source_room::show(ui, cx, rect.take_left(width * 0.285));
    fold::show(ui, cx, rect.take_left(width * 0.335));
    let loudness = rect.take_bottom((rect.height() * 0.39).clamp(184.0, 230.0));
    meters::show(ui, cx, rect);
    loudness::show(ui, cx, loudness);
}
