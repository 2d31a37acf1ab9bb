//! Spreads a pass over the cores.
//!
//! Each thread reads a batch of blocks and takes it through every step itself, so samples stay in
//! the cache of one core. Handing them to another core can take longer than a step does. Each step
//! takes one batch at a time, in the order in which they were read.

use std::iter::zip;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use arrayvec::ArrayVec;
use bs775_core::dsp::{Row, SILENCE};
use bs775_core::layout::MAX_CHANNELS;
use bs775_core::sync::lock;

use crate::error::Result;

/// A source and its fold can travel together.
type Rows<T> = ArrayVec<T, { 2 * MAX_CHANNELS }>;

pub(super) trait Step: Send {
    fn take(&mut self, chunk: &mut Chunk) -> Result<()>;
}

/// A vector that is loaded from across two cache lines takes twice as long.
#[repr(align(64))]
struct AlignedRow(Row);

/// Up to a block of some channels.
#[derive(Default)]
pub(super) struct Chunk {
    pub(super) frames: usize,
    /// Of each row that is in use: `frames`, or 0 for silence.
    lengths: Rows<usize>,
    rows: Vec<AlignedRow>,
}

impl Chunk {
    /// A silent one may be empty.
    #[inline]
    pub(super) fn rows(&self) -> Rows<&[f64]> {
        let mut rows = Rows::new();
        rows.extend(zip(&self.rows, &self.lengths).map(|(row, &length)| &row.0[..length]));
        rows
    }

    /// Keeps the `first` rows, and puts these after them.
    pub(super) fn replace(&mut self, first: usize, rows: &[&[f64]]) {
        self.lengths.truncate(first);
        if self.rows.len() < first + rows.len() {
            self.rows.resize_with(first + rows.len(), || AlignedRow(SILENCE));
        }
        for (own, row) in zip(&mut self.rows[first..], rows) {
            own.0[..row.len()].copy_from_slice(row);
            self.lengths.push(row.len());
        }
    }
}

#[derive(Default)]
pub(super) struct Batch {
    /// Of the input, where that is decoded later.
    pub(super) packed: Vec<u8>,
    chunks: Vec<Chunk>,
    /// How many chunks are in use.
    pub(super) used: usize,
}

impl Batch {
    pub(super) fn add(&mut self, frames: usize) -> &mut Chunk {
        self.used += 1;
        self.chunks.resize_with(self.chunks.len().max(self.used), Chunk::default);
        let chunk = &mut self.chunks[self.used - 1];
        chunk.frames = frames;
        chunk
    }
}

struct Pipeline<'a, R> {
    /// With the number of the next batch, while there is one.
    read: Mutex<(R, Option<u64>)>,
    steps: Vec<Mutex<&'a mut dyn Step>>,
    /// The batch that each step takes next. `None` after a failure.
    due: Mutex<Option<Vec<u64>>>,
    has_moved: Condvar,
}

/// `read` fills a batch, and says whether another follows. There is a thread for each of `threads`,
/// which is what it does to its batches ahead of the `steps`, and at the same time as the others.
pub(super) fn run(
    read: impl FnMut(&mut Batch) -> Result<bool> + Send,
    threads: Vec<impl FnMut(&mut Batch) + Send>,
    steps: Vec<&mut dyn Step>,
) -> Result<()> {
    let pipeline = &Pipeline {
        read: Mutex::new((read, Some(0))),
        due: Mutex::new(Some(vec![0; steps.len()])),
        steps: steps.into_iter().map(Mutex::new).collect(),
        has_moved: Condvar::new(),
    };
    let work = |prepare| {
        let ended = panic::catch_unwind(AssertUnwindSafe(|| pipeline.work(prepare)));
        if !matches!(ended, Ok(Ok(()))) {
            *lock(&pipeline.due) = None;
            pipeline.has_moved.notify_all();
        }
        ended
    };
    let ends: Vec<_> = thread::scope(|scope| {
        let mut threads = threads.into_iter();
        let own = threads.next();
        let others: Vec<_> = threads.map(|prepare| scope.spawn(|| work(prepare))).collect();
        let joined = others.into_iter().map(|other| other.join().flatten());
        own.map(work).into_iter().chain(joined).collect()
    });
    ends.into_iter().try_for_each(|end| end.unwrap_or_else(|cause| panic::resume_unwind(cause)))
}

impl<R: FnMut(&mut Batch) -> Result<bool>> Pipeline<'_, R> {
    fn work(&self, mut prepare: impl FnMut(&mut Batch)) -> Result<()> {
        let mut batch = Batch::default();
        loop {
            batch.used = 0;
            let number = {
                let (read, next) = &mut *lock(&self.read);
                let Some(number) = next.take() else { return Ok(()) };
                *next = read(&mut batch)?.then_some(number + 1);
                number
            };
            prepare(&mut batch);
            for (index, step) in self.steps.iter().enumerate() {
                let is_early = |due: &mut Option<Vec<u64>>| due.iter().any(|it| it[index] < number);
                let waited = self.has_moved.wait_while(lock(&self.due), is_early);
                if waited.unwrap_or_else(PoisonError::into_inner).is_none() {
                    return Ok(());
                }
                let mut step = lock(step);
                batch.chunks[..batch.used].iter_mut().try_for_each(|chunk| step.take(chunk))?;
                drop(step);
                lock(&self.due).iter_mut().for_each(|due| due[index] += 1);
                self.has_moved.notify_all();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    /// Keeps each chunk's first sample, and fails at one of them.
    struct Record(Vec<f64>, f64);

    impl Step for Record {
        fn take(&mut self, chunk: &mut Chunk) -> Result<()> {
            self.0.push(chunk.rows()[0][0]);
            if self.0.last() == Some(&self.1) { Err(Error::new("failed")) } else { Ok(()) }
        }
    }

    #[test]
    fn each_step_takes_the_batches_in_order_and_none_after_a_failure() {
        for (threads, failing, taken) in [(1, 900, 500), (5, 900, 500), (5, 0, 1), (5, 123, 124)] {
            let mut numbers = 0..500;
            let read = |batch: &mut Batch| {
                batch.add(1).replace(0, &[&[numbers.next().unwrap().into()]]);
                Ok(!numbers.is_empty())
            };
            let (mut first, mut last) = (Record(vec![], 900.0), Record(vec![], failing.into()));
            let dawdle = |_: &mut Batch| thread::yield_now();
            let ended = run(read, vec![dawdle; threads], vec![&mut first, &mut last]);
            assert_eq!(ended.is_ok(), taken == 500);
            assert!(last.0.into_iter().eq((0..taken).map(f64::from)) && first.0.is_sorted());
        }
    }
}
