//! The start of the pipeline: from the source, through an engine, into chunks.

use std::cell::LazyCell;
use std::collections::VecDeque;
use std::mem;

use bs775_core::dsp::SILENCE;
use bs775_core::engine::{ChunkedEngine, Observer, sanitise};

use super::line_up::LineUpGain;
use super::pipeline::{self, Batch, Step};
use crate::diagnostics::Diagnostics;
use crate::error::Result;
use crate::file::{BLOCK, Unpacker};
use crate::job::{Block, Channels, Job, Processor};
use crate::parallel::cores;
use crate::pass::Pass;
use crate::reading::Reading;
use crate::source::Source;

/// Enough that the threads seldom have to wake each other.
const BATCH_ROWS: usize = 1024;
/// The same, and little enough to stay in one core's cache.
const PACKED_BYTES: usize = 1 << 19;
/// Reading and writing keep no more busy.
const MOST_THREADS: usize = 4;

fn threads(source: &Source) -> usize {
    if source.is_alone { cores().min(MOST_THREADS) } else { 1 }
}

/// The last pass, for a plan that [`is_plain_matrix`](bs775_core::engine::Plan::is_plain_matrix).
/// No block depends on another, so each thread decodes and folds its own.
pub(super) fn fold_by_blocks(
    source: &mut Source,
    mut unpacker: Unpacker,
    steps: Vec<&mut dyn Step>,
    diagnostics: &mut Diagnostics,
) -> Result<Reading> {
    let (block_bytes, has_floats) = (BLOCK * unpacker.frame_bytes(), unpacker.has_floats());
    let mut invalid_samples = vec![0; threads(source)];
    let folds = invalid_samples.iter_mut().map(|invalid| {
        let (rate, plan, mut unpacker) =
            (source.sample_rate, source.plan.clone(), unpacker.clone());
        // So that the threads make theirs at the same time.
        let make = move || ChunkedEngine::of_plan(rate.into(), plan).expect("the rate of a file");
        let mut engine = LazyCell::new(make);
        move |batch: &mut Batch| {
            for start in (0..batch.packed.len()).step_by(block_bytes) {
                let mut rows = engine.input();
                let frames = unpacker.unpack(&batch.packed[start..], &mut rows);
                if has_floats {
                    *invalid += rows.iter_mut().map(|row| sanitise(row)).sum::<u64>();
                }
                drop(rows);
                let mut rows = engine.make_programme(frames, &[], &mut ());
                rows.iter_mut()
                    .filter(|row| row.is_empty())
                    .for_each(|row| *row = &SILENCE[..frames]);
                batch.add(frames).replace(0, &rows);
            }
        }
    });
    let folds = folds.collect();
    let mut pass = Pass::begin(source, true)?;
    let bytes = PACKED_BYTES.next_multiple_of(block_bytes);
    let read = |batch: &mut Batch| {
        batch.packed.resize(bytes, 0);
        pass.advance_packed(&mut batch.packed, &mut unpacker)
    };
    pipeline::run(read, folds, steps)?;
    pass.reading.invalid_samples = invalid_samples.iter().sum();
    pass.finish(diagnostics)
}

/// For any plan. Its chunks have the `copies` and then
/// the engine's channels, all late by the engine's latency.
pub(super) struct Intake<O> {
    processor: Processor,
    /// Whether the engine stops at the programme.
    stops_at_the_programme: bool,
    copies: Vec<(usize, VecDeque<f64>)>,
    pub(super) line_up_gain: Option<LineUpGain>,
    pub(super) observer: O,
    batch: Batch,
}

impl<O: Observer + Send> Intake<O> {
    /// `copies` are channels of the source.
    pub(super) fn new(
        processor: Processor,
        stops_at_the_programme: bool,
        copies: &[usize],
        observer: O,
    ) -> Intake<O> {
        let delayed = |&channel| (channel, vec![0.0; processor.latency()].into());
        let (copies, batch) = (copies.iter().map(delayed).collect(), Batch::default());
        Intake { processor, stops_at_the_programme, copies, line_up_gain: None, observer, batch }
    }

    /// Takes all of `source` through itself and `steps`. No pass can follow one that `is_last`.
    pub(super) fn run(
        &mut self,
        source: &mut Source,
        steps: Vec<&mut dyn Step>,
        is_last: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<Reading> {
        let threads = vec![|_: &mut Batch| {}; threads(source).min(1 + steps.len())];
        let widest = source.plan.programme.channels().max(source.plan.output.channels());
        let chunks = BATCH_ROWS / (self.copies.len() + widest);
        let mut pass = Pass::begin(source, is_last)?;
        let read = |batch: &mut Batch| {
            let mut has_more = true;
            mem::swap(&mut self.batch, batch);
            while has_more && self.batch.used < chunks {
                has_more = pass.advance(&mut [self])?;
            }
            mem::swap(&mut self.batch, batch);
            Ok(has_more)
        };
        pipeline::run(read, threads, steps)?;
        pass.finish(diagnostics)
    }
}

impl<O: Observer> Job for Intake<O> {
    fn rows(&mut self) -> Channels<&mut [f64]> {
        self.processor.rows()
    }

    fn process(&mut self, block: &Block<'_>) -> Result<()> {
        for (channel, copy) in &mut self.copies {
            copy.extend(&self.processor.rows()[*channel][..block.frames]);
        }
        if let Some(gain) = &mut self.line_up_gain {
            gain.apply(&mut self.processor.rows());
        }
        self.processor.each_chunk(block, |engine, frames, side_chain| {
            let chunk = self.batch.add(frames);
            for (place, (_, copy)) in self.copies.iter_mut().enumerate() {
                chunk.replace(place, &[&copy.make_contiguous()[..frames]]);
                copy.drain(..frames);
            }
            let made = match self.stops_at_the_programme {
                true => engine.make_programme(frames, side_chain, &mut self.observer),
                false => engine.process(frames, side_chain, &mut self.observer),
            };
            chunk.replace(self.copies.len(), &made);
            Ok(())
        })
    }
}
