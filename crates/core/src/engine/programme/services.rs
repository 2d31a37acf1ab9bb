//! The ancillary services, applied ahead of the fold. BS.775-4, recommends 10, and Annex 6.

use super::drc::RangeControl;
use super::duck::Ducker;
use crate::dsp::db_to_gain;
use crate::engine::bus::{Bus, BusId, Buses};
use crate::engine::parts::{Mixer, passing_all_but};
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful};
use crate::engine::status::{Status, reduction_db};
use crate::layout::{Layout, Speaker};
use crate::matrix::{Gains, Matrix, convert};
use crate::settings::{Service, Setting};

pub(in crate::engine) struct Services {
    keep: Mixer,
    /// A language or a separate programme is programme, and so goes through `drc`.
    replacement: Mixer,
    range: RangeControl,
    ducker: Ducker,
    description: Mixer,
}

impl Stage for Services {
    fn new(context: Context) -> Services {
        Services {
            keep: Mixer::new(context),
            replacement: Mixer::new(context),
            range: RangeControl::new(context),
            ducker: Ducker::new(context),
            description: Mixer::new(context),
        }
    }

    fn set_target(&mut self, plan: &Plan) {
        let service = plan.service();
        let carried = if service == Service::Sap { plan.side_chain } else { Layout::MONO };
        let gain = db_to_gain(plan.settings.get(Setting::ServiceGain));
        let placed = convert(carried.set(), plan.source.set(), &Gains::RECOMMENDED).scaled(gain);
        let (replacement, description, duck_db) = match service {
            Service::Off => (&Matrix::ZERO, &Matrix::ZERO, 0.0),
            Service::Description => (&Matrix::ZERO, &placed, plan.settings.get(Setting::Duck)),
            Service::Language | Service::Sap => (&placed, &Matrix::ZERO, 0.0),
        };
        self.keep.set_target(plan.service_gains().terms().chain(passing_all_but(plan.source)));
        self.replacement.set_target(replacement.terms());
        self.range.set_target(plan);
        self.ducker.set_target(duck_db);
        self.description.set_target(description.terms());
    }

    #[inline]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        if self.passes(&buses[input]) {
            return input;
        }
        let [source, side_chain, output, scratch] =
            buses.get([input, BusId::SideChain, BusId::Prepared, BusId::Scratch]);
        self.write(source, side_chain, output, scratch);
        BusId::Prepared
    }

    #[inline]
    fn report(&self, status: &mut Status) {
        status.drc_db = self.range.gain_db();
        status.duck_db = reduction_db(self.ducker.gain());
    }
}

impl Services {
    #[inline]
    pub(in crate::engine) fn needs_side_chain(&self) -> bool {
        !self.replacement.is_silent() || !self.description.is_silent()
    }

    /// Whether the services would only copy `source`.
    #[inline]
    fn passes(&self, source: &Bus) -> bool {
        self.keep.passes(source)
            && !self.needs_side_chain()
            && self.range.is_idle()
            && self.ducker.is_idle()
    }

    /// `side_chain` holds the service as mono in C, and also in L and R if it is stereo.
    #[inline(never)]
    fn write(&mut self, source: &Bus, side_chain: &Bus, output: &mut Bus, scratch: &mut Bus) {
        self.keep.write(source, output);
        self.replacement.add(side_chain, output);
        self.range.process(output);
        self.ducker.process(side_chain.row(Speaker::C), output);
        self.description.write(side_chain, scratch);
        for speaker in scratch.live.iter() {
            // Adding zero would turn −0 into 0, and a silent description must change no bit.
            for (sum, &sample) in output.row_mut(speaker).iter_mut().zip(scratch.row(speaker)) {
                *sum = if sample == 0.0 { *sum } else { *sum + sample };
            }
        }
    }

    fn parts(&mut self) -> [&mut dyn Stateful; 5] {
        [
            &mut self.keep,
            &mut self.replacement,
            &mut self.range,
            &mut self.ducker,
            &mut self.description,
        ]
    }
}

impl Stateful for Services {
    fn restart(&mut self) {
        self.parts().into_iter().for_each(Stateful::restart);
    }

    fn tick(&mut self) {
        self.parts().into_iter().for_each(Stateful::tick);
    }
}
