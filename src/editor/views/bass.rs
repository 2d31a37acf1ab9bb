//! The LFE and bass management.

use bs775_core::layout::Group;
use bs775_core::settings::{self, Setting};
use egui::{Rect, Ui};

use super::bass_curves::{Cache, Upstream};
use super::{bass_management, bass_plots};
use crate::editor::page::Page;
use crate::editor::style::{Cut, Paint, ROW, Sign, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button};

pub const HEADROOM_HEIGHT: f32 = 126.0;

pub fn show(ui: &mut Ui, cx: &mut ViewContext, cache: &mut Cache, page: Page, mut rect: Rect) {
    use Setting::*;
    let mut side = rect.take_right((rect.width() * 0.29).min(380.0));
    let (_, mut inside) = ui.painter().panel(side.take_top(164.0), "LFE");
    widgets::rows(ui, cx, &mut inside, &[LfeCutoff, LfeFilter]);
    widgets::usual_values(ui, cx, &mut inside, LfeGain, &[("0, music", 0.0), ("+10", 10.0)]);
    widgets::rows(ui, cx, &mut inside, &[Lfe]);
    let (mut head, mut inside) = ui.painter().panel(side, "Bass management");
    bass_management::switch(ui, cx, head.cut_right(64.0));
    widgets::rows(ui, cx, &mut inside, &[Room, CrossoverSlope]);
    ui.painter().subheading(&mut inside, "Crossovers");
    widgets::rows(ui, cx, &mut inside, &Group::ALL.map(Setting::crossover));

    let mut foot = rect.take_bottom(HEADROOM_HEIGHT);
    headroom(ui, cx, foot.take_right(foot.width() * 0.42));
    let (_, mut inside) = ui.painter().panel(foot, "Subwoofer, dBFS");
    inside.min.y -= 4.0;
    bass_management::subwoofer(ui, cx, inside.cut_top(60.0));
    widgets::rows(ui, cx, &mut inside, &[BassCheck]);

    let is_steep = cx.preferences.upstream_is_steep;
    let filter = if is_steep { settings::LfeFilter::Steep } else { Upstream::NONE.filter };
    let curves = cache.get(cx.model, Upstream { count: cx.preferences.upstream_filters, filter });
    match page {
        Page::Delay => bass_plots::group_delay(ui, cx, curves, rect),
        _ => bass_plots::magnitude(ui, cx, curves, rect),
    }
}

/// The worst that a feed can do, and the volume that makes it safe.
pub fn headroom(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let (_, mut inside) = ui.painter().panel(rect, "Headroom");
    let safe = cx.model.safe_volume_db;
    let is_safe = cx.get(Setting::Volume) <= safe;
    let mut words = inside.cut_top(inside.height().min(80.0));
    let row = words.cut_bottom(ROW);

    let peak = format!("A feed can peak {} dB above the inputs", number::plain(-safe, 1));
    let (sign, text) = match is_safe {
        _ if safe == 0.0 => {
            (Sign::Tick, "No feed can peak above the inputs, filters aside.".into())
        }
        true => (Sign::Tick, format!("{peak}; the volume leaves room for that.")),
        false => (Sign::Note, format!("{peak}, if they all peak together.")),
    };
    widgets::remark(ui, &mut words, sign, &text);

    let label = format!("Set the volume to {} dB", number::plain(safe, 1));
    let help = "The highest volume at which the sum of the fold, the redirected bass and the LFE's \
                gain stays under full scale (BS.775, Annex 7).";
    let idle = is_safe.then_some("The volume is safe already.");
    if Button::new(&label, help).named("Safe volume").idle(idle).show(ui, row).clicked() && !is_safe
    {
        cx.set(Setting::Volume, safe);
    }
}
