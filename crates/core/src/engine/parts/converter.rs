//! Applies a matrix whose terms may pass through all-passes.

use super::mixer::Mixer;
use crate::dsp::{CHUNK, Cascade, Decorrelator, quadrature_pair};
use crate::engine::bus::{Bus, BusId, Buses};
use crate::engine::stage::{Context, Stateful, Tail};
use crate::layout::Speaker::{self, *};
use crate::layout::SpeakerSet;
use crate::matrix::{Matrix, Route, Term};

/// After this long without input, every all-pass has rung down by more than 200 dB.
const RING_OUT_SECONDS: f64 = 0.6;

pub(in crate::engine) struct Converter {
    direct: Mixer,
    branches: [Branch; 3],
}

impl Converter {
    pub(in crate::engine) fn new(context: Context) -> Converter {
        let [leading, lagging] = quadrature_pair(context.sample_rate);
        let totals = |filter| [L, R].map(|speaker| (speaker, AllPass::Shift(filter))).into();
        let surrounds = [Ls, Rs, Lrs, Rrs].into_iter().enumerate().map(|(variant, speaker)| {
            (speaker, AllPass::Decorrelate(Decorrelator::new(context.sample_rate, variant)))
        });
        Converter {
            direct: Mixer::new(context),
            branches: [
                Branch::new(context, Route::InPhase, totals(leading)),
                Branch::new(context, Route::Quadrature, totals(lagging)),
                Branch::new(context, Route::Decorrelated, surrounds.collect()),
            ],
        }
    }

    pub(in crate::engine) fn set_target(&mut self, terms: impl Iterator<Item = Term> + Clone) {
        let mut are_direct = true;
        let all = terms.clone().inspect(|term| are_direct &= term.route == Route::Direct);
        self.direct.set_target(all.filter(|term| term.route == Route::Direct));
        for Branch { route, mixer, .. } in &mut self.branches {
            if !are_direct || !mixer.is_silent() {
                mixer.set_target(terms.clone().filter(|term| term.route == *route));
            }
        }
    }

    /// Converts `input` onto `output`, and returns the bus with the result: `input` if converting
    /// would only copy it.
    #[inline]
    pub(in crate::engine) fn convert(
        &mut self,
        buses: &mut Buses,
        input: BusId,
        output: BusId,
    ) -> BusId {
        if self.direct.passes(&buses[input]) && self.branches.iter().all(Branch::is_idle) {
            return input;
        }
        let [input, converted, scratch] = buses.get([input, output, BusId::Scratch]);
        self.direct.write(input, converted);
        for branch in self.branches.iter_mut().filter(|branch| !branch.is_idle()) {
            branch.add(input, converted, scratch);
        }
        output
    }

    pub(in crate::engine) fn tail(matrix: &Matrix) -> Tail {
        if matrix.terms().all(|term| term.route == Route::Direct) {
            Tail::NONE
        } else {
            Tail::FILTER
        }
    }
}

impl Stateful for Converter {
    fn restart(&mut self) {
        self.direct.restart();
        for branch in &mut self.branches {
            branch.mixer.restart();
            branch.fall_silent();
        }
    }

    fn tick(&mut self) {
        self.direct.tick();
        self.branches.iter_mut().for_each(Branch::tick);
    }
}

enum AllPass {
    Shift(Cascade<4>),
    Decorrelate(Decorrelator),
}

/// The terms of one route, and the all-pass of each speaker that they can reach.
struct Branch {
    route: Route,
    mixer: Mixer,
    filters: Vec<(Speaker, AllPass)>,
    ringing: SpeakerSet,
    silent_ticks: u32,
    ring_out_ticks: u32,
}

impl Branch {
    fn new(context: Context, route: Route, filters: Vec<(Speaker, AllPass)>) -> Branch {
        Branch {
            route,
            mixer: Mixer::new(context),
            filters,
            ringing: SpeakerSet::EMPTY,
            silent_ticks: 0,
            ring_out_ticks: (RING_OUT_SECONDS * context.sample_rate / CHUNK as f64) as u32,
        }
    }

    #[inline]
    fn is_idle(&self) -> bool {
        self.mixer.is_silent() && self.ringing.is_empty()
    }

    #[inline(never)]
    fn add(&mut self, input: &Bus, output: &mut Bus, scratch: &mut Bus) {
        self.mixer.write(input, scratch);
        self.ringing = self.ringing.union(scratch.live);
        for (speaker, filter) in
            self.filters.iter_mut().filter(|(speaker, _)| self.ringing.contains(*speaker))
        {
            let samples = scratch.row_mut(*speaker);
            match filter {
                AllPass::Shift(filter) => filter.process(samples),
                AllPass::Decorrelate(filter) => filter.process(samples),
            }
            output
                .row_mut(*speaker)
                .iter_mut()
                .zip(samples)
                .for_each(|(sum, sample)| *sum += *sample);
        }
    }

    fn tick(&mut self) {
        if self.is_idle() {
            return;
        }
        self.mixer.tick();
        self.silent_ticks = if self.mixer.is_silent() { self.silent_ticks + 1 } else { 0 };
        if self.silent_ticks > self.ring_out_ticks {
            self.fall_silent();
        }
        for (_, filter) in &mut self.filters {
            if let AllPass::Shift(filter) = filter {
                filter.flush();
            }
        }
    }

    fn fall_silent(&mut self) {
        for (_, filter) in
            self.filters.iter_mut().filter(|(speaker, _)| self.ringing.contains(*speaker))
        {
            match filter {
                AllPass::Shift(filter) => filter.clear(),
                AllPass::Decorrelate(filter) => filter.clear(),
            }
        }
        (self.ringing, self.silent_ticks) = (SpeakerSet::EMPTY, 0);
    }
}
