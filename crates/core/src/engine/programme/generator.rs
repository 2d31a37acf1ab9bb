//! Runs the generator, and fades it around every change of signal.

use crate::dsp::{Ramp, SILENCE};
use crate::engine::bus::{Bus, BusId, Buses};
use crate::engine::plan::Heard;
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful};
use crate::engine::status::Status;
use crate::generator::{Generator, TestSignal};
use crate::settings::Signal;

pub(in crate::engine) struct GeneratorStage {
    generator: Generator,
    wanted: Option<TestSignal>,
    playing: Option<TestSignal>,
    fade: Ramp,
}

impl Stage for GeneratorStage {
    fn new(Context { sample_rate, .. }: Context) -> GeneratorStage {
        GeneratorStage {
            generator: Generator::new(sample_rate),
            wanted: None,
            playing: None,
            fade: Ramp::new(sample_rate, 0.0),
        }
    }

    fn set_target(&mut self, plan: &Plan) {
        let layout = match plan.monitor.heard {
            Heard::Generator => plan.monitor.virtual_speakers.unwrap_or(plan.feeds),
            _ => plan.source,
        };
        let wanted = TestSignal::new(&plan.settings, layout);
        self.wanted = (wanted.signal != Signal::Off).then_some(wanted);
        let TestSignal { frequency_hz, alignment_dbfs, .. } = wanted;
        match self.playing {
            None => self.restart(),
            Some(playing) if wanted == (TestSignal { frequency_hz, alignment_dbfs, ..playing }) => {
                self.generator.retune(frequency_hz, alignment_dbfs);
                self.fade.set_target(1.0);
            }
            Some(_) => self.fade.set_target(0.0),
        }
    }

    /// Fills a bus of its own, which later stages mix in.
    #[inline]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        let frames = buses[input].frames;
        let output = &mut buses[BusId::Generated];
        output.start(frames);
        if let Some(playing) = &self.playing {
            output.live = playing.layout.set();
            self.fill(output);
        }
        input
    }

    #[inline]
    fn report(&self, status: &mut Status) {
        status.sounding = self.playing.and_then(|_| self.generator.sounding());
    }
}

impl GeneratorStage {
    #[inline(never)]
    fn fill(&mut self, output: &mut Bus) {
        self.generator.fill(&mut output.rows.0, output.frames);
        if !self.fade.rests_at(1.0) {
            output.scale(self.fade.steps(&mut SILENCE.clone(), output.frames));
        }
    }
}

impl Stateful for GeneratorStage {
    /// Unlike every other switch, a test signal fades in even on the first block.
    fn restart(&mut self) {
        self.playing = self.wanted;
        if let Some(test_signal) = self.playing {
            self.generator.start(test_signal);
            self.fade.rise();
        }
    }

    fn tick(&mut self) {
        if self.playing.is_some() && self.fade.rests_at(0.0) {
            self.restart();
        }
    }
}
