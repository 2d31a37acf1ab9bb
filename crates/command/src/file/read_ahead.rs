//! Reads a file some blocks ahead. What has to be decoded or waited for is read by a thread of its
//! own, with which a few buffers go round. Plain samples are not, since it would take longer to
//! fetch them from another core's cache than from the system's.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};
use std::{mem, panic};

use super::audio::Samples;
use super::error::Problem;
use super::missing::Ending;
use super::pcm::BLOCK;
use super::replay::Replay;

/// Large enough to make waking a thread rare, small enough to stay in the cache.
const BUFFER_BYTES: usize = 1 << 20;
const DIRECT_BYTES: usize = 1 << 17;
const BUFFERS: usize = 3;

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    filled: usize,
}

impl Buffer {
    fn new(bytes: usize) -> Buffer {
        Buffer { bytes: vec![0; bytes], filled: 0 }
    }
}

/// The thread that reads, and the ring of buffers to it and back.
struct Worker {
    empty: Sender<Buffer>,
    full: Receiver<Buffer>,
    thread: JoinHandle<Result<Returned, Problem>>,
}

/// The samples, and what their end brought to light if it was reached.
type Returned = (Box<Replay>, Option<Ending>);

pub(super) struct ReadAhead {
    worker: Option<Worker>,
    /// Unless the thread has them.
    samples: Option<Box<Replay>>,
    /// Whether there is more for the caller's thread to read.
    is_direct: bool,
    buffer: Buffer,
    taken: usize,
    block_bytes: usize,
    /// What the end of the file brought to light.
    pub(super) ending: Option<Ending>,
}

impl ReadAhead {
    /// `share` is the number of files that are read side by side.
    pub(super) fn new(mut samples: Box<Replay>, frame_bytes: usize, share: usize) -> Self {
        let (block_bytes, is_direct) = (BLOCK * frame_bytes, samples.is_plain());
        let buffer_bytes = if is_direct { DIRECT_BYTES } else { BUFFER_BYTES };
        let buffer_bytes = (buffer_bytes / share).next_multiple_of(block_bytes);
        let (buffer, taken, ending) = (Buffer::new(buffer_bytes), 0, None);
        if is_direct {
            let (worker, samples) = (None, Some(samples));
            return ReadAhead { worker, samples, is_direct, buffer, taken, block_bytes, ending };
        }
        let ((empty, inbox), (outbox, full)) = (channel(), channel());
        let thread = thread::spawn(move || {
            for mut buffer in (1..BUFFERS).map(|_| Buffer::new(buffer_bytes)).chain(inbox) {
                buffer.filled = samples.fill(&mut buffer.bytes)?;
                let is_last = buffer.filled < buffer_bytes;
                outbox.send(buffer).ok();
                if is_last {
                    return samples.finish().map(|ending| (samples, Some(ending)));
                }
            }
            Ok((samples, None))
        });
        let worker = Some(Worker { empty, full, thread });
        ReadAhead { worker, samples: None, is_direct, buffer, taken, block_bytes, ending }
    }

    /// Ends the pass, and hands the samples back for another.
    pub(super) fn stop(mut self) -> Result<Box<Replay>, Problem> {
        self.join()?;
        self.samples.ok_or_else(|| Problem::damaged("it could not be read before"))
    }

    fn join(&mut self) -> Result<(), Problem> {
        let Some(Worker { empty, thread, .. }) = self.worker.take() else { return Ok(()) };
        drop(empty);
        let (samples, ending) = thread.join().unwrap_or_else(|it| panic::resume_unwind(it))?;
        (self.samples, self.ending) = (Some(samples), ending);
        Ok(())
    }

    /// For plain samples. Falls short only at the end.
    pub(super) fn fill_directly(&mut self, bytes: &mut [u8]) -> Result<usize, Problem> {
        let Some(samples) = self.samples.as_mut().filter(|_| self.is_direct) else { return Ok(0) };
        let filled = samples.fill(bytes)?;
        self.is_direct = filled == bytes.len();
        self.ending = (!self.is_direct).then(|| samples.finish()).transpose()?;
        Ok(filled)
    }

    /// Moves on by [`BLOCK`] frames, and gives the bytes from their start to the buffer's end:
    /// fewer frames, and then none, at the end of the file.
    pub(super) fn next_block(&mut self) -> Result<&[u8], Problem> {
        if self.is_direct && self.taken == self.buffer.filled {
            let mut bytes = mem::take(&mut self.buffer).bytes;
            self.taken = 0;
            self.buffer = Buffer { filled: self.fill_directly(&mut bytes)?, bytes };
        }
        while self.taken == self.buffer.filled
            && let Some(worker) = &self.worker
        {
            self.taken = 0;
            // A thread that has ended may still have left buffers to collect.
            worker.empty.send(mem::take(&mut self.buffer)).ok();
            match worker.full.recv() {
                Ok(buffer) => self.buffer = buffer,
                Err(_) => self.join()?,
            }
        }
        let start = self.taken;
        self.taken = self.buffer.filled.min(start + self.block_bytes);
        if self.taken - start < self.block_bytes {
            self.join()?;
        }
        Ok(&self.buffer.bytes[start..self.buffer.filled])
    }
}
