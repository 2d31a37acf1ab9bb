//! One side that is too low, and surrounds that hold what belongs in front.
//!
//! A mix may lean for a while, and one instrument may be on one side throughout. A wrong gain lowers
//! every band, and stays.

use std::array::from_fn;
use std::iter::zip;

use arrayvec::ArrayVec;
use bs775_core::layout::Speaker::{self, L, Ls, R, Rs};
use bs775_core::layout::{Layout, SpeakerSet};

use super::content::is_silent;
use super::detector::{Detector, Scene};
use super::spans::{Evidence, Span, Spans};
use super::tracker::{Progress, Tracker, Vote};
use super::wording::figure;
use crate::analysis::bands::{BANDS, Powers, decibels, power};
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::{add, highest};
use crate::analysis::routing::Routing;
use crate::analysis::tally::Tally;

/// The bands that are compared lie within this of the strongest, and there must be so many.
const RANGE_DB: f32 = -35.0;
const LEAST_BANDS: usize = 6;

/// Three quarters of the bands must be this much lower.
const PASSAGE_DB: f64 = 7.0;
const BALANCED_DB: f64 = 3.0;
/// The same for L and R under the surrounds, over the whole programme.
const FRONTS_DB: f64 = 2.0;

const SHORTEST_WHOLE_S: f64 = 10.0;
/// A side is judged in blocks of so many frames, so that no loud moment outweighs the rest.
const BLOCK_FRAMES: usize = 12;
const NEEDED_S: f64 = 20.0;
const PATIENCE_S: f64 = 3.0;

/// How far the first channel lies under the second: in three quarters of the bands, and in half.
fn shortfall_db(own: &Powers, other: &Powers) -> Option<(f64, f64)> {
    let floor = highest(own).max(highest(other)) * power(RANGE_DB);
    let bands = zip(own, other).filter(|(own, other)| own.max(**other) > floor);
    let mut ratios: ArrayVec<f32, BANDS> =
        bands.map(|(own, other)| other / own.max(floor * 1e-6)).collect();
    ratios.sort_unstable_by(f32::total_cmp);
    let at = |part: usize| decibels(ratios[ratios.len() / part].into());
    (ratios.len() >= LEAST_BANDS).then(|| (at(4), at(2)))
}

/// Each channel that has an opposite, with that.
fn sides(layout: Layout) -> impl Iterator<Item = (Speaker, [usize; 2])> {
    (0..layout.channels()).filter_map(move |own| {
        let speaker = layout.speakers()[own];
        let other = layout.index_of(speaker.mirror()).filter(|&other| other != own)?;
        Some((speaker, [own, other]))
    })
}

#[derive(Clone)]
struct Low {
    speaker: Speaker,
    /// The sum over so many frames.
    db: f64,
    frames: f64,
}

impl Evidence for Low {
    fn merge(&mut self, other: &Self) {
        self.db += other.db;
        self.frames += other.frames;
    }

    fn is_like(&self, other: &Self) -> bool {
        self.speaker == other.speaker
    }
}

struct Side {
    speaker: Speaker,
    channels: [usize; 2],
    /// In the last block.
    shortfall_db: Option<(f64, f64)>,
    tracker: Tracker<Low>,
}

pub(super) struct Imbalance {
    sides: Vec<Side>,
    /// Of each channel in the block in hand, and whether it has sounded there.
    sums: Vec<(Powers, bool)>,
    frames: usize,
    spans: Spans<Low>,
}

impl Imbalance {
    pub(super) fn new(layout: Layout) -> Imbalance {
        let side = |(speaker, channels)| Side {
            speaker,
            channels,
            shortfall_db: None,
            tracker: Tracker::new(PATIENCE_S),
        };
        Imbalance {
            sides: sides(layout).map(side).collect(),
            sums: vec![([0.0; BANDS], false); layout.channels()],
            frames: 0,
            spans: Spans::default(),
        }
    }
}

impl Detector for Imbalance {
    fn judge(&mut self, scene: &Scene<'_>) {
        for (channel, (sum, has_sounded)) in self.sums.iter_mut().enumerate() {
            add(sum, scene.frame.channel(channel), 1.0);
            *has_sounded = *has_sounded || !is_silent(scene, channel);
        }
        self.frames = (self.frames + 1) % BLOCK_FRAMES;
        for side in &mut self.sides {
            if self.frames == 0 {
                let [(own, has_sounded), (other, _)] = side.channels.map(|it| &self.sums[it]);
                side.shortfall_db = shortfall_db(own, other).filter(|_| *has_sounded);
            }
            let vote = match side.shortfall_db {
                Some((PASSAGE_DB.., db)) => {
                    Vote::For(NEEDED_S, Low { speaker: side.speaker, db, frames: 1.0 })
                }
                Some((..BALANCED_DB, _)) => Vote::Against,
                _ => Vote::Abstain,
            };
            self.spans.extend(side.tracker.vote(scene.frame, vote));
        }
        if self.frames == 0 {
            self.sums.fill(([0.0; BANDS], false));
        }
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        // A short sound may well be on one side.
        let is_long = |span: &Span<Low>| {
            progress.edge.is_some() || span.end_s - span.start_s >= SHORTEST_WHOLE_S
        };
        let open = self.sides.iter().filter_map(|side| side.tracker.open(progress)).filter(is_long);
        for span in self.spans.with(open) {
            let Low { speaker, db, frames } = span.evidence;
            let (db, speakers) = (db / frames, SpeakerSet::from_iter([speaker]));
            let message = format!(
                "{speaker} is {} dB under {} across the spectrum.",
                figure(db),
                speaker.mirror()
            );
            let advice = format!("Check the fader, the pan and the export of {speaker}.");
            findings.push(span.finding(Code::Imbalance, speakers, -db, message, advice));
        }
    }
}

pub(super) fn report(
    tally: &Tally,
    routing: &Routing,
    whole: &Span<()>,
    findings: &mut Vec<Finding>,
) {
    // In another order the pairs are not pairs.
    if findings.iter().any(|found| found.code == Code::ChannelOrder) {
        return findings.retain(|found| found.code != Code::Imbalance);
    }
    let sum = |speakers: &[Speaker]| {
        let mut sum = [0.0; BANDS];
        for &speaker in speakers {
            let channel = &tally.channels[routing.source.index_of(speaker)?];
            if channel.sounding_s < SHORTEST_WHOLE_S {
                return None;
            }
            add(&mut sum, &from_fn(|band| channel.powers[band] as f32), 1.0);
        }
        Some(sum)
    };
    let shortfall =
        sum(&[L, R]).zip(sum(&[Ls, Rs])).and_then(|(own, other)| shortfall_db(&own, &other));
    if let Some((FRONTS_DB.., db)) = shortfall {
        let message = format!("L and R are {} dB under Ls and Rs throughout.", figure(db));
        let advice = "Check whether the fronts and the surrounds are swapped.";
        let speakers = SpeakerSet::from_iter([L, R, Ls, Rs]);
        findings.push(whole.finding(Code::Imbalance, speakers, -db, message, advice));
    }
}
