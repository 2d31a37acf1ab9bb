//! Keeps the editor's report fresh without holding up its frames.

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::report::{Basis, TimelineReport};

/// While the timeline grows, its report is made no more often than this, and in no more than this
/// share of the time.
const SHORTEST_PERIOD: Duration = Duration::from_millis(100);
const BUSY_SHARE: f64 = 0.1;

/// What a report was made from.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Version {
    pub(super) basis: Basis,
    /// Counts what the user has done, which must show at once, and what has been recorded.
    pub(super) edits: u64,
    pub(super) writes: u64,
}

#[derive(Default)]
pub(super) struct Refresh {
    latest: Option<Arc<TimelineReport>>,
    /// The last one that was begun, and when it was.
    begun: Option<(Version, Instant)>,
    cost: Duration,
    running: Option<JoinHandle<(TimelineReport, Duration)>>,
}

impl Refresh {
    /// The latest report. If it is out of date, `prepare` gives the work for a new one and says
    /// whether that is long.
    pub(super) fn get<F: FnOnce() -> TimelineReport + Send + 'static>(
        &mut self,
        version: Version,
        prepare: impl Fn() -> (F, bool),
    ) -> Arc<TimelineReport> {
        let finished = self.running.take_if(|running| running.is_finished());
        if let Some((programme, cost)) = finished.and_then(|thread| thread.join().ok()) {
            (self.latest, self.cost) = (Some(Arc::new(programme)), cost);
        }
        if self.running.is_none() && self.is_due(&version) {
            self.begun = Some((version, Instant::now()));
            let (make, is_long) = prepare();
            let timed = move || {
                let start = Instant::now();
                (make(), start.elapsed())
            };
            if is_long && self.latest.is_some() {
                self.running =
                    thread::Builder::new().name("Fold775 report".into()).spawn(timed).ok();
            } else {
                let (programme, cost) = timed();
                (self.latest, self.cost) = (Some(Arc::new(programme)), cost);
            }
        }
        Arc::clone(self.latest.get_or_insert_with(|| Arc::new(prepare().0())))
    }

    fn is_due(&self, now: &Version) -> bool {
        self.begun.is_none_or(|(before, at)| {
            let period = SHORTEST_PERIOD.max(self.cost.div_f64(BUSY_SHARE));
            (before.basis, before.edits) != (now.basis, now.edits)
                || (before.writes != now.writes && at.elapsed() >= period)
        })
    }
}

/// The host may unload the library next, so the thread must be gone.
impl Drop for Refresh {
    fn drop(&mut self) {
        self.running.take().map(JoinHandle::join);
    }
}
