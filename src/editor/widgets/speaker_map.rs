//! A room from above, as BS.775-4, Fig. 1 draws it.

use std::f32::consts::PI;

use bs775_core::layout::{Group, Layout, Speaker, SpeakerSet};
use egui::{
    Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, lerp, vec2,
};

use crate::editor::style::{Paint, Type, colour};

/// Where the surrounds may stand, in degrees from the front. BS.775-4, Fig. 1.
const SURROUND_SECTOR: (f32, f32) = (100.0, 120.0);
/// The level at which a loudspeaker starts to glow, and the one at which it is fully lit.
const GLOW_DBFS: (f32, f32) = (-54.0, -9.0);

pub struct SpeakerMap {
    pub listener: Pos2,
    radius: f32,
    /// The radius of a loudspeaker.
    pub size: f32,
}

/// How one loudspeaker is shown.
pub struct SpeakerStyle<'a> {
    pub label: &'a str,
    pub level_dbfs: Option<f64>,
    pub outline: Stroke,
    pub is_hovered: bool,
    pub is_silenced: bool,
}

impl SpeakerMap {
    pub fn new(rect: Rect) -> SpeakerMap {
        let half = rect.size().min_elem() / 2.0;
        let size = (half * 0.11).clamp(14.0, 26.0);
        SpeakerMap { listener: rect.center(), radius: half - size - 6.0, size }
    }

    fn at(&self, degrees: f32, distance: f32) -> Pos2 {
        self.listener + Vec2::angled((degrees - 90.0).to_radians()) * self.radius * distance
    }

    /// Heights stand on an inner ring, and the subwoofer, which has no direction, in a corner.
    pub fn place(&self, layout: &Layout, speaker: Speaker) -> Pos2 {
        match speaker.group() {
            None => self.listener - Vec2::splat(self.radius * 0.98),
            Some(Group::Top) => self.at(layout.azimuth(speaker) as f32, 0.55),
            Some(_) => self.at(layout.azimuth(speaker) as f32, 1.0),
        }
    }

    /// The point `share` of the way from one loudspeaker to another. Along one side the way runs
    /// between the two rings, clear of the loudspeakers on both; across the room it is straight.
    pub fn between(&self, ends: [Pos2; 2], share: f32) -> Pos2 {
        let [from, to] = ends.map(|end| (end - self.listener) / self.radius);
        let is_subwoofer = from.length() > 1.1;
        if is_subwoofer || from.x * to.x < -0.01 {
            return ends[0].lerp(ends[1], share);
        }
        let side = (from.x + to.x).signum();
        let [start, end] = [from, to].map(|place| place.x.abs().atan2(-place.y).to_degrees());
        let is_at_ear_level = from.length().min(to.length()) > 0.9;
        // Longer ways dip further, so that those to one loudspeaker stay apart.
        let dip =
            if is_at_ear_level { (0.12 + 0.0013 * (start - end).abs()).min(0.27) } else { 0.0 };
        let distance =
            lerp(from.length()..=to.length(), share) - dip * (PI * share).sin().max(0.0).sqrt();
        self.at(side * lerp(start..=end, share), distance)
    }

    pub fn hit_area(&self, centre: Pos2) -> Rect {
        Rect::from_center_size(centre, Vec2::splat(2.0 * self.size))
    }

    /// The circle, the sectors, the angles and the listener.
    pub fn floor(&self, painter: &Painter, speakers: SpeakerSet) {
        painter.circle(self.listener, self.radius, colour::WELL, (1.0, colour::LINE));
        let has_heights = speakers.iter().any(|speaker| speaker.group() == Some(Group::Top));
        if has_heights {
            painter.circle_stroke(self.listener, self.radius * 0.55, (1.0, colour::GRID));
        }
        let (from, to) = SURROUND_SECTOR;
        for side in [-1.0, 1.0] {
            let mut sector = Mesh::default();
            sector.colored_vertex(self.listener, colour::WELL);
            for step in 0..=4 {
                let degrees = side * (from + (to - from) * step as f32 / 4.0);
                sector.colored_vertex(self.at(degrees, 1.0), colour::CONTROL);
                if step > 0 {
                    sector.add_triangle(0, step, step + 1);
                }
            }
            painter.add(sector);
            for degrees in [0.0, 30.0, from, to] {
                let ends = [self.listener, self.at(side * degrees, 1.0)];
                painter.line_segment(ends, (1.0, colour::GRID));
            }
        }
        if !has_heights {
            for (text, degrees) in [("30°", 43.0), ("100°", 90.0), ("120°", 133.0)] {
                let at = self.at(degrees, 0.45);
                painter.write(at, Align2::CENTER_CENTER, text, Type::Small, colour::FAINT);
            }
        }

        let head = self.size * 0.6;
        let nose = [vec2(0.0, -1.45), vec2(0.4, -0.8), vec2(-0.4, -0.8)];
        let nose = nose.map(|corner| self.listener + corner * head).into();
        painter.add(Shape::convex_polygon(nose, colour::FAINT, Stroke::NONE));
        for side in [-1.0, 1.0] {
            painter.circle_filled(
                self.listener + vec2(side * head, 0.0),
                head * 0.27,
                colour::FAINT,
            );
        }
        painter.circle(self.listener, head, colour::CONTROL, (1.5, colour::FAINT));
    }

    pub fn loudspeaker(
        &self,
        painter: &Painter,
        centre: Pos2,
        speaker: Speaker,
        style: &SpeakerStyle,
    ) {
        let hue = if speaker == Speaker::Lfe { colour::BASS } else { colour::SIGNAL };
        let (dark, bright) = GLOW_DBFS;
        let glow = style
            .level_dbfs
            .map_or(0.0, |dbfs| (dbfs as f32 - dark) / (bright - dark))
            .clamp(0.0, 1.0);
        // Heights are round, so that the ring is not the only sign of them.
        let is_round = speaker.group() == Some(Group::Top);
        let corner = if is_round { self.size } else { self.size * 0.3 };
        let body = self.hit_area(centre).shrink(1.0);
        if glow > 0.0 {
            let spread = 6.0 * glow;
            painter.rect_filled(
                body.expand(spread),
                corner + spread,
                hue.gamma_multiply(0.2 * glow),
            );
        }
        let ground = if style.is_hovered { colour::HOVER } else { colour::CONTROL };
        let fill = colour::wash(ground, hue, 0.55 * glow * glow);
        painter.rect(body, corner, fill, style.outline, StrokeKind::Inside);
        let tint = if style.is_silenced { colour::FAINT } else { colour::TEXT };
        painter.write(centre, Align2::CENTER_CENTER, style.label, Type::Strong, tint);
    }

    /// A letter on a loudspeaker's upper corner; `side` is −1 for the left one.
    pub fn badge(&self, painter: &Painter, centre: Pos2, side: f32, letter: &str, fill: Color32) {
        let at = centre + vec2(side, -1.0) * (self.size - 1.0);
        painter.circle(at, 8.0, fill, (1.5, colour::PANEL));
        painter.write(at, Align2::CENTER_CENTER, letter, Type::Heading, colour::WELL);
    }
}
