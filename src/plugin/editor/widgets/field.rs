//! A number: drag it, step it with the arrow keys, click to type it, double-click to reset it.

use egui::accesskit::{Action, ActionData};
use egui::text::{CCursor, CCursorRange};
use egui::widgets::text_edit::TextEditState;
use egui::{
    Align, Align2, CursorIcon, EventFilter, Id, Key, PointerButton, Rect, Response, Role, Sense,
    TextEdit, Ui, vec2,
};

use super::button::show_focus;
use crate::dsp::gain_to_db;
use crate::plugin::editor::style::{Axis, Cut, Paint, RADIUS, Sign, Type, colour, number};
use crate::plugin::editor::view_context::ViewContext;
use crate::plugin::editor::wording;
use crate::settings::{Kind, Setting};

const HINT: &str = "Drag, with Shift for fine steps. Click to type. Double-click to reset.";
const HINT_WITHOUT_RESET: &str = "Drag, with Shift for fine steps. Click to type.";
/// What Shift does to the speed of a drag and to its steps.
const FINE: f64 = 0.1;

/// A value that is being typed.
#[derive(Clone, Default)]
struct Typing {
    text: String,
    /// What the field opened with. It is rounded, so leaving it alone must not set it.
    untouched: String,
    opened_at: f64,
}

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

    /// Whether a double click resets it. The volume's default is its maximum.
    fn resets(self) -> bool {
        self.setting != Setting::Volume
    }

    fn axis(self) -> Axis {
        let (min, max) = self.setting.range();
        match self.setting {
            Setting::SignalFrequency => Axis::Log(min, max),
            _ => Axis::Linear(min, max),
        }
    }

    /// The step of a drag or an arrow key, and the drag in points that covers the whole range.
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
        let typing_id = Id::unique((self.setting, "typing"));
        if let Some(typing) = ui.data_mut(|data| data.remove_temp::<Typing>(typing_id)) {
            return self.type_in(ui, cx, rect, typing_id, typing);
        }

        let setting = self.setting;
        let tip = cx.tip(setting, if self.resets() { HINT } else { HINT_WITHOUT_RESET });
        let response = tip
            .control(ui, rect, setting.name(), Role::Slider, Sense::click_and_drag())
            .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        self.follow_drag(ui, cx, &response);
        self.follow_keys(ui, cx, &response);
        if response.double_clicked() && self.resets() {
            cx.set(setting, setting.default());
        } else if response.clicked() {
            self.start_typing(ui, cx.get(setting), typing_id);
        }

        let value = cx.get(setting);
        let text = wording::value(setting, value);
        let (min, max) = setting.range();
        ui.ctx().accesskit_node_builder(response.id, |node| {
            node.set_value(&*text);
            node.set_numeric_value(value);
            node.set_min_numeric_value(min);
            node.set_max_numeric_value(max);
            for action in [Action::SetValue, Action::Increment, Action::Decrement] {
                node.add_action(action);
            }
        });

        let painter = tip.painter(ui);
        let is_active = response.hovered() || response.dragged();
        painter.rect_filled(rect, RADIUS, if is_active { colour::GRID } else { colour::WELL });
        let mut label_area = rect.shrink2(vec2(4.0, 0.0));
        let track = label_area.cut_bottom(if self.size == Type::Body { 2.0 } else { 4.0 });
        let x = |value| track.left() + track.width() * self.axis().share(value) as f32;
        // A range that spans zero fills from there.
        let origin = if min < 0.0 && max > 0.0 { x(0.0) } else { track.left() };
        let filled = origin.min(x(value))..=origin.max(x(value));
        painter.rect_filled(track, 1.0, colour::LINE);
        painter.rect_filled(Rect::from_x_y_ranges(filled, track.y_range()), 1.0, colour::CHOSEN);
        painter.write_in(label_area, Align::Center, &text, self.size, colour::TEXT);
        show_focus(ui, &response);
    }

    fn follow_drag(self, ui: &Ui, cx: &mut ViewContext, response: &Response) {
        if !response.dragged() {
            return;
        }
        let (step, travel) = self.feel();
        let speed = if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
        let moved = f64::from(response.drag_delta().x - response.drag_delta().y);
        // The drag keeps its own position, or rounding would swallow slow movements.
        let share = ui.data_mut(|data| {
            let share = data.get_temp_mut_or_default::<f64>(response.id);
            if response.drag_started() {
                *share = self.axis().share(cx.get(self.setting));
            }
            *share = (*share + moved * speed / travel).clamp(0.0, 1.0);
            *share
        });
        let step = step * speed;
        let dragged_to = (self.axis().value(share) / step).round() * step;
        cx.drag(self.setting, (moved != 0.0).then_some(dragged_to));
    }

    fn follow_keys(self, ui: &Ui, cx: &mut ViewContext, response: &Response) {
        let has_focus = response.has_focus();
        if has_focus {
            let arrows = EventFilter {
                horizontal_arrows: true,
                vertical_arrows: true,
                ..Default::default()
            };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        }
        let asked = ui.input(|input| {
            let count = |keys: [Key; 2], action| {
                let pressed = keys.map(|key| if has_focus { input.num_presses(key) } else { 0 });
                (pressed[0] + pressed[1] + input.num_accesskit_action_requests(response.id, action))
                    as f64
            };
            let steps = count([Key::ArrowUp, Key::ArrowRight], Action::Increment)
                - count([Key::ArrowDown, Key::ArrowLeft], Action::Decrement);
            let step = self.feel().0 * if input.modifiers.shift { FINE } else { 1.0 };
            let mut requests = input.accesskit_action_requests(response.id, Action::SetValue);
            let set = requests.find_map(|request| match request.data {
                Some(ActionData::NumericValue(value)) => Some(value),
                _ => None,
            });
            set.or((steps != 0.0).then(|| cx.get(self.setting) + steps * step))
        });
        if let Some(value) = asked {
            cx.set(self.setting, value);
        }
    }

    fn start_typing(self, ui: &Ui, value: f64, id: Id) {
        let text = match self.setting.kind() {
            Kind::Coefficient if value > 0.0 => format!("{:.2} dB", gain_to_db(value)),
            _ => self.setting.display(value),
        };
        let text = number::typeset(&text);
        select_all(ui, id, &text);
        let typing = Typing { untouched: text.clone(), text, opened_at: ui.ctx().time() };
        ui.data_mut(|data| data.insert_temp(id, typing));
        ui.memory_mut(|memory| memory.request_focus(id));
    }

    fn type_in(self, ui: &mut Ui, cx: &mut ViewContext, rect: Rect, id: Id, mut typing: Typing) {
        let setting = self.setting;
        let response = text_entry(ui, rect, id, setting.name(), "", &mut typing.text);
        // The first click of a double click has opened this entry.
        let is_fresh = ui.ctx().time() - typing.opened_at < 0.5;
        if is_fresh
            && self.resets()
            && ui.input(|input| input.pointer.button_double_clicked(PointerButton::Primary))
        {
            response.surrender_focus();
            cx.set(setting, setting.default());
        } else if response.has_focus() {
            ui.data_mut(|data| data.insert_temp(id, typing));
        } else if typing.text != typing.untouched && !ui.input(|i| i.key_pressed(Key::Escape)) {
            match setting.parse(&typing.text) {
                Ok(value) => cx.set(setting, value),
                Err(error) => cx.reply = Some((Sign::Error, number::typeset(&error.to_string()))),
            }
        }
    }
}

/// One line of text to edit.
pub fn text_entry(
    ui: &mut Ui,
    rect: Rect,
    id: Id,
    name: &str,
    hint: &str,
    text: &mut String,
) -> Response {
    let entry = TextEdit::singleline(text)
        .id(id)
        .hint_text(hint.to_owned())
        .desired_width(rect.width())
        .align(Align2::LEFT_CENTER);
    ui.place(rect, entry).accessible_name(name)
}

/// So that typing replaces what the entry `id` holds.
pub fn select_all(ui: &Ui, id: Id, text: &str) {
    let mut state = TextEditState::default();
    let everything = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(everything));
    state.store(ui.ctx(), id);
}
