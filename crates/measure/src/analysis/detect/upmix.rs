//! Surround that holds nothing but what L and R hold.
//!
//! A passive matrix makes C from the sum of the sides, and the surrounds from their difference. It
//! often delays that, so one signal in both surrounds counts too. Delayed copies of L and of R are a
//! usual way to mix, and do not.

use std::iter::zip;
use std::ops::Range;

use bs775_core::layout::{Speaker, SpeakerSet};

use super::detector::{Detector, Scene};
use super::spans::{Evidence, Spans};
use super::tracker::{Progress, Tracker, Vote};
use super::wording::are;
use crate::analysis::bands::{band_at, decibels, power};
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::{Frame, highest};
use crate::analysis::routing::Routing;

/// A matrix may filter the surrounds outside these bands. Each counts alike, down to this far under
/// the strongest, and there must be so many: any two channels can make a third's single note.
const MIDDLE: Range<usize> = band_at(250.0)..band_at(4000.0);
const RANGE_DB: f32 = -30.0;
const LEAST_BANDS: usize = 4;
const FLOOR_DBFS: f32 = -70.0;
/// A channel this far under the others is not judged.
const SILENT_DB: f32 = -40.0;

/// A channel is made from others if they leave no more of it than this, which is what lossy coding
/// adds. Over the second share it has sound of its own.
const COPY_DB: f64 = -13.0;
const OWN_DB: f64 = -8.0;

const BLOCK_FRAMES: usize = 6;
const NEEDED_S: f64 = 10.0;
const PATIENCE_S: f64 = 2.0;

#[derive(Clone)]
struct Copies {
    speakers: SpeakerSet,
    /// Sums over so many frames: what is left of the most independent channel, and whether L and R
    /// are one signal.
    left_db: f64,
    mono: f64,
    frames: f64,
}

impl Evidence for Copies {
    fn merge(&mut self, other: &Self) {
        self.speakers = self.speakers.union(other.speakers);
        self.left_db += other.left_db;
        self.mono += other.mono;
        self.frames += other.frames;
    }
}

/// A main channel other than L and R.
struct Other {
    speaker: Speaker,
    /// Itself, L, R and its opposite, and its products with them in the block in hand.
    channels: [usize; 4],
    products: [f64; 4],
}

pub(super) struct Upmix {
    fronts: [usize; 2],
    /// L times L, L times R, and R times R.
    products: [f64; 3],
    others: Vec<Other>,
    frames: usize,
    /// Of the last block; `None` if it had nothing to judge.
    verdict: Option<Copies>,
    tracker: Tracker<Copies>,
    spans: Spans<Copies>,
}

impl Upmix {
    pub(super) fn new(routing: &Routing) -> Option<Upmix> {
        let layout = routing.source;
        let [left, right] = [layout.index_of(Speaker::L)?, layout.index_of(Speaker::R)?];
        let other = |own: usize| {
            let speaker = routing.speaker(own);
            let opposite = layout.index_of(speaker.mirror()).unwrap_or(own);
            Other { speaker, channels: [own, left, right, opposite], products: [0.0; 4] }
        };
        let others: Vec<_> =
            routing.mains().filter(|own| ![left, right].contains(own)).map(other).collect();
        others.iter().any(|other| other.speaker != Speaker::C).then(|| Upmix {
            fronts: [left, right],
            products: [0.0; 3],
            others,
            frames: 0,
            verdict: None,
            tracker: Tracker::new(PATIENCE_S),
            spans: Spans::default(),
        })
    }

    fn add(&mut self, frame: &Frame) {
        let mut weights = [0.0; MIDDLE.end - MIDDLE.start];
        let mains = &frame.mains[MIDDLE];
        let floor = (highest(mains) * power(RANGE_DB)).max(power(FLOOR_DBFS));
        if mains.iter().filter(|&&power| power > floor).count() < LEAST_BANDS {
            return;
        }
        zip(&mut weights, mains).for_each(|(weight, power)| *weight = 1.0 / (power + floor));
        let product = |one: usize, other: usize| {
            let terms = zip(&frame.cross(one, other)[MIDDLE], weights);
            f64::from(terms.map(|(cross, weight)| cross * weight).sum::<f32>())
        };
        let [left, right] = self.fronts;
        for (sum, (one, other)) in
            zip(&mut self.products, [(left, left), (left, right), (right, right)])
        {
            *sum += product(one, other);
        }
        for Other { channels, products, .. } in &mut self.others {
            zip(products, *channels).for_each(|(sum, with)| *sum += product(channels[0], with));
        }
    }

    fn end_block(&self) -> Option<Copies> {
        let [ll, lr, rr] = self.products;
        let all = ll + rr + self.others.iter().map(|other| other.products[0]).sum::<f64>();
        let floor = all * f64::from(power(SILENT_DB));
        let sounding = || self.others.iter().filter(|other| other.products[0] > floor);
        // A voice that is spread over the fronts is no upmix.
        sounding().find(|other| other.speaker != Speaker::C)?;
        // Least squares, with a little added so that it holds when L and R are the same.
        let (ll, rr) = (ll + all * 1e-6, rr + all * 1e-6);
        let determinant = ll * rr - lr * lr;
        let has_centre = sounding().any(|other| other.speaker == Speaker::C);
        let left_db = |other: &Other| {
            let [own, l, r, opposite] = other.products;
            let explained = (l * l * rr - 2.0 * l * r * lr + r * r * ll) / determinant / own;
            let twin = self.others.iter().find(|it| it.channels[0] == other.channels[3]);
            let twin = twin.filter(|twin| has_centre && twin.speaker != other.speaker);
            let shared = twin
                .map_or(0.0, |twin| opposite.powi(2) / (own * (twin.products[0] + floor * 1e-3)));
            decibels((1.0 - explained.max(shared)).max(1e-4))
        };
        Some(Copies {
            speakers: sounding().map(|other| other.speaker).collect(),
            left_db: sounding().map(left_db).fold(f64::MIN, f64::max),
            mono: f64::from(decibels(determinant / (ll * rr)) < COPY_DB),
            frames: 1.0,
        })
    }
}

impl Detector for Upmix {
    fn judge(&mut self, scene: &Scene<'_>) {
        self.add(scene.frame);
        self.frames = (self.frames + 1) % BLOCK_FRAMES;
        if self.frames == 0 {
            self.verdict = self.end_block();
            self.products = [0.0; 3];
            self.others.iter_mut().for_each(|other| other.products = [0.0; 4]);
        }
        let vote = match &self.verdict {
            Some(copies) if copies.left_db <= COPY_DB => Vote::For(NEEDED_S, copies.clone()),
            Some(copies) if copies.left_db > OWN_DB => Vote::Against,
            _ => Vote::Abstain,
        };
        self.spans.extend(self.tracker.vote(scene.frame, vote));
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        // One short sound may well be in every channel.
        for span in self.spans.with(self.tracker.open(Progress { has_ended: false, ..progress })) {
            let Copies { speakers, left_db, mono, frames } = span.evidence;
            let kind = if 2.0 * mono > frames { "mono" } else { "stereo" };
            let message =
                format!("{} made from L and R: this is {kind}, not surround.", are(speakers));
            let advice = format!("Deliver it as {kind}, or replace it with the surround mix.");
            findings.push(span.finding(Code::Upmix, speakers, left_db / frames, message, advice));
        }
    }
}
