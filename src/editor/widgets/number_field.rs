//! A number: drag it, step it with the wheel or the arrow keys, click to type it, double-click to
//! reset it.

use bs775_core::monitor_set::Slot;
use egui::accesskit::{Action, ActionData};
use egui::text::{CCursor, CCursorRange};
use egui::widgets::text_edit::TextEditState;
use egui::{
    Align, Align2, CursorIcon, Event, EventFilter, Id, Key, MouseWheelUnit, PointerButton, Rect,
    Response, Role, Sense, TextEdit, Ui, vec2,
};

use super::button::show_focus;
use crate::editor::style::{Axis, Cut, Paint, RADIUS, Type, colour, number};
use crate::editor::tip::Tip;

const HINT: &str =
    "Drag or scroll, with Shift for fine steps. Click to type. Double-click to reset.";
const HINT_WITHOUT_RESET: &str = "Drag or scroll, with Shift for fine steps. Click to type.";
/// What Shift does to the speed of a drag and to its steps.
const FINE: f64 = 0.1;
/// What a touchpad must scroll for one step.
const POINTS_A_STEP: f32 = 40.0;

/// A value that is being typed.
#[derive(Clone, Default)]
struct Typing {
    text: String,
    /// What the field opened with. It is rounded, so leaving it alone must not set it.
    untouched: String,
    opened_at: f64,
}

/// What the user has done with a field in this frame.
pub enum Entry {
    /// With a value if the pointer has moved.
    Dragged(Option<f64>),
    /// It may be out of range.
    Stepped(f64),
    Typed(String),
    Reset,
}

#[derive(Clone, Copy)]
pub struct NumberField<'a> {
    /// Its title is the field's name, which no other field has.
    pub tip: Tip<'a>,
    /// The monitor set that holds the value. What is typed for one set never goes to another.
    pub slot: Option<Slot>,
    pub value: f64,
    pub shown: &'a str,
    /// What typing starts from.
    pub editable: &'a str,
    pub axis: Axis,
    /// The step of a drag or an arrow key, and the drag in points that covers the whole range.
    pub feel: (f64, f64),
    pub resets: bool,
    pub size: Type,
}

impl NumberField<'_> {
    pub fn show(self, ui: &mut Ui, rect: Rect) -> Option<Entry> {
        let typing_id = Id::unique((self.tip.title, "typing", self.slot.map(Slot::index)));
        if let Some(typing) = take_draft::<Typing>(ui, typing_id) {
            return self.type_in(ui, rect, typing_id, typing);
        }

        let tip = Tip { hint: if self.resets { HINT } else { HINT_WITHOUT_RESET }, ..self.tip };
        let response = tip
            .control(ui, rect, tip.title, Role::Slider, Sense::click_and_drag())
            .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        let mut entry = self.follow_keys(ui, &response).or(self.follow_drag(ui, &response));
        if response.double_clicked() && self.resets {
            entry = Some(Entry::Reset);
        } else if response.clicked() {
            self.start_typing(ui, typing_id);
        }

        let (Axis::Linear(min, max) | Axis::Log(min, max)) = self.axis;
        ui.ctx().accesskit_node_builder(response.id, |node| {
            node.set_value(self.shown);
            node.set_numeric_value(self.value);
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
        let track = label_area.cut_bottom(if self.size == Type::Large { 4.0 } else { 2.0 });
        let x = |value| track.left() + track.width() * self.axis.share(value) as f32;
        // A range that spans zero fills from there.
        let origin = if min < 0.0 && max > 0.0 { x(0.0) } else { track.left() };
        let filled = origin.min(x(self.value))..=origin.max(x(self.value));
        painter.rect_filled(track, 1.0, colour::LINE);
        painter.rect_filled(Rect::from_x_y_ranges(filled, track.y_range()), 1.0, colour::CHOSEN);
        painter.write_in(label_area, Align::Center, self.shown, self.size, colour::TEXT);
        show_focus(ui, &response);
        entry
    }

    fn follow_drag(self, ui: &Ui, response: &Response) -> Option<Entry> {
        if !response.dragged() {
            return None;
        }
        let (step, travel) = self.feel;
        let speed = if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
        let moved = f64::from(response.drag_delta().x - response.drag_delta().y);
        // The drag keeps its own position, or rounding would swallow slow movements.
        let share = ui.data_mut(|data| {
            let share = data.get_temp_mut_or_default::<f64>(response.id);
            if response.drag_started() {
                *share = self.axis.share(self.value);
            }
            *share = (*share + moved * speed / travel).clamp(0.0, 1.0);
            *share
        });
        let step = step * speed;
        let dragged_to = (self.axis.value(share) / step).round() * step;
        Some(Entry::Dragged((moved != 0.0).then_some(dragged_to)))
    }

    fn follow_keys(self, ui: &Ui, response: &Response) -> Option<Entry> {
        let has_focus = response.has_focus();
        if has_focus {
            let arrows = EventFilter {
                horizontal_arrows: true,
                vertical_arrows: true,
                ..Default::default()
            };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        }
        let turned = wheel_steps(ui, response);
        ui.input(|input| {
            let count = |keys: [Key; 2], action| {
                let pressed = keys.map(|key| if has_focus { input.num_presses(key) } else { 0 });
                (pressed[0] + pressed[1] + input.num_accesskit_action_requests(response.id, action))
                    as f64
            };
            let steps = turned + count([Key::ArrowUp, Key::ArrowRight], Action::Increment)
                - count([Key::ArrowDown, Key::ArrowLeft], Action::Decrement);
            let step = self.feel.0 * if input.modifiers.shift { FINE } else { 1.0 };
            let mut requests = input.accesskit_action_requests(response.id, Action::SetValue);
            let set = requests.find_map(|request| match request.data {
                Some(ActionData::NumericValue(value)) => Some(value),
                _ => None,
            });
            set.or((steps != 0.0).then_some(self.value + steps * step)).map(Entry::Stepped)
        })
    }

    fn start_typing(self, ui: &Ui, id: Id) {
        let text = number::typeset(self.editable);
        select_all(ui, id, &text);
        let typing = Typing { untouched: text.clone(), text, opened_at: ui.ctx().time() };
        keep_draft(ui, id, typing);
        ui.memory_mut(|memory| memory.request_focus(id));
    }

    fn type_in(self, ui: &mut Ui, rect: Rect, id: Id, mut typing: Typing) -> Option<Entry> {
        let response = text_entry(ui, rect, id, self.tip.title, "", &mut typing.text);
        // The first click of a double click has opened this entry.
        let is_fresh = ui.ctx().time() - typing.opened_at < 0.5;
        if is_fresh
            && self.resets
            && ui.input(|input| input.pointer.button_double_clicked(PointerButton::Primary))
        {
            response.surrender_focus();
            return Some(Entry::Reset);
        }
        if response.has_focus() {
            keep_draft(ui, id, typing);
            return None;
        }
        let is_entered =
            typing.text != typing.untouched && !ui.input(|i| i.key_pressed(Key::Escape));
        is_entered.then_some(Entry::Typed(typing.text))
    }
}

/// The whole steps that the wheel has turned over a control. A part of one is kept for later.
fn wheel_steps(ui: &Ui, response: &Response) -> f64 {
    let steps = |event: &Event| match *event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => delta.y / POINTS_A_STEP,
        Event::MouseWheel { delta, .. } => delta.y,
        _ => 0.0,
    };
    if !response.hovered() {
        return 0.0;
    }
    let turned: f32 = ui.input(|input| input.events.iter().map(steps).sum());
    ui.data_mut(|data| {
        let kept = data.get_temp_mut_or_default::<f32>(response.id);
        let whole = (*kept + turned).trunc();
        *kept += turned - whole;
        whole.into()
    })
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

/// Keeps what is being typed for the next frame.
pub fn keep_draft<T: Clone + Send + Sync + 'static>(ui: &Ui, id: Id, draft: T) {
    let pass = ui.ctx().cumulative_pass_nr();
    ui.data_mut(|data| data.insert_temp(id, (pass, draft)));
}

/// What the last frame kept. An older draft is dropped: its entry has been out of sight, and must
/// not take effect on coming back.
pub fn take_draft<T: Default + 'static>(ui: &Ui, id: Id) -> Option<T> {
    let (pass, draft) = ui.data_mut(|data| data.remove_temp::<(u64, T)>(id))?;
    (pass + 1 >= ui.ctx().cumulative_pass_nr()).then_some(draft)
}

/// So that typing replaces what the entry `id` holds.
pub fn select_all(ui: &Ui, id: Id, text: &str) {
    let mut state = TextEditState::default();
    let everything = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(everything));
    state.store(ui.ctx(), id);
}
