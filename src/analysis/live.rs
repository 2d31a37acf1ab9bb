//! The analysis for an open editor.
//!
//! The audio thread copies into blocks that go round two rings, and a worker thread empties them.
//! The worker starts when the editor first asks, and ends when the editor has stopped asking.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rtrb::{Consumer, Producer, RingBuffer};

use super::Report;
use super::analyser::Analyser;
use super::block::Block;
use crate::engine::{Observer, Taps};
use crate::meter::{LoudnessPoint, Readings, Subscriber};
use crate::sync::lock;

/// Together a third of a second at 192 kHz. Beyond that, sound is left out of the analysis.
const BLOCKS: usize = 64;
const BLOCK_FRAMES: usize = 1024;

const SPECTRUM_MEMORY_S: f64 = 0.3;

const WORKER_PERIOD: Duration = Duration::from_millis(25);
const IDLE_AFTER: Duration = Duration::from_secs(2);

/// The two ends. They outlive any change of sample rate or bus.
pub(crate) fn link() -> (Feed, LiveAnalysis) {
    link_idling_after(IDLE_AFTER)
}

pub(super) fn link_idling_after(idle_after: Duration) -> (Feed, LiveAnalysis) {
    // Each ring has room for every block, so the audio thread never has to drop one.
    let (to_worker, from_feed) = RingBuffer::new(BLOCKS);
    let (to_feed, from_worker) = RingBuffer::new(BLOCKS);
    let shared = Arc::new(Shared {
        idle_after,
        is_open: AtomicBool::new(false),
        mailbox: Mutex::default(),
        work: Mutex::new(Work { from_feed, to_feed, has_blocks: false, analyser: None }),
    });
    let feed = Feed {
        shared: Arc::clone(&shared),
        from_worker,
        to_worker,
        block: None,
        sample_rate: 48_000.0,
        now_s: 0.0,
    };
    (feed, LiveAnalysis { shared, worker: None, report: Report::default(), newest_point_s: 0.0 })
}

struct Shared {
    idle_after: Duration,
    is_open: AtomicBool,
    /// Between the editor and the worker, and held only to move things in and out.
    mailbox: Mutex<Mailbox>,
    /// The worker's; it is kept here for the next one.
    work: Mutex<Work>,
}

#[derive(Default)]
struct Mailbox {
    asked: Option<Instant>,
    readings: Readings,
    points: Vec<LoudnessPoint>,
    clear: bool,
    report: Option<Report>,
}

/// The audio thread's end. It never allocates, locks or waits.
pub(crate) struct Feed {
    shared: Arc<Shared>,
    from_worker: Consumer<Box<Block>>,
    to_worker: Producer<Box<Block>>,
    block: Option<Box<Block>>,
    sample_rate: f64,
    now_s: f64,
}

impl Feed {
    pub(crate) fn set_sample_rate(&mut self, sample_rate: f64) {
        self.sample_rate = sample_rate;
    }

    pub(super) fn is_open(&self) -> bool {
        self.shared.is_open.load(Relaxed)
    }

    /// Gives the host's position in seconds while it plays. Without one, the clock runs on.
    pub(crate) fn locate(&mut self, position_s: Option<f64>) {
        self.now_s = position_s.filter(|seconds| seconds.is_finite()).unwrap_or(self.now_s);
    }
}

impl Observer for Feed {
    fn observe(&mut self, taps: &Taps<'_>) {
        let start_s = self.now_s;
        self.now_s += taps.frames as f64 / self.sample_rate;
        if !self.is_open() {
            return;
        }
        if let Some(full) = self.block.take_if(|block| !block.takes(taps, self.sample_rate)) {
            self.to_worker.push(full).ok();
        }
        if self.block.is_none() {
            self.block = self.from_worker.pop().ok();
        }
        if let Some(block) = &mut self.block {
            block.append(taps, self.sample_rate, start_s);
        }
    }
}

/// The editor's end.
pub(crate) struct LiveAnalysis {
    shared: Arc<Shared>,
    worker: Option<JoinHandle<()>>,
    report: Report,
    newest_point_s: f64,
}

impl LiveAnalysis {
    /// The latest results. The analysis runs for as long as this is called.
    pub(crate) fn poll(&mut self, meters: &mut Subscriber) -> &Report {
        let (readings, history) = (meters.readings(), meters.history());
        let is_running = self.worker.as_ref().is_some_and(|worker| !worker.is_finished());
        let newest_s = history.clone().next_back().map_or(0.0, |point| point.time_s);
        // What was metered while nothing was analysed cannot be dated.
        let seen_s = if is_running { self.newest_point_s } else { newest_s };
        self.newest_point_s = newest_s;

        let mut mailbox = lock(&self.shared.mailbox);
        mailbox.points.extend(history.rev().take_while(|point| point.time_s > seen_s));
        (mailbox.readings, mailbox.asked) = (readings, Some(Instant::now()));
        if let Some(report) = mailbox.report.take() {
            self.report = report;
        }
        drop(mailbox);
        if !is_running {
            let shared = Arc::clone(&self.shared);
            let builder = thread::Builder::new().name("Fold775 analysis".into());
            self.worker = builder.spawn(move || run_worker(&shared)).ok();
        }
        &self.report
    }

    /// Forgets the findings and starts again.
    pub(crate) fn clear(&mut self) {
        let mut mailbox = lock(&self.shared.mailbox);
        (mailbox.clear, mailbox.report) = (true, None);
        self.report = Report::default();
    }
}

/// The host may unload the library next, so the worker must be gone.
impl Drop for LiveAnalysis {
    fn drop(&mut self) {
        lock(&self.shared.mailbox).asked = None;
        if let Some(worker) = self.worker.take() {
            worker.thread().unpark();
            worker.join().ok();
        }
    }
}

fn run_worker(shared: &Shared) {
    let mut work = lock(&shared.work);
    work.provide_blocks();
    shared.is_open.store(true, Relaxed);
    while lock(&shared.mailbox).asked.is_some_and(|asked| asked.elapsed() < shared.idle_after) {
        work.step(&shared.mailbox);
        thread::park_timeout(WORKER_PERIOD);
    }
    shared.is_open.store(false, Relaxed);
}

struct Work {
    from_feed: Consumer<Box<Block>>,
    to_feed: Producer<Box<Block>>,
    has_blocks: bool,
    analyser: Option<Analyser>,
}

impl Work {
    /// An instance whose editor is never opened never has any.
    fn provide_blocks(&mut self) {
        if !std::mem::replace(&mut self.has_blocks, true) {
            for _ in 0..BLOCKS {
                self.to_feed.push(Box::new(Block::new(BLOCK_FRAMES))).ok();
            }
        }
    }

    fn step(&mut self, mailbox: &Mutex<Mailbox>) {
        let (readings, points, clear) = {
            let mailbox = &mut *lock(mailbox);
            (
                mailbox.readings,
                std::mem::take(&mut mailbox.points),
                std::mem::take(&mut mailbox.clear),
            )
        };
        self.analyser.take_if(|_| clear);
        // Only what waits now: an offline bounce can fill blocks as fast as they come back.
        for _ in 0..self.from_feed.slots() {
            let Ok(mut block) = self.from_feed.pop() else { break };
            self.analyser.take_if(|analyser| !analyser.continues_with(&block));
            let fresh = || Analyser::new(&block.setup, SPECTRUM_MEMORY_S, None);
            self.analyser.get_or_insert_with(fresh).add_block(&block);
            block.clear();
            self.to_feed.push(block).ok();
        }
        let Some(analyser) = &mut self.analyser else { return };
        for point in &points {
            analyser
                .add_point(point, analyser.now_s() - (readings.measured_s - point.time_s).max(0.0));
        }
        analyser.add_ident(readings.ident, analyser.now_s());
        let report = analyser.report(&readings);
        let mut mailbox = lock(mailbox);
        mailbox.report = (!mailbox.clear).then_some(report);
    }
}
