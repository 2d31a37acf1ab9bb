//! A graph: two axes, a grid, and lines and areas clipped to it.

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, pos2, vec2};

use super::colour;
use super::layout::Cut;
use super::paint::Paint;
use super::theme::{RADIUS, Type};

/// The values at the two ends of an axis, left to right or bottom to top.
#[derive(Clone, Copy)]
pub enum Axis {
    Linear(f64, f64),
    Log(f64, f64),
}

impl Axis {
    /// How far along `value` lies: 0 to 1 within the axis.
    pub fn share(self, value: f64) -> f64 {
        match self {
            Axis::Linear(from, to) => (value - from) / (to - from),
            Axis::Log(from, to) => (value / from).ln() / (to / from).ln(),
        }
    }

    pub fn value(self, share: f64) -> f64 {
        match self {
            Axis::Linear(from, to) => from + (to - from) * share,
            Axis::Log(from, to) => from * (to / from).powf(share),
        }
    }
}

/// How a series is drawn, in the plot and in its legend.
#[derive(Clone, Copy)]
pub enum Trace {
    Solid(Color32),
    Dashed(Color32),
    Area(Color32),
}

pub struct Plot {
    /// Clipped to `area`.
    pub inside: Painter,
    outside: Painter,
    pub area: Rect,
    x: Axis,
    y: Axis,
}

impl Plot {
    /// Leaves room in `rect` for the figures on the left and below.
    pub fn new(painter: &Painter, mut rect: Rect, x: Axis, y: Axis) -> Plot {
        rect.cut_left(28.0);
        rect.cut_bottom(16.0);
        Plot::bare(painter, rect, x, y)
    }

    /// With no room for figures.
    pub fn bare(painter: &Painter, rect: Rect, x: Axis, y: Axis) -> Plot {
        painter.rect_filled(rect, RADIUS, colour::WELL);
        Plot { inside: painter.with_clip_rect(rect), outside: painter.clone(), area: rect, x, y }
    }

    pub fn x(&self, value: f64) -> f32 {
        self.area.left() + self.area.width() * Self::bounded(self.x.share(value))
    }

    pub fn y(&self, value: f64) -> f32 {
        self.area.bottom() - self.area.height() * Self::bounded(self.y.share(value))
    }

    /// Silence is minus infinity, which cannot be tessellated.
    fn bounded(share: f64) -> f32 {
        if share.is_nan() { -1.0 } else { share.clamp(-1.0, 2.0) as f32 }
    }

    pub fn x_grid(&self, values: impl IntoIterator<Item = f64>, label: impl Fn(f64) -> String) {
        for value in values {
            let x = self.x(value);
            self.inside.vline(x, self.area.y_range(), (1.0, colour::GRID));
            let anchor =
                if x > self.area.right() - 8.0 { Align2::RIGHT_TOP } else { Align2::CENTER_TOP };
            let at = pos2(x, self.area.bottom() + 3.0);
            self.outside.write(at, anchor, &label(value), Type::Small, colour::FAINT);
        }
    }

    pub fn y_grid(&self, values: impl IntoIterator<Item = f64>, label: impl Fn(f64) -> String) {
        for value in values {
            let y = self.y(value);
            let line = if value == 0.0 { colour::LINE } else { colour::GRID };
            self.inside.hline(self.area.x_range(), y, (1.0, line));
            let at = pos2(self.area.left() - 5.0, self.area.y_range().shrink(5.0).clamp(y));
            self.outside.write(at, Align2::RIGHT_CENTER, &label(value), Type::Small, colour::FAINT);
        }
    }

    pub fn draw(&self, trace: Trace, points: impl IntoIterator<Item = (f64, f64)>) {
        let points = points.into_iter().map(|(x, y)| pos2(self.x(x), self.y(y))).collect();
        draw(&self.inside, trace, points, self.area.bottom());
    }

    /// Says why there is nothing to see.
    pub fn explain(&self, text: &str) {
        let at = self.area.center();
        self.inside.write(at, Align2::CENTER_CENTER, text, Type::Body, colour::FAINT);
    }

    /// Names the traces from the right of `row`, and cuts off the room taken.
    pub fn legend(painter: &Painter, row: &mut Rect, entries: &[(Trace, &str)]) {
        for &(trace, name) in entries.iter().rev() {
            let at = row.right_center();
            let written = painter.write(at, Align2::RIGHT_CENTER, name, Type::Small, colour::LABEL);
            row.cut_right(written.width() + 5.0);
            let sample = row.cut_right(16.0).middle(8.0);
            let ends = match trace {
                Trace::Area(_) => [sample.left_top(), sample.right_top()],
                _ => [sample.left_center(), sample.right_center()],
            };
            draw(painter, trace, ends.into(), sample.bottom());
            row.cut_right(12.0);
        }
    }
}

fn draw(painter: &Painter, trace: Trace, points: Vec<Pos2>, floor: f32) {
    if points.len() < 2 {
        return;
    }
    match trace {
        Trace::Solid(colour) => {
            painter.line(points, Stroke::new(2.0, colour));
        }
        Trace::Dashed(colour) => {
            painter.extend(Shape::dashed_line(&points, Stroke::new(1.5, colour), 6.0, 4.0));
        }
        Trace::Area(colour) => {
            let mut mesh = Mesh::default();
            for (index, point) in (0..).zip(&points) {
                let top = point.min(pos2(point.x, floor));
                mesh.colored_vertex(top, colour.gamma_multiply(0.14));
                mesh.colored_vertex(top + vec2(0.0, floor - top.y), colour.gamma_multiply(0.03));
                if index > 0 {
                    mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
                    mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
                }
            }
            painter.add(mesh);
            painter.line(points, Stroke::new(1.0, colour.gamma_multiply(0.5)));
        }
    }
}
