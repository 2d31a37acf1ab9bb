//! Makes the format that is only listened to, just as `to` would make it, beside the programme.

use super::overload::OverloadGuard;
use crate::engine::bus::{BusId, Buses};
use crate::engine::parts::Converter;
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful, Tail};

pub(in crate::engine) struct AuditionFold {
    fold: Converter,
    overload: OverloadGuard,
    /// Until the first audition it costs nothing.
    has_begun: bool,
}

impl Stage for AuditionFold {
    fn new(context: Context) -> AuditionFold {
        let overload = OverloadGuard::new(context);
        AuditionFold { fold: Converter::new(context), overload, has_begun: false }
    }

    fn set_target(&mut self, plan: &Plan) {
        self.has_begun |= plan.is_auditioning();
        match plan.is_auditioning() {
            true => self.fold.set_target(plan.monitor.format.fold.terms()),
            false => self.fold.set_target(std::iter::empty()),
        }
        self.overload.set_target(plan);
    }

    #[inline]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        if self.has_begun {
            let folded = self.fold.convert(buses, input, BusId::Audition);
            buses.copy(folded, BusId::Audition);
            self.overload.guard(&mut buses[BusId::Audition]);
        } else {
            let frames = buses[input].frames;
            buses[BusId::Audition].start(frames);
        }
        input
    }

    fn start(&mut self, plan: &Plan) {
        self.has_begun = false;
        self.set_target(plan);
        self.restart();
    }

    fn tail(&self, plan: &Plan) -> Tail {
        Converter::tail(&plan.monitor.format.fold)
    }
}

impl Stateful for AuditionFold {
    fn restart(&mut self) {
        self.fold.restart();
        self.overload.restart();
    }

    fn tick(&mut self) {
        self.fold.tick();
    }
}
