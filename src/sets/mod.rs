//! The machine's monitor sets in one instance. A thread follows their files, saves the editor's
//! edits and prepares sets for the engine, so that neither the audio nor the window waits for a
//! disk.

mod ring;
mod shown;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::*};
use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::{Duration, Instant};

use bs775_core::engine::Engine;
use bs775_core::monitor_set::{SetEdit, SetLibrary, Slot, sets_folder};
use bs775_core::sync::lock;
pub(crate) use ring::Inbox;
use ring::Outbox;
pub(crate) use shown::{ShownSet, ShownSets};

use crate::output::MISSING_SET_DB;
use crate::shared::Background;

/// A change of a file is heard after two of these at most.
const POLL: Duration = Duration::from_millis(150);

/// What is locked while files are read and sets are prepared. Lock it before [`Front`].
struct Back {
    library: SetLibrary,
    /// One for each engine that can be listened to.
    outboxes: Vec<Outbox>,
}

/// What the editor reads and writes, and so is never locked for long.
#[derive(Default)]
struct Front {
    shown: ShownSets,
    unsaved: Vec<(Slot, SetEdit)>,
    failure: Option<String>,
}

pub(crate) struct Sets {
    back: Mutex<Back>,
    front: Mutex<Front>,
    /// The thread, which runs while the plugin is active or its editor is open.
    watcher: Mutex<Weak<Background>>,
    /// The index of the slot that is chosen and cannot play; [`Slot::COUNT`] for none.
    missing: AtomicUsize,
    /// A bit for each slot whose head is needed: it has been chosen, or an editor has shown it.
    wanted: AtomicUsize,
    /// Whether the sets' filters are left out, to compare. It ends with the editor.
    pub(crate) bypasses_eq: AtomicBool,
}

impl Sets {
    pub(crate) fn new() -> Arc<Sets> {
        // A test must not depend on the sets of whoever runs it.
        let library = SetLibrary::new(sets_folder().filter(|_| !cfg!(test)));
        let back = Mutex::new(Back { library, outboxes: Vec::new() });
        Arc::new(Sets {
            back,
            front: Mutex::default(),
            watcher: Mutex::default(),
            missing: Slot::COUNT.into(),
            wanted: AtomicUsize::default(),
            bypasses_eq: AtomicBool::default(),
        })
    }

    #[cfg(test)]
    pub(crate) fn use_folder(&self, folder: std::path::PathBuf) {
        let mut back = lock(&self.back);
        back.library = SetLibrary::new(Some(folder));
        self.read_all(&mut back);
    }

    fn read_all(&self, back: &mut Back) {
        self.read_heads(&mut back.library);
        Slot::ALL.into_iter().for_each(|slot| back.library.read(slot));
        self.show(&back.library);
    }

    /// Has the slot's head read. The audio thread may call it.
    pub(crate) fn want(&self, slot: Slot) {
        self.wanted.fetch_or(1 << slot.index(), Relaxed);
    }

    fn read_heads(&self, library: &mut SetLibrary) {
        let is_wanted = |slot: &Slot| self.wanted.load(Relaxed) & (1 << slot.index()) != 0;
        Slot::ALL.into_iter().filter(is_wanted).for_each(|slot| library.want_head(slot));
    }

    /// Gives a new engine every set, and returns the way by which changes reach it.
    pub(crate) fn activate(self: &Arc<Self>, engine: &mut Engine, sample_rate: f64) -> Inbox {
        let watcher = self.watch();
        let mut back = lock(&self.back);
        self.read_all(&mut back);
        let (mut outbox, mut inbox) = ring::connect(sample_rate, watcher);
        outbox.send(&back.library);
        while inbox.deliver(engine) {}
        back.outboxes.retain(|outbox| !outbox.is_abandoned());
        back.outboxes.push(outbox);
        inbox
    }

    /// Follows the files for as long as the result is kept.
    pub(crate) fn watch(self: &Arc<Self>) -> Arc<Background> {
        let mut running = lock(&self.watcher);
        running.upgrade().unwrap_or_else(|| {
            let sets = Arc::clone(self);
            let watcher = Arc::new(Background::spawn("fold775-sets", move |stop| sets.run(stop)));
            *running = Arc::downgrade(&watcher);
            watcher
        })
    }

    fn run(&self, is_stopped: &AtomicBool) {
        self.read_all(&mut lock(&self.back));
        let mut logged = None;
        let mut next_poll = Instant::now() + POLL;
        loop {
            thread::park_timeout(next_poll.saturating_duration_since(Instant::now()));
            // Checked before saving, so that edits made just before the stop are saved.
            let is_last = is_stopped.load(Acquire);
            let Back { library, outboxes } = &mut *lock(&self.back);
            self.save_edits(library);
            if is_last {
                return;
            }
            self.read_heads(library);
            if Instant::now() >= next_poll {
                Slot::ALL.into_iter().for_each(|slot| library.poll(slot));
                next_poll = Instant::now() + POLL;
            }
            outboxes.retain(|outbox| !outbox.is_abandoned());
            outboxes.iter_mut().for_each(|outbox| outbox.send(library));
            self.show(library);
            let missing = Slot::ALL.get(self.missing.load(Relaxed));
            if let Some(slot) = missing.filter(|_| missing != logged) {
                let letter = slot.letter();
                tracing::warn!(
                    "set {letter} cannot play; the project's room does, at {MISSING_SET_DB} dB"
                );
            }
            logged = missing;
        }
    }

    fn save_edits(&self, library: &mut SetLibrary) {
        let edits = std::mem::take(&mut lock(&self.front).unsaved);
        for (slot, edit) in edits {
            let saved = match &library.folder {
                Some(folder) => edit.save(&slot.path(folder)).map_err(|error| error.to_string()),
                None => Err("this system has no configuration folder; set FOLD775_CONFIG".into()),
            };
            if let Err(cause) = saved {
                lock(&self.front).failure =
                    Some(format!("Set {} is unchanged: {cause}.", slot.letter()));
            }
            library.read(slot);
        }
    }

    fn show(&self, library: &SetLibrary) {
        let before = self.shown();
        let shown = before.clone().following(library);
        for slot in Slot::ALL {
            let [before, now] = [&before, &shown].map(|sets| sets[slot].state.problem.as_ref());
            if let Some(problem) = now.filter(|_| now != before) {
                tracing::warn!("set {}: {problem}", slot.letter());
            }
        }
        let mut front = lock(&self.front);
        // Until an edit is saved, the files are behind what the editor shows.
        if front.unsaved.is_empty() {
            front.shown = shown;
        }
    }

    /// For the audio thread, which cannot log.
    pub(crate) fn note_missing(&self, slot: Option<Slot>) {
        self.missing.store(slot.map_or(Slot::COUNT, Slot::index), Relaxed);
    }

    pub(crate) fn shown(&self) -> ShownSets {
        lock(&self.front).shown.clone()
    }

    /// Shows the edit at once, and has it saved and heard.
    pub(crate) fn edit(&self, slot: Slot, edit: SetEdit) {
        {
            let mut front = lock(&self.front);
            front.shown = front.shown.edited(slot, &edit);
            let last = front.unsaved.last_mut().filter(|(last, _)| *last == slot);
            if !last.is_some_and(|(_, last)| last.absorb(&edit)) {
                front.unsaved.push((slot, edit));
            }
        }
        let watcher = lock(&self.watcher).upgrade();
        watcher.iter().for_each(|watcher| watcher.wake());
    }

    /// Why an edit could not be saved.
    pub(crate) fn take_failure(&self) -> Option<String> {
        lock(&self.front).failure.take()
    }
}
