//! The level meters of source and programme, on the scale of the chosen instrument.

use bs775_core::layout::Speaker;
use bs775_core::settings::Setting;
use bs775_core::sync::lock;
use bs775_measure::meter::{Channels, Instrument, Levels, Scale};
use egui::{Align, Align2, Rect, Sense, Ui, pos2, vec2};

use crate::editor::preferences::LevelUnit;
use crate::editor::style::{Cut, Paint, ROW, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip};

const SCALE_WIDTH: f32 = 42.0;
const WIDEST_PITCH: f32 = 64.0;
/// The names of bars narrower than this stand in two rows.
const NARROW_PITCH: f32 = 22.0;
/// Above the bars: the heading, the held figures and the lamps.
const HEADING: f32 = 17.0;
const FIGURES: f32 = 14.0;
const LAMPS: f32 = 12.0;

pub fn show(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let title = format!("Levels, {}", cx.preferences.level_unit().symbol());
    let (mut head, mut inside) = ui.painter().panel(rect, &title);
    let help = "Clears the held peaks and the overload lamps.";
    let clear = Button::new("Clear", help).named("Clear peaks").size(Type::Small);
    if clear.show(ui, head.take_right(46.0)).clicked() {
        lock(&cx.shared.meters).clear_peaks();
    }
    instruments(ui, cx, head.take_right(104.0));

    let scale =
        Scale { instrument: cx.preferences.instrument, alignment_dbfs: cx.get(Setting::Alignment) };
    let (source, programme) = (&cx.readings.source, &cx.readings.programme);
    // A narrow programme still needs room for its heading.
    let slots = [source, programme].map(|channels| channels.layout.channels() as f32);
    let free = inside.width() - SCALE_WIDTH;
    let source_width = (free * slots[0] / (slots[0] + slots[1])).clamp(116.0, free - 116.0);
    let pitches = [source_width / slots[0], (free - source_width) / slots[1]];
    let has_narrow_bars = pitches.iter().any(|&pitch| pitch < NARROW_PITCH);
    let [left, right] = pitches.map(|pitch| Bank {
        ui,
        cx,
        scale,
        pitch: pitch.min(WIDEST_PITCH),
        has_narrow_bars,
    });

    let model = cx.model;
    left.show(inside.cut_left(source_width), "Source", source, |speaker| speaker.label());
    left.marks(inside.cut_left(SCALE_WIDTH));
    right.show(inside, "Programme", programme, |speaker| model.programme_label(speaker));
}

pub fn units(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let help = "Levels against full scale, against alignment level, or against 0.775 V at the \
                relative level given below (BS.645, Annex 3).";
    let units = [(LevelUnit::Dbfs, "dBFS"), (LevelUnit::Dbu0s, "dBu0s"), (LevelUnit::Dbu, "dBu")];
    let tip = Tip { title: "Level unit", help, ..Tip::default() };
    let unit = &mut cx.preferences.unit;
    *unit = widgets::tabs(ui, rect, tip, &units, *unit).unwrap_or(*unit);
}

pub fn instruments(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let help = "The instrument, with its own ballistics and scale (BS.645, Annex 1 and Table 1).";
    let chosen = &mut cx.preferences.instrument;
    let size = if rect.height() < ROW { Type::Small } else { Type::Body };
    let opener = Button::new(chosen.name(), help).named("Meter").size(size).menu().show(ui, rect);
    let items = Instrument::ALL.map(|it| (it.name().to_owned(), help, it == *chosen));
    if let Some(index) = widgets::menu(&opener, "Meter list", 130.0, &items) {
        *chosen = Instrument::ALL[index];
    }
}

struct Bank<'a> {
    ui: &'a Ui,
    cx: &'a ViewContext<'a>,
    scale: Scale,
    /// From one bar to the next.
    pitch: f32,
    /// In either bank, since they share one scale.
    has_narrow_bars: bool,
}

impl Bank<'_> {
    fn travel(&self, mut rect: Rect) -> Rect {
        rect.cut_top(HEADING + FIGURES + LAMPS + 2.0);
        rect.cut_bottom(if self.has_narrow_bars { 24.0 } else { 16.0 });
        rect
    }

    fn y(&self, travel: Rect, dbfs: f64) -> f32 {
        travel.bottom() - travel.height() * self.scale.deflection(dbfs) as f32
    }

    /// A level in the user's unit.
    fn figure(&self, dbfs: Option<f64>) -> String {
        let unit = self.cx.preferences.level_unit();
        let level =
            number::above_floor(dbfs).map(|dbfs| unit.express(dbfs, self.scale.alignment_dbfs));
        number::signed(level.unwrap_or(f64::NAN), 1)
    }

    fn marks(&self, rect: Rect) {
        let travel = self.travel(rect);
        let mut last_y = f32::INFINITY;
        for mark in self.scale.marks().filter(|mark| !mark.label.is_empty()) {
            let at = pos2(rect.center().x, self.y(travel, mark.dbfs));
            if last_y - at.y >= 11.0 {
                let is_alignment = mark.dbfs == self.scale.alignment_dbfs;
                let tint = if is_alignment { colour::TEXT } else { colour::FAINT };
                self.ui.painter().write(at, Align2::CENTER_CENTER, mark.label, Type::Small, tint);
                last_y = at.y;
            }
        }
    }

    fn show(
        &self,
        rect: Rect,
        title: &str,
        channels: &Channels<Levels>,
        label: impl Fn(Speaker) -> &'static str,
    ) {
        let painter = self.ui.painter();
        let instrument = self.scale.instrument;
        let held = channels.iter().filter_map(|(_, levels)| levels.highest_dbfs(instrument));
        let heading = { rect }.cut_top(HEADING - 3.0);
        painter.write_in(heading, Align::Min, title, Type::Strong, colour::TEXT);
        let highest = self.figure(held.reduce(f64::max));
        painter.write_in(heading, Align::Max, &highest, Type::Strong, colour::LABEL);

        let count = channels.layout.channels();
        let mut bars = rect.shrink2(vec2((rect.width() - self.pitch * count as f32) / 2.0, 0.0));
        let gap = (self.pitch * 0.14).round().max(2.0);
        bars = bars.shrink2(vec2(gap / 2.0, 0.0));
        for (index, (speaker, levels)) in channels.iter().enumerate() {
            let column = bars.column(index, count, gap);
            let travel = self.travel(column);
            self.bar(travel, speaker, levels);

            let held = self.figure(levels.highest_dbfs(instrument));
            let mut above = Rect::from_x_y_ranges(
                column.x_range(),
                column.top() + HEADING..=travel.top() - 2.0,
            );
            let figure = above.cut_top(FIGURES).center();
            if self.pitch >= 26.0 {
                let size = if self.pitch >= 32.0 { Type::Small } else { Type::Tiny };
                painter.write(figure, Align2::CENTER_CENTER, &held, size, colour::LABEL);
            }
            widgets::lamp(painter, above, levels.overloaded);

            let (size, drop) = if self.pitch < NARROW_PITCH {
                (Type::Tiny, 10.0 * (index % 2) as f32)
            } else {
                (Type::Heading, 0.0)
            };
            let below = travel.center_bottom() + vec2(0.0, 3.0 + drop);
            painter.write(below, Align2::CENTER_TOP, label(speaker), size, colour::LABEL);

            let unit = self.cx.preferences.level_unit().symbol();
            let overload = if levels.overloaded { ", overloaded" } else { "" };
            let words = format!("{title} {}: highest {held} {unit}{overload}", label(speaker));
            let response = widgets::announce(self.ui, column, &words).interact(Sense::CLICK);
            let tip = Tip { help: &words, hint: "Click to clear the peaks.", ..Tip::default() };
            if tip.attach(response).clicked() {
                lock(&self.cx.shared.meters).clear_peaks();
            }
        }
    }

    fn bar(&self, travel: Rect, speaker: Speaker, levels: &Levels) {
        let painter = self.ui.painter();
        let instrument = self.scale.instrument;
        let between = |low: f64, high: f64| {
            Rect::from_x_y_ranges(travel.x_range(), self.y(travel, high)..=self.y(travel, low))
        };
        painter.rect_filled(travel, 0.0, colour::WELL);
        let ordinary = if speaker == Speaker::Lfe { colour::BASS } else { colour::SIGNAL };
        let permitted = self.scale.permitted_dbfs();
        let zones = [
            (f64::NEG_INFINITY, permitted, ordinary),
            (permitted, 0.0, colour::CAUTION),
            (0.0, f64::INFINITY, colour::ALERT),
        ];
        if let Some(now) = levels.now_dbfs(instrument) {
            for (from, to, fill) in zones.into_iter().filter(|zone| now > zone.0) {
                painter.rect_filled(between(from, now.min(to)), 0.0, fill);
            }
        }
        for mark in self.scale.marks() {
            let line = between(mark.dbfs, mark.dbfs).expand2(vec2(0.0, 0.5));
            painter.rect_filled(line, 0.0, colour::PANEL.gamma_multiply(0.8));
        }
        if let Some(held) =
            levels.highest_dbfs(instrument).filter(|&held| self.scale.deflection(held) > 0.0)
        {
            painter.rect_filled(between(held, held).expand2(vec2(0.0, 1.0)), 0.0, colour::TEXT);
        }
    }
}
