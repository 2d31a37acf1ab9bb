//! The line-up signals: BS.645's tones, pink noise and the channel idents.

mod ident;
mod pink;
mod test_signal;
#[cfg(test)]
mod tests;
mod tone;

use std::f64::consts::PI;
use std::ops::Range;

use arrayvec::ArrayVec;
pub use ident::{Cue, Ident, Script};
use pink::Pink;
pub use test_signal::TestSignal;
use tone::Tone;

use crate::dsp::Row;
use crate::layout::{Group, Layout, MAX_CHANNELS, Speaker};
use crate::settings::{Settings, Signal, SignalChannel};

/// How long a walking signal stays on each speaker.
const DWELL_SECONDS: f64 = 3.0;
/// The fade at each end of a stay.
const WALK_FADE_SECONDS: f64 = 0.02;

impl TestSignal {
    /// The time after which an ident, the three levels or a walk starts again; `None` for a
    /// signal that never changes.
    pub fn cycle_seconds(&self) -> Option<f64> {
        if let Some(ident) = Ident::of(self.signal) {
            Some(f64::from(Script::new(ident, &self.layout).period_ms) / 1000.0)
        } else if self.channel == SignalChannel::Walk {
            Some(self.dwell_seconds() * self.layout.channels() as f64)
        } else {
            (self.signal == Signal::ThreeLevel).then_some(tone::THREE_LEVEL_SECONDS)
        }
    }

    fn dwell_seconds(&self) -> f64 {
        if self.signal == Signal::ThreeLevel { tone::THREE_LEVEL_SECONDS } else { DWELL_SECONDS }
    }
}

/// Plays a [`TestSignal`]. Its samples depend on nothing but the line-up and the time since its start.
pub struct Generator {
    sample_rate: f64,
    test_signal: TestSignal,
    frame: u64,
    tone: Tone,
    pink: Pink,
    script: Option<Script>,
    /// The speakers that play: together, or in this order if the signal walks.
    speakers: ArrayVec<Speaker, MAX_CHANNELS>,
}

impl Generator {
    /// A silent generator.
    pub fn new(sample_rate: f64) -> Generator {
        let test_signal = TestSignal::new(&Settings::default(), Layout::MONO);
        Generator {
            sample_rate,
            test_signal,
            frame: 0,
            tone: Tone::new(sample_rate, &test_signal),
            pink: Pink::new(sample_rate),
            script: None,
            speakers: ArrayVec::new(),
        }
    }

    /// Plays `test_signal` from its time zero.
    pub fn start(&mut self, test_signal: TestSignal) {
        self.test_signal = test_signal;
        self.frame = 0;
        self.tone = Tone::new(self.sample_rate, &test_signal);
        self.pink.restart();
        self.script =
            Ident::of(test_signal.signal).map(|ident| Script::new(ident, &test_signal.layout));
        self.speakers = clockwise(&test_signal.layout);
        self.speakers.retain(|&mut speaker| match test_signal.channel {
            _ if test_signal.signal == Signal::Off => false,
            SignalChannel::Speaker(chosen) => speaker == chosen,
            SignalChannel::All | SignalChannel::Walk => true,
        });
    }

    /// Glides to another frequency and level without starting again.
    pub(crate) fn retune(&mut self, frequency_hz: f64, alignment_dbfs: f64) {
        self.test_signal = TestSignal { frequency_hz, alignment_dbfs, ..self.test_signal };
        self.tone.retune(&self.test_signal);
    }

    /// Overwrites the first `frames` samples in the row of each speaker of the layout.
    pub fn fill(&mut self, rows: &mut [Row; Speaker::COUNT], frames: usize) {
        for &speaker in self.test_signal.layout.speakers() {
            rows[speaker as usize][..frames].fill(0.0);
        }
        let mut done = 0;
        while done < frames {
            let span = match self.stay() {
                Some(stay) => done..frames.min(done + (stay.length - stay.elapsed) as usize),
                None => done..frames,
            };
            self.fill_span(rows, span.clone());
            self.frame += span.len() as u64;
            done = span.end;
        }
    }

    /// The speaker that is playing, if only one is.
    pub fn sounding(&self) -> Option<Speaker> {
        match (self.stay(), &self.script, self.speakers.as_slice()) {
            (Some(stay), ..) => Some(stay.speaker),
            (_, _, &[only]) => Some(only),
            (_, Some(script), _) => script.identifying(self.sample_rate, self.frame),
            _ => None,
        }
    }

    /// Where a walking signal is. The idents name each speaker by themselves, and do not walk.
    fn stay(&self) -> Option<Stay> {
        let walks = self.test_signal.channel == SignalChannel::Walk && self.script.is_none();
        let length = ((self.test_signal.dwell_seconds() * self.sample_rate).round() as u64).max(1);
        (walks && !self.speakers.is_empty()).then(|| Stay {
            speaker: self.speakers[(self.frame / length % self.speakers.len() as u64) as usize],
            elapsed: self.frame % length,
            length,
        })
    }

    /// Fills a part of the rows within which a walk does not move on.
    fn fill_span(&mut self, rows: &mut [Row; Speaker::COUNT], span: Range<usize>) {
        let stay = self.stay();
        let playing = match &stay {
            Some(stay) => std::slice::from_ref(&stay.speaker),
            None => self.speakers.as_slice(),
        };
        // The tone, or the gain of whatever else is playing.
        let mut common: Row = [0.0; _];
        let common = &mut common[span.clone()];
        match self.test_signal.signal {
            Signal::Off => {}
            Signal::Alignment | Signal::Measurement | Signal::Maximum | Signal::ThreeLevel => {
                self.tone.fill(common, self.frame);
                for &speaker in playing {
                    rows[speaker as usize][span.clone()].copy_from_slice(common);
                }
            }
            Signal::Pink => {
                self.tone.fill_gain(common);
                for &speaker in playing {
                    self.pink.fill_wide(speaker, &mut rows[speaker as usize][span.clone()], common);
                }
            }
            Signal::PinkBand => {
                for &speaker in playing {
                    self.pink.fill_band(speaker, &mut rows[speaker as usize][span.clone()]);
                }
            }
            Signal::Blits | Signal::EbuIdent => {
                self.tone.fill_gain(common);
                if let Some(script) = &self.script {
                    script.play(self.sample_rate, self.frame, common, |speaker, samples| {
                        if playing.contains(&speaker) {
                            let row = &mut rows[speaker as usize][span.clone()];
                            row.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
                        }
                    });
                }
            }
        }
        if let Some(stay) = &stay {
            let row = &mut rows[stay.speaker as usize][span];
            for (sample, frame) in row.iter_mut().zip(stay.elapsed..) {
                *sample *= fade(frame, stay.length, WALK_FADE_SECONDS * self.sample_rate);
            }
        }
    }
}

/// A walking signal's time on one speaker, in frames.
struct Stay {
    speaker: Speaker,
    elapsed: u64,
    length: u64,
}

/// The gain at `frame` of a burst that has a raised cosine of `edge` frames at each end.
fn fade(frame: u64, length: u64, edge: f64) -> f64 {
    let inside = frame.min(length - frame) as f64;
    if inside >= edge { 1.0 } else { 0.5 - 0.5 * libm::cos(PI * inside / edge) }
}

/// The speakers clockwise from L, then the heights likewise, then the LFE.
fn clockwise(layout: &Layout) -> ArrayVec<Speaker, MAX_CHANNELS> {
    let mut speakers: ArrayVec<_, _> = layout.speakers().iter().copied().collect();
    speakers.sort_unstable_by_key(|&speaker| {
        let (layer, first) = match speaker.group() {
            Some(Group::Top) => (1, Speaker::Ltf),
            Some(_) => (0, Speaker::L),
            None => (2, Speaker::Lfe),
        };
        (layer, (layout.azimuth(speaker) - layout.azimuth(first)).rem_euclid(360.0) as u32)
    });
    speakers
}
