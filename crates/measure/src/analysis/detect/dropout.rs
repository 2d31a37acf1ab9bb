//! Digital silence that cuts into the programme.
//!
//! Silence that is reached by a fade, that follows line-up tone, or that parts a voice's lines, is
//! meant.

use bs775_core::layout::{Layout, Speaker, SpeakerSet};
use bs775_core::text::plain;

use super::detector::{Detector, Hop, Scene};
use super::spans::{Evidence, Span, Spans};
use super::tracker::{Edge, Progress};
use super::wording::are;
use crate::analysis::bands::{band_at, power};
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::{highest, total};
use crate::analysis::waveform::PIECES;
use crate::tone::Line;

/// The peak of plain 16-bit dither.
const SILENCE: f32 = 1.5 / 32768.0;

/// Sound is cut if its peak beside the silence is over −60 dBFS, and within 26 dB of the
/// programme's recent peaks.
const LEAST_EDGE: f32 = 1e-3;
const EDGE_SHARE: f32 = 0.05;
const RECENT_S: f64 = 0.5;
/// The pieces beside the silence that are looked at. The nearest may be almost empty.
const EDGE_PIECES: usize = 2;

const SHORTEST_S: f64 = 0.005;
/// Up to this length both ends must be cut. Past it, the start is enough, but only silence in every
/// channel counts: one channel may well rest.
const SHORT_S: f64 = 1.0;
/// Sound must have gone on for this long, which a sync pop or a staccato note does not.
const ESTABLISHED_S: f64 = 1.0;

/// A voice that is gated, or edited line by line, ends in a cut too, but only once it has fallen
/// under this share of its recent peaks. Sound that is unbroken for longer than a line has a bed.
const LINE_END_SHARE: f32 = 0.5;
const LONGEST_LINE_S: f64 = 10.0;
/// Someone is speaking if that was this probable so short a time ago.
const VOICE: f32 = 0.5;
const VOICE_S: f64 = 1.5;

const RESUMPTION_SHARE: f64 = 0.1;

/// A frame is tone if this close to all of each channel's power is in one band from 400 Hz up.
const TONE_DB: f32 = -0.2;
const FIRST_TONE_BAND: usize = band_at(400.0);

#[derive(Clone)]
struct Silences {
    speakers: SpeakerSet,
    seconds: f64,
    count: usize,
}

impl Evidence for Silences {
    fn merge(&mut self, other: &Self) {
        self.seconds += other.seconds;
        self.count += other.count;
    }

    fn is_like(&self, other: &Self) -> bool {
        self.speakers == other.speakers
    }
}

/// Follows the peaks of one channel, or of all together.
#[derive(Clone)]
struct Watch {
    recent: f32,
    /// The latest peaks that were not silence, the newest last.
    edge: [f32; EDGE_PIECES],
    sounded_s: f64,
    /// When the silence in hand began, and whether by a cut into established sound.
    silence: Option<(f64, bool)>,
    /// A silence that began with a cut and has ended, and the pieces since.
    ended: Option<(f64, f64, usize)>,
}

impl Watch {
    /// Sound that is there from the start may have gone on before it, and needs only half as long.
    const NEW: Watch = Watch {
        recent: 0.0,
        edge: [0.0; _],
        sounded_s: ESTABLISHED_S / 2.0,
        silence: None,
        ended: None,
    };

    fn is_cut(&self, share: f32) -> bool {
        highest(&self.edge) > LEAST_EDGE.max(share * self.recent)
    }

    /// Gives the start and end of a dropout just after it.
    fn add(&mut self, peak: f32, start_s: f64, seconds: f64, is_voice: bool) -> Option<(f64, f64)> {
        if peak <= SILENCE {
            if self.silence.is_none() {
                let is_line = is_voice && self.sounded_s < LONGEST_LINE_S;
                let is_cut = self.is_cut(if is_line { LINE_END_SHARE } else { EDGE_SHARE });
                self.silence = Some((start_s, self.sounded_s >= ESTABLISHED_S && is_cut));
            }
            return None;
        }
        if let Some((since_s, was_cut)) = self.silence.take()
            && start_s - since_s >= SHORTEST_S - seconds
        {
            self.ended = was_cut.then_some((since_s, start_s, 0));
            self.sounded_s *= f64::from(was_cut);
        }
        self.edge.rotate_left(1);
        self.edge[EDGE_PIECES - 1] = peak;
        self.sounded_s += seconds;
        self.recent += (peak - self.recent) * (seconds / RECENT_S) as f32;
        let (start_s, end_s, _) = self.ended.take_if(|(_, _, pieces)| {
            *pieces += 1;
            *pieces == EDGE_PIECES
        })?;
        (end_s - start_s > SHORT_S || self.is_cut(EDGE_SHARE)).then_some((start_s, end_s))
    }
}

pub(super) struct Dropouts {
    layout: Layout,
    channels: Vec<Watch>,
    whole: Watch,
    /// The ends of the latest frames of tone and of speech.
    tone_s: f64,
    voice_s: f64,
    /// When the pass began, when it first sounded, and how far it has come.
    start_s: Option<f64>,
    first_sound_s: Option<f64>,
    end_s: f64,
    spans: Spans<Silences>,
}

impl Dropouts {
    pub(super) fn new(layout: Layout) -> Dropouts {
        Dropouts {
            layout,
            channels: vec![Watch::NEW; layout.channels()],
            whole: Watch::NEW,
            tone_s: f64::NEG_INFINITY,
            voice_s: f64::NEG_INFINITY,
            start_s: None,
            first_sound_s: None,
            end_s: 0.0,
            spans: Spans::default(),
        }
    }

    fn span(&self, (start_s, end_s): (f64, f64), speakers: SpeakerSet) -> Option<Span<Silences>> {
        let evidence = Silences { speakers, seconds: end_s - start_s, count: 1 };
        let is_by_tone = start_s - self.tone_s <= ESTABLISHED_S;
        (end_s - start_s >= SHORTEST_S / 2.0 && !is_by_tone).then_some(Span {
            start_s,
            end_s,
            evidence,
        })
    }

    /// A pass that ends after a cut has most of a dropout's evidence, and one that begins in
    /// silence and then sounds has the rest.
    fn at_edge(&self, (edge, share): (Edge, f64)) -> Option<Span<Silences>> {
        let gap = match edge {
            Edge::End => (self.whole.silence.filter(|&(_, was_cut)| was_cut)?.0, self.end_s),
            Edge::Start if share <= RESUMPTION_SHARE => (self.start_s?, self.first_sound_s?),
            Edge::Start => return None,
        };
        self.span(gap, self.layout.set())
    }
}

impl Detector for Dropouts {
    fn inspect(&mut self, hop: &Hop<'_>) {
        let seconds = hop.seconds / PIECES as f64;
        self.start_s.get_or_insert(hop.start_s);
        self.end_s = hop.start_s + hop.seconds;
        let is_voice = hop.start_s - self.voice_s <= VOICE_S;
        for piece in 0..PIECES {
            let start_s = hop.start_s + piece as f64 * seconds;
            let (mut loudest, mut found) = (0.0f32, None);
            for (channel, waveform) in hop.waveforms.iter().enumerate() {
                let peak = waveform.peak(piece);
                loudest = loudest.max(peak);
                // Edited dialogue and effects come and go with hard cuts.
                if matches!(hop.routing.speaker(channel), Speaker::C | Speaker::Lfe) {
                    continue;
                }
                let gap = self.channels[channel].add(peak, start_s, seconds, is_voice);
                if let Some(gap) = gap.filter(|(start_s, end_s)| end_s - start_s <= SHORT_S) {
                    let (_, speakers) = found.get_or_insert((gap, SpeakerSet::EMPTY));
                    speakers.insert(hop.routing.speaker(channel));
                }
            }
            self.first_sound_s = self.first_sound_s.or((loudest > SILENCE).then_some(start_s));
            let in_all = self.whole.add(loudest, start_s, seconds, is_voice);
            if let Some((gap, speakers)) = in_all.map(|gap| (gap, self.layout.set())).or(found) {
                self.spans.extend(self.span(gap, speakers));
            }
        }
    }

    fn judge(&mut self, scene: &Scene<'_>) {
        let frame = scene.frame;
        let channels = scene.routing.mains().map(|channel| frame.channel(channel));
        let tones: f32 =
            channels.map(|powers| Line::strongest(&powers[FIRST_TONE_BAND..], 0).power).sum();
        if scene.is_line_up || tones > power(TONE_DB) * total(&frame.mains) {
            self.tone_s = frame.end_s();
        }
        if scene.voice.centre().max(scene.voice.elsewhere()) > VOICE {
            self.voice_s = frame.end_s();
        }
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        for span in self.spans.with(progress.edge.and_then(|edge| self.at_edge(edge))) {
            let Silences { speakers, seconds, count } = span.evidence;
            let subject = match speakers == self.layout.set() {
                true => "The programme is".into(),
                false => are(speakers),
            };
            let length = match seconds < 1.0 {
                true => format!("{} ms", plain(1000.0 * seconds, 0)),
                false => format!("{} s", plain(seconds, 1)),
            };
            let message = match count {
                1 => format!("{subject} cut to digital silence for {length}."),
                _ => {
                    format!("{subject} cut to digital silence {count} times, for {length} in all.")
                }
            };
            let advice = "Look for a missing clip, a mute or a buffer underrun, and export again.";
            findings.push(span.finding(Code::Dropout, speakers, seconds, message, advice));
        }
    }
}
