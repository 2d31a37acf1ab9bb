//! The views, and the tabs, the monitor controller and the foot round them.
//!
//! A page cuts its rectangle into panels, and each panel is a file here. All of them read and edit
//! through one `ViewContext`, and keep nothing but what [`Views`] holds.

mod bass;
pub(super) mod bass_curves;
mod bass_management;
mod bass_plots;
mod calibrate;
mod calibration_result;
mod compact;
mod controller;
mod decoder;
mod delivery;
mod dialogue;
mod findings;
mod fold;
mod fold_loss;
mod footer;
mod lfe;
mod line_up;
mod loudness;
mod matrix;
mod meters;
mod monitor;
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
mod timeline_page;
mod verdict;

pub use bass_management::subwoofer_dbfs;
use egui::{Rect, Ui, vec2};
pub use tab_bar::attention;

use super::page::Page;
use super::style::{Cut, GAP, Paint, Sign, colour};
use super::view_context::ViewContext;

/// What the views remember while the window is open.
#[derive(Default)]
pub struct Views {
    bass_curves: bass_curves::Cache,
    timeline: timeline_page::State,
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
        let page = cx.preferences.page;
        if page != Page::Calibrate || cx.preferences.is_compact {
            self.calibration.leave();
        }
        if cx.preferences.is_compact {
            return compact::show(ui, cx, rect, reply);
        }
        let mut body = rect;
        let tabs = body.cut_top(38.0);
        let foot = body.take_bottom(46.0);
        let mut body = body.shrink2(vec2(GAP, 0.0));
        let top_row = body.take_top(66.0);
        ui.painter().rect_filled(tabs, 0.0, colour::WINDOW);
        ui.painter().surround(top_row);
        tab_bar::show(ui, cx, tabs.shrink2(vec2(GAP, 0.0)));
        controller::show(ui, cx, top_row);
        match page {
            Page::Monitor => monitor::show(ui, cx, &mut self.bass_curves, body),
            Page::Bass | Page::Delay => bass::show(ui, cx, &mut self.bass_curves, page, body),
            Page::Timeline => timeline_page::show(ui, cx, &mut self.timeline, body),
            Page::Dialogue => dialogue::show(ui, cx, body),
            Page::Room => room::show(ui, cx, body),
            Page::Sets => sets::show(ui, cx, &mut self.eq, body),
            Page::Calibrate => calibrate::show(ui, cx, &mut self.calibration, body),
            Page::Setup => setup::show(ui, cx, body),
            Page::Extras => setup::extras(ui, cx, body),
        }
        footer::show(ui, cx, foot, reply);
    }
}
