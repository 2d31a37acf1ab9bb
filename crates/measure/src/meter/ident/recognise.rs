//! Matches the last period of the input against an ident's script.
//!
//! An ident repeats, so its last period, read as a circle, holds all of it wherever it began.

use arrayvec::ArrayVec;
use bs775_core::dsp::db_to_gain;
use bs775_core::generator::{Cue, Script};
use bs775_core::layout::{LFE_CUTOFF_HZ, MAX_CHANNELS, Speaker, SpeakerSet};
use realfft::num_complex::Complex32;

use super::tones::{SLICES_A_SECOND, Slice, Tone};

/// Slices kept of each channel: the EBU ident of 16 channels lasts 20 s.
pub(super) const KEPT: usize = 512;

/// How many slices early or late, short or long, a tone may be.
const SLACK: usize = 2;
/// The same for the steady tone on the LFE, which may stop with the last burst.
const STEADY_SLACK: usize = SLICES_A_SECOND;
/// Rumble can pass for a tone for fewer slices than this; the shortest cue has six.
const SHORTEST_RUN: usize = 4;
/// A slice whose power is further from the median than this ratio, 1 dB, is a glitch.
const GLITCH: f32 = 1.26;

/// One channel's last slices, each at its number modulo [`KEPT`].
pub(super) type Ring = [Slice; KEPT];

/// The part of an ident that one channel was found to carry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Part {
    pub(super) speaker: Speaker,
    /// The level of the signal, as the alignment level at which it would be right.
    pub(super) dbfs: f32,
    pub(super) inverted: bool,
}

pub(super) type Parts = [Option<Part>; MAX_CHANNELS];

pub(super) fn slices(milliseconds: u32) -> usize {
    milliseconds as usize * SLICES_A_SECOND / 1000
}

/// An unbroken tone. It may go round the end of the circle.
#[derive(Clone, Copy)]
struct Run {
    tone: Tone,
    start: usize,
    length: usize,
}

/// L's part in BLITS, the longest, has seven.
type Runs = ArrayVec<Run, 8>;

/// The last period of one channel.
#[derive(Clone, Copy)]
struct Circle<'a> {
    ring: &'a Ring,
    first: usize,
    period: usize,
}

impl Circle<'_> {
    fn at(&self, place: usize) -> &Slice {
        let place = if place < self.period { place } else { place % self.period };
        &self.ring[(self.first + place) % KEPT]
    }

    /// `None` if there are too many for an ident.
    fn runs(&self) -> Option<Runs> {
        // From a pause, so that no run is cut in two; a single slice without tone is a glitch.
        let is_pause = |&place: &usize| self.at(place).tone.or(self.at(place + 1).tone).is_none();
        let from = (0..self.period).find(is_pause).unwrap_or(0);
        let mut runs = Runs::new();
        for start in from..from + self.period {
            let Some(tone) = self.at(start).tone else { continue };
            match runs.last_mut() {
                Some(run) if run.tone == tone && start <= run.start + run.length + 1 => {
                    run.length = start + 1 - run.start;
                }
                Some(run) if run.length < SHORTEST_RUN => *run = Run { tone, start, length: 1 },
                _ => runs.try_push(Run { tone, start, length: 1 }).ok()?,
            }
        }
        runs.retain(|run| run.length >= SHORTEST_RUN);
        Some(runs)
    }

    /// The slices that the tone fills from end to end.
    fn inside(&self, run: &Run) -> impl Iterator<Item = &Slice> {
        (run.start + 1..run.start + run.length - 1).map(|place| self.at(place))
    }
}

/// A script, and where in the circle it begins.
struct Placed<'a> {
    script: &'a Script,
    period: usize,
    origin: usize,
}

impl Placed<'_> {
    fn is_cue(&self, run: &Run, cue: &Cue) -> bool {
        let length = slices(cue.length_ms);
        let due = (self.origin + slices(cue.start_ms)) % self.period;
        let off = (run.start % self.period).abs_diff(due);
        let on_time = if length == self.period {
            run.length + STEADY_SLACK >= length
        } else {
            off.min(self.period - off) <= SLACK && run.length.abs_diff(length) <= SLACK
        };
        on_time && run.tone == Tone::nearest(cue.hz)
    }

    fn cues(&self, speaker: Speaker) -> impl Iterator<Item = &Cue> {
        self.script.cues.iter().filter(move |cue| cue.speakers.contains(speaker))
    }

    /// Whether these runs are the speaker's part, whole and with nothing added.
    fn is_part(&self, runs: &Runs, speaker: Speaker) -> bool {
        // A codec's low-pass takes BLITS's 2 kHz out of the LFE.
        let may_lack = |cue: &Cue| speaker == Speaker::Lfe && cue.hz > LFE_CUTOFF_HZ;
        runs.iter().all(|run| self.cues(speaker).any(|cue| self.is_cue(run, cue)))
            && self
                .cues(speaker)
                .all(|cue| may_lack(cue) || runs.iter().any(|run| self.is_cue(run, cue)))
    }

    /// The mean over the part, without its glitches.
    fn level_dbfs(&self, circle: &Circle, runs: &Runs, speaker: Speaker) -> f32 {
        let mut powers = ArrayVec::<f32, KEPT>::new();
        // The LFE is judged within its band.
        for cue in
            self.cues(speaker).filter(|cue| speaker != Speaker::Lfe || cue.hz <= LFE_CUTOFF_HZ)
        {
            let scale = (db_to_gain(cue.level_db) * Tone::share(cue.hz)).powi(-2) as f32;
            for run in runs.iter().filter(|run| self.is_cue(run, cue)) {
                powers.extend(circle.inside(run).map(|slice| scale * slice.amplitude.norm_sqr()));
            }
        }
        let middle = powers.len() / 2;
        let median = *powers.select_nth_unstable_by(middle, f32::total_cmp).1;
        powers.retain(|power| (median / GLITCH..=median * GLITCH).contains(power));
        10.0 * libm::log10f(powers.iter().sum::<f32>() / powers.len() as f32)
    }
}

pub(super) fn speakers(script: &Script) -> SpeakerSet {
    script.cues.iter().fold(SpeakerSet::EMPTY, |all, cue| all.union(cue.speakers))
}

/// What each channel carries, if the period that ends before slice `now` is this ident: each
/// channel must hold exactly one speaker's part, or none of the tones.
pub(super) fn recognise(script: &Script, rings: &[Ring], now: usize) -> Option<Parts> {
    let period = slices(script.period_ms);
    let circle = |ring| Circle { ring, first: (now % KEPT + KEPT - period) % KEPT, period };
    let channels: ArrayVec<(Circle, Runs), MAX_CHANNELS> = rings
        .iter()
        .map(|ring| Some((circle(ring), circle(ring).runs()?)))
        .collect::<Option<_>>()?;

    let shared = &script.cues[0];
    let is_shared = |run: &&Run| {
        run.tone == Tone::nearest(shared.hz)
            && run.length.abs_diff(slices(shared.length_ms)) <= SLACK
    };
    let (reference, anchor) =
        channels.iter().find_map(|(circle, runs)| Some((circle, runs.iter().find(is_shared)?)))?;
    let placed = Placed { script, period, origin: anchor.start + period - slices(shared.start_ms) };

    let mut parts = Parts::default();
    // Of the channels that have the shared tone: whether each is opposite to the reference.
    let mut opposed = [None; MAX_CHANNELS];
    for (channel, (circle, runs)) in channels.iter().enumerate().filter(|(_, (_, r))| !r.is_empty())
    {
        let speaker = speakers(script).iter().find(|&speaker| placed.is_part(runs, speaker))?;
        let dbfs = placed.level_dbfs(circle, runs, speaker);
        parts[channel] = Some(Part { speaker, dbfs, inverted: false });
        if runs.iter().any(|run| placed.is_cue(run, shared)) {
            let pairs = circle.inside(anchor).zip(reference.inside(anchor));
            let cross: Complex32 = pairs.map(|(a, b)| a.amplitude * b.amplitude.conj()).sum();
            // Near a quarter turn, which a delay can cause, polarity is anyone's guess.
            opposed[channel] = (cross.re.abs() > cross.im.abs()).then_some(cross.re < 0.0);
        }
    }
    // Only relative polarity can be known: the majority is right, and in a tie the first channel.
    let count = |side| opposed.iter().filter(|&&opposed| opposed == Some(side)).count();
    let wrong_side = count(true) <= count(false);
    for (part, opposed) in parts.iter_mut().zip(opposed) {
        if let Some(part) = part {
            part.inverted = opposed == Some(wrong_side);
        }
    }
    Some(parts)
}
