//! Digital silence that cuts into the programme.
//!
//! Silence that is reached by a fade, that follows line-up tone, or that parts a voice's lines, is
//! meant.

use std::iter::zip;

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
/// The bed under a voice, and a channel that has sounded for long, need only be over −70 dBFS.
const LEAST_BED_EDGE: f32 = 3e-4;
const RECENT_S: f64 = 0.5;
/// The pieces beside the silence that are looked at. The nearest may be almost empty.
const EDGE_PIECES: usize = 2;

const SHORTEST_S: f64 = 0.005;
/// Up to this length both ends must be cut. Past it, the start is enough.
const SHORT_S: f64 = 1.0;
/// The same between lines in C, which may be trimmed too tightly.
const PAUSE_S: f64 = 5.0;
/// Sound must have gone on for this long, which a sync pop or a staccato note does not.
const ESTABLISHED_S: f64 = 1.0;

/// A voice that is gated, or edited line by line, ends in a cut too, but only once it has fallen
/// under this share of its recent peaks. Sound has a bed if it is unbroken for longer than a line,
/// or has gone on for so long with nobody speaking.
const LINE_END_SHARE: f32 = 0.5;
const LONGEST_LINE_S: f64 = 10.0;
const BED_S: f64 = 1.5;
/// Someone is speaking if that was this probable so short a time ago.
const VOICE: f32 = 0.5;
const VOICE_S: f64 = 1.5;
const VERDICT_LAG_S: f64 = 0.5;

/// A channel is cut off alone if another has played for this long, and goes on.
const COMPANY_S: f64 = 0.1;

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

/// Digital silence in one channel, or in all.
#[derive(Clone, Copy)]
struct Gap {
    start_s: f64,
    end_s: f64,
    /// Whether it began with a cut into established sound, and what this was judged by.
    was_cut: bool,
    bar: Bar,
    /// Whether other channels played before it and through it.
    is_alone: bool,
}

/// The peak beside a cut is over this share of the recent peaks, and over this level.
#[derive(Clone, Copy)]
struct Bar {
    share: f32,
    least: f32,
    /// The longest gap that must end with a cut too.
    short_s: f64,
}

impl Gap {
    fn is_long(&self) -> bool {
        self.end_s - self.start_s > self.bar.short_s
    }
}

/// Follows the peaks of one channel, or of all together.
#[derive(Clone)]
struct Watch {
    recent: f32,
    /// The latest peaks that were not silence, the newest last.
    edge: [f32; EDGE_PIECES],
    sounded_s: f64,
    /// The part of that in which nobody spoke, and the part since the last dropout.
    unvoiced_s: f64,
    unbroken_s: f64,
    silence: Option<Gap>,
    /// A silence that began with a cut and has ended, and the pieces since.
    ended: Option<(Gap, usize)>,
}

/// What surrounds a piece of one channel, or of all.
#[derive(Clone, Copy)]
struct Context {
    start_s: f64,
    seconds: f64,
    since_voice_s: f64,
    /// Edited dialogue and effects come and go with hard cuts.
    is_edited: bool,
    has_company: bool,
}

impl Watch {
    /// Sound that is there from the start may have gone on before it, and needs only half as long.
    const NEW: Watch = Watch {
        recent: 0.0,
        edge: [0.0; _],
        sounded_s: ESTABLISHED_S / 2.0,
        unvoiced_s: 0.0,
        unbroken_s: 0.0,
        silence: None,
        ended: None,
    };

    fn is_cut(&self, Bar { share, least, .. }: Bar) -> bool {
        highest(&self.edge) > least.max(share * self.recent)
    }

    fn bar(&self, context: Context) -> Bar {
        let is_lasting = self.sounded_s >= LONGEST_LINE_S;
        let has_bed = is_lasting || self.unvoiced_s >= BED_S;
        let (share, least) = match context.since_voice_s <= VOICE_S {
            // In C alone, that may be the room tone at the end of a line.
            true if has_bed && context.is_edited => (EDGE_SHARE, LEAST_EDGE),
            // Between two syllables only the bed is left, however quiet it is.
            true if has_bed => (0.0, LEAST_BED_EDGE),
            true => (LINE_END_SHARE, LEAST_EDGE),
            false if is_lasting && context.has_company => (EDGE_SHARE, LEAST_BED_EDGE),
            false if context.is_edited && !is_lasting => (LINE_END_SHARE, LEAST_EDGE),
            false => (EDGE_SHARE, LEAST_EDGE),
        };
        Bar {
            share,
            least,
            short_s: if context.is_edited && !is_lasting { PAUSE_S } else { SHORT_S },
        }
    }

    /// Gives a dropout just after it.
    fn add(&mut self, peak: f32, context: Context) -> Option<Gap> {
        let Context { start_s, seconds, .. } = context;
        if peak <= SILENCE {
            if self.silence.is_none() {
                let bar = self.bar(context);
                let was_cut = self.sounded_s >= ESTABLISHED_S && self.is_cut(bar);
                let is_alone = context.has_company;
                self.silence = Some(Gap { start_s, end_s: start_s, was_cut, bar, is_alone });
            }
            return None;
        }
        if let Some(gap) = self.silence.take()
            && start_s - gap.start_s >= SHORTEST_S - seconds
        {
            self.ended = gap.was_cut.then_some((Gap { end_s: start_s, ..gap }, 0));
            self.sounded_s *= f64::from(gap.was_cut);
            self.unvoiced_s *= f64::from(gap.was_cut);
            self.unbroken_s = 0.0;
        }
        self.edge.rotate_left(1);
        self.edge[EDGE_PIECES - 1] = peak;
        self.sounded_s += seconds;
        self.unbroken_s += seconds;
        self.unvoiced_s += if context.since_voice_s > VERDICT_LAG_S { seconds } else { 0.0 };
        self.recent += (peak - self.recent) * (seconds / RECENT_S) as f32;
        let (gap, _) = self.ended.take_if(|(_, pieces)| {
            *pieces += 1;
            *pieces == EDGE_PIECES
        })?;
        (gap.is_long() || self.is_cut(Bar { share: gap.bar.share.min(EDGE_SHARE), ..gap.bar }))
            .then_some(gap)
    }
}

pub(super) struct Dropouts {
    layout: Layout,
    channels: Vec<Watch>,
    whole: Watch,
    /// The ends of the latest frames of tone, and of speech in C and elsewhere.
    tone_s: f64,
    voice_s: [f64; 2],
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
            voice_s: [f64::NEG_INFINITY; 2],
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
            Edge::End => (self.whole.silence.filter(|gap| gap.was_cut)?.start_s, self.end_s),
            Edge::Start if share <= RESUMPTION_SHARE => (self.start_s?, self.first_sound_s?),
            Edge::Start => return None,
        };
        self.span(gap, self.layout.set())
    }

    /// The channels that were cut off and have not come back.
    fn still_cut(&self) -> impl Iterator<Item = Span<Silences>> {
        let channels = self.channels.iter().zip(self.layout.speakers());
        channels.filter_map(|(watch, &speaker)| {
            let gap = Gap { end_s: self.end_s, ..watch.silence? };
            let span = self.span((gap.start_s, gap.end_s), [speaker].into_iter().collect());
            span.filter(|_| gap.was_cut && gap.is_alone && gap.is_long())
        })
    }
}

impl Detector for Dropouts {
    fn inspect(&mut self, hop: &Hop<'_>) {
        let seconds = hop.seconds / PIECES as f64;
        if self.start_s.is_none() && hop.start_s < RECENT_S {
            // A line at the programme's very start has only just begun, and may have stops in it.
            let centre = self.layout.index_of(Speaker::C);
            centre.into_iter().for_each(|channel| self.channels[channel].sounded_s = 0.0);
        }
        self.start_s.get_or_insert(hop.start_s);
        self.end_s = hop.start_s + hop.seconds;
        let [in_centre_s, elsewhere_s] = self.voice_s.map(|voice_s| hop.start_s - voice_s);
        let is_playing = |watch: &&Watch| watch.silence.is_none() && watch.unbroken_s >= COMPANY_S;
        let has_company = self.channels.iter().filter(is_playing).count() > 1;
        // Music beside the voice is a bed too.
        let beds = self.channels.iter().filter(is_playing).map(|watch| watch.unvoiced_s);
        self.whole.unvoiced_s = beds.fold(self.whole.unvoiced_s, f64::max);
        for piece in 0..PIECES {
            let start_s = hop.start_s + piece as f64 * seconds;
            let since_voice_s = in_centre_s.min(elsewhere_s);
            let context =
                Context { start_s, seconds, since_voice_s, is_edited: false, has_company };
            let (mut loudest, mut found) = (0.0f32, None);
            for (channel, waveform) in hop.waveforms.iter().enumerate() {
                let (peak, speaker) = (waveform.peak(piece), hop.routing.speaker(channel));
                loudest = loudest.max(peak);
                // Effects in the LFE come and go as they like.
                if speaker == Speaker::Lfe {
                    continue;
                }
                let is_edited = speaker == Speaker::C;
                let since_voice_s = if is_edited { in_centre_s } else { elsewhere_s };
                let gap = self.channels[channel]
                    .add(peak, Context { since_voice_s, is_edited, ..context });
                if let Some(gap) = gap.filter(|gap| gap.is_alone || !(is_edited || gap.is_long())) {
                    let (_, speakers) = found.get_or_insert((gap, SpeakerSet::EMPTY));
                    speakers.insert(speaker);
                }
            }
            self.first_sound_s = self.first_sound_s.or((loudest > SILENCE).then_some(start_s));
            let in_all = self.whole.add(loudest, Context { has_company: false, ..context });
            if let Some((gap, speakers)) = in_all.map(|gap| (gap, self.layout.set())).or(found) {
                self.spans.extend(self.span((gap.start_s, gap.end_s), speakers));
            }
            if let Some(all) =
                self.whole.silence.filter(|all| start_s - all.start_s >= SHORTEST_S / 2.0)
            {
                let gaps = self.channels.iter_mut().filter_map(|watch| watch.silence.as_mut());
                gaps.for_each(|gap| gap.is_alone &= all.start_s - gap.start_s > SHORT_S);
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
        for (voice_s, chance) in
            zip(&mut self.voice_s, [scene.voice.centre(), scene.voice.elsewhere()])
        {
            if chance > VOICE {
                *voice_s = frame.end_s();
            }
        }
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        let at_edge = progress.edge.and_then(|edge| self.at_edge(edge));
        for span in self.spans.with(self.still_cut().chain(at_edge)) {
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
