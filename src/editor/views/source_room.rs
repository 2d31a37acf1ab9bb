//! The source's loudspeakers round the listener, and what folds where.

use bs775_core::layout::Speaker;
use bs775_core::matrix::{Route, Term};
use bs775_core::settings::Setting;
use bs775_measure::meter::Instrument;
use egui::{Align, Align2, Color32, Painter, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, vec2};

use crate::editor::style::{Cut, Paint, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::speaker_map::{SpeakerMap, SpeakerStyle};
use crate::editor::widgets::{self, Tip, wording};

/// With more paths than this, only those of the loudspeaker under the pointer show their gains.
const MOST_LABELLED_PATHS: usize = 4;

pub fn show(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let model = cx.model;
    let plan = &model.plan;
    let painter = ui.painter();
    let (head, mut inside) = painter.panel(rect, "Source");
    let route = format!("{} to {}", number::capitalised(&model.source_name), model.programme_name);
    painter.write_in(head, Align::Max, &route, Type::Strong, colour::TEXT);
    key(ui, inside.cut_bottom(18.0));

    let map = SpeakerMap::new(inside);
    let speakers = plan.source.set().union(plan.programme.set());
    map.floor(painter, speakers);
    let place = |speaker| {
        let layout = if plan.source.contains(speaker) { &plan.source } else { &plan.programme };
        map.place(layout, speaker)
    };

    let mut hovered = None;
    for &speaker in plan.source.speakers() {
        if control(ui, cx, map.hit_area(place(speaker)), speaker) {
            hovered = Some(speaker);
        }
    }

    let silenced = cx.settings.silenced(plan.source.set());
    let paths: Vec<_> = plan.fold.terms().filter(|term| term.from != term.to).collect();
    for &Term { from, to, gain, route } in &paths {
        let is_singled_out = hovered == Some(from);
        let hue = if from == Speaker::Lfe { colour::BASS } else { colour::CHOSEN };
        let is_faint = silenced.contains(from) || (hovered.is_some() && !is_singled_out);
        let path = Path {
            ends: [place(from), place(to)],
            is_shifted: gain < 0.0 || !matches!(route, Route::Direct | Route::InPhase),
            colour: hue.gamma_multiply(if is_faint { 0.2 } else { 0.85 }),
        };
        let middle = path.draw(painter, &map, gain.abs().min(1.0) as f32);
        let plate = Rect::from_center_size(middle, vec2(32.0, 15.0));
        let is_clear =
            !speakers.iter().any(|it| map.hit_area(place(it)).shrink(2.0).intersects(plate));
        if is_clear && (is_singled_out || (paths.len() <= MOST_LABELLED_PATHS && !is_faint)) {
            painter.rect_filled(plate, 7.0, colour::WELL);
            painter.write(
                middle,
                Align2::CENTER_CENTER,
                &wording::decibels(gain),
                Type::Small,
                hue,
            );
        }
    }

    for speaker in speakers.iter() {
        let is_source = plan.source.contains(speaker);
        let meters = if is_source { &cx.readings.source } else { &cx.readings.programme };
        let style = SpeakerStyle {
            label: speaker.label(),
            level_dbfs: meters.get(speaker).and_then(|levels| levels.now_dbfs(Instrument::Ppm1)),
            outline: match plan.programme.contains(speaker) {
                true => Stroke::new(2.0, colour::CHOSEN),
                false => Stroke::new(1.0, colour::FAINT),
            },
            is_hovered: hovered == Some(speaker),
            is_silenced: !is_source || silenced.contains(speaker),
        };
        let centre = place(speaker);
        map.loudspeaker(painter, centre, speaker, &style);
        if is_source && cx.is_on(Setting::Solo(speaker)) {
            map.badge(painter, centre, 1.0, "S", colour::CAUTION);
        }
        if is_source && cx.is_on(Setting::MuteChannel(speaker)) {
            map.badge(painter, centre, -1.0, "M", colour::ALERT);
        }
        if is_source && !plan.fold.uses(speaker) {
            let at = centre + vec2(0.0, map.size + 4.0);
            painter.write(at, Align2::CENTER_TOP, "dropped", Type::Small, colour::LABEL);
        }
    }
}

/// Returns whether the pointer is on the loudspeaker.
fn control(ui: &Ui, cx: &mut ViewContext, area: Rect, speaker: Speaker) -> bool {
    let (solo, mute) = (Setting::Solo(speaker), Setting::MuteChannel(speaker));
    // The pointer reaches only the solo, which lies on top. The keyboard and screen readers, which
    // have no modifier-click, get a control of their own for the mute.
    let mut is_hovered = false;
    for setting in [mute, solo] {
        let tip = Tip {
            title: speaker.label(),
            help: "A channel of the source at its angle (BS.775, Fig. 1).",
            hint: "Click to solo. Right-click, or click with Ctrl, Cmd, Alt or Shift, to mute.",
            idle: None,
        };
        let response = tip.control(ui, area, setting.name(), Role::Switch, Sense::click());
        let is_on = cx.is_on(setting);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_toggled(is_on.into()));
        if response.clicked() || response.secondary_clicked() {
            let mutes = response.secondary_clicked() || ui.input(|input| input.modifiers.any());
            let switched = if mutes { mute } else { setting };
            cx.set(switched, f64::from(!cx.is_on(switched)));
        }
        widgets::show_focus(ui, &response);
        is_hovered |= response.hovered();
    }
    is_hovered
}

fn key(ui: &Ui, mut key: Rect) {
    let sample = key.cut_left(12.0).middle(12.0);
    ui.painter().rect_stroke(sample, 3.0, (2.0, colour::CHOSEN), egui::StrokeKind::Inside);
    key.cut_left(6.0);
    ui.painter().write_in(key, Align::Min, "in the fold", Type::Small, colour::LABEL);
    let hint = "Click: solo · Right-click: mute";
    ui.painter().write_in(key, Align::Max, hint, Type::Small, colour::FAINT);
}

struct Path {
    ends: [Pos2; 2],
    /// Inverted, turned by 90° or decorrelated.
    is_shifted: bool,
    colour: Color32,
}

impl Path {
    /// An arrow. Returns the place for its gain.
    fn draw(&self, painter: &Painter, map: &SpeakerMap, weight: f32) -> Pos2 {
        let target = map.hit_area(self.ends[1]).expand(8.0);
        let points: Vec<_> = (0..=40)
            .map(|step| map.between(self.ends, step as f32 / 40.0))
            .take_while(|&point| !target.contains(point))
            .collect();
        if let [.., before, last] = points[..] {
            let along = (last - before).normalized();
            let head =
                vec![last + along * 8.0, last - along.rot90() * 4.0, last + along.rot90() * 4.0];
            painter.add(Shape::convex_polygon(head, self.colour, Stroke::NONE));
            let stroke = Stroke::new(0.8 + 1.6 * weight, self.colour);
            if self.is_shifted {
                painter.extend(Shape::dashed_line(&points, stroke, 6.0, 4.0));
            } else {
                painter.line(points, stroke);
            }
        }
        // On a short arrow the figure would hide the line.
        let middle = map.between(self.ends, 0.5);
        let is_short = self.ends[0].distance(self.ends[1]) < 6.0 * map.size;
        middle + (map.listener - middle).normalized() * if is_short { 14.0 } else { 0.0 }
    }
}
