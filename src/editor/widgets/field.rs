//! The field of a setting that is a number.

use bs775_core::dsp::gain_to_db;
use bs775_core::settings::{Kind, Scope, Setting};
use egui::{Rect, Ui};

use super::number_field::{Entry, NumberField};
use crate::editor::style::{Axis, Sign, Type, number};
use crate::editor::view_context::ViewContext;
use crate::editor::wording;

#[derive(Clone, Copy)]
pub struct Field {
    setting: Setting,
    size: Type,
}

impl Field {
    pub fn new(setting: Setting) -> Field {
        Field { setting, size: Type::Body }
    }

    pub fn size(self, size: Type) -> Field {
        Field { size, ..self }
    }

    fn axis(self) -> Axis {
        let (min, max) = self.setting.range();
        match self.setting {
            Setting::SignalFrequency => Axis::Log(min, max),
            _ => Axis::Linear(min, max),
        }
    }

    /// See [`NumberField::feel`].
    fn feel(self) -> (f64, f64) {
        match (self.setting, self.setting.kind()) {
            (Setting::Volume, _) => (0.5, 400.0),
            (Setting::Delay(_), _) => (0.05, 2000.0),
            (Setting::Distance(_), _) => (0.01, 3000.0),
            (Setting::SignalFrequency | Setting::Drc, _) | (_, Kind::Crossover) => (1.0, 320.0),
            (_, Kind::Coefficient) => (0.005, 280.0),
            _ => (0.1, 400.0),
        }
    }

    pub fn show(self, ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
        let (setting, value) = (self.setting, cx.get(self.setting));
        let field = NumberField {
            tip: cx.tip(setting, ""),
            slot: cx.chosen_slot().filter(|_| setting.scope() == Scope::Room),
            value,
            shown: &wording::value(setting, value),
            editable: &match setting.kind() {
                Kind::Coefficient if value > 0.0 => format!("{:.2} dB", gain_to_db(value)),
                _ => setting.display(value),
            },
            axis: self.axis(),
            feel: self.feel(),
            // The volume's default is its maximum.
            resets: setting != Setting::Volume,
            size: self.size,
        };
        match field.show(ui, rect) {
            Some(Entry::Dragged(value)) => cx.drag(setting, value),
            Some(Entry::Stepped(value)) => cx.set(setting, value),
            Some(Entry::Reset) => cx.set(setting, setting.default()),
            Some(Entry::Typed(text)) => match setting.parse(&text) {
                Ok(value) => cx.set(setting, value),
                Err(error) => cx.reply = Some((Sign::Error, number::typeset(&error.to_string()))),
            },
            None => {}
        }
    }
}
