//! Carries readings from the meters' thread to the editor, and the editor's buttons back.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

use atomic_float::AtomicF32;

use super::meters::Meters;
use super::readings::{LoudnessPoint, Readings};

/// The points of the loudness curves that are kept: half an hour.
const HISTORY: usize = 30 * 60 * LoudnessPoint::PER_SECOND;

/// A point's figures in the order of its fields, with NaN for `None`.
type Slot = [AtomicF32; 10];

struct Shared {
    reset: AtomicBool,
    clear_peaks: AtomicBool,
    paused: AtomicBool,
    /// Written whether or not an editor is open, each point at its number modulo the length.
    history: Box<[Slot]>,
    points: AtomicUsize,
}

/// The two ends. They outlive any change of sample rate.
pub(crate) fn link() -> (Publisher, Subscriber) {
    let (input, output) = triple_buffer::triple_buffer(&Readings::default());
    let shared = Arc::new(Shared {
        reset: AtomicBool::new(false),
        clear_peaks: AtomicBool::new(false),
        paused: AtomicBool::new(false),
        history: (0..HISTORY).map(|_| Slot::default()).collect(),
        points: AtomicUsize::new(0),
    });
    let publisher =
        Publisher { input, shared: Arc::clone(&shared), revision: None, reset_revision: 0 };
    (publisher, Subscriber { output, shared })
}

/// The meters' end. It never allocates, locks or waits.
pub(crate) struct Publisher {
    input: triple_buffer::Input<Readings>,
    shared: Arc<Shared>,
    /// Those of the meters when they were last published.
    revision: Option<u64>,
    reset_revision: u64,
}

impl Publisher {
    /// Before a block: does what the editor has asked for.
    pub(crate) fn apply(&self, meters: &mut Meters) {
        let asked = |flag: &AtomicBool| flag.load(Relaxed) && flag.swap(false, Relaxed);
        if asked(&self.shared.reset) {
            meters.reset();
        }
        if asked(&self.shared.clear_peaks) {
            meters.clear_peaks();
        }
        meters.set_paused(self.shared.paused.load(Relaxed));
    }

    /// After a block: passes the readings on, a hundred times a second or on a change of state.
    pub(crate) fn publish(&mut self, meters: &mut Meters) {
        if self.revision.replace(meters.revision) == Some(meters.revision) {
            return;
        }
        self.input.write(meters.readings());
        let restarted = self.reset_revision != meters.reset_revision;
        self.reset_revision = meters.reset_revision;
        let mut points = if restarted { 0 } else { self.shared.points.load(Relaxed) };
        for point in meters.take_points() {
            let values = [point.momentary_lufs, point.short_term_lufs, point.true_peak_dbtp];
            let values = values.as_flattened().iter().chain([&point.programme_true_peak_dbtp]);
            for (kept, value) in self.shared.history[points % HISTORY].iter().zip(values) {
                kept.store(value.unwrap_or(f32::NAN), Relaxed);
            }
            points += 1;
        }
        self.shared.points.store(points, Release);
    }
}

/// The editor's end.
pub(crate) struct Subscriber {
    output: triple_buffer::Output<Readings>,
    shared: Arc<Shared>,
}

impl Subscriber {
    /// The latest readings. A button shows its effect even while the host processes nothing.
    pub(crate) fn readings(&mut self) -> Readings {
        let mut readings = *self.output.read();
        let reset = self.shared.reset.load(Relaxed);
        if reset {
            readings.forget_measurement();
        }
        if reset || self.shared.clear_peaks.load(Relaxed) {
            readings.forget_peaks();
        }
        readings.paused = self.shared.paused.load(Relaxed);
        readings.measuring &= !readings.paused;
        readings
    }

    /// The loudness curves since the last reset, or their last half hour, oldest first.
    pub(crate) fn history(
        &self,
    ) -> impl DoubleEndedIterator<Item = LoudnessPoint> + ExactSizeIterator + Clone + '_ {
        let end =
            if self.shared.reset.load(Relaxed) { 0 } else { self.shared.points.load(Acquire) };
        // The oldest slots may be written again while they are read.
        (end.saturating_sub(HISTORY - 100)..end).map(|number| {
            let slot = &self.shared.history[number % HISTORY];
            let value = |at: usize| Some(slot[at].load(Relaxed)).filter(|value| !value.is_nan());
            LoudnessPoint {
                time_s: (number + 1) as f64 / LoudnessPoint::PER_SECOND as f64,
                momentary_lufs: [0, 1, 2].map(value),
                short_term_lufs: [3, 4, 5].map(value),
                true_peak_dbtp: [6, 7, 8].map(value),
                programme_true_peak_dbtp: value(9),
            }
        })
    }

    /// See [`Meters::reset`].
    pub(crate) fn reset(&self) {
        self.shared.reset.store(true, Relaxed);
    }

    /// See [`Meters::clear_peaks`].
    pub(crate) fn clear_peaks(&self) {
        self.shared.clear_peaks.store(true, Relaxed);
    }

    /// See [`Meters::set_paused`].
    pub(crate) fn set_paused(&self, paused: bool) {
        self.shared.paused.store(paused, Relaxed);
    }
}
