//! The meters and the analysis of a whole file, side by side on two threads.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use super::analyser::Analyser;
use super::block::Block;
use super::routing::Setup;
use super::{Report, Spec};
use crate::engine::{Observer, Plan, Taps};
use crate::meter::{LoudnessPoint, Meters, Readings};

/// Few enough to stay in the cache. The engine waits when all are with the analysis.
const BLOCKS: usize = 6;
const BLOCK_FRAMES: usize = 8192;

/// Watches an engine that runs over a file, and gives each of the meters' points to `on_point`.
pub(crate) struct FileAnalysis<F> {
    meters: Meters,
    on_point: F,
    sample_rate: f64,
    frames: u64,
    block: Block,
    to_worker: Sender<(Block, Vec<LoudnessPoint>)>,
    from_worker: Receiver<Block>,
    worker: JoinHandle<Analyser>,
}

impl<F: FnMut(&LoudnessPoint)> FileAnalysis<F> {
    pub(crate) fn new(
        plan: &Plan,
        sample_rate: f64,
        spec: Option<Spec>,
        on_point: F,
    ) -> std::io::Result<Self> {
        let (to_worker, work) = channel::<(Block, Vec<LoudnessPoint>)>();
        let (emptied, from_worker) = channel();
        let setup = Setup::new(plan, sample_rate);
        let worker = thread::Builder::new().name("analysis".into()).spawn(move || {
            for _ in 1..BLOCKS {
                emptied.send(Block::new(BLOCK_FRAMES)).ok();
            }
            let mut analyser = Analyser::new(&setup, f64::INFINITY, spec);
            for (mut block, points) in work {
                analyser.add_block(&block);
                points.iter().for_each(|point| analyser.add_point(point, point.time_s));
                block.clear();
                emptied.send(block).ok();
            }
            analyser
        })?;
        let (meters, block) = (Meters::new(sample_rate), Block::new(BLOCK_FRAMES));
        Ok(FileAnalysis {
            meters,
            on_point,
            sample_rate,
            frames: 0,
            block,
            to_worker,
            from_worker,
            worker,
        })
    }

    /// Ends a file of this length, which leaves out the silence that flushed the engine.
    pub(crate) fn finish(mut self, seconds: f64) -> (Readings, Report) {
        self.meters.finish();
        self.hand_over();
        drop(self.to_worker);
        let analyser = self.worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let readings = self.meters.readings();
        (readings, analyser.finish(seconds, &readings))
    }

    /// If the worker has gone, `finish` tells why.
    fn hand_over(&mut self) {
        let points = self.meters.take_points().inspect(&mut self.on_point).collect();
        if let Ok(empty) = self.from_worker.recv() {
            self.to_worker.send((std::mem::replace(&mut self.block, empty), points)).ok();
        }
        self.block.clear();
    }
}

impl<F: FnMut(&LoudnessPoint)> Observer for FileAnalysis<F> {
    fn observe(&mut self, taps: &Taps<'_>) {
        if !self.block.takes(taps, self.sample_rate) {
            self.hand_over();
        }
        self.block.append(taps, self.sample_rate, self.frames as f64 / self.sample_rate);
        self.frames += taps.frames as u64;
        self.meters.observe(taps);
    }
}
