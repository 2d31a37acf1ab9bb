//! Whether the words can be heard: dialogue loudness, its margin over time, and the fold to choose.

use bs775_core::settings::Setting;
use bs775_measure::analysis::{Dialogue, FoldOption, MASKED_LU, Method};
use bs775_measure::meter::Mix;
use egui::{Align, Color32, Rect, Ui, vec2};

use super::loudness::{figure, hue, trace};
use super::time_axis;
use crate::editor::style::{Axis, Cut, Paint, Plot, ROW, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip, wording};

/// The most points of a curve that are drawn.
const CURVE_POINTS: usize = 600;

pub fn show(ui: &mut Ui, cx: &mut ViewContext, mut rect: Rect) {
    let (programme, none) = (cx.programme, Dialogue::default());
    let dialogue = programme.outcome.report.dialogue.as_ref().unwrap_or(&none);
    let mut upper = rect.take_top(284.0);
    figures(ui, cx, dialogue, upper.take_left(upper.width() * 0.38));
    advice(ui, cx, dialogue, upper);
    margins(ui, cx, dialogue, rect);
}

fn margin_tint(margin_lu: Option<f64>) -> Color32 {
    if margin_lu.is_some_and(|margin| margin < MASKED_LU) { colour::CAUTION } else { colour::TEXT }
}

fn figures(ui: &mut Ui, cx: &mut ViewContext, dialogue: &Dialogue, rect: Rect) {
    let painter = ui.painter().clone();
    let (head, mut inside) = painter.panel(rect, "Dialogue");
    let method = match dialogue.method {
        Method::Detected => "found by Fold775's own gate, not Dolby's",
        Method::Stem => "timed by the stem on the side-chain",
    };
    painter.write_in(head, Align::Max, method, Type::Small, colour::FAINT);

    let mut table = inside.take_top(92.0);
    let mut captions = table.cut_left(124.0);
    captions.cut_top(16.0);
    let margin = if dialogue.is_margin_exact { "Margin, LU" } else { "Margin, LU (estimate)" };
    for caption in ["Loudness, LUFS", margin] {
        painter.write_in(captions.cut_top(38.0), Align::Min, caption, Type::Body, colour::LABEL);
    }
    for (index, mix) in Mix::ALL.into_iter().enumerate() {
        let mut column = table.column(index, Mix::ALL.len(), 4.0);
        let margin_lu = dialogue.margin_lu[index];
        let [lufs, margin] = [dialogue.lufs[index], margin_lu].map(figure);
        let words = format!("{} dialogue: {lufs} LUFS, margin {margin} LU", mix.name());
        let help =
            "The loudness while someone speaks, and how far the speech stands above all else.";
        Tip { title: &words, help, ..Tip::default() }.attach(widgets::announce(ui, column, &words));
        painter.write_in(column.cut_top(16.0), Align::Max, mix.name(), Type::Heading, hue(mix));
        painter.write_in(column.cut_top(38.0), Align::Max, &lufs, Type::Huge, colour::TEXT);
        painter.write_in(column, Align::Max, &margin, Type::Huge, margin_tint(margin_lu));
    }

    let above = number::signed(dialogue.programme_over_dialogue_lu.unwrap_or(f64::NAN), 1);
    let facts = [
        ("Someone speaks for", format!("{:.0} %", 100.0 * dialogue.share)),
        ("Programme above dialogue", format!("{above} LU")),
        ("Masked in stereo for", number::clock(dialogue.masked_s)),
    ];
    for (name, value) in facts {
        let row = inside.cut_top(ROW);
        widgets::announce(ui, row, &format!("{name} {value}"));
        painter.write_in(row, Align::Min, name, Type::Body, colour::LABEL);
        painter.write_in(row, Align::Max, &value, Type::Strong, colour::TEXT);
    }
    let mut foot = inside.cut_bottom(ROW + 20.0);
    let hint = "A dialogue stem on the side-chain makes these figures exact.";
    painter.write_in(foot.cut_top(20.0), Align::Min, hint, Type::Small, colour::FAINT);
    widgets::rows(ui, cx, &mut foot, &[Setting::SideChain]);
}

fn advice(ui: &Ui, cx: &mut ViewContext, dialogue: &Dialogue, rect: Rect) {
    let painter = ui.painter();
    let (head, mut inside) = painter.panel(rect, "Which fold keeps the words");
    let Some(recommended) = dialogue.recommended() else {
        let text = "Play a mix with dialogue in its centre channel. One pass then shows what each \
                    usual centre and surround level does to the words in stereo.";
        return painter.paragraph(&mut inside, text, Type::Body, colour::FAINT);
    };
    let key = "Click a pair to use it.";
    painter.write_in(head, Align::Max, key, Type::Small, colour::FAINT);

    let mut foot = inside.take_bottom(ROW);
    let apply = Button::new("Use it", "Sets centre and surround to the recommended pair.");
    let idle = is_in_use(cx, recommended).then_some("It is in use.");
    if apply.named("Use the recommended fold").idle(idle).show(ui, foot.take_right(72.0)).clicked()
    {
        use_option(cx, recommended);
    }
    let text = format!("Recommended: {}.", pair(recommended));
    widgets::announce(ui, foot, &text);
    painter.sign(foot.cut_left(22.0).left_center() + vec2(7.0, 0.0), Sign::Tick);
    painter.write_in(foot, Align::Min, &text, Type::Strong, colour::TEXT);

    let rows: Vec<_> = dialogue.options.chunk_by(|one, next| one.centre == next.centre).collect();
    let mut titles = inside.cut_top(18.0);
    titles.cut_left(100.0);
    for (index, option) in rows[0].iter().enumerate() {
        let title = format!("Surround {}", level(option.surround));
        let place = titles.column(index, rows[0].len(), 4.0);
        painter.write_in(place, Align::Center, &title, Type::Heading, colour::LABEL);
    }
    let pitch = (inside.height() / rows.len() as f32).floor();
    for options in rows {
        let mut row = inside.cut_top(pitch);
        row.cut_top(4.0);
        let title = format!("Centre {}", level(options[0].centre));
        painter.write_in(row.cut_left(100.0), Align::Min, &title, Type::Heading, colour::LABEL);
        for (index, option) in options.iter().enumerate() {
            cell(ui, cx, row.column(index, options.len(), 4.0), option);
        }
    }
}

fn level(gain: f64) -> String {
    if gain == 0.0 { "off".into() } else { format!("{} dB", wording::decibels(gain)) }
}

fn pair(option: &FoldOption) -> String {
    format!("centre {}, surround {}", level(option.centre), level(option.surround))
}

/// By the settings, since the table follows them a moment later.
fn is_in_use(cx: &ViewContext, option: &FoldOption) -> bool {
    let is_set = |setting, value: f64| (cx.get(setting) - value).abs() < 5e-4;
    is_set(Setting::Centre, option.centre) && is_set(Setting::Surround, option.surround)
}

fn use_option(cx: &mut ViewContext, option: &FoldOption) {
    cx.set(Setting::Centre, option.centre);
    cx.set(Setting::Surround, option.surround);
}

fn cell(ui: &Ui, cx: &mut ViewContext, rect: Rect, option: &FoldOption) {
    let label = format!("Margin {} LU", number::plain(option.margin_lu, 1));
    let (shift, masked) = (number::signed(option.shift_lu, 1), number::clock(option.masked_s));
    let caption = format!("loudness {shift} LU, {masked} masked");
    let (name, help) = (format!("Use {}", pair(option)), format!("{label}, {caption} in stereo."));
    let button = Button::new(&label, &help).named(&name).caption(&caption).size(Type::Strong);
    if button.radio(is_in_use(cx, option)).show(ui, rect).clicked() {
        use_option(cx, option);
    }
    let corner = rect.left_top() + vec2(13.0, 13.0);
    if option.is_recommended {
        ui.painter().sign(corner, Sign::Tick);
    } else if option.margin_lu < MASKED_LU {
        ui.painter().sign(corner, Sign::Warning);
    }
}

fn margins(ui: &Ui, cx: &ViewContext, dialogue: &Dialogue, rect: Rect) {
    let (mut head, inside) = ui.painter().panel(rect, "Margin of the speech, LU");
    Plot::legend(ui.painter(), &mut head, &Mix::ALL.map(|mix| (trace(mix), mix.name())));
    let key = format!("Under {MASKED_LU} LU the words are masked.");
    ui.painter().write_in(head, Align::Min, &key, Type::Small, colour::FAINT);

    let span = time_axis::whole(cx.programme);
    let times = Axis::Linear(span.start, span.end);
    let plot = Plot::new(ui.painter(), inside, times, Axis::Linear(-8.0, 26.0));
    let masked = Rect::from_x_y_ranges(plot.area.x_range(), plot.y(MASKED_LU)..=plot.area.bottom());
    plot.inside.rect_filled(masked, 0.0, colour::CAUTION.gamma_multiply(0.08));
    plot.y_grid([-4.0, MASKED_LU, 12.0, 20.0], |lu| number::plain(lu, 0));
    time_axis::grid(&plot, &cx.programme.outcome, &span);
    if dialogue.curve.is_empty() {
        return plot.explain(match dialogue.is_too_little {
            true => "Too little speech has been found to give any figures.",
            false => "No dialogue has been found so far.",
        });
    }

    // The lowest of each stretch, so that no masked moment is drawn away.
    let stride = dialogue.curve.len().div_ceil(CURVE_POINTS);
    let pause_s = 3.0 * stride as f64;
    for mix in Mix::ALL.into_iter().rev() {
        for run in dialogue.curve.chunk_by(|one, next| next.time_s - one.time_s <= pause_s) {
            let points = run.chunks(stride).flat_map(|points| {
                let margins = points.iter().map(|point| point.margin_lu[mix as usize]);
                let lowest = f64::from(margins.fold(25.0, f32::min).max(-7.0));
                let ends = [points[0].time_s - 0.4, points[points.len() - 1].time_s + 0.4];
                ends.map(|time_s| (time_s, lowest))
            });
            plot.draw(trace(mix), points);
        }
    }
}
