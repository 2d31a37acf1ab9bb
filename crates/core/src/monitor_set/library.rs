//! This machine's four sets as they are in force, kept in step with their files.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use toml::de::DeTable;

use super::loaded::{LoadedSet, read_head};
use super::set::MonitorSet;
use super::set_reader::{Key, SetError, folder_of, read_set_text};
use super::store::Slot;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SlotState {
    /// The last good set. A damaged file leaves it in force; only a missing one takes it away.
    /// Where there has been none, a set plays without the EQ or the head that it has lost.
    pub loaded: Option<Arc<LoadedSet>>,
    /// Why the file cannot be used.
    pub problem: Option<String>,
    /// Whether `loaded` lacks what the problem is about.
    pub is_partial: bool,
}

/// A file with its length and its time of change, if it exists.
type FileVersion = (PathBuf, Option<(u64, SystemTime)>);

fn stamp(path: &Path) -> FileVersion {
    let found = path.metadata().ok();
    (path.into(), found.and_then(|found| Some((found.len(), found.modified().ok()?))))
}

/// A set's text, and the files that it names.
#[derive(Clone, Default, PartialEq)]
enum Fingerprint {
    #[default]
    Missing,
    Unreadable(String),
    Text(String, Vec<FileVersion>),
}

impl Fingerprint {
    /// The text is parsed only if it is not that of `before`. Its time of change would be too
    /// coarse on some disks to tell.
    fn of(path: &Path, before: &Fingerprint) -> Fingerprint {
        let text = match read_set_text(path) {
            Ok(text) => text,
            Err(error) if error.is_missing() => return Fingerprint::Missing,
            Err(error) => return Fingerprint::Unreadable(error.to_string()),
        };
        if let Fingerprint::Text(known, named) = before
            && *known == text
        {
            return Fingerprint::Text(text, named.iter().map(|(path, _)| stamp(path)).collect());
        }
        let table = DeTable::parse(&text).map(|table| table.into_inner()).unwrap_or_default();
        let named = table.iter().filter_map(|(key, value)| match Key::parse(key.get_ref()) {
            Ok(Key::Eq(_) | Key::HeadphoneEq | Key::Sofa) => value.get_ref().as_str(),
            _ => None,
        });
        let stamps = named.map(|name| stamp(&folder_of(path).join(name))).collect();
        Fingerprint::Text(text.clone(), stamps)
    }
}

#[derive(Default)]
struct Watched {
    state: SlotState,
    taken: Fingerprint,
    last_seen: Fingerprint,
    /// Of the SOFA file that the set in force has its head from.
    head_stamp: Option<FileVersion>,
    /// A head is large, so a set goes without until it is wanted.
    wants_head: bool,
}

impl Watched {
    fn take(&mut self, folder: &Path) {
        self.taken = self.last_seen.clone();
        let read = match &self.last_seen {
            Fingerprint::Missing => return self.state = SlotState::default(),
            Fingerprint::Unreadable(problem) => Err(SetError::Refused(problem.clone())),
            Fingerprint::Text(text, _) => MonitorSet::parse_what_can_be(text, folder),
        };
        let problem = read.and_then(|(set, lost)| self.load(set, lost)).err();
        self.state.problem = problem.map(|it| it.to_string());
    }

    fn load(&mut self, set: MonitorSet, mut lost: Option<SetError>) -> Result<(), SetError> {
        let sofa = set.sofa.as_deref().filter(|_| self.wants_head);
        let head_stamp = sofa.map(stamp);
        let head = match &self.state.loaded {
            Some(loaded) if head_stamp == self.head_stamp && !self.state.is_partial => {
                loaded.head.clone()
            }
            _ => sofa.map(read_head).transpose().unwrap_or_else(|error| {
                lost.get_or_insert(error);
                None
            }),
        };
        if let Some(lost) = lost.take_if(|_| self.state.loaded.is_some() && !self.state.is_partial)
        {
            return Err(lost);
        }
        let loaded = LoadedSet { set, head };
        if self.state.loaded.as_deref() != Some(&loaded) {
            self.state.loaded = Some(Arc::new(loaded));
        }
        (self.head_stamp, self.state.is_partial) = (head_stamp, lost.is_some());
        lost.map_or(Ok(()), Err)
    }
}

pub struct SetLibrary {
    /// `None` on a system with no configuration folder.
    pub folder: Option<PathBuf>,
    slots: [Watched; Slot::COUNT],
}

impl SetLibrary {
    /// It is empty until it has looked at the files.
    pub fn new(folder: Option<PathBuf>) -> SetLibrary {
        SetLibrary { folder, slots: Default::default() }
    }

    pub fn state(&self, slot: Slot) -> &SlotState {
        &self.slots[slot.index()].state
    }

    /// From now on the slot's set has its own head, which is read at once.
    pub fn want_head(&mut self, slot: Slot) {
        let watched = &mut self.slots[slot.index()];
        if !std::mem::replace(&mut watched.wants_head, true) {
            // What lacks its head is not a good set to fall back on.
            watched.state.is_partial |=
                watched.state.loaded.as_ref().is_some_and(|it| it.set.sofa.is_some());
            watched.taken = Fingerprint::Unreadable(String::new());
            self.read(slot);
        }
    }

    /// Takes up what the slot's files hold now.
    pub fn read(&mut self, slot: Slot) {
        self.look(slot, false);
    }

    /// Takes up a change once two polls in a row have seen it. A text editor may empty or remove a
    /// file before it writes it, and a set without its trims could be loud.
    pub fn poll(&mut self, slot: Slot) {
        self.look(slot, true);
    }

    fn look(&mut self, slot: Slot, is_patient: bool) {
        let Some(folder) = &self.folder else { return };
        let watched = &mut self.slots[slot.index()];
        let now = Fingerprint::of(&slot.path(folder), &watched.last_seen);
        let before = std::mem::replace(&mut watched.last_seen, now);
        if watched.last_seen != watched.taken && (watched.last_seen == before || !is_patient) {
            watched.take(folder);
        }
    }
}
