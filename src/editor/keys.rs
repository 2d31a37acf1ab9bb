//! Which keys are the editor's. The host gets all the others, so that Space still plays and stops.

use egui::{Context, Event, Id, Key, KeyboardShortcut, Modifiers};

/// Whether `shortcut` was pressed. Asking keeps it from the host for this frame, so ask only while
/// it would do something.
pub fn shortcut(egui: &Context, shortcut: KeyboardShortcut) -> bool {
    egui.data_mut(|data| data.get_temp_mut_or_default::<Kept>(Id::NULL).shortcuts.push(shortcut));
    let is_it = |event: &Event| match *event {
        Event::Key { key, modifiers, pressed: true, .. } => matches(shortcut, key, modifiers),
        _ => false,
    };
    egui.input(|input| input.events.iter().any(is_it))
}

fn matches(shortcut: KeyboardShortcut, key: Key, modifiers: Modifiers) -> bool {
    shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers)
}

/// The keys that the editor keeps from the host.
#[derive(Clone, Default)]
pub struct Kept {
    /// While text is typed, or a control was reached by Tab.
    is_everything: bool,
    shortcuts: Vec<KeyboardShortcut>,
}

impl Kept {
    /// Call it at the end of each frame.
    pub fn take(egui: &Context) -> Kept {
        let asked = egui.data_mut(|data| data.remove_temp::<Kept>(Id::NULL)).unwrap_or_default();
        Kept { is_everything: egui.egui_wants_keyboard_input(), ..asked }
    }

    /// `key` is `None` for one that egui has no name for.
    pub fn contains(&self, key: Option<Key>, modifiers: Modifiers) -> bool {
        let is_tab = key == Some(Key::Tab) && !modifiers.ctrl && !modifiers.alt;
        let is_shortcut = |key| self.shortcuts.iter().any(|&it| matches(it, key, modifiers));
        self.is_everything || is_tab || key.is_some_and(is_shortcut)
    }
}
