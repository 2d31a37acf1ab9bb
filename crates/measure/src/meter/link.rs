//! Carries readings from the meters' thread to the editor, and the editor's buttons back.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::meters::Meters;
use super::readings::Readings;

struct Shared {
    reset: AtomicBool,
    clear_peaks: AtomicBool,
    paused: AtomicBool,
}

/// The two ends. They outlive any change of sample rate.
pub fn link() -> (Publisher, Subscriber) {
    let (input, output) = triple_buffer::triple_buffer(&Readings::default());
    let shared = Arc::new(Shared {
        reset: AtomicBool::new(false),
        clear_peaks: AtomicBool::new(false),
        paused: AtomicBool::new(false),
    });
    let publisher = Publisher { input, shared: Arc::clone(&shared), revision: None };
    (publisher, Subscriber { output, shared })
}

/// The meters' end. It never allocates, locks or waits.
pub struct Publisher {
    input: triple_buffer::Input<Readings>,
    shared: Arc<Shared>,
    /// That of the meters when they were last published.
    revision: Option<u64>,
}

impl Publisher {
    /// Before a block: does what the editor has asked for.
    pub fn apply(&self, meters: &mut Meters) {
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
    pub fn publish(&mut self, meters: &mut Meters) {
        if self.revision.replace(meters.revision) != Some(meters.revision) {
            self.input.write(meters.readings());
        }
    }
}

/// The editor's end.
pub struct Subscriber {
    output: triple_buffer::Output<Readings>,
    shared: Arc<Shared>,
}

impl Subscriber {
    /// The latest readings. A button shows its effect even while the host processes nothing.
    pub fn readings(&mut self) -> Readings {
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

    /// See [`Meters::reset`].
    pub fn reset(&self) {
        self.shared.reset.store(true, Relaxed);
    }

    /// See [`Meters::clear_peaks`].
    pub fn clear_peaks(&self) {
        self.shared.clear_peaks.store(true, Relaxed);
    }

    /// See [`Meters::set_paused`].
    pub fn set_paused(&self, paused: bool) {
        self.shared.paused.store(paused, Relaxed);
    }
}
