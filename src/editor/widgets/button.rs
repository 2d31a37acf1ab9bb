//! The one kind of button: momentary, latching, one of a set, or the head of a list.

use egui::{Align, Color32, CornerRadius, Rect, Response, Role, Sense, StrokeKind, Ui, vec2};

use crate::editor::style::{Cut, Paint, RADIUS, Sign, Type, colour};
use crate::editor::tip::Tip;

/// Outlines a control that has the keyboard.
pub fn show_focus(ui: &Ui, response: &Response) {
    if response.has_focus() {
        ui.painter().rect_stroke(response.rect, RADIUS, (1.5, colour::TEXT), StrokeKind::Outside);
    }
}

#[derive(Clone, Copy)]
pub struct Button<'a> {
    label: &'a str,
    caption: &'a str,
    name: &'a str,
    tip: Tip<'a>,
    role: Role,
    on: Option<bool>,
    lit: Color32,
    size: Type,
    corners: CornerRadius,
}

impl<'a> Button<'a> {
    pub fn new(label: &'a str, help: &'a str) -> Self {
        Button {
            label,
            caption: "",
            name: label,
            tip: Tip { title: label, help, ..Tip::default() },
            role: Role::Button,
            on: None,
            lit: colour::CHOSEN,
            size: Type::Body,
            corners: RADIUS.into(),
        }
    }

    /// The name for assistive technology, where the label alone is not unique or clear.
    pub fn named(self, name: &'a str) -> Self {
        Button { name, tip: Tip { title: name, ..self.tip }, ..self }
    }

    pub fn tip(self, tip: Tip<'a>) -> Self {
        Button { tip, ..self }
    }

    pub fn idle(self, idle: Option<&'a str>) -> Self {
        Button { tip: Tip { idle, ..self.tip }, ..self }
    }

    /// A second, smaller line.
    pub fn caption(self, caption: &'a str) -> Self {
        Button { caption, ..self }
    }

    pub fn size(self, size: Type) -> Self {
        Button { size, ..self }
    }

    pub fn lit(self, lit: Color32) -> Self {
        Button { lit, ..self }
    }

    pub fn switch(self, on: bool) -> Self {
        Button { role: Role::Switch, on: Some(on), ..self }
    }

    pub fn radio(self, on: bool) -> Self {
        Button { role: Role::RadioButton, on: Some(on), ..self }
    }

    /// Lights a momentary button while there is something for it to do.
    pub fn glowing(self, glows: bool) -> Self {
        Button { on: glows.then_some(true), ..self }
    }

    /// Opens a list.
    pub fn menu(self) -> Self {
        Button { role: Role::ComboBox, ..self }
    }

    /// Shapes the button as one of `count` that touch.
    pub fn segment(self, index: usize, count: usize) -> Self {
        let round = |is_end| if is_end { RADIUS as u8 } else { 0 };
        let (left, right) = (round(index == 0), round(index + 1 == count));
        Button { corners: CornerRadius { nw: left, sw: left, ne: right, se: right }, ..self }
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let response = self.tip.control(ui, rect, self.name, self.role, Sense::click());
        ui.ctx().accesskit_node_builder(response.id, |node| {
            if self.role == Role::ComboBox {
                node.set_value(self.label);
            } else if let Some(on) = self.on.filter(|_| self.role != Role::Button) {
                node.set_toggled(on.into());
            }
        });

        // Large buttons and warnings are filled, to be read across the room. The rest are tinted,
        // so that a panel of settings does not outshine the meters.
        let is_filled = self.size == Type::Large || self.lit != colour::CHOSEN;
        let (fill, tint, second_tint) = match self.on {
            Some(true) if is_filled => (self.lit, colour::WELL, colour::WELL),
            Some(true) => (colour::wash(colour::PANEL, self.lit, 0.26), colour::TEXT, colour::TEXT),
            _ if response.hovered() => (colour::HOVER, colour::TEXT, colour::LABEL),
            Some(false) if self.size != Type::Large => {
                (colour::CONTROL, colour::LABEL, colour::LABEL)
            }
            _ => (colour::CONTROL, colour::TEXT, colour::LABEL),
        };
        let painter = self.tip.painter(ui);
        painter.rect_filled(rect, self.corners, fill);
        if self.on == Some(true) && !is_filled {
            painter.rect_stroke(rect, self.corners, (1.0, self.lit), StrokeKind::Inside);
        }

        let mut label_area = rect.shrink2(vec2(2.0, 0.0));
        let mut align = Align::Center;
        if self.role == Role::ComboBox && self.caption.is_empty() {
            painter.sign(label_area.cut_right(18.0).center(), Sign::Chevron);
            label_area.cut_left(6.0);
            align = Align::Min;
        }
        if !self.caption.is_empty() {
            label_area = label_area.middle(34.0);
            painter.write_in(
                label_area.cut_bottom(13.0),
                align,
                self.caption,
                Type::Small,
                second_tint,
            );
        }
        painter.write_in(label_area, align, self.label, self.size, tint);
        show_focus(ui, &response);
        response
    }
}
