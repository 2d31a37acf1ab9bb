//! Makes the source: the input with its channels named, muted and soloed, or else the generator.

use crate::engine::bus::{BusId, Buses};
use crate::engine::parts::Mixer;
use crate::engine::plan::Heard;
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful};
use crate::matrix::Matrix;
use crate::settings::Signal;

pub(in crate::engine) struct IntakeStage {
    input: Mixer,
    generated: Mixer,
}

impl Stage for IntakeStage {
    fn new(context: Context) -> IntakeStage {
        IntakeStage { input: Mixer::new(context), generated: Mixer::new(context) }
    }

    fn set_target(&mut self, plan: &Plan) {
        let (input, generated) = match (plan.settings.choice(), plan.monitor.heard) {
            (Signal::Off, _) => (&plan.intake.matrix(), &Matrix::ZERO),
            (_, Heard::Generator) => (&Matrix::ZERO, &Matrix::ZERO),
            _ => (&Matrix::ZERO, &plan.intake.audible),
        };
        self.input.set_target(input.terms());
        self.generated.set_target(generated.terms());
    }

    #[inline]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        buses.source = input;
        if !self.input.passes(&buses[input]) || !self.generated.is_silent() {
            buses.source = BusId::Source;
            let [input, generated, source] = buses.get([input, BusId::Generated, BusId::Source]);
            self.input.write(input, source);
            self.generated.add(generated, source);
        }
        buses.source
    }
}

impl Stateful for IntakeStage {
    fn restart(&mut self) {
        self.input.restart();
        self.generated.restart();
    }

    fn tick(&mut self) {
        self.input.tick();
        self.generated.tick();
    }
}
