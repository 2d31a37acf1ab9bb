//! Bands in which channels cancel when they are folded.
//!
//! In a reverberant recording every note has a chance phase between the channels, so some always
//! cancel. A band is reported when it keeps cancelling whatever pitch is in it. One pitch is
//! reported only if it takes most of the fold with it, or never stops.

use std::array::from_fn;

use bs775_core::layout::{Speaker, SpeakerSet};
use bs775_core::text::listed;

use super::detector::{Detector, Scene};
use super::spans::{Evidence, Span, Spans};
use super::tracker::{Progress, Tracker, Vote};
use super::wording::{BandSet, figure};
use crate::analysis::band_shape::BandShape;
use crate::analysis::bands::{BANDS, Powers, band_at, decibels, power};
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::{Frame, highest, terms, total};
use crate::analysis::tally::DEEPEST_LOSS_DB;

/// What one band must lose, or else each band of an octave.
const LOSS_DB: f32 = -6.0;
const OCTAVE_LOSS_DB: f32 = -4.0;
/// What a held sound must lose.
const HELD_LOSS_DB: f32 = -10.0;
/// One pitch takes the whole fold with it at this loss, or at the lesser one if two channels are
/// more exactly opposed than a room makes them.
const WHOLE_LOSS_DB: f32 = -9.0;
const EXACT_WHOLE_LOSS_DB: f32 = -3.0;
const EXACT_CORRELATION: f32 = -0.997;

/// A band is judged above this level, within the range of the strongest band, and not in the
/// pauses of its own content.
const FLOOR_DBFS: f32 = -65.0;
const RANGE_DB: f32 = -20.0;
const PAUSE_DB: f32 = -10.0;
const FADE_DB_PER_S: f32 = 5.0;

/// For changing content in one band; each neighbour that cancels too shortens it. The narrow
/// bands of the bass need longer to rule out chance.
const NEEDED_S: f64 = 3.0;
const NEEDED_IN_BASS_S: f64 = 5.0;
const FIRST_WIDE_BAND: usize = band_at(100.0);
/// For a held sound that is only a part of the fold.
const NEEDED_WHEN_HELD_S: f64 = 20.0;
const PATIENCE_S: f64 = 1.25;

/// Sound spread evenly over a band has a variance of 1/12 there. Under this it is one pitch.
const ONE_PITCH_VARIANCE: f32 = 0.04;
/// The share of a span that a sound which never stops must be held for.
const UNBROKEN_SHARE: f64 = 0.7;

/// A channel is named if its part in the loss is at least this share of the greatest.
const NAMED_SHARE: f32 = 0.4;

/// Where the channels meet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sum {
    /// Within either side of the stereo fold.
    Stereo,
    /// Between its two sides, so that what stereo has lost already is not told twice.
    Mono,
}

#[derive(Clone)]
struct Loss {
    folded: f64,
    unrelated: f64,
    bands: BandSet,
    /// The power that each speaker has helped to cancel.
    blame: [f32; Speaker::COUNT],
    /// Sums over the frames: their number and length, their places in the band, those in which the
    /// whole fold cancelled, and the time for which the sound was held.
    frames: f32,
    seen_s: f64,
    place: [f32; 2],
    whole_frames: f32,
    held_s: f64,
}

/// Whether a span of one band is more than a note that the room happens to cancel.
fn is_beyond_chance(span: &Span<Loss>) -> bool {
    let Loss { frames, place, whole_frames, held_s, .. } = span.evidence;
    place[1] / frames - (place[0] / frames).powi(2) > ONE_PITCH_VARIANCE
        || whole_frames > frames / 2.0
        || held_s > UNBROKEN_SHARE * (span.end_s - span.start_s)
}

impl Loss {
    fn speakers(&self) -> SpeakerSet {
        let least = NAMED_SHARE * highest(&self.blame);
        Speaker::ALL.into_iter().filter(|&speaker| self.blame[speaker as usize] > least).collect()
    }
}

impl Evidence for Loss {
    fn merge(&mut self, other: &Self) {
        self.folded += other.folded;
        self.unrelated += other.unrelated;
        self.bands.merge(other.bands);
        self.frames += other.frames;
        self.seen_s += other.seen_s;
        self.place = [0, 1].map(|moment| self.place[moment] + other.place[moment]);
        self.whole_frames += other.whole_frames;
        self.held_s += other.held_s;
        self.blame.iter_mut().zip(other.blame).for_each(|(sum, blame)| *sum += blame);
    }

    fn is_like(&self, other: &Self) -> bool {
        !self.speakers().intersection(other.speakers()).is_empty()
    }
}

/// One output of a fold.
struct Output {
    recent: Powers,
    trackers: [Tracker<Loss>; BANDS],
}

pub(super) struct Cancellation {
    sum: Sum,
    outputs: Vec<Output>,
    spans: Spans<Loss>,
}

impl Cancellation {
    pub(super) fn new(sum: Sum) -> Cancellation {
        let output =
            |_| Output { recent: [0.0; BANDS], trackers: from_fn(|_| Tracker::new(PATIENCE_S)) };
        let outputs = (0..if sum == Sum::Stereo { 2 } else { 1 }).map(output).collect();
        Cancellation { sum, outputs, spans: Spans::default() }
    }
}

/// The channels that meet in an output, and its power with and without their cross terms.
struct Meeting<'a> {
    gains: [&'a [f32]; 2],
    folded: Powers,
    unrelated: Powers,
}

impl<'a> Meeting<'a> {
    fn within(frame: &Frame, side: &'a [f32]) -> Meeting<'a> {
        Meeting {
            gains: [side, side],
            folded: frame.mixed(side, side),
            unrelated: frame.unrelated(side),
        }
    }

    fn between(frame: &Frame, left: &'a [f32], right: &'a [f32]) -> Meeting<'a> {
        let [lefts, rights, cross] = [(left, left), (right, right), (left, right)]
            .map(|(one, other)| frame.mixed(one, other));
        let unrelated: Powers = from_fn(|band| (lefts[band] + rights[band]) / 2.0);
        let folded = from_fn(|band| (unrelated[band] + cross[band]).max(0.0));
        Meeting { gains: [left, right], folded, unrelated }
    }

    fn loses(&self, band: usize, db: f32) -> bool {
        self.folded[band] < self.unrelated[band] * power(db)
    }

    /// That of the channel which brings most to the band.
    fn shape(&self, scene: &Scene<'_>, band: usize) -> BandShape {
        let (frame, stft) = (scene.frame, scene.stft(band));
        let brings = |&(channel, gain): &(usize, f32)| gain * gain * frame.channel(channel)[band];
        let all = terms(self.gains[0]).chain(terms(self.gains[1]));
        let strongest = all.max_by(|one, other| brings(one).total_cmp(&brings(other)));
        strongest.map_or_else(BandShape::default, |(channel, _)| stft.shape(channel, band))
    }

    fn cancels_as_a_whole(&self, frame: &Frame, band: usize) -> bool {
        let left = total(&self.folded) / total(&self.unrelated);
        let is_opposed = |one: usize, other: usize| {
            let sizes = frame.channel(one)[band].sqrt() * frame.channel(other)[band].sqrt();
            frame.cross(one, other)[band] < EXACT_CORRELATION * sizes
        };
        let is_exact = || {
            terms(self.gains[0])
                .any(|(one, _)| terms(self.gains[1]).any(|(other, _)| is_opposed(one, other)))
        };
        left < power(WHOLE_LOSS_DB) || (left < power(EXACT_WHOLE_LOSS_DB) && is_exact())
    }

    fn loss(&self, scene: &Scene<'_>, band: usize) -> Loss {
        let shape = self.shape(scene, band);
        let mut loss = Loss {
            folded: self.folded[band].into(),
            unrelated: self.unrelated[band].into(),
            bands: BandSet::default(),
            blame: [0.0; Speaker::COUNT],
            frames: 1.0,
            seen_s: scene.frame.seconds,
            place: shape.place,
            whole_frames: self.cancels_as_a_whole(scene.frame, band).into(),
            held_s: if shape.is_changing { 0.0 } else { scene.frame.seconds },
        };
        loss.bands.insert(band);
        for (one, one_gain) in terms(self.gains[0]) {
            for (other, other_gain) in terms(self.gains[1]) {
                let lost = (-one_gain * other_gain * scene.frame.cross(one, other)[band]).max(0.0);
                loss.blame[scene.routing.speaker(one) as usize] += lost;
                loss.blame[scene.routing.speaker(other) as usize] += lost;
            }
        }
        loss
    }
}

impl Output {
    fn judge(&mut self, scene: &Scene<'_>, meeting: &Meeting<'_>, spans: &mut Spans<Loss>) {
        let (frame, unrelated) = (scene.frame, &meeting.unrelated);
        let fade = power(-FADE_DB_PER_S * frame.seconds as f32);
        let lowest = power(FLOOR_DBFS);
        self.recent = from_fn(|band| unrelated[band].max(self.recent[band] * fade).max(lowest));
        let floor = lowest.max(highest(&self.recent) * power(RANGE_DB));
        let pause = power(PAUSE_DB);
        let is_judged = |band: usize| unrelated[band] > floor.max(self.recent[band] * pause);
        let loses = |band: usize, db| band < BANDS && is_judged(band) && meeting.loses(band, db);
        let cancels = |band: usize| {
            let octave = [band.wrapping_sub(1), band, band.wrapping_add(1)];
            loses(band, LOSS_DB) || octave.into_iter().all(|band| loses(band, OCTAVE_LOSS_DB))
        };
        for (band, tracker) in self.trackers.iter_mut().enumerate() {
            let needed_s = if band < FIRST_WIDE_BAND { NEEDED_IN_BASS_S } else { NEEDED_S };
            let vote = |needed_s| Vote::For(needed_s, meeting.loss(scene, band));
            let vote = if !is_judged(band) {
                Vote::Abstain
            } else if !cancels(band) {
                Vote::Against
            } else if meeting.shape(scene, band).is_changing {
                let neighbours =
                    [band.wrapping_sub(1), band + 1].into_iter().filter(|&near| cancels(near));
                vote(needed_s / (1.0 + 0.75 * neighbours.count() as f64))
            } else if !meeting.loses(band, HELD_LOSS_DB) {
                Vote::Abstain
            } else {
                vote(if meeting.cancels_as_a_whole(frame, band) {
                    NEEDED_S
                } else {
                    NEEDED_WHEN_HELD_S
                })
            };
            spans.extend(tracker.vote(frame, vote).filter(is_beyond_chance));
        }
    }
}

impl Detector for Cancellation {
    fn judge(&mut self, scene: &Scene<'_>) {
        let [left, right] = &scene.routing.stereo;
        for (output, side) in self.outputs.iter_mut().zip([left, right]) {
            let meeting = match self.sum {
                Sum::Stereo => Meeting::within(scene.frame, side),
                Sum::Mono => Meeting::between(scene.frame, left, right),
            };
            output.judge(scene, &meeting, &mut self.spans);
        }
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        let trackers = self.outputs.iter().flat_map(|output| &output.trackers);
        let open = trackers.filter_map(|tracker| tracker.open(progress)).filter(is_beyond_chance);
        // A band that its neighbours hurried along must stand by itself if they came to nothing.
        let stands = |Span { evidence, .. }: &Span<Loss>| {
            evidence.bands.range_hz().is_some_and(|(low, high)| low < high)
                || evidence.seen_s >= NEEDED_S
                || progress.is_filled_by(evidence.seen_s)
        };
        for span in self.spans.with(open).into_iter().filter(stands) {
            let (code, fold, advice) = match self.sum {
                Sum::Stereo => (
                    Code::FoldCancellation,
                    "stereo",
                    "Look for one sound in these channels with a delay or an inversion between \
                     them. Align it, keep it in one channel, or decorrelate the copies.",
                ),
                Sum::Mono => (
                    Code::MonoCancellation,
                    "mono",
                    "Look for a widener, a delay or an inversion between the left and right \
                     sides, and narrow or align it. Listen to \"difference\" for what mono loses.",
                ),
            };
            let (evidence, speakers) = (&span.evidence, span.evidence.speakers());
            let loss = decibels(evidence.folded / evidence.unrelated).max(DEEPEST_LOSS_DB);
            let amount = match loss > DEEPEST_LOSS_DB {
                true => format!("by {} dB", figure(-loss)),
                false => "completely".into(),
            };
            let (names, bands) = (listed(speakers.iter()), evidence.bands.describe());
            let message = format!("{names} cancel {amount} in the {fold} fold, {bands}.");
            let finding = span.finding(code, speakers, loss, message, advice);
            findings.push(Finding { band_hz: evidence.bands.range_hz(), ..finding });
        }
    }
}
