//! What a detector of passages sees, and what it must do.

use super::tracker::Progress;
use crate::analysis::bands::Powers;
use crate::analysis::filterbank::FIRST_TREBLE_BAND;
use crate::analysis::finding::Finding;
use crate::analysis::frame::Frame;
use crate::analysis::routing::Routing;
use crate::analysis::speech::Voice;
use crate::analysis::stft::Stft;
use crate::analysis::waveform::Waveform;

/// All that a detector sees of one frame.
pub(super) struct Scene<'a> {
    pub(super) frame: &'a Frame,
    /// The transforms behind the frame's bass.
    pub(super) bass: &'a Stft,
    /// The latest treble transforms, a quarter of a second after the frame.
    pub(super) treble: &'a Stft,
    pub(super) routing: &'a Routing,
    pub(super) voice: Voice,
    pub(super) is_line_up: bool,
}

impl Scene<'_> {
    /// The one that measures this band.
    pub(super) fn stft(&self, band: usize) -> &Stft {
        if band < FIRST_TREBLE_BAND { self.bass } else { self.treble }
    }

    /// A channel's powers, with the LFE as it was recorded.
    pub(super) fn recorded(&self, channel: usize) -> &Powers {
        if self.routing.lfe == Some(channel) {
            &self.frame.lfe
        } else {
            self.frame.channel(channel)
        }
    }
}

/// The samples of a quarter of a frame, which come a little before that frame is judged.
pub(super) struct Hop<'a> {
    pub(super) start_s: f64,
    pub(super) seconds: f64,
    /// Of each channel.
    pub(super) waveforms: &'a [Waveform<'a>],
    pub(super) routing: &'a Routing,
}

/// Finds the passages that have one fault. Each pass has a new one.
pub(super) trait Detector: Send {
    fn inspect(&mut self, _hop: &Hop<'_>) {}

    fn judge(&mut self, _scene: &Scene<'_>) {}

    /// Adds what has been found so far.
    fn report(&self, progress: Progress, findings: &mut Vec<Finding>);
}
