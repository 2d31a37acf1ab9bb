//! Loudness and findings along the host's timeline.

use std::ops::Range;

use bs775_measure::meter::{LoudnessPoint, Mix};
use bs775_measure::report::Outcome;
use bs775_measure::timeline::Stale;
use egui::{Align2, Color32, CursorIcon, Rect, Response, Sense, Ui, pos2};

use super::findings::{self, Selection};
use super::loudness::trace;
use super::time_axis;
use crate::editor::style::{Axis, Cut, Paint, Plot, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button};

const CLOSEST_S: f64 = 5.0;
/// What the scale is laid round when no spec gives a target.
const USUAL_TARGET_LUFS: f64 = -23.0;
const LANE_HEIGHT: f32 = 14.0;

/// The stretch in sight; `None` is the whole programme, however it grows.
#[derive(Default)]
pub struct Zoom {
    span: Option<Range<f64>>,
    /// Whether the play position was in sight in the last frame.
    had_position: bool,
}

impl Zoom {
    /// Shows `range` with as much again round it.
    pub fn show(&mut self, range: Range<f64>) {
        let half = (range.end - range.start).max(2.0 * CLOSEST_S);
        let middle = range.start.midpoint(range.end);
        (self.span, self.had_position) = (Some(middle - half..middle + half), false);
    }

    pub fn in_sight(&self, whole: Range<f64>) -> Range<f64> {
        self.span.clone().unwrap_or(whole)
    }

    fn scale(&mut self, factor: f64, about: f64, whole: &Range<f64>) {
        let span = self.span.as_ref().unwrap_or(whole);
        let factor = factor.max(CLOSEST_S / (span.end - span.start));
        let [start, end] = [span.start, span.end].map(|time| about + (time - about) * factor);
        self.span = Some(start..end);
    }

    /// Turns the page when play runs off it, and keeps within `whole`.
    fn settle(&mut self, playing_at: Option<f64>, whole: &Range<f64>) -> Range<f64> {
        let span = self.span.take().unwrap_or(whole.clone());
        let length = span.end - span.start;
        if length >= whole.end - whole.start {
            return whole.clone();
        }
        let left = playing_at.filter(|time| self.had_position && !span.contains(time));
        let start = left.unwrap_or(span.start).min(whole.end - length).max(whole.start);
        self.had_position = playing_at.is_some_and(|time| (start..start + length).contains(&time));
        self.span.insert(start..start + length).clone()
    }
}

pub fn show(ui: &Ui, cx: &ViewContext, zoom: &mut Zoom, selection: &mut Selection, rect: Rect) {
    let (mut head, inside) = ui.painter().panel(rect, "Short-term, LUFS");
    let outcome = &cx.programme.outcome;
    let transport = cx.shared.measurement.transport();
    let whole = time_axis::whole(cx.programme);
    let span = zoom.settle(transport.position_s.filter(|_| transport.is_playing), &whole);
    let in_sight = transport.position_s.filter(|time| span.contains(time));
    zoom_buttons(ui, zoom, &mut head, in_sight.unwrap_or(span.start.midpoint(span.end)), &whole);
    Plot::legend(ui.painter(), &mut head, &Mix::ALL.map(|mix| (trace(mix), mix.name())));
    if let Some(position) = transport.position_s {
        let (at, time) = (head.left_center(), outcome.time(position));
        ui.painter().write(at, Align2::LEFT_CENTER, &time, Type::Strong, colour::TEXT);
    }

    let dialogue = outcome.figures().dialogue;
    let target = outcome.spec.as_ref().and_then(|spec| spec.source.target(dialogue));
    let middle = target.map_or(USUAL_TARGET_LUFS, |target| target.lufs);
    let (times, levels) =
        (Axis::Linear(span.start, span.end), Axis::Linear(middle - 23.0, middle + 20.0));
    let plot = Plot::new(ui.painter(), inside, times, levels);
    let lines = (-3..=3).map(|step| middle.round() + 6.0 * f64::from(step));
    plot.y_grid(lines, |lufs| number::plain(lufs, 0));
    time_axis::grid(&plot, outcome, &span);
    coverage(cx, &plot, &span);
    if let Some(target) = target {
        let [top, bottom] = [1.0, -1.0].map(|side| plot.y(middle + side * target.tolerance_lu));
        let band = Rect::from_x_y_ranges(plot.area.x_range(), top - 0.5..=bottom + 0.5);
        plot.inside.rect_filled(band, 0.0, colour::SIGNAL.gamma_multiply(0.35));
        let at = pos2(plot.area.right() - 4.0, top - 2.0);
        plot.inside.write(at, Align2::RIGHT_BOTTOM, "target", Type::Small, colour::SIGNAL);
    }
    let columns = cx.programme.columns(span.clone(), column_count(&plot, &span));
    curves(&plot, &columns);
    if let Some(position) = in_sight {
        plot.inside.vline(plot.x(position), plot.area.y_range(), (1.5, colour::CAUTION));
    }

    let name = format!("Timeline from {} to {}", outcome.time(span.start), outcome.time(span.end));
    let response = widgets::announce(ui, plot.area, &name).interact(Sense::CLICK | Sense::DRAG);
    finding_spans(outcome, &plot, &response, selection);
    follow_pointer(ui, zoom, &response, &span, &whole);
    read_out(outcome, response, &span, &columns);
}

fn zoom_buttons(ui: &Ui, zoom: &mut Zoom, head: &mut Rect, about: f64, whole: &Range<f64>) {
    let help = "The wheel zooms too, and a drag moves along the timeline.";
    let buttons =
        [("Fit", "Show all", f64::MAX.sqrt()), ("+", "Zoom in", 0.5), ("−", "Zoom out", 2.0)];
    for (label, name, factor) in buttons {
        let button = Button::new(label, help).named(name).size(Type::Small);
        if button.show(ui, head.cut_right(30.0)).clicked() {
            zoom.scale(factor, about, whole);
        }
        head.cut_right(4.0);
    }
    head.cut_right(8.0);
}

/// One for every two points, but none narrower than what was measured.
fn column_count(plot: &Plot, span: &Range<f64>) -> usize {
    let measured = (span.end - span.start) * LoudnessPoint::PER_SECOND as f64;
    f64::from(plot.area.width() / 2.0).min(measured).max(1.0) as usize
}

fn stretch(plot: &Plot, range: &Range<f64>) -> Rect {
    let (left, right) = (plot.x(range.start), plot.x(range.end));
    Rect::from_x_y_ranges(left..=right.max(left + 2.0), plot.area.y_range())
}

/// Shades what does not count, what has not been played and what must be played again.
fn coverage(cx: &ViewContext, plot: &Plot, span: &Range<f64>) {
    let shade = |range: &Range<f64>, fill: Color32, word: &str| {
        let place = stretch(plot, range).intersect(plot.area);
        if range.is_empty() || !place.is_positive() {
            return;
        }
        plot.inside.rect_filled(place, 0.0, fill);
        if place.width() > 8.0 * word.len() as f32 {
            let at = pos2(place.center().x, place.top() + 4.0);
            plot.inside.write(at, Align2::CENTER_TOP, word, Type::Small, colour::LABEL);
        }
    };
    let coverage = &cx.programme.coverage;
    if !coverage.range.is_empty() && cx.programme.has_end {
        for outside in [span.start..coverage.range.start, coverage.range.end..span.end] {
            shade(&outside, colour::PANEL.gamma_multiply(0.8), "outside");
        }
    }
    for gap in &coverage.gaps {
        shade(gap, colour::LINE.gamma_multiply(0.5), "not played");
    }
    for (range, stale) in &coverage.stale {
        let words = if *stale == Stale::Changed { "may have changed" } else { "play again" };
        shade(range, colour::CAUTION.gamma_multiply(0.1), words);
    }
}

fn curves(plot: &Plot, columns: &[Option<LoudnessPoint>]) {
    if columns.iter().all(Option::is_none) {
        return plot
            .explain("The loudness of the source and of its folds appears as the mix plays.");
    }
    for mix in Mix::ALL.into_iter().rev() {
        let point = |column: &Option<LoudnessPoint>| {
            column.and_then(|it| Some((it.time_s, f64::from(it.short_term_lufs[mix as usize]?))))
        };
        for run in columns.split(|column| point(column).is_none()) {
            plot.draw(trace(mix), run.iter().filter_map(point));
        }
    }
}

/// Along the bottom. Those about the whole programme are only in the list.
fn finding_spans(outcome: &Outcome, plot: &Plot, response: &Response, selection: &mut Selection) {
    for finding in outcome.report.findings.iter().filter(|it| !findings::is_throughout(outcome, it))
    {
        let mut place = stretch(plot, &(finding.start_s..finding.end_s));
        let hue = findings::sign(outcome, finding).colour();
        if selection.is(finding) {
            plot.inside.rect_filled(place, 0.0, hue.gamma_multiply(0.14));
        }
        let bar = place.cut_bottom(LANE_HEIGHT);
        plot.inside.rect_filled(bar.middle(8.0), 2.0, hue);
        if response.clicked() && response.hover_pos().is_some_and(|at| bar.expand(4.0).contains(at))
        {
            selection.choose(finding);
        }
    }
}

fn share_under_pointer(response: &Response) -> Option<f64> {
    Some(f64::from((response.hover_pos()?.x - response.rect.left()) / response.rect.width()))
}

fn follow_pointer(
    ui: &Ui,
    zoom: &mut Zoom,
    response: &Response,
    span: &Range<f64>,
    whole: &Range<f64>,
) {
    let length = span.end - span.start;
    let wheel =
        if response.hovered() { ui.input(|it| it.smooth_scroll_delta) } else { Default::default() };
    let moved = f64::from((response.drag_delta().x + wheel.x) / response.rect.width()) * length;
    if moved != 0.0 {
        (zoom.span, zoom.had_position) = (Some(span.start - moved..span.end - moved), false);
        ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    }
    if let Some(share) = share_under_pointer(response).filter(|_| wheel.y != 0.0) {
        zoom.scale((-f64::from(wheel.y) / 100.0).exp2(), span.start + share * length, whole);
    }
}

fn read_out(
    outcome: &Outcome,
    response: Response,
    span: &Range<f64>,
    columns: &[Option<LoudnessPoint>],
) {
    let Some(share) = share_under_pointer(&response) else { return };
    let time = span.start + share * (span.end - span.start);
    let mut lines = vec![outcome.time(time)];
    if let Some(Some(point)) = columns.get((share * columns.len() as f64) as usize) {
        lines.extend(Mix::ALL.map(|mix| {
            let lufs = point.short_term_lufs[mix as usize].map_or(f64::NAN, f64::from);
            format!("{} {} LUFS", mix.name(), number::plain(lufs, 1))
        }));
    }
    let here = outcome.report.findings.iter().filter(|finding| {
        (finding.start_s..finding.end_s).contains(&time)
            && !findings::is_throughout(outcome, finding)
    });
    lines.extend(here.map(|finding| finding.code.title().to_owned()));
    response.on_hover_text_at_pointer(lines.join("\n"));
}
