//! Plays a surround channel on several loudspeakers, decorrelated. BS.775-4, Note 5.

use crate::engine::bus::{BusId, Buses};
use crate::engine::parts::{Converter, passing_all_but};
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful, Tail};

pub(in crate::engine) struct Spread(Converter);

impl Stage for Spread {
    fn new(context: Context) -> Spread {
        Spread(Converter::new(context))
    }

    fn set_target(&mut self, plan: &Plan) {
        let spread = &plan.monitor.spread;
        let unspread = passing_all_but(plan.feeds).filter(|term| !spread.uses(term.from));
        self.0.set_target(spread.terms().chain(unspread));
    }

    #[inline]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        self.0.convert(buses, input, BusId::Spread)
    }

    fn tail(&self, plan: &Plan) -> Tail {
        Converter::tail(&plan.monitor.spread)
    }
}

impl Stateful for Spread {
    fn restart(&mut self) {
        self.0.restart();
    }

    fn tick(&mut self) {
        self.0.tick();
    }
}
