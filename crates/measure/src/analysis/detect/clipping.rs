//! Flat tops, at full scale or at whatever level a later gain has left them.

use bs775_core::dsp::gain_to_db;
use bs775_core::layout::{Layout, SpeakerSet};

use super::detector::{Detector, Hop};
use super::spans::{Evidence, Span, Spans};
use super::tracker::Progress;
use super::wording::{are, figure};
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::highest;
use crate::analysis::waveform::{PIECES, Waveform};

/// A top is flat if this many samples lie within this share of its height, which allows for dither.
const FLAT_SAMPLES: usize = 3;
const FLATNESS: f32 = 5e-4;

/// It has corners if, two samples from each end, the wave is lower by this share, and by more than
/// a few steps of 16 bits. A low note's top is flat too, but round.
const CORNER: f32 = 0.02;
const LEAST_CORNER: f32 = 6.0 / 32768.0;

/// So many tops of one height, with no longer pause between them, are not chance.
const NEEDED_TOPS: usize = 10;
const LONGEST_PAUSE_S: f64 = 2.0;

#[derive(Clone)]
struct Tops {
    speakers: SpeakerSet,
    height: f32,
    count: usize,
}

impl Evidence for Tops {
    fn merge(&mut self, other: &Self) {
        self.speakers = self.speakers.union(other.speakers);
        self.height = self.height.max(other.height);
        self.count += other.count;
    }
}

pub(super) struct Clipping {
    /// For each channel, above and below zero.
    runs: Vec<[Option<Span<Tops>>; 2]>,
    spans: Spans<Tops>,
}

impl Clipping {
    pub(super) fn new(layout: Layout) -> Clipping {
        Clipping { runs: vec![[None, None]; layout.channels()], spans: Spans::default() }
    }
}

fn is_confirmed(run: &Span<Tops>) -> bool {
    run.evidence.count >= NEEDED_TOPS
}

/// The flat tops at the hop's extreme on one side of zero.
fn count_tops(waveform: &Waveform<'_>, side: usize, height: f32) -> usize {
    let (samples, sign) = (waveform.samples, [1.0, -1.0][side]);
    let (top, foot) = (height * (1.0 - FLATNESS), height - (height * CORNER).max(LEAST_CORNER));
    let is_top = |sample: &f32| sample * sign >= top;
    let is_foot = |at: usize| samples.get(at).is_some_and(|sample| sample * sign <= foot);
    // At higher rates the corner takes more samples.
    let (length, reach) = (samples.len() / PIECES, 2 * samples.len().div_ceil(1024));
    let pieces = (0..PIECES).filter(|&piece| waveform.extremes[side][piece] >= top);
    let needed = FLAT_SAMPLES * reach / 2;
    // Nearly every hop has just one sample at its extreme, and counting is quicker than searching.
    let near_top = pieces.clone().map(|piece| -> u32 {
        samples[piece * length..][..length].iter().map(|sample| u32::from(is_top(sample))).sum()
    });
    if near_top.sum::<u32>() < needed as u32 {
        return 0;
    }
    let (mut count, mut at) = (0, 0);
    for piece in pieces {
        at = at.max(piece * length);
        while let Some(skipped) =
            samples.get(at..(piece + 1) * length).and_then(|rest| rest.iter().position(is_top))
        {
            let start = at + skipped;
            at = start + samples[start..].iter().take_while(|sample| is_top(sample)).count();
            let has_corners = is_foot(start.wrapping_sub(reach)) && is_foot(at + reach - 1);
            count += usize::from(at - start >= needed && has_corners);
        }
    }
    count
}

impl Detector for Clipping {
    fn inspect(&mut self, hop: &Hop<'_>) {
        for (channel, (waveform, runs)) in hop.waveforms.iter().zip(&mut self.runs).enumerate() {
            for (side, run) in runs.iter_mut().enumerate() {
                let height = highest(&waveform.extremes[side]);
                let count =
                    if height > LEAST_CORNER { count_tops(waveform, side, height) } else { 0 };
                if count == 0 {
                    continue;
                }
                let speakers = SpeakerSet::from_iter([hop.routing.speaker(channel)]);
                let evidence = Tops { speakers, height, count };
                let span =
                    Span { start_s: hop.start_s, end_s: hop.start_s + hop.seconds, evidence };
                match run {
                    Some(run)
                        if span.start_s - run.end_s < LONGEST_PAUSE_S
                            && (height - run.evidence.height).abs() <= 2.0 * FLATNESS * height =>
                    {
                        run.merge(&span)
                    }
                    _ => self.spans.extend(run.replace(span).filter(is_confirmed)),
                }
            }
        }
    }

    fn report(&self, _: Progress, findings: &mut Vec<Finding>) {
        let open = self.runs.iter().flatten().flatten().filter(|run| is_confirmed(run));
        for span in self.spans.with(open.cloned()) {
            let Tops { speakers, height, count } = span.evidence;
            let dbfs = gain_to_db(height.into());
            let message =
                format!("{} clipped at {} dBFS: {count} flat tops.", are(speakers), figure(dbfs));
            let advice = "Lowering the mix does not mend this. Find the recording, bus or plugin \
                          that overloads, and lower the level ahead of it.";
            findings.push(span.finding(Code::Clipping, speakers, dbfs, message, advice));
        }
    }
}
