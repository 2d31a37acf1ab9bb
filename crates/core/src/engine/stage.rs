//! What every stage does, and how stages are strung into a chain.

use fearless_simd::Level;

use super::bus::{BusId, Buses};
use super::plan::Plan;
use super::status::Status;
use crate::settings::Settings;

/// What every stage is built for.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) sample_rate: f64,
    pub(super) simd: Level,
}

/// Anything in the engine that remembers the signal.
pub(super) trait Stateful {
    /// Forgets the signal so far, and lands on the targets.
    fn restart(&mut self);

    /// Called after every `CHUNK` frames of the engine's own count. Whatever does not happen on
    /// each sample happens here, which is why the output cannot depend on the caller's blocks.
    fn tick(&mut self) {}
}

/// One step of a chain. Only [`new`](Self::new) allocates.
pub(super) trait Stage: Stateful {
    fn new(context: Context) -> Self;

    /// Takes new gains from the plan, and fades to them.
    fn set_target(&mut self, plan: &Plan);

    /// Whether [`process`](Self::process) is left out. After a pause each page of code or data that
    /// a block touches costs more than its arithmetic, so an idle stage is not even called.
    fn is_idle(&self) -> bool {
        false
    }

    /// Returns the bus that holds the result: `input` itself if there was nothing to do.
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId;

    /// Becomes what a new stage with this plan would be.
    fn start(&mut self, plan: &Plan) {
        self.set_target(plan);
        self.restart();
    }

    /// In frames. It follows from the settings, since hosts ask for it before there is an engine.
    fn latency(_settings: &Settings, _sample_rate: f64) -> usize {
        0
    }

    fn tail(&self, _plan: &Plan) -> Tail {
        Tail::NONE
    }

    /// Fills in what this stage shows on the meters.
    fn report(&self, _status: &mut Status) {}
}

/// How long a stage sounds after its input ends, beyond its latency.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    /// Until its filters are 120 dB down.
    pub(super) ringing_s: f64,
    pub(super) delay_s: f64,
}

impl Tail {
    pub(super) const NONE: Tail = Tail { ringing_s: 0.0, delay_s: 0.0 };
    /// Enough for any crossover or all-pass.
    pub(super) const FILTER: Tail = Tail { ringing_s: 0.4, delay_s: 0.0 };

    /// Delays add up, but filters in series ring about as long as the slowest.
    pub(super) fn then(self, next: Tail) -> Tail {
        Tail { ringing_s: self.ringing_s.max(next.ringing_s), delay_s: self.delay_s + next.delay_s }
    }
}

/// Declares a struct of stages that run in the order listed, and that is itself a [`Stage`].
macro_rules! chain {
    ($(#[$doc:meta])* $chain:ident { $($field:ident: $stage:ty,)+ }) => {
        $(#[$doc])*
        pub(in crate::engine) struct $chain {
            $(pub(in crate::engine) $field: $stage,)+
        }

        const _: () = {
            use crate::engine::bus::{BusId, Buses};
            use crate::engine::plan::Plan;
            use crate::engine::stage::{Context, Stage, Stateful, Tail};
            use crate::engine::status::Status;
            use crate::settings::Settings;

            impl Stateful for $chain {
                fn restart(&mut self) {
                    $(self.$field.restart();)+
                }

                fn tick(&mut self) {
                    $(self.$field.tick();)+
                }
            }

            impl Stage for $chain {
                fn new(context: Context) -> Self {
                    $chain { $($field: <$stage>::new(context),)+ }
                }

                fn set_target(&mut self, plan: &Plan) {
                    $(self.$field.set_target(plan);)+
                }

                #[inline]
                fn process(&mut self, buses: &mut Buses, mut bus: BusId) -> BusId {
                    $(if !self.$field.is_idle() {
                        bus = self.$field.process(buses, bus);
                    })+
                    bus
                }

                fn start(&mut self, plan: &Plan) {
                    $(self.$field.start(plan);)+
                }

                #[inline]
                fn latency(settings: &Settings, sample_rate: f64) -> usize {
                    [$(<$stage>::latency(settings, sample_rate)),+].into_iter().sum()
                }

                fn tail(&self, plan: &Plan) -> Tail {
                    Tail::NONE$(.then(self.$field.tail(plan)))+
                }

                #[inline]
                fn report(&self, status: &mut Status) {
                    $(self.$field.report(status);)+
                }
            }
        };
    };
}

pub(super) use chain;
