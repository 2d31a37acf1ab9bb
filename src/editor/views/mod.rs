//! The views, and the tabs, the monitor controller and the foot round them.
//!
//! A view cuts its rectangle into panels, and each panel is a file here. All of them read and edit
//! through one `ViewContext`, and keep nothing but what [`Views`] holds.

mod analysis;
mod bass;
pub(super) mod bass_curves;
mod bass_plots;
mod calibrate;
mod calibration_result;
mod controller;
mod delivery;
mod dialogue;
mod findings;
mod fold;
mod fold_loss;
mod footer;
mod line_up;
mod loudness;
mod meters;
mod outputs;
mod presets;
mod recording;
mod room;
mod sets;
mod setup;
mod source_room;
mod tab_bar;
mod time_axis;
mod timeline;
mod verdict;

use egui::{Rect, Ui, vec2};

use super::style::{Cut, GAP, Sign};
use super::view::View;
use super::view_context::ViewContext;

/// What the views remember while the window is open.
#[derive(Default)]
pub struct Views {
    bass_curves: bass_plots::Cache,
    analysis: analysis::State,
    preset_form: presets::Form,
    calibration: calibrate::State,
    eq: sets::EqView,
}

impl Views {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut ViewContext,
        rect: Rect,
        reply: Option<&(Sign, String)>,
    ) {
        // A click on a tab counts from the next frame, so that a field being typed in can finish.
        let view = cx.preferences.view;
        let mut body = rect;
        tab_bar::show(ui, cx, body.cut_top(38.0).shrink2(vec2(GAP, 0.0)));
        let foot = body.take_bottom(46.0);
        let mut body = body.shrink2(vec2(GAP, 0.0));
        controller::show(ui, cx, body.take_top(66.0));

        if view != View::Presets {
            self.preset_form.leave();
        }
        if view != View::Calibrate {
            self.calibration.leave();
        }
        match view {
            View::Monitor => monitor(ui, cx, body),
            View::Bass => bass::show(ui, cx, &mut self.bass_curves, body),
            View::Room => room::show(ui, cx, body),
            View::Analysis => analysis::show(ui, cx, &mut self.analysis, body),
            View::Dialogue => dialogue::show(ui, cx, body),
            View::Sets => sets::show(ui, cx, &mut self.eq, body),
            View::Calibrate => calibrate::show(ui, cx, &mut self.calibration, body),
            View::Setup => setup::show(ui, cx, body),
            View::Presets => presets::show(ui, cx, &mut self.preset_form, body),
        }
        footer::show(ui, cx, foot, reply);
    }
}

fn monitor(ui: &mut Ui, cx: &mut ViewContext, mut rect: Rect) {
    let width = rect.width();
    let mut left = rect.take_left(width * 0.285);
    verdict::show(ui, cx, left.take_bottom(verdict::height(cx)));
    source_room::show(ui, cx, left);
    fold::show(ui, cx, rect.take_left(width * 0.335));
    let loudness = rect.take_bottom((rect.height() * 0.42).clamp(226.0, 270.0));
    meters::show(ui, cx, rect);
    loudness::show(ui, cx, loudness);
}
