//! Keeps the editor's report on the timeline fresh, on a thread of its own.

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::measuring::{TimelineReport, Version};
use crate::shared::Shared;

/// While the timeline grows, its report is made no more often than this, and in no more than this
/// share of the time.
const SHORTEST_PERIOD: Duration = Duration::from_millis(200);
const BUSY_SHARE: f64 = 0.1;

pub struct Reports {
    /// At first that of an empty timeline, which never passes.
    latest: Arc<TimelineReport>,
    /// The last one that was begun, and when it was.
    begun: Option<(Version, Instant)>,
    cost: Duration,
    running: Option<JoinHandle<(TimelineReport, Duration)>>,
}

impl Reports {
    pub fn new(shared: &Shared) -> Reports {
        let latest = Arc::new(shared.measurement.blank_programme(&shared.basis()));
        Reports { latest, begun: None, cost: Duration::ZERO, running: None }
    }

    pub fn latest(&self) -> Arc<TimelineReport> {
        Arc::clone(&self.latest)
    }

    /// The latest report. If it is out of date, a new one is begun.
    pub fn refresh(&mut self, shared: &Shared) -> Arc<TimelineReport> {
        if self.running.as_ref().is_none_or(JoinHandle::is_finished) {
            self.finish();
            self.begin(shared, SHORTEST_PERIOD.max(self.cost.div_f64(BUSY_SHARE)));
        }
        self.latest()
    }

    #[cfg(feature = "editor-tests")]
    pub fn catch_up(&mut self, shared: &Shared) {
        self.finish();
        self.begin(shared, Duration::ZERO);
        self.finish();
    }

    /// What the user has done shows at once, and what has been recorded after `period`.
    fn begin(&mut self, shared: &Shared, period: Duration) {
        let now = shared.measurement.version(shared.basis());
        let is_due = self.begun.is_none_or(|(before, at)| {
            (before.basis, before.edits) != (now.basis, now.edits)
                || (before.writes != now.writes && at.elapsed() >= period)
        });
        if is_due {
            let (measurement, start) = (Arc::clone(&shared.measurement), Instant::now());
            let make = move || (measurement.programme(&now.basis, false), start.elapsed());
            self.begun = Some((now, start));
            self.running = thread::Builder::new().name("fold775-report".into()).spawn(make).ok();
        }
    }

    fn finish(&mut self) {
        if let Some((report, cost)) = self.running.take().and_then(|thread| thread.join().ok()) {
            (self.latest, self.cost) = (Arc::new(report), cost);
        }
    }
}

/// The host may unload the library next, so the thread must be gone.
impl Drop for Reports {
    fn drop(&mut self) {
        self.finish();
    }
}
