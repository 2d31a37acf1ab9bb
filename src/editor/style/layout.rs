//! Layout by cutting strips off a rectangle: one pass, and nothing moves when a text changes.

use egui::{Rect, pos2, vec2};

use super::theme::{GAP, ROW};

pub trait Cut {
    /// Each takes a strip off that edge and returns it.
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;

    /// Each takes a strip and the gap after it.
    fn take_top(&mut self, height: f32) -> Rect;
    fn take_bottom(&mut self, height: f32) -> Rect;
    fn take_left(&mut self, width: f32) -> Rect;
    fn take_right(&mut self, width: f32) -> Rect;

    /// The next row of controls.
    fn row(&mut self) -> Rect;

    /// One of `count` equal columns with `gap` between them, on whole points.
    fn column(&self, index: usize, count: usize, gap: f32) -> Rect;

    /// A strip of this height through the middle.
    fn middle(&self, height: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_top(&mut self, height: f32) -> Rect {
        let strip;
        (strip, *self) = self.split_top_bottom_at_y((self.top() + height).round());
        strip
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let strip;
        (*self, strip) = self.split_top_bottom_at_y((self.bottom() - height).round());
        strip
    }

    fn cut_left(&mut self, width: f32) -> Rect {
        let strip;
        (strip, *self) = self.split_left_right_at_x((self.left() + width).round());
        strip
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let strip;
        (*self, strip) = self.split_left_right_at_x((self.right() - width).round());
        strip
    }

    fn take_top(&mut self, height: f32) -> Rect {
        (self.cut_top(height), self.cut_top(GAP)).0
    }

    fn take_bottom(&mut self, height: f32) -> Rect {
        (self.cut_bottom(height), self.cut_bottom(GAP)).0
    }

    fn take_left(&mut self, width: f32) -> Rect {
        (self.cut_left(width), self.cut_left(GAP)).0
    }

    fn take_right(&mut self, width: f32) -> Rect {
        (self.cut_right(width), self.cut_right(GAP)).0
    }

    fn row(&mut self) -> Rect {
        (self.cut_top(ROW), self.cut_top(6.0)).0
    }

    fn column(&self, index: usize, count: usize, gap: f32) -> Rect {
        let pitch = (self.width() + gap) / count as f32;
        let left = self.left() + pitch * index as f32;
        Rect::from_x_y_ranges(left.round()..=(left + pitch - gap).round(), self.y_range())
    }

    fn middle(&self, height: f32) -> Rect {
        let top = (self.center().y - height / 2.0).round();
        Rect::from_min_size(pos2(self.left(), top), vec2(self.width(), height))
    }
}
