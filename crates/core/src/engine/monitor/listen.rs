//! Chooses what is heard, and converts it to the room's layout.

use super::matcher::Matcher;
use crate::engine::bus::{BusId, Buses};
use crate::engine::parts::{Mixer, passing_all_but};
use crate::engine::plan::Heard;
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful};
use crate::engine::status::Status;

pub(in crate::engine) struct ListenStage {
    matcher: Matcher,
    programme: Mixer,
    source: Mixer,
    generated: Mixer,
}

impl Stage for ListenStage {
    fn new(context: Context) -> ListenStage {
        ListenStage {
            matcher: Matcher::new(context),
            programme: Mixer::new(context),
            source: Mixer::new(context),
            generated: Mixer::new(context),
        }
    }

    fn set_target(&mut self, plan: &Plan) {
        let monitor = &plan.monitor;
        self.matcher.set_target(plan);
        for (mixer, heard, layout) in [
            (&mut self.programme, Heard::Programme, Some(plan.programme)),
            (&mut self.source, Heard::Source, None),
            (&mut self.generated, Heard::Generator, None),
        ] {
            let terms = monitor.to_room.terms().chain(layout.into_iter().flat_map(passing_all_but));
            mixer.set_target(terms.filter(|_| monitor.heard == heard));
        }
    }

    /// The result is on a bus of its own, so the stages after this one may work in place.
    fn process(&mut self, buses: &mut Buses, programme: BusId) -> BusId {
        self.matcher.measure(buses, programme);
        let [programme, heard] = buses.get([programme, BusId::Heard]);
        self.programme.write(programme, heard);
        self.matcher.apply(heard);
        let [source, generated, heard] =
            buses.get([buses.prepared, BusId::Generated, BusId::Heard]);
        self.source.add(source, heard);
        self.generated.add(generated, heard);
        BusId::Heard
    }

    fn report(&self, status: &mut Status) {
        status.match_db = self.matcher.offset_db();
    }
}

impl ListenStage {
    fn parts(&mut self) -> [&mut dyn Stateful; 4] {
        [&mut self.matcher, &mut self.programme, &mut self.source, &mut self.generated]
    }
}

impl Stateful for ListenStage {
    fn restart(&mut self) {
        self.parts().into_iter().for_each(Stateful::restart);
    }

    fn tick(&mut self) {
        self.parts().into_iter().for_each(Stateful::tick);
    }
}
