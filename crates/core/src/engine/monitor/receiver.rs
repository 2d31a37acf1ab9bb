//! Plays a broadcast decoder's gain, which comes from the source, on whatever is heard.
//!
//! There is no look-ahead: the gain of one block is reached over the next.

use crate::dsp::{Ramp, SILENCE, db_to_gain};
use crate::engine::bus::{BusId, Buses};
use crate::engine::plan::{Heard, Plan};
use crate::engine::stage::{Context, Stage, Stateful};
use crate::engine::status::Status;
use crate::receiver::{Compressor, Detector, ReceiverGain};
use crate::settings::{Setting, Settings};

pub(in crate::engine) struct ReceiverStage {
    detector: Detector,
    compressor: Compressor,
    gain: ReceiverGain,
    /// The factors at the start and at the end of the present block.
    span: (f64, f64),
    share: Ramp,
}

impl ReceiverStage {
    fn forget(&mut self) {
        self.detector.restart();
        self.compressor.restart();
        (self.gain, self.span) = (ReceiverGain::default(), (1.0, 1.0));
    }
}

impl Stage for ReceiverStage {
    fn new(Context { sample_rate, .. }: Context) -> ReceiverStage {
        ReceiverStage {
            detector: Detector::new(sample_rate),
            compressor: Compressor::for_listening(&Settings::default()),
            gain: ReceiverGain::default(),
            span: (1.0, 1.0),
            share: Ramp::new(sample_rate, 0.0),
        }
    }

    fn set_target(&mut self, plan: &Plan) {
        // A signal that tests the room keeps its level.
        let is_on =
            plan.settings.is_on(Setting::Receiver) && plan.monitor.heard != Heard::Generator;
        if is_on {
            if self.share.rests_at(0.0) {
                self.forget();
            }
            self.detector.set(plan.source, &plan.settings);
            self.compressor.set(&plan.settings);
        }
        self.share.set_target(is_on.into());
    }

    fn is_idle(&self) -> bool {
        self.share.rests_at(0.0)
    }

    #[inline(never)]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        let [source, heard] = buses.get([buses.prepared, input]);
        let (mut gains, mut start) = (SILENCE, 0);
        while start < heard.frames {
            let (room, length) = (self.detector.room(), self.detector.block_frames());
            let frames = room.min(heard.frames - start);
            let (from, to) = self.span;
            for (gain, done) in gains[start..][..frames].iter_mut().zip(length - room + 1..) {
                let whole = from + (to - from) * (done as f64 / length as f64);
                *gain = 1.0 + (whole - 1.0) * self.share.step();
            }
            if let Some(reading) = self.detector.push(frames, |it| &source.row(it)[start..]) {
                self.gain = self.compressor.step(reading);
                self.span = (to, db_to_gain(self.gain.db()));
            }
            start += frames;
        }
        heard.scale(&gains);
        input
    }

    #[inline]
    fn report(&self, status: &mut Status) {
        if self.share.target() > 0.0 {
            status.receiver_db = self.gain.profile_db;
            status.protection_db = self.gain.protection_db;
        }
    }
}

impl Stateful for ReceiverStage {
    fn restart(&mut self) {
        self.share.finish();
        self.forget();
    }
}
