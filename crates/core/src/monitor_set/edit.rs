//! An edit of one set, as a value that can be shown at once, saved later, and undone.

use std::path::Path;

use super::loaded::read_head;
use super::set::{MonitorSet, SetNumber};
use super::set_reader::{SetError, folder_of};
use super::store::{edit_set, remove_set, save_set};
use crate::layout::MAX_CHANNELS;
use crate::settings::Setting;

/// `None` stands for an empty slot.
#[derive(Clone)]
pub struct SetEdit {
    pub before: Option<MonitorSet>,
    pub after: Option<MonitorSet>,
}

impl SetEdit {
    pub fn reversed(&self) -> SetEdit {
        SetEdit { before: self.after.clone(), after: self.before.clone() }
    }

    /// What becomes of `set`. Only the values that the edit changed are touched, since another
    /// instance may have changed others.
    pub fn applied_to(&self, set: Option<&MonitorSet>) -> Option<MonitorSet> {
        let (Some(before), Some(after), Some(set)) = (&self.before, &self.after, set) else {
            return self.after.clone();
        };
        fn follow<T: Clone + PartialEq>(value: &mut T, before: &T, after: &T) {
            if before != after {
                value.clone_from(after);
            }
        }
        let mut set = set.clone();
        follow(&mut set.name, &before.name, &after.name);
        follow(&mut set.outputs, &before.outputs, &after.outputs);
        follow(&mut set.sofa, &before.sofa, &after.sofa);
        follow(&mut set.head_correction, &before.head_correction, &after.head_correction);
        follow(&mut set.headphone_eq, &before.headphone_eq, &after.headphone_eq);
        for (eq, (before, after)) in set.eq.iter_mut().zip(before.eq.iter().zip(&after.eq)) {
            follow(eq, before, after);
        }
        for setting in
            Setting::all().filter(|&it| before.settings.get(it) != after.settings.get(it))
        {
            set.settings.set(setting, after.settings.get(setting));
        }
        for number in SetNumber::ALL.into_iter().filter(|&it| before.number(it) != after.number(it))
        {
            set.set_number(number, after.number(number));
        }
        Some(set)
    }

    /// Takes in the edit that follows it, if both only change a set.
    pub fn absorb(&mut self, next: &SetEdit) -> bool {
        let are_changes = [&self.before, &self.after, &next.after].iter().all(|set| set.is_some());
        let follows = are_changes && self.after == next.before;
        if follows {
            self.after.clone_from(&next.after);
        }
        follows
    }

    /// A file that is replaced or removed is kept as a backup, and a bad SOFA file is never named.
    pub fn save(&self, path: &Path) -> Result<(), SetError> {
        let Some(after) = &self.after else { return Ok(remove_set(path)?) };
        let Some(before) = &self.before else {
            std::fs::create_dir_all(folder_of(path))?;
            return save_set(path, after, true);
        };
        if after.sofa != before.sofa {
            after.sofa.as_deref().map(read_head).transpose()?;
        }
        // Another instance may have removed the file, and then the whole set is written.
        let exists = path.exists();
        let change = |set: &mut MonitorSet| {
            *set = self.applied_to(Some(&*set).filter(|_| exists)).unwrap_or_default();
        };
        edit_set(path, change).map(drop)
    }
}

impl MonitorSet {
    /// Sets a setting. Loudspeakers that stay keep their outputs, and new ones get the next free.
    pub fn set_setting(&mut self, setting: Setting, value: f64) {
        let before = self.layout();
        self.settings.set(setting, value);
        let (Some(before), Some(after), Some(&last)) =
            (before, self.layout(), self.outputs.iter().max())
        else {
            return self.outputs.clear();
        };
        let kept =
            after.speakers().iter().map(|&it| self.outputs.get(before.index_of(it)?).copied());
        let kept: Vec<_> = kept.collect();
        let mut free =
            (last + 1..=MAX_CHANNELS).chain(1..=last).filter(|it| !kept.contains(&Some(*it)));
        self.outputs = kept.iter().filter_map(|kept| kept.or_else(|| free.next())).collect();
    }
}
