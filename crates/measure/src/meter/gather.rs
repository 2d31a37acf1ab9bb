//! From the engine's taps into the gathered block.

use std::ops::Range;

use bs775_core::engine::{Tap, Taps};
use bs775_core::layout::Speaker;
use bs775_core::settings::SideChain;
use fearless_simd::{f64x8, prelude::*};

use super::block::{BLOCK, Track};
use super::input_block::InputBlock;
use super::parts::Parts;
use super::products::STEM;

/// Writes a span of the taps and of the folds to the block from frame `at`. A recording wants
/// the folds' `parts` too.
#[inline(always)]
pub(super) fn gather(
    simd: impl Simd,
    block: &mut InputBlock,
    at: usize,
    taps: &Taps<'_>,
    (parts, has_feeds): (Option<&Parts>, bool),
    span: Range<usize>,
) {
    let (stereo, mono) = (&taps.plan.stereo_fold, &taps.plan.mono_fold);
    let folds = [(stereo, Speaker::L), (stereo, Speaker::R), (mono, Speaker::C)];
    for (track, (fold, to)) in block.folds.iter_mut().zip(folds) {
        let terms = fold.terms_into(to).map(|term| (term.from, term.gain));
        mix(simd, track, at, &taps.prepared, terms, &span);
    }
    if let Some(parts) = parts {
        for (track, terms) in block.parts.iter_mut().zip(parts.terms()) {
            mix(simd, track, at, &taps.prepared, terms.iter().copied(), &span);
        }
        let has_stem = taps.plan.settings.choice::<SideChain>() == SideChain::Dialogue;
        let stem = has_stem.then_some((Speaker::C, 1.0)).into_iter();
        mix(simd, &mut block.parts[STEM], at, &taps.side_chain, stem, &span);
    }
    if has_feeds {
        for &speaker in taps.feeds.layout.speakers() {
            block.feeds[speaker as usize].put(at, &taps.feeds.channel(speaker)[span.clone()]);
        }
    }
    let lanes = block.lanes.as_flattened_mut();
    put(lanes, at, &taps.source, &span);
    put(&mut lanes[block.layouts.programme_lanes()], at, &taps.programme, &span);
    put(&mut block.input, at, &taps.input, &span);
}

#[inline(always)]
fn mix<S: Simd>(
    simd: S,
    track: &mut Track,
    at: usize,
    tap: &Tap<'_>,
    terms: impl Iterator<Item = (Speaker, f64)>,
    span: &Range<usize>,
) {
    let mut sums = [0.0; BLOCK];
    if span.len() == BLOCK {
        // A whole block stays in registers.
        let mut vectors = [f64x8::splat(simd, 0.0); BLOCK / 8];
        for (speaker, gain) in terms {
            let (samples, _) = tap.channel(speaker)[span.start..][..BLOCK].as_chunks();
            for (sum, samples) in vectors.iter_mut().zip(samples) {
                *sum += f64x8::load_array_ref(simd, samples) * gain;
            }
        }
        for (vector, place) in vectors.into_iter().zip(sums.as_chunks_mut().0) {
            vector.store_array(place);
        }
    } else {
        for (speaker, gain) in terms {
            for (sum, sample) in sums.iter_mut().zip(&tap.channel(speaker)[span.clone()]) {
                *sum += gain * sample;
            }
        }
    }
    track.put(at, &sums[..span.len()]);
}

/// Writes a part of each channel to the track of its number.
#[inline(always)]
fn put(tracks: &mut [Track], at: usize, tap: &Tap<'_>, span: &Range<usize>) {
    for (track, &speaker) in tracks.iter_mut().zip(tap.layout.speakers()) {
        track.put(at, &tap.channel(speaker)[span.clone()]);
    }
}
