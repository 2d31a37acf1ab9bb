//! A constant that is added to a channel.

use bs775_core::layout::{Layout, SpeakerSet};
use bs775_core::text::listed;

use super::detector::{Detector, Scene};
use super::spans::{Evidence, Spans};
use super::tracker::{Progress, Tracker, Vote};
use super::wording::figure;
use crate::analysis::finding::{Code, Finding};

/// Of full scale: −40 dBFS.
const LEAST_OFFSET: f32 = 0.01;

/// Longer than half a cycle of any rumble.
const NEEDED_S: f64 = 3.0;
const PATIENCE_S: f64 = 0.1;

#[derive(Clone)]
struct Offset {
    speakers: SpeakerSet,
    sum: f64,
    frames: f64,
}

impl Evidence for Offset {
    fn merge(&mut self, other: &Self) {
        self.speakers = self.speakers.union(other.speakers);
        self.sum += other.sum;
        self.frames += other.frames;
    }
}

pub(super) struct DcOffset {
    /// For each channel, with its mean in the frame before.
    trackers: Vec<(Tracker<Offset>, f32)>,
    spans: Spans<Offset>,
}

impl DcOffset {
    pub(super) fn new(layout: Layout) -> DcOffset {
        let trackers = vec![(Tracker::new(PATIENCE_S), 0.0); layout.channels()];
        DcOffset { trackers, spans: Spans::default() }
    }
}

impl Detector for DcOffset {
    fn judge(&mut self, scene: &Scene<'_>) {
        for (channel, (tracker, before)) in self.trackers.iter_mut().enumerate() {
            let mean = scene.bass.mean(channel);
            let vote = if mean.abs() >= LEAST_OFFSET && mean * *before >= 0.0 {
                let speakers = SpeakerSet::from_iter([scene.routing.speaker(channel)]);
                Vote::For(NEEDED_S, Offset { speakers, sum: mean.abs().into(), frames: 1.0 })
            } else {
                Vote::Against
            };
            *before = mean;
            self.spans.extend(tracker.vote(scene.frame, vote));
        }
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        let open = self.trackers.iter().filter_map(|(tracker, _)| tracker.open(progress));
        for span in self.spans.with(open) {
            let Offset { speakers, sum, frames } = span.evidence;
            let percent = 100.0 * sum / frames;
            let message = format!(
                "There is a DC offset of {} % of full scale in {}.",
                figure(percent),
                listed(speakers.iter())
            );
            let advice = "It takes headroom and clicks at every edit. Find the converter or plugin \
                          that adds it, or use a high-pass filter at about 10 Hz.";
            findings.push(span.finding(Code::DcOffset, speakers, percent, message, advice));
        }
    }
}
