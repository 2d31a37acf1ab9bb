//! Fields for a set's values, which are not settings.

use bs775_core::settings::{Number, parse_number};
use bs775_core::text::{excerpt, typed};
use egui::{Id, Key, Rect, Ui};

use crate::editor::style::{Axis, Sign, Type, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Entry, NumberField, Tip};

/// A number with its range. It shows as many decimals as its step has.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub name: &'a str,
    pub help: &'a str,
    pub range: Number,
    pub step: f64,
    pub is_logarithmic: bool,
    /// What a double click gives; `Some(None)` takes the value away.
    pub reset: Option<Option<f64>>,
}

impl Value<'_> {
    /// Returns the new value, if the user has given one.
    pub fn show(
        self,
        ui: &mut Ui,
        cx: &mut ViewContext,
        rect: Rect,
        value: Option<f64>,
    ) -> Option<Option<f64>> {
        let Number { min, max, unit, decimals } = self.range;
        let with_unit = |digits: String| format!("{digits} {unit}").trim_end().to_owned();
        let places = match value {
            Some(hz) if unit == "Hz" => usize::from(hz < 100.0),
            _ => (-self.step.log10()).ceil() as usize,
        };
        let field = NumberField {
            tip: Tip { title: self.name, help: self.help, ..Tip::default() },
            slot: cx.chosen_slot(),
            value: value.unwrap_or(min),
            shown: &value.map_or("not set".into(), |value| with_unit(number::plain(value, places))),
            editable: &value.map_or(String::new(), |value| with_unit(value.to_string())),
            axis: if self.is_logarithmic { Axis::Log(min, max) } else { Axis::Linear(min, max) },
            feel: (self.step, 600.0),
            resets: self.reset.is_some(),
            size: if rect.height() < 22.0 { Type::Small } else { Type::Body },
        };
        let entered = match field.show(ui, rect)? {
            Entry::Dragged(value) => value?,
            Entry::Stepped(value) => value,
            Entry::Reset => return self.reset,
            Entry::Typed(text) if text.trim().is_empty() => return self.reset,
            Entry::Typed(text) => parse_number(&typed(&text), self.range).or_else(|| {
                let takes = with_unit(format!("{min} to {max}"));
                let problem =
                    format!("{} cannot be {:?}; it takes {takes}", self.name, excerpt(&text));
                cx.reply = Some((Sign::Error, number::typeset(&problem)));
                None
            })?,
        };
        let steps = 10_f64.powi(decimals.into());
        Some(Some((entered.clamp(min, max) * steps).round() / steps + 0.0))
    }
}

/// A line of text. Returns what was typed, once the entry is left with anything but Escape.
pub fn text(ui: &mut Ui, rect: Rect, name: &str, hint: &str, saved: &str) -> Option<String> {
    let id = Id::unique(name);
    // With the text that it started from, because the file may change meanwhile.
    let typing = widgets::take_draft::<(String, String)>(ui, id);
    let mut text = typing.filter(|(from, _)| from == saved).map_or(saved.into(), |(_, text)| text);
    if widgets::text_entry(ui, rect, id, name, hint, &mut text).has_focus() {
        widgets::keep_draft(ui, id, (saved.to_owned(), text));
        return None;
    }
    (text != saved && !ui.input(|input| input.key_pressed(Key::Escape))).then_some(text)
}
