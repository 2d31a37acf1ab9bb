//! Chooses what is heard, and converts it to the room's layout.

use super::matcher::Matcher;
use crate::engine::bus::{BusId, Buses};
use crate::engine::parts::{Mixer, passing_all_but};
use crate::engine::plan::Heard;
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful};
use crate::engine::status::Status;
use crate::layout::SpeakerSet;
use crate::matrix::Term;

pub(in crate::engine) struct ListenStage {
    matcher: Matcher,
    /// Takes the programme away while another format is auditioned.
    delivered: Mixer,
    programme: Mixer,
    source: Mixer,
    generated: Mixer,
}

impl Stage for ListenStage {
    fn new(context: Context) -> ListenStage {
        ListenStage {
            matcher: Matcher::new(context),
            delivered: Mixer::new(context),
            programme: Mixer::new(context),
            source: Mixer::new(context),
            generated: Mixer::new(context),
        }
    }

    fn set_target(&mut self, plan: &Plan) {
        let monitor = &plan.monitor;
        self.matcher.set_target(plan);
        let whole = SpeakerSet::ALL.iter().map(|speaker| Term::direct(speaker, speaker, 1.0));
        self.delivered.set_target(whole.filter(|_| !plan.is_auditioning()));
        for (mixer, heard, layout) in [
            (&mut self.programme, Heard::Programme, Some(monitor.format.layout)),
            (&mut self.source, Heard::Source, None),
            (&mut self.generated, Heard::Generator, None),
        ] {
            let terms = monitor.to_room.terms().chain(layout.into_iter().flat_map(passing_all_but));
            match monitor.heard == heard {
                true => mixer.set_target(terms),
                false => mixer.set_target([]),
            }
        }
    }

    /// The result is on a bus of its own, so the stages after this one may work in place.
    #[inline]
    fn process(&mut self, buses: &mut Buses, mut programme: BusId) -> BusId {
        let [delivered, audition] = buses.get([programme, BusId::Audition]);
        if !self.delivered.passes(delivered) || !audition.live.is_empty() {
            self.delivered.add(delivered, audition);
            programme = BusId::Audition;
        }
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

    #[inline]
    fn report(&self, status: &mut Status) {
        status.match_db = self.matcher.offset_db();
    }
}

impl ListenStage {
    fn parts(&mut self) -> [&mut dyn Stateful; 5] {
        [
            &mut self.matcher,
            &mut self.delivered,
            &mut self.programme,
            &mut self.source,
            &mut self.generated,
        ]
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
