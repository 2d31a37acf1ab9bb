//! The detectors behind the findings.
//!
//! Each `Detector` sees every frame of one pass, and keeps the `spans` in which its fault holds.
//! What concerns the whole programme is judged from the tally instead, when a report is made.

mod agreement;
mod cancellation;
mod clipping;
mod content;
mod dc_offset;
mod detector;
mod dropout;
mod ident;
mod imbalance;
mod lfe_duplicate;
mod lfe_only_bass;
mod lfe_wideband;
mod line_up;
mod loudness;
mod overload;
mod passages;
mod phase_transform;
mod phases;
mod polarity;
mod silent_side;
pub(super) mod spans;
mod time_offset;
mod tracker;
mod upmix;
pub(super) mod wording;

use cancellation::{Cancellation, Sum};
use detector::{Detector, Hop, Scene};
pub(crate) use ident::ident_proves;
pub use ident::revise_by_idents;
use loudness::LoudnessShift;
pub(super) use loudness::STEREO_LU as STEREO_SHIFT_LU;
pub(super) use overload::fold_overloads;
pub use passages::{Passage, Passages};
pub(crate) use spans::MERGE_GAP_S;
pub(crate) use tracker::Edge;
use tracker::Progress;

use super::bands::power;
use super::filterbank::{Filterbank, HOPS_PER_FRAME};
use super::finding::Finding;
use super::frame::total;
use super::routing::Routing;
use super::speech::Voice;
use super::tally::Tally;
use crate::meter::Readings;

/// The programme sounds above this level.
const SOUNDING_DBFS: f32 = -60.0;

/// The frames after line-up tone that its end still reaches into.
const LINE_UP_TAIL: u8 = 3;

/// The detectors that judge frames.
pub(super) struct Detectors {
    detectors: Vec<Box<dyn Detector>>,
    loudness_shift: LoudnessShift,
    sounding_s: f64,
    line_up_frames: u8,
}

impl Detectors {
    pub(super) fn new(routing: &Routing, filterbank: &Filterbank) -> Detectors {
        let mut detectors: Vec<Box<dyn Detector>> = vec![
            Box::new(silent_side::SilentSide::new(routing.source)),
            Box::new(polarity::Polarity::new(routing, filterbank)),
            Box::new(time_offset::TimeOffset::new(routing.source, &filterbank.treble)),
            Box::new(dropout::Dropouts::new(routing.source)),
            Box::new(imbalance::Imbalance::new(routing.source)),
            Box::new(line_up::StrayTone::default()),
            Box::new(clipping::Clipping::new(routing.source)),
            Box::new(dc_offset::DcOffset::new(routing.source)),
            Box::new(Cancellation::new(Sum::Stereo)),
            Box::new(Cancellation::new(Sum::Mono)),
        ];
        detectors.extend(upmix::Upmix::new(routing).map(|it| Box::new(it) as Box<dyn Detector>));
        if routing.lfe.is_some() {
            detectors.push(Box::new(lfe_wideband::LfeWideband::new()));
            detectors.push(Box::new(lfe_only_bass::LfeOnlyBass::new()));
            detectors.push(Box::new(lfe_duplicate::LfeDuplicate::new(routing, &filterbank.bass)));
        }
        Detectors {
            detectors,
            loudness_shift: LoudnessShift::new(),
            sounding_s: 0.0,
            line_up_frames: 0,
        }
    }

    /// Inspects the samples of the hop that the filterbank has just completed, at `end_s`.
    pub(super) fn inspect(&mut self, filterbank: &Filterbank, routing: &Routing, end_s: f64) {
        let seconds = filterbank.frame_seconds() / HOPS_PER_FRAME as f64;
        let waveforms = &filterbank.waveforms();
        let hop = Hop { start_s: end_s - seconds, seconds, waveforms, routing };
        self.detectors.iter_mut().for_each(|detector| detector.inspect(&hop));
    }

    /// Judges the frame that the filterbank has just completed.
    pub(super) fn judge(
        &mut self,
        filterbank: &Filterbank,
        routing: &Routing,
        voice: Voice,
        tally: &mut Tally,
    ) {
        let frame = filterbank.frame();
        self.line_up_frames = match line_up::is_line_up(frame, routing)
            || line_up::is_line_up(filterbank.newest_frame(), routing)
        {
            true => LINE_UP_TAIL,
            false => self.line_up_frames.saturating_sub(1),
        };
        let scene = Scene {
            frame,
            bass: &filterbank.bass,
            treble: &filterbank.treble,
            routing,
            voice,
            is_line_up: self.line_up_frames > 0,
        };
        if !scene.is_line_up && total(&frame.mains) + total(&frame.lfe) > power(SOUNDING_DBFS) {
            self.sounding_s += frame.seconds;
            tally.sounding_s += frame.seconds;
        }
        tally.extend_to(frame.start_s, frame.end_s());
        self.detectors.iter_mut().for_each(|detector| detector.judge(&scene));
        content::add_to(tally, &scene);
        self.loudness_shift.add_to(tally, &scene);
    }

    /// The faulty passages so far. `has_ended` says that this pass is the whole programme.
    pub(super) fn passages(&self, has_ended: bool, edge: Option<(Edge, f64)>) -> Vec<Finding> {
        let progress = Progress { sounding_s: self.sounding_s, has_ended, edge };
        let mut findings = Vec::new();
        self.detectors.iter().for_each(|detector| detector.report(progress, &mut findings));
        findings
    }
}

/// Adds what can be said only of the programme as a whole.
pub(super) fn report_whole(
    tally: &Tally,
    routing: &Routing,
    readings: &Readings,
    has_ended: bool,
    findings: &mut Vec<Finding>,
) {
    let progress = Progress { sounding_s: tally.sounding_s, has_ended, edge: None };
    if let Some(whole) = progress.whole(tally.extent_s) {
        content::report(tally, routing, &whole, findings);
        imbalance::report(tally, routing, &whole, findings);
        loudness::report(tally, routing, &whole, readings, findings);
    }
}
