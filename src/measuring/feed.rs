//! The audio thread's end of the measuring, which also starts and stops the worker.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use bs775_core::engine::{Observer, TapWriter, Taps, tap_ring};
use bs775_core::save;
use bs775_core::sync::lock;
use bs775_measure::meter::Publisher;
use bs775_measure::report;

use super::clock::RunInfo;
use super::measurement::{Measurement, Request};
use super::report::Basis;
use super::report_file::ReportFile;
use super::worker::Worker;
use crate::playback::{Playback, Transport};

/// The ring holds about this much, at any usual rate. Beyond it, live sound is left out.
const RING_S: f64 = 1.0;
const HIGHEST_USUAL_RATE: f64 = 192_000.0;
/// The rows that the taps of one channel take at most.
const ROWS_PER_CHANNEL: usize = 4;

/// A render wakes the worker after so many frames, and sleeps so long when the ring is full.
const WAKING_FRAMES: u64 = 8192;
const RENDER_PAUSE: Duration = Duration::from_micros(500);

/// Room for the calls to wake that come while the worker is busy.
const REQUESTS: usize = 64;

struct Running {
    ring: TapWriter<RunInfo>,
    requests: SyncSender<Request>,
    thread: JoinHandle<Box<Worker>>,
}

/// In real time only `activate` and `deactivate` allocate, lock or wait.
pub(crate) struct Feed {
    measurement: Arc<Measurement>,
    /// Here while it has no thread.
    worker: Option<Box<Worker>>,
    running: Option<Running>,
    report: Option<ReportFile>,
    /// Whether the host has sent a block.
    has_run: bool,
    sample_rate: f64,
    /// That of the next run.
    info: RunInfo,
    last_position_s: Option<f64>,
}

impl Feed {
    /// With a `report_path`, nothing is left out even in real time.
    pub(crate) fn new(
        measurement: Arc<Measurement>,
        publisher: Publisher,
        report_path: Option<PathBuf>,
    ) -> Feed {
        Feed {
            worker: Some(Box::new(Worker::new(Arc::clone(&measurement), publisher))),
            measurement,
            running: None,
            report: report_path.map(ReportFile::new),
            has_run: false,
            sample_rate: 48_000.0,
            info: RunInfo::default(),
            last_position_s: None,
        }
    }

    /// For a bus of so many channels. The audio goes on even if no thread can be had.
    pub(crate) fn activate(&mut self, sample_rate: f64, channels: usize) {
        self.stop();
        self.report.iter_mut().for_each(ReportFile::claim);
        let Some(mut worker) = self.worker.take() else { return };
        let frames = (RING_S * sample_rate.min(HIGHEST_USUAL_RATE)) as usize;
        let (ring, reader) = tap_ring(frames, ROWS_PER_CHANNEL * channels);
        let (requests, received) = sync_channel(REQUESTS);
        let thread = thread::Builder::new().name("Fold775 meters".into()).spawn(move || {
            worker.run(sample_rate, reader, &received);
            worker
        });
        match thread {
            Ok(thread) => {
                *lock(&self.measurement.worker) = Some(requests.clone());
                self.running = Some(Running { ring, requests, thread });
            }
            Err(error) => tracing::error!("the meters cannot start: {error}"),
        }
        (self.sample_rate, self.last_position_s) = (sample_rate, None);
        self.info = RunInfo { is_fresh: true, ..RunInfo::default() };
    }

    /// Measures what is left, and writes the report if one is wanted.
    pub(crate) fn deactivate(&mut self, basis: &Basis) {
        self.stop();
        // A host that only scans the plugin must not touch the last run's report.
        if let Some(file) = self.report.as_ref().filter(|_| self.has_run) {
            let path = file.path();
            let mut report = self.measurement.programme(basis, true);
            if !self.worker.as_ref().is_some_and(|worker| worker.has_measured) {
                report.outcome.note_unmeasured("this run recorded nothing".into());
            }
            let json = report::json(&report.outcome);
            if let Err(error) = save::save(&path, json.as_bytes(), true) {
                tracing::error!("FOLD775_REPORT: cannot write {}: {error}", path.display());
            }
        }
    }

    fn stop(&mut self) {
        if let Some(Running { requests, thread, .. }) = self.running.take() {
            *lock(&self.measurement.worker) = None;
            requests.send(Request::Stop).ok();
            self.worker = thread.join().ok();
            self.measurement.note_edit();
        }
    }

    /// The engine has been reset.
    pub(crate) fn note_reset(&mut self) {
        (self.info.is_fresh, self.last_position_s) = (true, None);
    }

    /// The engine has been given settings.
    pub(crate) fn note_settings(&mut self) {
        if let Some(running) = &mut self.running {
            running.ring.note_change();
        }
    }

    /// With `follows_transport`, the running meter waits while the host is stopped.
    #[inline]
    pub(crate) fn begin_block(&mut self, mut playback: Playback, follows_transport: bool) {
        let position_s = match playback.transport {
            Transport::Playing(seconds) => Some(seconds),
            Transport::Stopped(_) | Transport::Absent => None,
        };
        // A host that plays and never moves has no timeline.
        let has_run_on = self.info.playback.transport != playback.transport;
        if position_s.is_some() && position_s == self.last_position_s && has_run_on {
            playback.transport = Transport::Absent;
        }
        self.last_position_s = position_s;
        self.has_run = true;
        self.info.playback = playback;
        self.info.is_render = playback.is_offline || self.report.is_some();
        self.measurement.is_rendering.store(self.info.is_render, Relaxed);
        self.info.is_held =
            follows_transport && matches!(playback.transport, Transport::Stopped(_));
    }
}

impl Observer for Feed {
    #[inline]
    fn observe(&mut self, taps: &Taps<'_>) {
        let Some(Running { ring, requests, .. }) = &mut self.running else { return };
        let (info, frames) = (self.info, taps.frames as u64);
        let mut is_due = true;
        while !ring.write(taps, info) && info.is_render && !ring.is_abandoned() {
            if std::mem::take(&mut is_due) {
                requests.try_send(Request::Wake).ok();
            }
            thread::sleep(RENDER_PAUSE);
        }
        if info.is_render && info.frame % WAKING_FRAMES < frames {
            requests.try_send(Request::Wake).ok();
        }
        self.info.advance(taps.frames, self.sample_rate);
    }
}

/// The host may unload the library next, so the worker must be gone.
impl Drop for Feed {
    fn drop(&mut self) {
        self.stop();
    }
}
