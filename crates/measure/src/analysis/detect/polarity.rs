//! Main channels that carry the same sound with opposite signs.

use bs775_core::layout::{Speaker, SpeakerSet};
use bs775_core::text::listed;

use super::agreement::{Agreement, Phase};
use super::detector::{Detector, Scene};
use super::spans::{Evidence, Span, Spans};
use super::tracker::{Progress, Tracker, Vote};
use crate::analysis::bands::{BANDS, Powers, power};
use crate::analysis::filterbank::Filterbank;
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::{highest, total};
use crate::analysis::routing::Routing;

/// A pair is judged when both reach this level and are this close to each other, in the bands
/// within the range of their strongest.
const FLOOR_DBFS: f32 = -60.0;
const BALANCE_DB: f32 = -18.0;
const RANGE_DB: f32 = -25.0;

/// This far under the pair's recent level is a pause, in which only the room is left.
const PAUSE_DB: f32 = -10.0;
const FADE_DB_PER_S: f32 = 5.0;

/// The correlation, averaged over the bands, that speaks for and against an inversion.
const INVERTED: f32 = -0.5;
const NOT_INVERTED: f32 = -0.35;
/// A sound in fewer bands than this, or a held one, reaches [`INVERTED`] by chance, and must come
/// much closer to −1.
const BROAD_BANDS: f32 = 4.0;
const NEARLY_EXACT: f32 = -0.9;
const EXACT: f32 = -0.99;

const NEEDED_S: f64 = 2.0;
const NEEDED_WHEN_NARROW_S: f64 = 4.0;
const NEEDED_WHEN_HELD_S: f64 = 20.0;
const PATIENCE_S: f64 = 1.0;

#[derive(Clone)]
struct Opposition {
    speakers: SpeakerSet,
    /// The speakers that stand in every opposed pair.
    common: SpeakerSet,
    correlation: f64,
    frames: f64,
}

impl Evidence for Opposition {
    fn merge(&mut self, other: &Self) {
        self.speakers = self.speakers.union(other.speakers);
        self.common = self.common.intersection(other.common);
        self.correlation += other.correlation;
        self.frames += other.frames;
    }

    fn is_like(&self, other: &Self) -> bool {
        !self.speakers.intersection(other.speakers).is_empty()
    }
}

struct Pair {
    channels: [usize; 2],
    speakers: SpeakerSet,
    recent: f32,
    tracker: Tracker<Opposition>,
}

impl Pair {
    fn vote(&mut self, scene: &Scene<'_>) -> Vote<Opposition> {
        let frame = scene.frame;
        let [one, other] = self.channels.map(|channel| frame.channel(channel));
        let levels = [total(one), total(other)];
        let weaker = levels[0].min(levels[1]);
        let balance = weaker / levels[0].max(levels[1]);
        let faded = self.recent * power(-FADE_DB_PER_S * frame.seconds as f32);
        self.recent = weaker.max(faded).max(power(FLOOR_DBFS));
        let floor = power(FLOOR_DBFS).max(self.recent * power(PAUSE_DB));
        if weaker < floor || balance < power(BALANCE_DB) {
            return Vote::Abstain;
        }
        let cross = frame.cross(self.channels[0], self.channels[1]);
        let mut shared: Powers = [0.0; BANDS];
        for band in 0..BANDS {
            shared[band] = one[band].sqrt() * other[band].sqrt();
        }
        // Channels with nothing in common share only each other's leakage.
        if total(&shared) < 0.1 * levels[0].sqrt() * levels[1].sqrt() {
            return Vote::Abstain;
        }
        let floor = highest(&shared) * power(RANGE_DB);
        let [mut weights, mut terms] = [[0.0; BANDS]; 2];
        for band in 0..BANDS {
            // Weights this even keep one strong note from deciding.
            weights[band] = shared[band].sqrt().sqrt() * f32::from(shared[band] > floor);
            terms[band] = weights[band] * cross[band] / (shared[band] + f32::MIN_POSITIVE);
        }
        let weight = total(&weights);
        let correlation = total(&terms) / weight;
        if correlation > NOT_INVERTED {
            return Vote::Against;
        }
        let changes = |&band: &usize| {
            let is_changing = |channel| scene.stft(band).shape(channel, band).is_changing;
            weights[band] > 0.0 && self.channels.into_iter().all(is_changing)
        };
        let changing: f32 = (0..BANDS).filter(changes).map(|band| weights[band]).sum();
        let is_changing = changing > weight / 2.0;
        let is_broad = weight * weight >= BROAD_BANDS * total(&weights.map(|it| it * it));
        let needed_s = match correlation {
            ..=INVERTED if is_broad && is_changing => NEEDED_S,
            ..=EXACT if is_broad || balance > power(-0.5) => NEEDED_S,
            ..=NEARLY_EXACT if is_changing => NEEDED_WHEN_NARROW_S,
            ..=EXACT => NEEDED_WHEN_HELD_S,
            _ => return Vote::Abstain,
        };
        let (speakers, correlation) = (self.speakers, correlation.into());
        Vote::For(needed_s, Opposition { speakers, common: speakers, correlation, frames: 1.0 })
    }
}

/// L and R by their phases, which show an inversion that the plain correlation misses.
struct Fronts {
    agreement: Agreement,
    tracker: Tracker<Opposition>,
}

impl Fronts {
    const SPEAKERS: [Speaker; 2] = [Speaker::L, Speaker::R];
    /// Against a frame of [`Pair`]'s, whose figure is the one to give where there are both.
    const WEIGHT: f64 = 1e-4;
    /// Opposed phases confirm an inversion after the first time, and under this after the second.
    const NEEDED_S: f64 = 15.0;
    const STRONG: f32 = -0.4;
    const NEEDED_WHEN_STRONG_S: f64 = 4.0;
    const PATIENCE_S: f64 = 3.0;

    fn new(routing: &Routing, filterbank: &Filterbank) -> Option<Fronts> {
        let [left, right] = Fronts::SPEAKERS.map(|speaker| routing.source.index_of(speaker));
        let agreement = Agreement::new([left?, right?], filterbank);
        Some(Fronts { agreement, tracker: Tracker::new(Fronts::PATIENCE_S) })
    }

    fn vote(&mut self, scene: &Scene<'_>) -> Vote<Opposition> {
        let agreement = match self.agreement.judge(scene) {
            Phase::Unclear => return Vote::Abstain,
            Phase::Agreed => return Vote::Against,
            Phase::Opposed(agreement) => agreement,
        };
        let (speakers, frames) = (SpeakerSet::from_iter(Fronts::SPEAKERS), Fronts::WEIGHT);
        let correlation = f64::from(agreement) * frames;
        let needed_s = match agreement < Fronts::STRONG {
            true => Fronts::NEEDED_WHEN_STRONG_S,
            false => Fronts::NEEDED_S,
        };
        Vote::For(needed_s, Opposition { speakers, common: speakers, correlation, frames })
    }
}

pub(super) struct Polarity {
    pairs: Vec<Pair>,
    fronts: Option<Fronts>,
    spans: Spans<Opposition>,
}

impl Polarity {
    pub(super) fn new(routing: &Routing, filterbank: &Filterbank) -> Polarity {
        let earlier = |later| {
            routing.mains().take_while(move |&first| first < later).map(move |first| [first, later])
        };
        let pair = |channels: [usize; 2]| Pair {
            channels,
            speakers: channels.map(|channel| routing.speaker(channel)).into_iter().collect(),
            recent: 0.0,
            tracker: Tracker::new(PATIENCE_S),
        };
        Polarity {
            pairs: routing.mains().flat_map(earlier).map(pair).collect(),
            fronts: Fronts::new(routing, filterbank),
            spans: Spans::default(),
        }
    }
}

impl Detector for Polarity {
    fn judge(&mut self, scene: &Scene<'_>) {
        for pair in &mut self.pairs {
            let vote = pair.vote(scene);
            self.spans.extend(pair.tracker.vote(scene.frame, vote));
        }
        if let Some(fronts) = &mut self.fronts {
            let vote = fronts.vote(scene);
            self.spans.extend(fronts.tracker.vote(scene.frame, vote));
        }
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        // A few seconds of a very wide sound look the same, so a short file gets no allowance.
        let in_full = Progress { has_ended: false, ..progress };
        let fronts = self.fronts.as_ref().and_then(|fronts| fronts.tracker.open(in_full));
        let open = self.pairs.iter().filter_map(|pair| pair.tracker.open(progress)).chain(fronts);
        findings.extend(self.spans.with(open).iter().map(finding));
    }
}

fn finding(span: &Span<Opposition>) -> Finding {
    let Opposition { speakers, common, correlation, frames } = span.evidence;
    let (names, culprit) = (listed(speakers.iter()), listed(common.iter()));
    let (fault, target) = match common.iter().count() {
        0 => (format!("Some of {names} are inverted against the others"), "the wrong ones"),
        1 => (
            format!("{culprit} is inverted against {}", listed(speakers.minus(common).iter())),
            &*culprit,
        ),
        _ => (format!("{names} are in opposite polarity"), "one of them"),
    };
    let correlation = correlation / frames;
    let message = format!("{fault}: their correlation is −{:.2}.", -correlation);
    let advice =
        format!("Invert {target} in the mix, or find the cable, microphone or plugin that does.");
    span.finding(Code::Polarity, speakers, correlation, message, advice)
}
