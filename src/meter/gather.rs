//! From the engine's taps into the gathered block.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;

use super::Meters;
use super::block::{BLOCK, Track};
use super::ident::Expectation;
use super::input_block::{InputBlock, Layouts};
use crate::engine::{Observer, Tap, Taps};
use crate::layout::Speaker;
use crate::matrix::Encoding;
use crate::settings::Setting;

impl Observer for Meters {
    fn observe(&mut self, taps: &Taps<'_>) {
        let Taps { plan, source, programme, feeds, .. } = taps;
        let layouts =
            Layouts { source: source.layout, programme: programme.layout, feeds: feeds.layout };
        if layouts != self.block.layouts {
            self.arrange(layouts);
        }
        self.listener.expect((plan.source_encoding == Encoding::Discrete).then(|| Expectation {
            input: plan.input,
            source: plan.source,
            order: plan.settings.choice(),
            alignment_dbfs: plan.settings.get(Setting::Alignment),
        }));
        self.status = taps.status;
        dispatch!(self.simd, simd => self.gather(simd, taps));
    }
}

impl Meters {
    #[simd]
    fn gather<S: Simd>(&mut self, simd: S, taps: &Taps<'_>) {
        let mut done = 0;
        while done < taps.frames {
            let frames = (taps.frames - done).min(BLOCK - self.block.filled);
            // The usual case has code of its own, without loops.
            if frames == BLOCK {
                block(&mut self.block, 0, taps, done..done + BLOCK);
            } else {
                let at = self.block.filled;
                block(&mut self.block, at, taps, done..done + frames);
            }
            done += frames;
            self.block.filled += frames;
            if self.block.filled == BLOCK {
                self.process(simd, BLOCK);
            }
        }
    }
}

/// Writes a span of the taps, and of the folds, to the block from frame `at`.
#[inline(always)]
fn block(block: &mut InputBlock, at: usize, taps: &Taps<'_>, span: Range<usize>) {
    let (stereo, mono) = (&taps.plan.stereo_fold, &taps.plan.mono_fold);
    let folds = [(stereo, Speaker::L), (stereo, Speaker::R), (mono, Speaker::C)];
    for (track, (fold, to)) in block.folds.iter_mut().zip(folds) {
        let mut sums = [0.0; BLOCK];
        for term in fold.terms_into(to) {
            let samples = &taps.prepared.channel(term.from)[span.clone()];
            for (sum, sample) in sums.iter_mut().zip(samples) {
                *sum += term.gain * sample;
            }
        }
        track.put(at, &sums[..span.len()]);
    }
    let lanes = block.lanes.as_flattened_mut();
    put(lanes, at, &taps.source, &span);
    put(&mut lanes[block.layouts.programme_lanes()], at, &taps.programme, &span);
    put(&mut block.input, at, &taps.input, &span);
    for &speaker in taps.feeds.layout.speakers() {
        block.feeds[speaker as usize].put(at, &taps.feeds.channel(speaker)[span.clone()]);
    }
}

/// Writes a part of each channel to the track of its number.
#[inline(always)]
fn put(tracks: &mut [Track], at: usize, tap: &Tap<'_>, span: &Range<usize>) {
    for (track, &speaker) in tracks.iter_mut().zip(tap.layout.speakers()) {
        track.put(at, &tap.channel(speaker)[span.clone()]);
    }
}
