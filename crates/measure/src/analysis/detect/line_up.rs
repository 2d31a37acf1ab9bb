//! Alignment tone, which is no part of the programme and breaks several of its rules.

use bs775_core::layout::SpeakerSet;
use bs775_core::text::{listed, plain};

use super::detector::{Detector, Scene};
use super::spans::{Evidence, Span, Spans};
use super::tracker::Progress;
use super::wording::{figure, hertz};
use crate::analysis::bands::{KILOHERTZ_BAND, Powers, band_at, decibels, power};
use crate::analysis::filterbank::FIRST_TREBLE_BAND;
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::{Frame, highest, total};
use crate::analysis::routing::Routing;
use crate::tone::Line;

const TOLERANCE_DB: f32 = 0.5;
/// The share of the power from 500 Hz up that must lie around 1 kHz.
const PURITY: f32 = 0.99;

/// BS.645's measurement and permitted maximum levels, against alignment level.
const OTHER_LEVELS_DB: [f32; 2] = [-12.0, 9.0];

/// Stray tone is this near to an alignment frequency, which no note of the scale is. It has this
/// share of its channel's power, and holds its level for longer than a censor's bleep.
const ALIGNMENT_HZ: [f32; 2] = [1000.0, 400.0];
const OFF_PITCH: f32 = 0.006;
const LEAST_SHARE: f32 = 0.5;
const LEAST_DBFS: f32 = -40.0;
const STEADY_DB: f32 = 1.0;
const SHORTEST_S: f64 = 1.8;

/// The programme has begun after more sound than a slate has: so much in which the channels differ,
/// or so much of any kind.
const WIDE_S: f64 = 2.0;
const SLATE_S: f64 = 30.0;
const MONO_CORRELATION: f32 = 0.95;

/// Whether every main channel holds 1 kHz at alignment level and nothing else. The other levels of
/// BS.645 are more easily met by chance, and count only if the LFE has the tone too.
pub(super) fn is_line_up(frame: &Frame, routing: &Routing) -> bool {
    let is_tone = |powers: &Powers, db: f32| {
        let levels = power(db - TOLERANCE_DB)..power(db + TOLERANCE_DB);
        levels.contains(&(powers[KILOHERTZ_BAND] / routing.alignment_power)) && {
            let line = Line::strongest(&powers[FIRST_TREBLE_BAND..], 0);
            line.purity > PURITY && FIRST_TREBLE_BAND + line.bins.start == KILOHERTZ_BAND
        }
    };
    let fills_the_mains = |db| routing.mains().all(|channel| is_tone(frame.channel(channel), db));
    fills_the_mains(0.0)
        || OTHER_LEVELS_DB.into_iter().any(|db| is_tone(&frame.lfe, db) && fills_the_mains(db))
}

#[derive(Clone, Copy)]
struct Tone {
    hz: f32,
    /// In the loudest of its channels.
    power: f32,
    speakers: SpeakerSet,
}

impl Evidence for Tone {
    fn merge(&mut self, other: &Self) {
        self.speakers = self.speakers.union(other.speakers);
    }
}

impl Tone {
    fn of(scene: &Scene<'_>, hz: f32) -> Option<Tone> {
        let (frame, band) = (scene.frame, band_at(hz));
        let stft = scene.stft(band);
        let holds_it = |&channel: &usize| {
            let powers = frame.channel(channel);
            let own_hz = || stft.hz_at(band, stft.shape(channel, band).place[0]);
            powers[band] > power(LEAST_DBFS).max(LEAST_SHARE * total(powers))
                && (own_hz() / hz - 1.0).abs() < OFF_PITCH
        };
        let channels = || scene.routing.mains().filter(holds_it);
        let power = channels().map(|channel| frame.channel(channel)[band]).reduce(f32::max)?;
        let speakers = channels().map(|channel| scene.routing.speaker(channel)).collect();
        Some(Tone { hz, power, speakers })
    }
}

/// Alignment tone after the programme has begun. That ahead of it is `crate::line_up`'s to find.
#[derive(Default)]
pub(super) struct StrayTone {
    sound_s: f64,
    wide_s: f64,
    run: Option<Span<Tone>>,
    spans: Spans<Tone>,
}

impl StrayTone {
    fn is_in_programme(&self) -> bool {
        self.wide_s >= WIDE_S || self.sound_s >= SLATE_S
    }

    fn await_programme(&mut self, frame: &Frame, routing: &Routing) {
        let level = |channel: usize| total(frame.channel(channel));
        let loudest = routing.mains().max_by(|&one, &other| level(one).total_cmp(&level(other)));
        let is_tone = |channel: usize| highest(frame.channel(channel)) > PURITY * level(channel);
        let Some(loudest) = loudest.filter(|&it| level(it) > power(-60.0) && !is_tone(it)) else {
            return;
        };
        let differs = |other: usize| {
            level(other) > power(-30.0) * level(loudest)
                && total(frame.cross(loudest, other))
                    < MONO_CORRELATION * (level(loudest) * level(other)).sqrt()
        };
        self.sound_s += frame.seconds;
        self.wide_s += if routing.mains().any(differs) { frame.seconds } else { 0.0 };
    }
}

fn is_long(run: &Span<Tone>) -> bool {
    run.end_s - run.start_s >= SHORTEST_S
}

impl Detector for StrayTone {
    fn judge(&mut self, scene: &Scene<'_>) {
        let frame = scene.frame;
        if !self.is_in_programme() {
            return self.await_programme(frame, scene.routing);
        }
        let tone = ALIGNMENT_HZ.into_iter().find_map(|hz| Tone::of(scene, hz));
        let goes_on = |held: Tone| {
            let steady = power(-STEADY_DB)..power(STEADY_DB);
            tone.is_some_and(|now| now.hz == held.hz && steady.contains(&(now.power / held.power)))
        };
        self.spans.extend(self.run.take_if(|run| !goes_on(run.evidence)).filter(is_long));
        if let Some(evidence) = tone {
            let now = Span { start_s: frame.start_s, end_s: frame.end_s(), evidence };
            self.run.get_or_insert(now.clone()).merge(&now);
        }
    }

    fn report(&self, _: Progress, findings: &mut Vec<Finding>) {
        for span in self.spans.with(self.run.clone().filter(is_long)) {
            let Tone { hz, power, speakers } = span.evidence;
            let message = format!(
                "The figures include {} s of tone inside the programme: {} at {} dBFS in {}.",
                figure(span.end_s - span.start_s),
                hertz(hz),
                plain(decibels(power.into()), 0),
                listed(speakers.iter())
            );
            let advice = "Remove the tone, or end the programme before it.";
            findings.push(span.finding(Code::LineUp, speakers, span.end_s, message, advice));
        }
    }
}
