//! What a source feeds: each job takes every block of it once.

use arrayvec::ArrayVec;
use bs775_core::dsp::{Row, SILENCE};
use bs775_core::engine::{ChunkedEngine, Observer, Plan};
use bs775_core::layout::MAX_CHANNELS;
use bs775_measure::line_up::{LineUp, Recogniser};

use crate::error::{Error, Result};
use crate::file::BLOCK;

pub(crate) type Channels<T> = ArrayVec<T, MAX_CHANNELS>;

/// What goes with a block of the programme's channels.
pub(crate) struct Block<'a> {
    /// [`BLOCK`], but for the last block, which is always shorter and may be empty.
    pub(crate) frames: usize,
    /// A service or a dialogue stem, if there is one: rows that are silent after `frames`.
    pub(crate) side_chain: &'a [Row],
    /// Left and right of the stereo mix that came with the programme, if there is one.
    pub(crate) stereo_mix: &'a [&'a [f64]],
}

pub(crate) trait Job {
    /// Room for a block of each of the programme's channels. The source decodes straight into that
    /// of its first job.
    fn rows(&mut self) -> Channels<&mut [f64]>;

    /// Takes the block that is now in the rows. Every sample is finite.
    fn process(&mut self, block: &Block<'_>) -> Result<()>;

    /// A pass ends early once all its jobs have seen enough.
    fn is_done(&self) -> bool {
        false
    }
}

/// An engine whose output is in time with its input, and as long.
pub(crate) struct Processor {
    engine: ChunkedEngine,
    /// The frames of latency that are still to be cut from the start.
    to_drop: usize,
}

impl Processor {
    pub(crate) fn new(plan: &Plan, sample_rate: u32) -> Result<Processor> {
        let engine = ChunkedEngine::of_plan(sample_rate.into(), plan.clone());
        let engine = engine.map_err(Error::new)?;
        Ok(Processor { to_drop: engine.latency(), engine })
    }

    /// Where it can, it leaves the monitor chain to other engines.
    pub(crate) fn divided(
        plan: &Plan,
        sample_rate: u32,
    ) -> Result<(Processor, Vec<ChunkedEngine>)> {
        let engines = ChunkedEngine::divided(sample_rate.into(), plan.clone());
        let (engine, monitor) = engines.map_err(Error::new)?;
        Ok((Processor { to_drop: engine.latency(), engine }, monitor))
    }

    pub(crate) fn latency(&self) -> usize {
        self.engine.latency()
    }

    pub(crate) fn rows(&mut self) -> Channels<&mut [f64]> {
        self.engine.input()
    }

    /// After the last block, `observer` is also shown as much silence as the engine has latency.
    pub(crate) fn process(
        &mut self,
        block: &Block<'_>,
        observer: &mut impl Observer,
        mut consume: impl FnMut(&[&[f64]]) -> Result<()>,
    ) -> Result<()> {
        let mut to_drop = self.to_drop;
        self.each_chunk(block, |engine, frames, side_chain| {
            let dropped = to_drop.min(frames);
            to_drop -= dropped;
            let mut output = engine.process(frames, side_chain, observer);
            output.iter_mut().for_each(|plane| *plane = &plane[dropped..]);
            consume(&output)
        })?;
        self.to_drop = to_drop;
        Ok(())
    }

    /// Has `run` take the block through the engine, with its frames and its side-chain; and after
    /// the last block, the silence that empties the engine.
    pub(crate) fn each_chunk(
        &mut self,
        block: &Block<'_>,
        mut run: impl FnMut(&mut ChunkedEngine, usize, &[&[f64]]) -> Result<()>,
    ) -> Result<()> {
        let mut left = block.frames + if block.frames < BLOCK { self.latency() } else { 0 };
        let mut side_chain: ArrayVec<&Row, 2> = block.side_chain.iter().collect();
        while left > 0 {
            let frames = left.min(BLOCK);
            let beside: ArrayVec<_, 2> = side_chain.iter().map(|row| &row[..frames]).collect();
            run(&mut self.engine, frames, &beside)?;
            left -= frames;
            if left > 0 {
                self.rows().iter_mut().for_each(|row| row.fill(0.0));
                side_chain.fill(&SILENCE);
            }
        }
        Ok(())
    }
}

/// Takes the programme through an engine for an observer, and keeps no output.
pub(crate) struct Observe<O> {
    processor: Processor,
    observer: O,
}

impl<O: Observer> Observe<O> {
    pub(crate) fn new(plan: &Plan, sample_rate: u32, observer: O) -> Result<Observe<O>> {
        Ok(Observe { processor: Processor::new(plan, sample_rate)?, observer })
    }
}

impl<O: Observer> Job for Observe<O> {
    fn rows(&mut self) -> Channels<&mut [f64]> {
        self.processor.rows()
    }

    fn process(&mut self, block: &Block<'_>) -> Result<()> {
        self.processor.process(block, &mut self.observer, |_| Ok(()))
    }
}

/// Listens to the start of a programme until it knows whether line-up comes first.
pub(crate) struct FindLineUp {
    rows: Vec<Row>,
    recogniser: Recogniser,
}

impl FindLineUp {
    pub(crate) fn new(plan: &Plan, sample_rate: u32) -> FindLineUp {
        let channels = plan.input.channels();
        FindLineUp {
            rows: vec![SILENCE; channels],
            recogniser: Recogniser::new(sample_rate, channels),
        }
    }

    pub(crate) fn finish(self) -> Option<LineUp> {
        self.recogniser.finish()
    }
}

impl Job for FindLineUp {
    fn rows(&mut self) -> Channels<&mut [f64]> {
        self.rows.iter_mut().map(|row| &mut row[..]).collect()
    }

    fn process(&mut self, block: &Block<'_>) -> Result<()> {
        self.recogniser
            .push(&self.rows.iter().map(|row| &row[..block.frames]).collect::<Channels<_>>());
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.recogniser.is_done()
    }
}
