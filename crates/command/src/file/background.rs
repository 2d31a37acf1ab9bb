//! Reading and writing on threads of their own, so that they overlap with processing. A few
//! buffers go round between the threads, which bounds the memory.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};
use std::{mem, panic};

use super::audio::Samples;
use super::error::{Error, Problem};
use super::missing::Ending;
use super::pcm::BLOCK;
use super::replay::Replay;
use super::writer::Sink;

/// Large enough to make waking a thread rare, small enough to stay in the cache.
const BUFFER_BYTES: usize = 1 << 20;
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

/// The far end of a ring of buffers.
struct Worker<T> {
    to_thread: Sender<Buffer>,
    from_thread: Receiver<Buffer>,
    thread: JoinHandle<T>,
}

impl<T: Send + 'static> Worker<T> {
    fn spawn(work: impl FnOnce(Receiver<Buffer>, Sender<Buffer>) -> T + Send + 'static) -> Self {
        let (to_thread, inbox) = channel();
        let (outbox, from_thread) = channel();
        Worker { to_thread, from_thread, thread: thread::spawn(move || work(inbox, outbox)) }
    }

    /// Hands over `buffer` for the next one; `None` once the thread has ended.
    fn exchange(&self, buffer: Buffer) -> Option<Buffer> {
        // A thread that has ended may still have left buffers to collect.
        self.to_thread.send(buffer).ok();
        self.from_thread.recv().ok()
    }

    fn join(self) -> T {
        drop(self.to_thread);
        self.thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    }
}

/// The samples, and what their end brought to light if it was reached.
type Returned = (Box<Replay>, Option<Ending>);

pub(super) struct ReadAhead {
    worker: Option<Worker<Result<Returned, Problem>>>,
    /// Once the thread has handed them back.
    samples: Option<Box<Replay>>,
    buffer: Buffer,
    taken: usize,
    block_bytes: usize,
    /// What the end of the file brought to light.
    pub(super) ending: Option<Ending>,
}

impl ReadAhead {
    /// `share` is the number of files that are read side by side.
    pub(super) fn new(mut samples: Box<Replay>, frame_bytes: usize, share: usize) -> Self {
        let block_bytes = BLOCK * frame_bytes;
        let buffer_bytes = (BUFFER_BYTES / share).next_multiple_of(block_bytes);
        let worker = Worker::spawn(move |empty, full| {
            for mut buffer in (1..BUFFERS).map(|_| Buffer::new(buffer_bytes)).chain(empty) {
                buffer.filled = samples.fill(&mut buffer.bytes)?;
                let is_last = buffer.filled < buffer_bytes;
                full.send(buffer).ok();
                if is_last {
                    return samples.finish().map(|ending| (samples, Some(ending)));
                }
            }
            Ok((samples, None))
        });
        let buffer = Buffer::new(buffer_bytes);
        ReadAhead {
            worker: Some(worker),
            samples: None,
            buffer,
            taken: 0,
            block_bytes,
            ending: None,
        }
    }

    /// Ends the pass, and hands the samples back for another.
    pub(super) fn stop(mut self) -> Result<Box<Replay>, Problem> {
        if let Some(worker) = self.worker.take() {
            self.join(worker)?;
        }
        self.samples.ok_or_else(|| Problem::damaged("it could not be read before"))
    }

    fn join(&mut self, worker: Worker<Result<Returned, Problem>>) -> Result<(), Problem> {
        let (samples, ending) = worker.join()?;
        (self.samples, self.ending) = (Some(samples), ending);
        Ok(())
    }

    /// Moves on by [`BLOCK`] frames, and gives the bytes from their start to the buffer's end:
    /// fewer frames, and then none, at the end of the file.
    pub(super) fn next_block(&mut self) -> Result<&[u8], Problem> {
        while self.taken == self.buffer.filled
            && let Some(worker) = self.worker.take()
        {
            self.taken = 0;
            match worker.exchange(mem::take(&mut self.buffer)) {
                Some(buffer) => (self.buffer, self.worker) = (buffer, Some(worker)),
                None => self.join(worker)?,
            }
        }
        let start = self.taken;
        self.taken = self.buffer.filled.min(start + self.block_bytes);
        if self.taken - start < self.block_bytes
            && let Some(worker) = self.worker.take()
        {
            self.join(worker)?;
        }
        Ok(&self.buffer.bytes[start..self.buffer.filled])
    }
}

pub(super) struct WriteBehind {
    worker: Option<Worker<Result<Box<dyn Sink>, Error>>>,
    buffer: Buffer,
}

impl WriteBehind {
    pub(super) fn new(mut sink: Box<dyn Sink>, channels: usize) -> WriteBehind {
        // Mono files are written many at a time.
        let bytes = if channels == 1 { BUFFER_BYTES / 8 } else { BUFFER_BYTES };
        let worker = Worker::spawn(move |full: Receiver<Buffer>, empty| {
            for buffer in (1..BUFFERS).map(|_| Buffer::new(bytes)).chain(full) {
                sink.write(&buffer.bytes[..buffer.filled])?;
                empty.send(Buffer { filled: 0, ..buffer }).ok();
            }
            Ok(sink)
        });
        WriteBehind { worker: Some(worker), buffer: Buffer::new(bytes) }
    }

    /// The next `count` bytes of the file, at most a block, for the caller to fill.
    pub(super) fn space(&mut self, count: usize) -> Result<&mut [u8], Error> {
        if self.buffer.filled + count > self.buffer.bytes.len() {
            let worker = self.worker.take().expect("no writing after an error");
            match worker.exchange(mem::take(&mut self.buffer)) {
                Some(buffer) => (self.buffer, self.worker) = (buffer, Some(worker)),
                None => return Err(worker.join().err().expect("only an error ends it early")),
            }
        }
        self.buffer.filled += count;
        Ok(&mut self.buffer.bytes[self.buffer.filled - count..self.buffer.filled])
    }

    pub(super) fn finish(mut self) -> Result<Box<dyn Sink>, Error> {
        let worker = self.worker.take().expect("no writing after an error");
        worker.exchange(mem::take(&mut self.buffer));
        worker.join()
    }
}

impl Drop for WriteBehind {
    /// Waits for the thread to drop the sink, which removes the unfinished file.
    fn drop(&mut self) {
        self.worker.take().map(Worker::join);
    }
}
