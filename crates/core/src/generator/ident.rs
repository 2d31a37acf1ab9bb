//! The scripts of the channel idents: what the generator plays and the meters listen for.

use std::f64::consts::TAU;
use std::fmt;

use arrayvec::ArrayVec;

use super::{clockwise, fade};
use crate::dsp::{Row, db_to_gain};
use crate::layout::Speaker::{self, *};
use crate::layout::{Layout, MAX_CHANNELS, SpeakerSet};
use crate::settings::Signal;

/// The fade at each end of a burst.
const EDGE_SECONDS: f64 = 0.005;

/// A signal that tells the channels apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ident {
    /// Black and Lane's Ident Tones for Surround, for 5.1.
    Blits,
    /// The EBU's multichannel ident, for any layout.
    Ebu,
}

impl Ident {
    pub(super) fn of(signal: Signal) -> Option<Ident> {
        match signal {
            Signal::Blits => Some(Ident::Blits),
            Signal::EbuIdent => Some(Ident::Ebu),
            _ => None,
        }
    }
}

impl fmt::Display for Ident {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Ident::Blits => "BLITS",
            Ident::Ebu => "EBU ident",
        })
    }
}

/// One tone of an ident, in phase on all its speakers.
#[derive(Clone, Copy, Debug)]
pub struct Cue {
    pub start_ms: u32,
    pub length_ms: u32,
    pub hz: f64,
    /// Relative to alignment level.
    pub level_db: f64,
    pub speakers: SpeakerSet,
}

impl Cue {
    fn new(start_ms: u32, length_ms: u32, hz: f64, speakers: &[Speaker]) -> Cue {
        Cue { start_ms, length_ms, hz, level_db: 0.0, speakers: speakers.iter().copied().collect() }
    }

    /// Its first frame within the period, and its length.
    fn frames(&self, sample_rate: f64) -> (u64, u64) {
        (frames(self.start_ms, sample_rate), frames(self.length_ms, sample_rate))
    }
}

/// One period of an ident.
#[derive(Clone, Debug)]
pub struct Script {
    pub ident: Ident,
    pub period_ms: u32,
    /// The first is the tone that all main channels share, which shows their polarity.
    pub cues: ArrayVec<Cue, { MAX_CHANNELS + 1 }>,
}

impl Script {
    /// BLITS is the same for every layout: it has no part for a speaker outside 5.1.
    pub fn new(ident: Ident, layout: &Layout) -> Script {
        let mut cues = ArrayVec::new();
        let period_ms = match ident {
            Ident::Blits => {
                let six = [L, R, C, Lfe, Ls, Rs];
                cues.push(Cue { level_db: -6.0, ..Cue::new(10_200, 3000, 2000.0, &six) });
                let pitches = [880.0, 880.0, 1320.0, 82.5, 660.0, 660.0];
                for ((turn, speaker), hz) in (0..).zip(six).zip(pitches) {
                    cues.push(Cue::new(800 * turn, 600, hz, &[speaker]));
                }
                cues.push(Cue::new(4800, 5100, 1000.0, &[R]));
                let left = [(0, 1000), (1300, 300), (1900, 300), (2500, 300), (3100, 2000)];
                cues.extend(left.map(|(start, length)| Cue::new(4800 + start, length, 1e3, &[L])));
                13_400
            }
            Ident::Ebu => {
                let mut mains = clockwise(layout);
                mains.retain(|&mut speaker| speaker != Lfe);
                cues.push(Cue::new(0, 3000, 1000.0, &mains));
                for (turn, &speaker) in (0..).zip(&mains) {
                    cues.push(Cue::new(3500 + 1000 * turn, 500, 1000.0, &[speaker]));
                }
                let period_ms = 4000 + 1000 * mains.len() as u32;
                if layout.has_lfe() {
                    cues.push(Cue::new(0, period_ms, 80.0, &[Lfe]));
                }
                period_ms
            }
        };
        Script { ident, period_ms, cues }
    }

    /// Gives `add` each tone that sounds in the frames from `first_frame`, scaled by `gains`, once
    /// for each of its speakers.
    pub(super) fn play(
        &self,
        sample_rate: f64,
        first_frame: u64,
        gains: &[f64],
        mut add: impl FnMut(Speaker, &[f64]),
    ) {
        let period = frames(self.period_ms, sample_rate);
        let mut samples: Row = [0.0; _];
        let samples = &mut samples[..gains.len()];
        for cue in self.cues.iter().filter(|cue| cue.hz < sample_rate / 2.0) {
            let (start, length) = cue.frames(sample_rate);
            let first = (first_frame + period - start) % period;
            if first >= length && first + samples.len() as u64 <= period {
                continue;
            }
            let edge = if length == period { 0.0 } else { EDGE_SECONDS * sample_rate };
            let level = db_to_gain(cue.level_db);
            for ((sample, gain), frame) in samples.iter_mut().zip(gains).zip(first..) {
                let frame = frame % period;
                *sample = if frame < length {
                    let turns = (cue.hz * frame as f64 / sample_rate).fract();
                    gain * level * fade(frame, length, edge) * libm::sin(TAU * turns)
                } else {
                    0.0
                };
            }
            cue.speakers.iter().for_each(|speaker| add(speaker, samples));
        }
    }

    /// The speaker whose own burst is sounding at `frame`, if just one is.
    pub(super) fn identifying(&self, sample_rate: f64, frame: u64) -> Option<Speaker> {
        let frame = frame % frames(self.period_ms, sample_rate);
        let bursts = self.cues.iter().filter(|cue| {
            let (start, length) = cue.frames(sample_rate);
            cue.length_ms < self.period_ms && (start..start + length).contains(&frame)
        });
        let mut speakers = bursts.flat_map(|cue| cue.speakers.iter());
        speakers.next().filter(|_| speakers.next().is_none())
    }
}

fn frames(milliseconds: u32, sample_rate: f64) -> u64 {
    (f64::from(milliseconds) * sample_rate / 1000.0).round() as u64
}
