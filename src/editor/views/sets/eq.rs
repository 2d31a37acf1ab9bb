//! A set's EQ: the choice of loudspeaker, the curves, and reading filters from a file.

use bs775_core::dsp::gain_to_db;
use bs775_core::layout::{Layout, Speaker};
use bs775_core::monitor_set::{Eq, Filter, MAX_FILTERS, MonitorSet, read_eq};
use bs775_core::settings::Number;
use bs775_core::text::listed;
use egui::{Align, Align2, Rect, Stroke, Ui, pos2, vec2};

use super::entries::Value;
use super::filters;
use crate::editor::file_dialog::FileRequest;
use crate::editor::style::{Axis, Cut, Paint, Plot, ROW, Sign, Trace, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip};

const BAND: Axis = Axis::Log(20.0, 20_000.0);
const POINTS: u32 = 240;

/// A curve in dB, with the EQ and the sample rate that it is of.
struct Curve {
    of: (Eq, f64),
    points: Vec<(f64, f64)>,
    peak_db: f64,
}

impl Curve {
    fn new(eq: &Eq, sample_rate: f64) -> Curve {
        let grid = (0..=POINTS).map(|step| BAND.value(f64::from(step) / f64::from(POINTS)));
        let mut frequencies: Vec<_> =
            grid.chain(eq.filters.iter().map(|filter| filter.hz)).collect();
        frequencies.sort_by(f64::total_cmp);
        let response = eq.response(sample_rate);
        let carried = frequencies.into_iter().filter(|&hz| hz < sample_rate / 2.0);
        let points = carried.map(|hz| (hz, gain_to_db(response(hz).norm()))).collect();
        Curve { of: (eq.clone(), sample_rate), points, peak_db: eq.peak_db() }
    }
}

#[derive(Default)]
pub struct EqView {
    /// `None` stands for both ears, or for the first loudspeaker.
    chosen: Option<Speaker>,
    page: usize,
    curves: [Option<Curve>; Speaker::COUNT],
}

/// A set's EQ for each speaker, or for each ear.
fn eq_of(set: &mut MonitorSet, is_for_ears: bool) -> &mut [Eq] {
    if is_for_ears { &mut set.headphone_eq } else { &mut set.eq }
}

impl EqView {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut ViewContext, set: &MonitorSet, rect: Rect) {
        let is_for_ears = cx.model.plan.monitor.virtual_speakers.is_some();
        let all = if is_for_ears { &set.headphone_eq[..] } else { &set.eq[..] };
        let layout = if is_for_ears { Layout::STEREO } else { cx.model.plan.feeds.in_wav_order() };
        let (mut head, mut inside) =
            ui.painter().panel(rect, if is_for_ears { "Headphone EQ" } else { "EQ" });

        let help = "Leaves out the filters of every loudspeaker, to compare. The preamps stay.";
        let bypass = Button::new("Bypass", help).named("Bypass the EQ").lit(colour::CAUTION);
        if bypass.switch(cx.bypasses_eq()).show(ui, head.take_left(58.0)).clicked() {
            cx.bypass_eq(!cx.bypasses_eq());
        }
        let both = (is_for_ears && all[0] == all[1]).then_some((None, "Both"));
        let each = layout.speakers().iter().map(|&speaker| (Some(speaker), speaker.room_label()));
        let tabs: Vec<_> = both.into_iter().chain(each).collect();
        let chosen =
            tabs.iter().map(|tab| tab.0).find(|&tab| tab == self.chosen).unwrap_or(tabs[0].0);
        let tip = Tip { title: "EQ of", help: "Whose filters are shown.", ..Tip::default() };
        let place = head.cut_right(head.width().min(52.0 * tabs.len() as f32)).middle(22.0);
        self.chosen = widgets::tabs(ui, place, tip, &tabs, chosen).unwrap_or(self.chosen);
        let speakers = chosen.map_or(vec![Speaker::L, Speaker::R], |speaker| vec![speaker]);
        let before = &all[speakers[0] as usize];

        let mut eq = before.clone();
        let table = inside.take_bottom(filters::height(&eq));
        let mut row = inside.take_bottom(ROW);
        let imported = tools(ui, cx, &mut eq, &speakers, is_for_ears, &mut row);
        let copied_to = copy_menu(ui, &layout, chosen, row.take_left(78.0));
        self.turn_page(ui, &eq, eq.filters.len() == before.filters.len() + 1, head.take_left(96.0));
        filters::show(ui, cx, &mut eq, self.page, table);
        self.plot(ui, all, &layout, speakers[0], cx.model.inputs.setup.sample_rate, inside);

        if let Some(others) = copied_to {
            let names = listed(others.iter().map(|speaker| speaker.room_label()));
            cx.reply = Some((Sign::Tick, format!("Copied this EQ to {names}.")));
            return cx.edit_set(|set| {
                others.into_iter().for_each(|it| eq_of(set, is_for_ears)[it as usize] = eq.clone());
            });
        }
        let Some(changed) = imported.or_else(|| (eq != *before).then(|| vec![eq; speakers.len()]))
        else {
            return;
        };
        if changed.iter().any(|eq| eq.peak_db() > Eq::MAX_BOOST_DB) {
            let problem = format!("An EQ may boost by {} dB at most.", Eq::MAX_BOOST_DB);
            return cx.reply = Some((Sign::Error, problem));
        }
        cx.edit_set(|set| {
            for (speaker, eq) in speakers.into_iter().zip(changed) {
                eq_of(set, is_for_ears)[speaker as usize] = eq;
            }
        });
    }

    /// A filter that `was_added` is brought into sight.
    fn turn_page(&mut self, ui: &Ui, eq: &Eq, was_added: bool, rect: Rect) {
        let last = eq.filters.len().saturating_sub(1) / filters::ON_A_PAGE;
        self.page = if was_added { last } else { self.page.min(last) };
        if last > 0 {
            let tip = Tip { title: "Filters", help: "Which filters are shown.", ..Tip::default() };
            let pages = [(0, "1–16"), (1, "17–32")];
            self.page = widgets::tabs(ui, rect, tip, &pages, self.page).unwrap_or(self.page);
        }
    }

    fn plot(
        &mut self,
        ui: &Ui,
        all: &[Eq],
        layout: &Layout,
        chosen: Speaker,
        sample_rate: f64,
        rect: Rect,
    ) {
        let plot = Plot::new(ui.painter(), rect, BAND, Axis::Linear(-24.0, 15.0));
        plot.x_grid([20.0, 50.0, 100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4, 2e4], number::hertz);
        plot.y_grid((-3..=2).map(|step| 6.0 * f64::from(step)), |db| number::signed(db, 0));
        for index in layout.speakers().iter().map(|&speaker| speaker as usize) {
            let (eq, curve) = (&all[index], &mut self.curves[index]);
            curve.take_if(|Curve { of, .. }| of.0 != *eq || of.1 != sample_rate);
            let curve = curve.get_or_insert_with(|| Curve::new(eq, sample_rate));
            if !eq.is_flat() && *eq != all[chosen as usize] {
                let points = curve.points.iter().map(|&(hz, db)| pos2(plot.x(hz), plot.y(db)));
                plot.inside
                    .line(points.collect(), Stroke::new(1.0, colour::FAINT.gamma_multiply(0.6)));
            }
        }
        let Some(Curve { of: (eq, _), points, peak_db }) = &self.curves[chosen as usize] else {
            return;
        };
        let tint = if chosen == Speaker::Lfe { colour::BASS } else { colour::CHOSEN };
        plot.draw(Trace::Solid(tint), points.iter().copied());
        let mut marked = Vec::new();
        for (filter, number) in eq.filters.iter().zip(1..) {
            let Some(&(hz, db)) = points.iter().find(|point| point.0 == filter.hz) else {
                continue;
            };
            let at = plot.area.shrink(8.0).clamp(pos2(plot.x(hz), plot.y(db)));
            if marked.iter().any(|&other| at.distance(other) < 15.0) {
                continue;
            }
            marked.push(at);
            plot.inside.circle(at, 7.0, colour::WELL, (1.0, tint));
            plot.inside.write(
                at,
                Align2::CENTER_CENTER,
                &number.to_string(),
                Type::Tiny,
                colour::TEXT,
            );
        }
        let words = match eq.is_flat() {
            true => "Flat".into(),
            false => format!("Highest gain {} dB", number::signed(*peak_db, 1)),
        };
        let place = plot.area.shrink2(vec2(8.0, 4.0)).cut_top(14.0);
        ui.painter().write_in(place, Align::Max, &words, Type::Small, colour::LABEL);
        widgets::announce(ui, place, &words);
    }
}

/// Returns the loudspeakers that are to get the EQ of `from`.
fn copy_menu(ui: &Ui, layout: &Layout, from: Option<Speaker>, rect: Rect) -> Option<Vec<Speaker>> {
    let others: Vec<_> = layout.speakers().iter().copied().filter(|&it| Some(it) != from).collect();
    let mains: Vec<_> = others.iter().copied().filter(|&it| it != Speaker::Lfe).collect();
    let all = (mains.len() > 1).then_some(("All but the sub", mains));
    let mut choices: Vec<_> =
        all.into_iter().chain(others.iter().map(|&it| (it.room_label(), vec![it]))).collect();
    if from.is_none() || choices.is_empty() {
        return None;
    }
    let help = "Replaces the filters and the preamp of other loudspeakers by these.";
    let opener = Button::new("Copy to", help).named("Copy the EQ").menu().show(ui, rect);
    let items: Vec<_> = choices.iter().map(|it| (it.0.to_owned(), help, false)).collect();
    Some(choices.swap_remove(widgets::menu(&opener, "Copy the EQ to", 120.0, &items)?).1)
}

/// Returns the EQ of each of `speakers` in the frame in which a file has been read.
fn tools(
    ui: &mut Ui,
    cx: &mut ViewContext,
    eq: &mut Eq,
    speakers: &[Speaker],
    is_for_ears: bool,
    row: &mut Rect,
) -> Option<Vec<Eq>> {
    let (min, max) = Eq::PREAMP_DB.into_inner();
    let (range, help) =
        (Number { min, max, unit: "dB", decimals: 2 }, "A gain that goes with the filters.");
    let preamp = Value {
        name: "Preamp",
        help,
        range,
        step: 0.1,
        is_logarithmic: false,
        reset: Some(Some(0.0)),
    };
    if let Some(Some(db)) = preamp.show(ui, cx, row.take_right(84.0), Some(eq.preamp_db)) {
        eq.preamp_db = db;
    }
    ui.painter().write_in(row.cut_right(56.0), Align::Max, "Preamp", Type::Body, colour::LABEL);

    let is_full = eq.filters.len() == MAX_FILTERS;
    let add = Button::new("Add a filter", "Adds a peak that does nothing yet.");
    if add.idle(is_full.then_some("An EQ holds no more.")).show(ui, row.take_left(92.0)).clicked()
        && !is_full
    {
        eq.filters.push(Filter::peak(100.0, 0.0, 2.0));
    }
    let import = Button::new(
        "Import…",
        "Replaces these filters by those of a text file from REW, Equalizer APO or AutoEq.",
    );
    let (kinds, folder) = (&[("Filter settings", "txt")], cx.sets.folder.clone());
    let names = listed(speakers.iter().map(|speaker| speaker.room_label()));
    let ears = if is_for_ears { "'s headphones" } else { "" };
    let title = format!("Open an EQ for {names} of set {}{ears}", super::chosen_letter(cx));
    let request = FileRequest { title, kinds, folder, save: None };
    let path =
        widgets::open_button(ui, cx, row.take_left(72.0), import.named("Import EQ"), request);
    if Button::new("Clear", "Makes this EQ flat.")
        .named("Clear the EQ")
        .show(ui, row.take_left(52.0))
        .clicked()
    {
        *eq = Eq::default();
    }

    let path = path?;
    let read = read_eq(&path, speakers);
    cx.reply = Some(match &read {
        Ok(_) => (Sign::Tick, format!("{names} took the filters of {}.", path.display())),
        Err(problem) => (Sign::Error, format!("Cannot use {}: {problem}.", path.display())),
    });
    read.ok()
}
