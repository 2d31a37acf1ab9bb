//! The choice of a test signal.

use crate::layout::Layout;
use crate::settings::{Setting, Settings, Signal, SignalChannel};

/// What the generator is to play.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TestSignal {
    pub signal: Signal,
    pub channel: SignalChannel,
    /// Of the measurement signal; BS.645 fixes the others at 1 kHz.
    pub frequency_hz: f64,
    pub alignment_dbfs: f64,
    pub layout: Layout,
}

impl TestSignal {
    pub fn new(settings: &Settings, layout: Layout) -> TestSignal {
        TestSignal {
            signal: settings.choice(),
            channel: settings.choice(),
            frequency_hz: settings.get(Setting::SignalFrequency),
            alignment_dbfs: settings.get(Setting::Alignment),
            layout,
        }
    }
}
