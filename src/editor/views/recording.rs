//! What the timeline records, what is still to be played, and the ways to put it right.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use bs775_core::sync::lock;
use bs775_core::text::clock;
use bs775_measure::report::{Timecode, Verdict};
use bs775_measure::timeline::Timeline;
use egui::{Align, Rect, Ui, vec2};

use super::delivery;
use crate::editor::history::Direction;
use crate::editor::style::{Cut, Paint, ROW, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip};
use crate::measuring::Pause;

pub const BAR_HEIGHT: f32 = 2.0 * ROW + 16.0;

/// `in_sight` is the stretch that the plot shows.
pub fn bar(ui: &mut Ui, cx: &mut ViewContext, rect: Rect, in_sight: Range<f64>) {
    ui.painter().surround(rect);
    let mut inside = rect.shrink2(vec2(12.0, 6.0));
    status(ui, cx, inside.cut_top(ROW));
    let mut row = inside.cut_bottom(ROW);
    let is_locked = cx.shared.measurement.is_locked();
    let lock = Button::new("Lock", "Listening records nothing. An offline export still does.");
    let lock = lock.named("Lock the timeline").lit(colour::CAUTION).switch(is_locked);
    if lock.show(ui, row.take_left(52.0)).clicked() {
        cx.change("Lock", [is_locked, !is_locked], |it, is_on| it.measurement.set_locked(is_on));
    }
    let idle = (!cx.programme.can_take_back).then_some("There is no pass to take back.");
    let back = Button::new("Take back", "Puts back what the last pass recorded over.");
    if back.named("Take back the last pass").idle(idle).show(ui, row.take_left(78.0)).clicked()
        && idle.is_none()
    {
        edit(cx, "taking back the last pass", Timeline::take_back);
    }
    let clear = Button::new(
        "Clear in sight",
        "Forgets the stretch that the plot shows. Zoom to choose it.",
    );
    if clear.show(ui, row.take_left(96.0)).clicked() {
        edit(cx, "the clearing of a range", move |timeline| timeline.clear(in_sight.clone()));
    }
    timecode(ui, cx, &mut row);
    ripple_offer(ui, cx, &mut row);
}

fn status(ui: &Ui, cx: &ViewContext, mut row: Rect) {
    let outcome = &cx.programme.outcome;
    let reasons = outcome.incomplete();
    let verdict = outcome.verdict();
    let first = reasons.first().filter(|_| verdict != Verdict::Fail);
    let first = first.cloned().unwrap_or_else(|| outcome.tally());
    let said = format!("{}: {first}", number::capitalised(verdict.id()));
    let (sign, text) = match (why_not_recording(cx), verdict) {
        (Some(why), _) => (Sign::Warning, why.into()),
        (None, Verdict::Pass(_)) => (Sign::Tick, said),
        (None, Verdict::Incomplete) => (Sign::Warning, said),
        (None, Verdict::Fail) => (Sign::Error, said),
    };
    let hint = "Play from three seconds before an edit until the amber goes. An edit that was never \
                played cannot be seen.";
    let help = number::capitalised(&reasons.join("; "));
    Tip { title: &text, help: &help, hint, idle: None }.attach(widgets::announce(ui, row, &text));
    ui.painter().sign(row.cut_left(22.0).center(), sign);
    ui.painter().write_in(row, Align::Min, &text, Type::Body, colour::TEXT);
}

pub fn why_not_recording(cx: &ViewContext) -> Option<&'static str> {
    let measurement = &cx.shared.measurement;
    Some(match measurement.transport().pause {
        _ if measurement.is_locked() => "Not recording: locked",
        Some(Pause::Altered) => "Not recording: a solo, mute or test signal is on",
        Some(Pause::Speed) => "Not recording: the speed is not normal",
        Some(Pause::OffTheTimeline) => "Not recording: outside the timeline",
        None => return None,
    })
}

/// Changes the timeline, so that it can be undone.
pub fn edit(
    cx: &mut ViewContext,
    title: &'static str,
    change: impl Fn(&mut Timeline) + Send + 'static,
) {
    let (shared, earlier) = (Arc::clone(cx.shared), Mutex::new(None));
    cx.perform(title, move |direction| match direction {
        Direction::Redo => *lock(&earlier) = Some(shared.measurement.edit(&change)),
        Direction::Undo => lock(&earlier).iter().for_each(|it| shared.measurement.restore(it)),
    });
}

/// Takes its room from the right of `row`, while there is a ripple edit to follow.
pub fn ripple_offer(ui: &Ui, cx: &mut ViewContext, row: &mut Rect) {
    let Some((from_s, by_s)) = cx.programme.ripple_s else { return };
    let way = if by_s < 0.0 { "earlier" } else { "later" };
    let label = format!("Move the rest {} {way}", clock(by_s.abs(), 1));
    let help = "The last pass ended in audio that was measured at another time, as after a ripple \
                edit. This moves all that follows, and the programme's end.";
    let button = Button::new(&label, help).size(Type::Small).lit(colour::CAUTION).glowing(true);
    if button.show(ui, row.take_right(160.0)).clicked() {
        edit(cx, "the move of the timeline", Timeline::follow_ripple);
        if let Some(range) = cx.shared.measurement.range().filter(|it| it.end + by_s >= from_s) {
            delivery::set_range(cx, Some(range.start..range.end + by_s));
        }
    }
}

fn timecode(ui: &mut Ui, cx: &mut ViewContext, row: &mut Rect) {
    let before = cx.shared.measurement.timecode();
    let typed = delivery::time_entry(
        ui,
        row.cut_right(140.0),
        "Timecode at zero",
        "the host's",
        before.clone(),
    );
    ui.painter().write_in(row.take_right(70.0), Align::Min, "Timecode", Type::Body, colour::LABEL);
    let Some(typed) = typed.map(|text| text.trim().to_owned()) else { return };
    let frame_rate = cx.shared.measurement.transport().timecode.and_then(|it| it.rate);
    match Timecode::parse(&typed, cx.programme.outcome.sample_rate, frame_rate) {
        Err(why) if !typed.is_empty() => {
            cx.reply = Some((Sign::Error, format!("Timecode: {why}.")))
        }
        _ => cx.change("the change of timecode", [before, typed], |it, text| {
            it.measurement.set_timecode(text);
        }),
    }
}
