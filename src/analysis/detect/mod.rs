//! The detectors behind the findings.

mod cancellation;
mod channels;
mod ident;
mod lfe_duplicate;
mod lfe_only_bass;
mod lfe_wideband;
mod line_up;
mod loudness;
mod overload;
mod polarity;
mod spans;
mod tracker;
pub(super) mod wording;

pub(super) use ident::Idents;
pub(super) use loudness::against_spec;
pub(super) use overload::Overload;

use super::Finding;
use super::bands::power;
use super::filterbank::Filterbank;
use super::frame::{Frame, total};
use super::routing::Routing;
use super::stft::Stft;
use crate::meter::Readings;
use cancellation::{Cancellation, Sum};
use loudness::LoudnessShift;
use tracker::Progress;

/// The programme sounds above this level.
const SOUNDING_DBFS: f32 = -60.0;

/// The frames after line-up tone that its end still reaches into.
const LINE_UP_TAIL: u8 = 3;

/// All that a detector sees of one frame.
struct Scene<'a> {
    frame: &'a Frame,
    /// The transforms behind the frame's bass.
    bass: &'a Stft,
    routing: &'a Routing,
    is_line_up: bool,
}

trait Detector: Send {
    fn judge(&mut self, scene: &Scene<'_>);

    /// Adds what has been found so far.
    fn report(&self, progress: Progress, findings: &mut Vec<Finding>);
}

/// The detectors that judge frames.
pub(super) struct Detectors {
    detectors: Vec<Box<dyn Detector>>,
    loudness_shift: LoudnessShift,
    progress: Progress,
    line_up_frames: u8,
}

impl Detectors {
    pub(super) fn new(routing: &Routing, filterbank: &Filterbank) -> Detectors {
        let mut detectors: Vec<Box<dyn Detector>> = vec![
            Box::new(channels::Channels::new(routing.source)),
            Box::new(polarity::Polarity::new(routing)),
            Box::new(Cancellation::new(Sum::Stereo)),
            Box::new(Cancellation::new(Sum::Mono)),
        ];
        if routing.lfe.is_some() {
            detectors.push(Box::new(lfe_wideband::LfeWideband::new()));
            detectors.push(Box::new(lfe_only_bass::LfeOnlyBass::new()));
            detectors.push(Box::new(lfe_duplicate::LfeDuplicate::new(routing, &filterbank.bass)));
        }
        Detectors {
            detectors,
            loudness_shift: LoudnessShift::new(),
            progress: Progress::default(),
            line_up_frames: 0,
        }
    }

    /// Judges the frame that the filterbank has just completed.
    pub(super) fn judge(&mut self, filterbank: &Filterbank, routing: &Routing) {
        let frame = filterbank.frame();
        self.line_up_frames = match line_up::is_line_up(frame, routing)
            || line_up::is_line_up(filterbank.newest_frame(), routing)
        {
            true => LINE_UP_TAIL,
            false => self.line_up_frames.saturating_sub(1),
        };
        let scene =
            Scene { frame, bass: &filterbank.bass, routing, is_line_up: self.line_up_frames > 0 };
        if !scene.is_line_up && total(&frame.mains) + total(&frame.lfe) > power(SOUNDING_DBFS) {
            self.progress.sounding_s += frame.seconds;
        }
        let (start_s, end_s) = self.progress.extent_s.unwrap_or((f64::INFINITY, 0.0));
        self.progress.extent_s = Some((start_s.min(frame.start_s), end_s.max(frame.end_s())));
        self.detectors.iter_mut().for_each(|detector| detector.judge(&scene));
        self.loudness_shift.judge(&scene);
    }

    pub(super) fn report(&self, has_ended: bool, readings: &Readings, findings: &mut Vec<Finding>) {
        let progress = Progress { has_ended, ..self.progress };
        self.detectors.iter().for_each(|detector| detector.report(progress, findings));
        if let Some(whole) = progress.whole() {
            self.loudness_shift.report(&whole, readings, findings);
        }
    }
}
