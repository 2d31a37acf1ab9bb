//! Tooltips, and the names by which assistive technology knows the controls.

use egui::{Id, Painter, Rect, Response, RichText, Role, Sense, Ui, WidgetInfo};

use super::style::{Type, colour, number};

/// What a control says of itself when the pointer rests on it.
#[derive(Clone, Copy, Default)]
pub struct Tip<'a> {
    pub title: &'a str,
    pub help: &'a str,
    /// Why the control does nothing at present.
    pub idle: Option<&'a str>,
    /// How it is worked.
    pub hint: &'a str,
}

impl Tip<'_> {
    pub fn attach(self, response: Response) -> Response {
        response.on_hover_ui(|ui| {
            ui.set_max_width(ui.spacing().tooltip_width);
            let parts = [
                (self.title, Type::Strong, colour::TEXT),
                (self.help, Type::Body, colour::LABEL),
                (self.idle.unwrap_or_default(), Type::Body, colour::CAUTION),
                (self.hint, Type::Small, colour::FAINT),
            ];
            for (text, size, colour) in parts.into_iter().filter(|part| !part.0.is_empty()) {
                ui.label(RichText::new(number::typeset(text)).font(size.font()).color(colour));
            }
        })
    }

    /// A painter that shows whether the control is idle.
    pub fn painter(&self, ui: &Ui) -> Painter {
        let mut painter = ui.painter().clone();
        if self.idle.is_some() {
            painter.multiply_opacity(colour::IDLE_OPACITY);
        }
        painter
    }

    /// Makes `rect` a control that assistive technology knows by `name`.
    pub fn control(self, ui: &Ui, rect: Rect, name: &str, role: Role, sense: Sense) -> Response {
        let response = ui.interact(rect, Id::unique((name, role as u8)), sense);
        response.widget_info(|| WidgetInfo::labeled(role, true, name));
        ui.ctx().accesskit_node_builder(response.id, |node| {
            node.set_description(self.idle.unwrap_or(self.help));
        });
        self.attach(response)
    }
}
