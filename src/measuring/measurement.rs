//! What the worker, the editor and the host's threads share. The audio thread takes no lock here.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Sender, SyncSender, channel};
use std::time::{Duration, Instant};

use bs775_core::sync::lock;
use bs775_measure::analysis::Report;
use bs775_measure::report::Timecode;
use bs775_measure::spec::Spec;
use bs775_measure::timeline::{MOST_HOURS, Timeline};

use super::choices::{Choices, Mode, recordable};
use super::clock::Pause;
use super::report::{Basis, TimelineReport};

/// An editor that has not asked for this long has closed, or is hidden.
const UNWATCHED_AFTER: Duration = Duration::from_secs(2);

/// How long a save waits for the worker to take what has been played, live and after a render.
const LIVE_PATIENCE: Duration = Duration::from_millis(10);
const RENDER_PATIENCE: Duration = Duration::from_secs(30);

/// What a report is made from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Version {
    pub(crate) basis: Basis,
    /// Counts what the user has done, and what has been recorded.
    pub(crate) edits: u64,
    pub(crate) writes: u64,
}

/// The host's transport, as the worker last saw it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Transport {
    pub(crate) position_s: Option<f64>,
    pub(crate) is_playing: bool,
    /// That of the timeline's zero.
    pub(crate) timecode: Option<Timecode>,
    pub(crate) pause: Option<Pause>,
}

/// The timeline as it was before an edit.
pub(crate) struct Earlier(Timeline);

pub(super) enum Request {
    Wake,
    /// Take all that waits, end a render's pass, and answer.
    CatchUp(Sender<()>),
    Stop,
}

#[derive(Default)]
pub(crate) struct Measurement {
    pub(super) timeline: Mutex<Timeline>,
    /// The project's timeline, while a render that has no transport uses one of its own.
    pub(super) set_aside: Mutex<Option<Timeline>>,
    pub(super) transport: Mutex<Transport>,
    pub(super) live: Mutex<Report>,
    /// `None` while the plugin is inactive.
    pub(super) worker: Mutex<Option<SyncSender<Request>>>,
    pub(super) writes: AtomicU64,
    /// Whether the last block was of a render.
    pub(super) is_rendering: AtomicBool,
    edits: AtomicU64,
    is_unsaved: AtomicBool,
    choices: Mutex<Choices>,
    notice: Mutex<Option<String>>,
    /// When the editor last asked, and whether for spectra too.
    watched: Mutex<Option<(Instant, bool)>>,
}

impl Measurement {
    /// Keeps the needles brisk for as long as it is called, and `with_spectra` those moving.
    pub(crate) fn watch(&self, with_spectra: bool) {
        *lock(&self.watched) = Some((Instant::now(), with_spectra));
    }

    /// `None` if nobody watches, and else whether the spectra are wanted.
    pub(super) fn watched(&self) -> Option<bool> {
        lock(&self.watched).filter(|(asked, _)| asked.elapsed() < UNWATCHED_AFTER).map(|it| it.1)
    }

    /// The spectra and the fold loss of the last moments.
    pub(crate) fn live(&self) -> Report {
        lock(&self.live).clone()
    }

    pub(crate) fn transport(&self) -> Transport {
        *lock(&self.transport)
    }

    pub(crate) fn mode(&self) -> Mode {
        lock(&self.choices).mode
    }

    pub(crate) fn set_mode(&self, mode: Mode) {
        lock(&self.choices).mode = mode;
        self.note_change();
    }

    /// The programme's start and end on the timeline; `None` for all that was measured.
    pub(crate) fn range(&self) -> Option<Range<f64>> {
        lock(&self.choices).range.clone()
    }

    pub(crate) fn set_range(&self, range: Option<Range<f64>>) {
        lock(&self.choices).range = range.and_then(recordable);
        self.note_change();
    }

    pub(crate) fn spec(&self) -> Option<Spec> {
        lock(&self.choices).spec.clone()
    }

    pub(crate) fn set_spec(&self, spec: Option<Spec>) {
        lock(&self.choices).spec = spec;
        self.note_change();
    }

    pub(crate) fn is_locked(&self) -> bool {
        lock(&self.choices).is_locked
    }

    pub(crate) fn set_locked(&self, is_locked: bool) {
        // What was played before is recorded as it would have been.
        self.catch_up();
        lock(&self.choices).is_locked = is_locked;
        self.note_change();
    }

    /// That of the timeline's zero, as it was typed; empty for the host's.
    pub(crate) fn timecode(&self) -> String {
        lock(&self.choices).timecode.clone()
    }

    pub(crate) fn set_timecode(&self, timecode: String) {
        lock(&self.choices).timecode = timecode;
        self.note_change();
    }

    /// Changes the timeline, which ends the pass in hand.
    pub(crate) fn edit(&self, change: impl FnOnce(&mut Timeline)) -> Earlier {
        self.catch_up();
        let mut timeline = lock(&self.timeline).clone().closed();
        change(&mut timeline);
        let earlier = self.replace(timeline, None);
        self.note_change();
        Earlier(earlier)
    }

    /// Undoes an [`edit`](Self::edit), and forgets what has been played since.
    pub(crate) fn restore(&self, earlier: &Earlier) {
        self.edit(|timeline| timeline.clone_from(&earlier.0));
    }

    /// Why something is missing from the timeline.
    pub(crate) fn notice(&self) -> Option<String> {
        let full =
            || format!("The timeline is full at {MOST_HOURS} hours. Clear it to measure more.");
        let is_full = lock(&self.timeline).is_full();
        lock(&self.notice).clone().or_else(|| is_full.then(full))
    }

    pub(crate) fn version(&self, basis: Basis) -> Version {
        Version { basis, edits: self.edits.load(Relaxed), writes: self.writes.load(Relaxed) }
    }

    /// The report on the timeline. `has_ended` says that nothing more will be played.
    pub(crate) fn programme(&self, basis: &Basis, has_ended: bool) -> TimelineReport {
        let (timeline, choices) = (lock(&self.timeline).clone(), lock(&self.choices).clone());
        TimelineReport::new(&timeline, basis, choices, self.transport().timecode, has_ended)
    }

    /// As if nothing had been played, which takes no time.
    pub(crate) fn blank_programme(&self, basis: &Basis) -> TimelineReport {
        TimelineReport::new(&Timeline::default(), basis, lock(&self.choices).clone(), None, false)
    }

    /// The choices and the timeline, as a project stores them.
    pub(crate) fn save(&self) -> (String, String) {
        self.catch_up_briefly();
        let set_aside = lock(&self.set_aside).clone().filter(|timeline| !timeline.is_empty());
        let timeline = set_aside.unwrap_or_else(|| lock(&self.timeline).clone());
        let mut choices = lock(&self.choices);
        if !timeline.is_empty() {
            choices.id.get_or_insert_with(|| RandomState::new().hash_one(()));
        }
        (choices.save(), timeline.save())
    }

    /// Whether there is something new to save, of which the host has not been told. It takes no
    /// lock.
    pub(crate) fn is_unsaved(&self) -> bool {
        self.is_unsaved.load(Relaxed)
    }

    /// The same, for whoever tells it.
    pub(crate) fn take_unsaved(&self) -> bool {
        self.is_unsaved.swap(false, Relaxed)
    }

    pub(crate) fn is_empty(&self) -> bool {
        lock(&self.timeline).is_empty()
    }

    /// Whether these saved choices came with this instance's timeline, now or at an earlier time.
    pub(crate) fn is_own(&self, choices: Option<&str>) -> bool {
        let saved = choices.and_then(|text| Choices::load(text).ok()?.id);
        saved.is_some() && saved == lock(&self.choices).id
    }

    /// What cannot be read is dropped, with a notice.
    pub(crate) fn load(&self, choices: Option<&str>, timeline: Option<&str>) {
        let mut notices = Vec::new();
        *lock(&self.choices) =
            choices.map_or(Ok(Choices::default()), Choices::load).unwrap_or_else(|why| {
                notices.push(format!("The saved spec and range were dropped: {why}."));
                Choices::default()
            });
        let timeline = Timeline::load(timeline.unwrap_or_default()).unwrap_or_else(|why| {
            notices
                .push(format!("The saved timeline was dropped: {why}. Play the programme again."));
            Timeline::default()
        });
        notices.iter().for_each(|notice| tracing::warn!("{notice}"));
        // What was played before must not land on the new one.
        self.catch_up();
        self.replace(timeline, (!notices.is_empty()).then(|| notices.join(" ")));
    }

    /// Waits until the worker has taken what has been played.
    pub(crate) fn catch_up(&self) {
        self.ask_to_catch_up(RENDER_PATIENCE);
    }

    /// After a render it waits for all, and live for no longer than a host may be held up.
    fn catch_up_briefly(&self) {
        let is_rendering = self.is_rendering.load(Relaxed);
        self.ask_to_catch_up(if is_rendering { RENDER_PATIENCE } else { LIVE_PATIENCE });
    }

    fn ask_to_catch_up(&self, patience: Duration) {
        let Some(worker) = lock(&self.worker).clone() else { return };
        let (done, answer) = channel();
        if worker.try_send(Request::CatchUp(done)).is_ok() {
            answer.recv_timeout(patience).ok();
        }
        self.note_edit();
    }

    fn replace(&self, timeline: Timeline, notice: Option<String>) -> Timeline {
        *lock(&self.set_aside) = None;
        let before = std::mem::replace(&mut *lock(&self.timeline), timeline);
        *lock(&self.notice) = notice;
        self.note_edit();
        before.closed()
    }

    pub(super) fn note_change(&self) {
        self.is_unsaved.store(true, Relaxed);
        self.note_edit();
    }

    /// The report is to be made again at once.
    pub(super) fn note_edit(&self) {
        self.edits.fetch_add(1, Relaxed);
    }
}
