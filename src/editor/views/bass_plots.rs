//! The responses of the crossovers and the LFE's filter, over the live spectrum.

use bs775_core::layout::{Group, Speaker};
use bs775_core::settings::Setting;
use bs775_measure::analysis::spectrum_hz;
use egui::{Align, Align2, CursorIcon, Id, Rect, Response, Role, Sense, Ui, Vec2, pos2, vec2};

use super::bass_curves::{Curves, FREQUENCIES, LAG_HZ};
use crate::editor::style::{Axis, Cut, Paint, Plot, Trace, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Tip, wording};

const GRID_HZ: [f64; 11] = [20.0, 30.0, 40.0, 50.0, 60.0, 80.0, 100.0, 120.0, 200.0, 300.0, 500.0];
/// Where the two halves of a Linkwitz-Riley crossover meet.
const CROSSING_DB: f64 = -6.02;

const MAINS: Trace = Trace::Solid(colour::CHOSEN);
const REDIRECTED: Trace = Trace::Dashed(colour::CHOSEN);
pub const LFE: Trace = Trace::Solid(colour::BASS);
const SUM: Trace = Trace::Dashed(colour::TEXT);

/// A plot small enough for the main view, with nothing on it yet.
pub fn sketch(ui: &Ui, rect: Rect) -> Plot {
    let plot = Plot::bare(ui.painter(), rect, FREQUENCIES, Axis::Linear(-36.0, 16.0));
    plot.inside.hline(rect.x_range(), plot.y(0.0), (1.0, colour::LINE));
    for hz in [40.0, 80.0, 120.0, 300.0] {
        plot.inside.vline(plot.x(hz), rect.y_range(), (1.0, colour::GRID));
        let at = pos2(plot.x(hz) - 2.0, rect.bottom() - 1.0);
        plot.inside.write(at, Align2::RIGHT_BOTTOM, &number::hertz(hz), Type::Tiny, colour::FAINT);
    }
    plot
}

pub fn crossovers(plot: &Plot, curves: &Curves) {
    if curves.crossovers.is_empty() {
        plot.draw(MAINS, [0.0, 1.0].map(|share| (FREQUENCIES.value(share), 0.0)));
    }
    for [high, low] in &curves.crossovers {
        plot.draw(MAINS, high.iter().copied());
        plot.draw(REDIRECTED, low.iter().copied());
    }
}

pub fn magnitude(ui: &Ui, cx: &mut ViewContext, curves: &Curves, rect: Rect) {
    let plan = &cx.model.plan;
    let (mut head, inside) = ui.painter().panel(rect, "Response, dB");
    let plot = Plot::new(ui.painter(), inside, FREQUENCIES, Axis::Linear(-48.0, 18.0));
    plot.x_grid(GRID_HZ, number::hertz);
    plot.y_grid([-36.0, -24.0, -12.0, 0.0, 12.0], |db| number::signed(db, 0));
    let help = "The engine's own filters. Main + LFE is the same signal in both, summed over all \
                loudspeakers. The spectra are live, with alignment level at 0 dB (BS.775, Annex 7).";
    Tip { help, ..Tip::default() }.attach(widgets::announce(ui, head, help));

    let spectra = &cx.report.spectra;
    let has_subwoofer = plan.room.is_some_and(|room| room.has_lfe());
    let live = [
        (true, &spectra.source, colour::LABEL, "Source"),
        (true, &spectra.fold, colour::CHOSEN, "Stereo fold"),
        (has_subwoofer, &spectra.sub, colour::SIGNAL, "Sub feed"),
        (plan.source.has_lfe(), &spectra.lfe, colour::BASS, "LFE input"),
    ];
    let alignment = cx.get(Setting::Alignment);
    let mut legend = Vec::new();
    for (_, levels, hue, name) in live.into_iter().filter(|spectrum| spectrum.0) {
        let points = levels
            .iter()
            .enumerate()
            .map(|(point, &dbfs)| (spectrum_hz(point), f64::from(dbfs) - alignment));
        plot.draw(Trace::Area(hue), points.take_while(|&(hz, _)| FREQUENCIES.share(hz) < 1.05));
        legend.push((Trace::Area(hue), name));
    }

    legend.push((MAINS, "Mains"));
    legend.extend((!curves.crossovers.is_empty()).then_some((REDIRECTED, "Redirected")));
    crossovers(&plot, curves);
    if plan.source.has_lfe() {
        plot.draw(LFE, curves.lfe.iter().copied());
        plot.draw(SUM, curves.sum.iter().copied());
        legend.extend([(LFE, "LFE"), (SUM, "Main + LFE")]);
    }
    Plot::legend(ui.painter(), &mut head, &legend);

    let notes = [
        (plan.room.is_none(), "Bass management is off."),
        (plan.drops_lfe(), "The fold drops the LFE."),
        (cx.preferences.upstream_filters > 0, "With the upstream filters of Group delay."),
    ];
    let mut corner = plot.area.right_top() + vec2(-8.0, 6.0);
    for (_, note) in notes.into_iter().filter(|note| note.0) {
        corner.y =
            plot.inside.write(corner, Align2::RIGHT_TOP, note, Type::Small, colour::LABEL).bottom()
                + 2.0;
    }
    handles(ui, cx, &plot);
}

/// A tag on each group's crossover, and a dot that moves all that share its frequency.
fn handles(ui: &Ui, cx: &mut ViewContext, plot: &Plot) {
    let crossovers = cx.model.plan.monitor.crossovers;
    let in_force = |group: Group| {
        let mut members = Speaker::ALL.into_iter().filter(|speaker| speaker.group() == Some(group));
        Some((Setting::crossover(group), members.find_map(|speaker| crossovers[speaker as usize])?))
    };
    let groups: Vec<_> = Group::ALL.into_iter().filter_map(in_force).collect();
    for &(_, hz) in &groups {
        plot.inside.vline(
            plot.x(hz),
            plot.y(CROSSING_DB)..=plot.area.bottom(),
            (1.0, colour::FAINT),
        );
    }
    for (index, &(setting, hz)) in groups.iter().enumerate() {
        let handle = |area, name: &str, hint| {
            let tip = cx.tip(setting, hint);
            let name = format!("{} {name}", setting.name());
            let response = tip.control(ui, area, &name, Role::Slider, Sense::CLICK | Sense::DRAG);
            response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal)
        };
        let y = plot.area.bottom() - 20.0 * (groups.len() - index) as f32 + 6.0;
        let tag = handle(
            Rect::from_center_size(pos2(plot.x(hz), y), vec2(96.0, 18.0)),
            "tag",
            "Drag to move this group alone.",
        );
        let centre = pos2(plot.x(hz), plot.y(CROSSING_DB));
        let dot = handle(
            Rect::from_center_size(centre, Vec2::splat(22.0)),
            "point",
            "Drag to move every group at this frequency.",
        );

        let fill = if tag.hovered() || tag.dragged() { colour::HOVER } else { colour::CONTROL };
        plot.inside.rect_filled(tag.rect, 9.0, fill);
        let text = format!("{} {} Hz", wording::caption(setting), number::plain(hz, 0));
        plot.inside.write_in(tag.rect, Align::Center, &text, Type::Small, colour::TEXT);
        plot.inside.circle(
            centre,
            if dot.hovered() { 8.0 } else { 6.5 },
            colour::WELL,
            (2.5, colour::CHOSEN),
        );

        let sharing = groups.iter().filter(|other| other.1 == hz).map(|other| other.0);
        drag(ui, cx, plot, &tag, hz, vec![setting]);
        drag(ui, cx, plot, &dot, hz, sharing.collect());
    }
}

fn drag(
    ui: &Ui,
    cx: &mut ViewContext,
    plot: &Plot,
    response: &Response,
    hz: f64,
    settings: Vec<Setting>,
) {
    if response.double_clicked() {
        settings.iter().for_each(|&setting| cx.set(setting, setting.default()));
    }
    if !response.dragged() {
        return;
    }
    // The groups are those of the drag's start: it must not pick up others as it passes them.
    let id = Id::unique("crossover drag");
    let kept = ui.data(|data| data.get_temp(id)).filter(|_| !response.drag_started());
    let (mut share, settings) = kept.unwrap_or((FREQUENCIES.share(hz), settings));
    let (speed, step) =
        if ui.input(|input| input.modifiers.shift) { (0.1, 0.1) } else { (1.0, 1.0) };
    share += speed * f64::from(response.drag_delta().x / plot.area.width());
    // Off is for the field: here it would take the handle from under the pointer.
    let lowest = settings[0].range().0 + 1.0;
    let hz = ((FREQUENCIES.value(share) / step).round() * step).max(lowest);
    let has_moved = response.drag_delta().x != 0.0;
    settings.iter().for_each(|&setting| cx.drag(setting, has_moved.then_some(hz)));
    ui.data_mut(|data| data.insert_temp(id, (share, settings)));
}

pub fn group_delay(ui: &Ui, cx: &mut ViewContext, curves: &Curves, rect: Rect) {
    let (mut head, inside) = ui.painter().panel(rect, "Group delay, ms");
    let has_lfe = cx.model.plan.source.has_lfe();
    upstream(ui, cx, &mut head, has_lfe);

    let shown = curves.main_delay.iter().chain(curves.lfe_delay.iter().filter(|_| has_lfe));
    let longest = shown.map(|point| point.1).fold(0.0, f64::max);
    let top =
        [10.0, 20.0, 40.0, 80.0, 160.0].into_iter().find(|&top| longest < top).unwrap_or(320.0);
    let plot = Plot::new(ui.painter(), inside, FREQUENCIES, Axis::Linear(-0.08 * top, 1.08 * top));
    plot.x_grid(GRID_HZ, number::hertz);
    plot.y_grid([0.0, top / 2.0, top], |ms| number::plain(ms, 0));
    plot.draw(MAINS, curves.main_delay.iter().copied());
    if has_lfe {
        plot.draw(LFE, curves.lfe_delay.iter().copied());
        plot.draw(SUM, curves.sum_delay.iter().copied());
        let lag = format!("The LFE lags by {} ms at {LAG_HZ} Hz", number::plain(curves.lag_ms, 1));
        let place = ui.painter().write_in(head, Align::Min, &lag, Type::Strong, colour::TEXT);
        widgets::announce(ui, place, &lag);
    }
}

fn upstream(ui: &Ui, cx: &mut ViewContext, head: &mut Rect, has_lfe: bool) {
    let preferences = &mut *cx.preferences;
    let help = "Adds to the plots, and not to the sound, the 120 Hz filters that the LFE may have \
                met on its way. Each delays it further (BS.775-4, attachment to Annex 7, §8).";
    let idle = (!has_lfe).then_some("The source has no LFE.");
    let none = (preferences.upstream_filters == 0).then_some("No upstream filter is added.");
    let kinds = [(false, "Standard"), (true, "Steep")];
    let tip = Tip { title: "Upstream kind", help, idle: idle.or(none), hint: "" };
    let is_steep = &mut preferences.upstream_is_steep;
    *is_steep =
        widgets::tabs(ui, head.take_right(136.0), tip, &kinds, *is_steep).unwrap_or(*is_steep);
    let counts = [(0, "0"), (1, "1"), (2, "2"), (3, "3")];
    let tip = Tip { title: "Upstream filters", idle, ..tip };
    let count = &mut preferences.upstream_filters;
    *count = widgets::tabs(ui, head.take_right(104.0), tip, &counts, *count).unwrap_or(*count);
    tip.painter(ui).write_in(
        head.take_right(130.0),
        Align::Max,
        "Upstream 120 Hz filters",
        Type::Small,
        colour::LABEL,
    );
}
