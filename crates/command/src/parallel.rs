//! Work on all cores, whose results come in order.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::sync_channel;
use std::thread;

use crate::error::{Error, Result};

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// Does `work` for each index on `jobs` threads or one a core, and gives `take` the results in order.
pub(crate) fn in_order<T: Send>(
    count: usize,
    jobs: Option<NonZero<usize>>,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let jobs = jobs.map_or_else(cores, NonZero::get);
    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, results) = sync_channel(jobs.min(count));
        for _ in 0..jobs.min(count) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let mut indices = indices.take_while(move |&index| index < count);
            // Sending fails once `take` has, which ends the thread.
            let run = move || indices.all(|index| sender.send((index, work(index))).is_ok());
            let started = thread::Builder::new().spawn_scoped(scope, run);
            started.map_err(|error| Error::new(format!("cannot start {jobs} jobs: {error}")))?;
        }
        drop(sender);
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&due) {
                take(result)?;
                due += 1;
            }
        }
        Ok(())
    })
}
