//! A file as one pass, with its two halves on two threads.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use bs775_core::engine::{Observer, Plan, Taps};
use bs775_core::settings::Setting;
use bs775_core::sync::lock;

use super::metering::{Batch, Metering};
use super::recording::Recording;
use super::store::Timeline;
use crate::analysis::Setup;
use crate::meter::{Meters, Mode};
use crate::receiver::BlockMeter;

/// Few enough to stay in the cache. The engine waits when all are with the analysis.
const BATCHES: usize = 6;
const BATCH_FRAMES: usize = 8192;

/// Watches an engine that runs over a file.
pub struct FileMeasurement {
    meters: Meters,
    metering: Metering,
    start_s: f64,
    to_worker: Sender<Batch>,
    from_worker: Receiver<Batch>,
    worker: JoinHandle<(Recording, Mutex<Timeline>)>,
}

impl FileMeasurement {
    /// Only a page shows the spectra, and leaving them out saves time.
    pub fn new(
        plan: &Plan,
        sample_rate: f64,
        has_spectra: bool,
    ) -> std::io::Result<FileMeasurement> {
        let (to_worker, work) = channel::<Batch>();
        let (emptied, from_worker) = channel();
        let setup = Setup::new(plan, sample_rate);
        let worker = thread::Builder::new().name("analysis".into()).spawn(move || {
            for _ in 1..BATCHES {
                emptied.send(Batch::new(BATCH_FRAMES)).ok();
            }
            let timeline = Mutex::new(Timeline { file_s: Some(0.0..0.0), ..Timeline::default() });
            let mut recording = Recording::new(&setup, 0.0, true, &timeline);
            if !has_spectra {
                recording.analyser.omit_spectra();
            }
            for mut batch in work {
                recording.add(&mut batch, None, &timeline);
                emptied.send(batch).ok();
            }
            (recording, timeline)
        })?;
        let mut meters = Meters::with_mode(sample_rate, Mode::Timeline);
        meters.start_recording(0.0, false);
        let has_receiver = plan.settings.is_on(Setting::Receiver);
        let blocks = has_receiver.then(|| BlockMeter::new(plan, sample_rate, 0.0));
        let metering = Metering::new(plan, sample_rate, Batch::new(BATCH_FRAMES), blocks);
        Ok(FileMeasurement { meters, metering, start_s: 0.0, to_worker, from_worker, worker })
    }

    /// Gives the first frame this time.
    pub fn starting_at(self, start_s: f64) -> FileMeasurement {
        FileMeasurement { start_s, ..self }
    }

    /// Ends a file of this length, which leaves out the silence that flushed the engine.
    pub fn finish(mut self, seconds: f64) -> Timeline {
        self.metering.finish(false, &mut self.meters);
        drop(self.to_worker);
        let joined = self.worker.join();
        let (recording, timeline) = joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        recording.finish(&mut self.metering.batch, seconds, true, &timeline);
        let file_s = Some(self.start_s..self.start_s + seconds);
        Timeline { file_s, ..std::mem::take(&mut *lock(&timeline)) }
    }
}

impl Observer for FileMeasurement {
    fn observe(&mut self, taps: &Taps<'_>) {
        if !self.metering.takes(taps) {
            // If the worker has gone, `finish` tells why.
            if let Ok(empty) = self.from_worker.recv() {
                self.to_worker.send(std::mem::replace(&mut self.metering.batch, empty)).ok();
            }
            self.metering.batch.block.clear();
        }
        self.metering.observe(taps, &mut self.meters);
    }
}
