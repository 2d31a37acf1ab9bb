//! A frame is drawn only when something on it changes, and none while the window is hidden.
//!
//! The window library draws for the pointer and the keys. All else moves without telling the editor,
//! so a poller compares a `digest` of it with that of the last frame. It also has the `reports`
//! made, which a frame only picks up.

mod digest;
mod reports;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use bs775_core::sync::lock;

use self::digest::Digest;
use self::reports::Reports;
use super::page::Page;
use super::preferences::Preferences;
use crate::log;
use crate::measuring::TimelineReport;
use crate::shared::{Background, Shared};

const PERIOD: Duration = Duration::from_millis(50);
/// With no graphics card, each frame takes the CPU from the host's audio.
const SOFTWARE_PERIOD: Duration = Duration::from_millis(110);
const HIDDEN_PERIOD: Duration = Duration::from_millis(200);

pub type IsVisible = Box<dyn Fn() -> bool + Send>;

/// What the frames and the poller share.
pub struct Redraw {
    shared: Arc<Shared>,
    reports: Mutex<Reports>,
    /// `None` asks for a frame, whatever the digest.
    drawn: Mutex<Option<Digest>>,
}

impl Redraw {
    pub fn new(shared: Arc<Shared>) -> Arc<Redraw> {
        let reports = Mutex::new(Reports::new(&shared));
        Arc::new(Redraw { shared, reports, drawn: Mutex::default() })
    }

    /// Call it before the frame reads anything, so that no later change is missed.
    pub fn begin_frame(&self, preferences: Preferences) -> Arc<TimelineReport> {
        let report = lock(&self.reports).latest();
        *lock(&self.drawn) = Some(Digest::of(&self.shared, preferences, &report));
        report
    }

    /// For a change that the digest does not hold.
    pub fn request(&self) {
        *lock(&self.drawn) = None;
    }

    /// Keeps the measuring up to date for a window in sight, and tells whether a frame is due.
    pub fn poll(&self) -> bool {
        let preferences = Preferences::parse(&lock(&self.shared.editor_state));
        let has_spectra = matches!(preferences.page, Page::Bass | Page::Timeline);
        self.shared.measurement.watch(has_spectra && !preferences.is_compact);
        let report = lock(&self.reports).refresh(&self.shared);
        let digest = Digest::of(&self.shared, preferences, &report);
        lock(&self.drawn).as_ref() != Some(&digest)
    }

    #[cfg(feature = "editor-tests")]
    pub fn wait_for_report(&self) {
        lock(&self.reports).catch_up(&self.shared);
    }
}

/// Starts the thread that asks for frames.
pub fn start_poller(
    redraw: Arc<Redraw>,
    is_visible: IsVisible,
    is_in_software: bool,
    draw: impl Fn() + Send + 'static,
) -> Background {
    let period = if is_in_software { SOFTWARE_PERIOD } else { PERIOD };
    Background::spawn("fold775-redraw", move |stop| {
        let mut was_unsaved = false;
        while !stop.load(Relaxed) {
            let (is_visible, is_unsaved) = (is_visible(), redraw.shared.measurement.is_unsaved());
            if is_visible && log::guard(|| redraw.poll()) == Some(true) {
                draw();
            }
            // In sight, a frame tells the host.
            if !is_visible && is_unsaved && !was_unsaved {
                redraw.shared.tell_if_unsaved();
            }
            was_unsaved = is_unsaved;
            thread::park_timeout(if is_visible { period } else { HIDDEN_PERIOD });
        }
    })
}
