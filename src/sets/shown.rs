//! The sets as the editor shows them.

use std::path::PathBuf;
use std::sync::Arc;

use bs775_core::engine::SetPlan;
use bs775_core::monitor_set::{LoadedSet, MonitorSet, SetEdit, SetLibrary, Slot, SlotState};

#[derive(Clone, Default)]
pub(crate) struct ShownSet {
    pub(crate) state: SlotState,
    pub(crate) plan: Option<SetPlan>,
}

impl ShownSet {
    fn new(state: SlotState) -> ShownSet {
        ShownSet { plan: state.loaded.as_ref().map(|loaded| SetPlan::new(&loaded.set)), state }
    }

    /// A set that cannot be read is still somebody's work, so its slot is not free.
    pub(crate) fn is_free(&self) -> bool {
        self.state == SlotState::default()
    }

    pub(crate) fn set(&self) -> Option<&MonitorSet> {
        self.state.loaded.as_ref().map(|loaded| &loaded.set)
    }
}

#[derive(Clone, Default)]
pub(crate) struct ShownSets {
    slots: [Arc<ShownSet>; Slot::COUNT],
    pub(crate) folder: Option<PathBuf>,
}

/// Whether nothing has been replaced, which is quick enough to ask in every frame.
impl PartialEq for ShownSets {
    fn eq(&self, other: &ShownSets) -> bool {
        self.folder == other.folder
            && self.slots.iter().zip(&other.slots).all(|(a, b)| Arc::ptr_eq(a, b))
    }
}

impl std::ops::Index<Slot> for ShownSets {
    type Output = ShownSet;

    fn index(&self, slot: Slot) -> &ShownSet {
        &self.slots[slot.index()]
    }
}

impl ShownSets {
    pub(super) fn following(mut self, library: &SetLibrary) -> ShownSets {
        for (slot, shown) in Slot::ALL.into_iter().zip(&mut self.slots) {
            let state = library.state(slot);
            let address = |state: &SlotState| state.loaded.as_ref().map(Arc::as_ptr);
            if address(state) != address(&shown.state) || state.problem != shown.state.problem {
                *shown = Arc::new(ShownSet::new(state.clone()));
            }
        }
        self.folder.clone_from(&library.folder);
        self
    }

    pub(super) fn edited(&self, slot: Slot, edit: &SetEdit) -> ShownSets {
        let head = self[slot].state.loaded.as_ref().and_then(|loaded| loaded.head.clone());
        let loaded = edit.applied_to(self[slot].set()).map(|set| Arc::new(LoadedSet { set, head }));
        let mut edited = self.clone();
        edited.slots[slot.index()] =
            Arc::new(ShownSet::new(SlotState { loaded, ..SlotState::default() }));
        edited
    }
}
