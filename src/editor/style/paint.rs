//! Text, panels and small signs. The signs are drawn, so they need no glyph.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align, Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, vec2};

use super::colour;
use super::layout::Cut;
use super::theme::{GAP, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Tick,
    Note,
    Warning,
    Error,
    /// Opens a list.
    Chevron,
}

impl Sign {
    pub fn colour(self) -> Color32 {
        match self {
            Sign::Tick => colour::SIGNAL,
            Sign::Note | Sign::Chevron => colour::LABEL,
            Sign::Warning => colour::CAUTION,
            Sign::Error => colour::ALERT,
        }
    }
}

pub trait Paint {
    /// One line at a point; returns the room it took.
    fn write(&self, at: Pos2, anchor: Align2, text: &str, size: Type, colour: Color32) -> Rect;

    /// One line within `rect`, ending in an ellipsis if it is too long.
    fn write_in(&self, rect: Rect, align: Align, text: &str, size: Type, colour: Color32) -> Rect;

    /// Wraps `text` at the top of `rect` and cuts off the room it took.
    fn paragraph(&self, rect: &mut Rect, text: &str, size: Type, colour: Color32);

    /// How wide one line would be.
    fn measure(&self, text: &str, size: Type) -> f32;

    fn sign(&self, centre: Pos2, sign: Sign);

    /// Marks out a panel by the gap round it. The window is cleared to the panels' colour, because
    /// filling them would be most of a frame's work in software OpenGL.
    fn surround(&self, rect: Rect);

    /// A titled panel. Returns the free part of its title row, and its inside.
    fn panel(&self, rect: Rect, title: &str) -> (Rect, Rect);

    /// A heading with a rule after it, cut off the top of `rect`.
    fn subheading(&self, rect: &mut Rect, title: &str);
}

impl Paint for Painter {
    fn write(&self, at: Pos2, anchor: Align2, text: &str, size: Type, colour: Color32) -> Rect {
        self.text(at, anchor, text, size.font(), colour)
    }

    fn write_in(&self, rect: Rect, align: Align, text: &str, size: Type, colour: Color32) -> Rect {
        let mut job = LayoutJob::simple_singleline(text.into(), size.font(), colour);
        job.wrap = TextWrapping::truncate_at_width(rect.width());
        let galley = self.layout_job(job);
        let place = Align2([align, Align::Center]).align_size_within_rect(galley.size(), rect);
        self.galley(place.min, galley, colour);
        place
    }

    fn paragraph(&self, rect: &mut Rect, text: &str, size: Type, colour: Color32) {
        let font = size.font();
        let line_height = (font.size * 1.3).round();
        let mut job = LayoutJob::simple(text.into(), font, colour, rect.width());
        job.wrap.max_rows = ((rect.height() / line_height) as usize).max(1);
        job.sections[0].format.line_height = Some(line_height);
        let galley = self.layout_job(job);
        let place = rect.cut_top(galley.size().y + 4.0);
        self.galley(place.min, galley, colour);
    }

    fn measure(&self, text: &str, size: Type) -> f32 {
        self.layout_no_wrap(text.into(), size.font(), colour::TEXT).size().x
    }

    fn sign(&self, centre: Pos2, sign: Sign) {
        let at = |x, y| centre + vec2(x, y);
        let pen = Stroke::new(1.6, sign.colour());
        let cut_out = Stroke::new(1.6, colour::WELL);
        match sign {
            Sign::Tick => {
                self.line(vec![at(-5.0, 0.0), at(-1.5, 3.5), at(5.0, -4.0)], pen);
            }
            Sign::Chevron => {
                self.line(vec![at(-3.5, -1.5), at(0.0, 2.0), at(3.5, -1.5)], pen);
            }
            Sign::Note => {
                self.circle_filled(centre, 6.5, pen.color);
                self.circle_filled(at(0.0, -3.0), 1.0, cut_out.color);
                self.line_segment([at(0.0, -1.0), at(0.0, 4.0)], cut_out);
            }
            Sign::Warning => {
                let corners = vec![at(0.0, -7.0), at(7.5, 6.0), at(-7.5, 6.0)];
                self.add(Shape::convex_polygon(corners, pen.color, Stroke::NONE));
                self.line_segment([at(0.0, -2.5), at(0.0, 1.8)], cut_out);
                self.circle_filled(at(0.0, 3.8), 1.0, cut_out.color);
            }
            Sign::Error => {
                self.circle_filled(centre, 6.5, pen.color);
                self.line_segment([at(-2.7, -2.7), at(2.7, 2.7)], cut_out);
                self.line_segment([at(-2.7, 2.7), at(2.7, -2.7)], cut_out);
            }
        }
    }

    fn surround(&self, rect: Rect) {
        self.rect_stroke(rect, 0.0, (GAP, colour::WINDOW), StrokeKind::Outside);
        self.rect_stroke(rect, 6.0, (3.0, colour::WINDOW), StrokeKind::Outside);
    }

    fn panel(&self, rect: Rect, title: &str) -> (Rect, Rect) {
        self.surround(rect);
        let mut inside = rect.shrink2(vec2(12.0, 8.0));
        inside.cut_bottom(2.0);
        let mut head = inside.take_top(20.0);
        // A unit after the comma keeps its case.
        let (name, unit) = title.split_at(title.find(',').unwrap_or(title.len()));
        let title = name.to_uppercase() + unit;
        let written = self.write_in(head, Align::Min, &title, Type::Heading, colour::LABEL);
        head.take_left(written.width());
        (head, inside)
    }

    fn subheading(&self, rect: &mut Rect, title: &str) {
        let row = rect.cut_top(24.0).translate(vec2(0.0, -2.0));
        let title = title.to_uppercase();
        let written = self.write_in(row, Align::Min, &title, Type::Heading, colour::FAINT);
        self.hline(written.right() + 8.0..=row.right(), row.center().y, (1.0, colour::LINE));
    }
}
