//! The programme chain, which makes what a receiver gets. It is the same on every machine.
//!
//! `generator` and `audition` only fill buses of their own, for the monitor chain. `services` uses
//! `duck`, `onset` and `drc`.

mod audition;
mod drc;
mod duck;
mod fold;
mod generator;
mod intake;
mod lfe;
mod onset;
mod overload;
mod services;

pub(super) use lfe::{LfeFilters, MATCHED_ORDER};

use super::stage::chain;

chain! {
    /// From the input to the programme.
    ProgrammeChain {
        generator: generator::GeneratorStage,
        intake: intake::IntakeStage,
        services: services::Services,
        lfe: lfe::LfeStage,
        audition: audition::AuditionFold,
        fold: fold::Fold,
        overload: overload::OverloadGuard,
    }
}
