//! From the engine's taps into the gathered block.

use std::iter::zip;
use std::ops::Range;

use bs775_core::engine::Taps;
use bs775_core::layout::Speaker;

use super::block::{BLOCK, Track};
use super::input_block::InputBlock;
use super::products::STEM;

/// Writes a span of the taps to the block from frame `at`.
#[inline(always)]
pub(super) fn gather(
    block: &mut InputBlock,
    at: usize,
    taps: &Taps<'_>,
    has_feeds: bool,
    span: Range<usize>,
) {
    let (source, lanes) = (taps.source.layout.speakers(), block.lanes.as_flattened_mut());
    for (track, &speaker) in zip(&mut *lanes, source) {
        track.put(at, &taps.source.channel(speaker)[span.clone()]);
    }
    for (&lane, &speaker) in zip(&block.programme_lanes, taps.programme.layout.speakers()) {
        if lane >= source.len() {
            lanes[lane].put(at, &taps.programme.channel(speaker)[span.clone()]);
        }
    }
    // Where the engine changes nothing, its taps share their samples.
    let is_source = |channel: usize, row: &[f64]| {
        span.len() == BLOCK
            && source.get(channel).is_some_and(|&it| std::ptr::eq(row, taps.source.channel(it)))
    };
    for (channel, &speaker) in taps.input.layout.speakers().iter().enumerate() {
        match taps.input.channel(speaker) {
            row if is_source(channel, row) => block.input[channel] = lanes[channel],
            row => block.input[channel].put(at, &row[span.clone()]),
        }
    }
    for (channel, &speaker) in taps.prepared.layout.speakers().iter().enumerate() {
        let track = &mut block.prepared[speaker as usize];
        match taps.prepared.channel(speaker) {
            row if is_source(channel, row) => *track = lanes[channel],
            row => track.put(at, &row[span.clone()]),
        }
    }
    match block.has_stem {
        true => block.parts[STEM].put(at, &taps.side_chain.channel(Speaker::C)[span.clone()]),
        false => block.parts[STEM] = Track::SILENCE,
    }
    if has_feeds {
        for &speaker in taps.feeds.layout.speakers() {
            block.feeds[speaker as usize].put(at, &taps.feeds.channel(speaker)[span.clone()]);
        }
    }
}
