//! Undo and redo. Only what was done in the editor is kept, so undoing never fights automation.

use std::collections::VecDeque;

use bs775_core::settings::Setting;

use super::preferences::Preferences;

const MOST_STEPS: usize = 500;

/// Also an index into a pair of values, before and after.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Undo,
    Redo,
}

/// Undoes or redoes something that is neither a setting nor a preference.
pub type Action = Box<dyn Fn(Direction) + Send>;

/// What one click, drag or preset changed.
#[derive(Default)]
pub struct Step {
    pub settings: Vec<(Setting, [f64; 2])>,
    pub preferences: Option<[Preferences; 2]>,
    pub actions: Vec<(&'static str, Action)>,
    /// Whether it let a generator sound that was waiting.
    pub starts_generator: bool,
}

impl Step {
    /// What it changed, to follow "Undo".
    pub fn title(&self) -> String {
        match (&self.settings[..], self.actions.first()) {
            (_, Some((title, _))) => (*title).into(),
            ([], None) if self.starts_generator => "the start of the generator".into(),
            ([], None) => "the change of display".into(),
            ([(setting, _)], None) => format!("the change of {}", setting.name()),
            (settings, None) => format!("the change of {} settings", settings.len()),
        }
    }
}

#[derive(Default)]
pub struct History {
    /// The steps that can be undone, and those that can be redone; the next is the last.
    stacks: [VecDeque<Step>; 2],
    /// The step that is being made.
    open: Step,
}

impl History {
    pub fn note_setting(&mut self, setting: Setting, before: f64, after: f64) {
        if is_only_listening(setting) {
            return;
        }
        match self.open.settings.iter_mut().find(|(noted, _)| *noted == setting) {
            Some((_, values)) => values[1] = after,
            None => self.open.settings.push((setting, [before, after])),
        }
    }

    pub fn note_preferences(&mut self, before: Preferences, after: Preferences) {
        if before.with_window_of(after) != after {
            self.open.preferences.get_or_insert([before; 2])[1] = after;
        }
    }

    pub fn note_generator_start(&mut self) {
        self.open.starts_generator = true;
    }

    /// Notes something that has been done already.
    pub fn note_action(&mut self, title: &'static str, action: Action) {
        self.open.actions.push((title, action));
    }

    /// Ends the step that is being made, unless it has changed nothing.
    pub fn close_step(&mut self) {
        let mut step = std::mem::take(&mut self.open);
        step.settings.retain(|(_, [before, after])| before != after);
        if step.settings.is_empty()
            && step.preferences.is_none()
            && step.actions.is_empty()
            && !step.starts_generator
        {
            return;
        }
        let [done, undone] = &mut self.stacks;
        undone.clear();
        if done.len() == MOST_STEPS {
            done.pop_front();
        }
        done.push_back(step);
    }

    pub fn next(&self, direction: Direction) -> Option<&Step> {
        self.stacks[direction as usize].back()
    }

    /// Moves over the next step, which the caller then applies.
    pub fn travel(&mut self, direction: Direction) -> Option<&Step> {
        self.close_step();
        let step = self.stacks[direction as usize].pop_back()?;
        let other = &mut self.stacks[1 - direction as usize];
        other.push_back(step);
        other.back()
    }
}

/// Such switches are pressed all day. Undo would step through them, and could lift a mute.
fn is_only_listening(setting: Setting) -> bool {
    use Setting::*;
    matches!(
        setting,
        Dim | Mute
            | Listen
            | Audition
            | Match
            | Device
            | Receiver
            | BassCheck
            | Solo(_)
            | MuteChannel(_)
    )
}
