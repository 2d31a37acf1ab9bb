//! The field of a setting that is a number.

use bs775_core::dsp::gain_to_db;
use bs775_core::settings::{Kind, Scope, Setting};
use egui::{Rect, Ui};

use super::number_field::{Entry, NumberField};
use crate::editor::style::{Axis, Sign, Type, number};
use crate::editor::tip::Tip;
use crate::editor::view_context::ViewContext;
use crate::editor::wording;

/// A field narrower than this gives a coefficient in dB alone.
const NARROW: f32 = 100.0;

#[derive(Clone, Copy)]
pub struct Field<'a> {
    setting: Setting,
    /// The name of a field that sets several settings alike, and those.
    group: Option<(&'static str, &'a [Setting])>,
    size: Type,
}

impl<'a> Field<'a> {
    pub fn new(setting: Setting) -> Self {
        Field { setting, group: None, size: Type::Body }
    }

    /// It shows the first of `settings`, or their range where they differ.
    pub fn group(name: &'static str, settings: &'a [Setting]) -> Self {
        Field { group: Some((name, settings)), ..Field::new(settings[0]) }
    }

    pub fn size(self, size: Type) -> Self {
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
            (
                Setting::SignalFrequency | Setting::Drc | Setting::LfeCutoff | Setting::Dialnorm,
                _,
            )
            | (_, Kind::Crossover) => (1.0, 320.0),
            (_, Kind::Coefficient) => (0.005, 280.0),
            _ => (0.1, 400.0),
        }
    }

    pub fn show(self, ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
        let (setting, value) = (self.setting, cx.get(self.setting));
        let alone = [setting];
        let (title, settings) = self.group.unwrap_or((setting.name(), &alone));
        let values = settings.iter().map(|&it| cx.get(it));
        let (lowest, highest) =
            (values.clone().fold(value, f64::min), values.fold(value, f64::max));
        let mut shown = wording::value(setting, highest);
        if lowest < highest {
            shown = format!("{}–{shown}", number::plain(lowest, 0));
        }
        if let Some(dot) = shown.find(" · ").filter(|_| rect.width() < NARROW) {
            shown.truncate(dot);
        }
        let field = NumberField {
            tip: Tip { title, ..cx.tip(setting, "") },
            slot: cx.chosen_slot().filter(|_| setting.scope() == Scope::Room),
            value,
            shown: &shown,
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
        let Some(entry) = field.show(ui, rect) else { return };
        for &setting in settings {
            match &entry {
                &Entry::Dragged(value) => cx.drag(setting, value),
                &Entry::Stepped(value) => cx.set(setting, value),
                Entry::Reset => cx.set(setting, setting.default()),
                Entry::Typed(text) => match setting.parse(text) {
                    Ok(value) => cx.set(setting, value),
                    Err(error) => {
                        return cx.reply = Some((Sign::Error, number::typeset(&error.to_string())));
                    }
                },
            }
        }
    }
}
