//! Converts the source to the programme's format, with `gain`. BS.775-4, Annexes 3 to 5.

use crate::engine::bus::{BusId, Buses};
use crate::engine::parts::Converter;
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful, Tail};

pub(in crate::engine) struct Fold(Converter);

impl Stage for Fold {
    fn new(context: Context) -> Fold {
        Fold(Converter::new(context))
    }

    fn set_target(&mut self, plan: &Plan) {
        self.0.set_target(plan.fold.terms());
    }

    #[inline]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        self.0.convert(buses, input, BusId::Programme)
    }

    fn tail(&self, plan: &Plan) -> Tail {
        Converter::tail(&plan.fold)
    }
}

impl Stateful for Fold {
    fn restart(&mut self) {
        self.0.restart();
    }

    fn tick(&mut self) {
        self.0.tick();
    }
}
