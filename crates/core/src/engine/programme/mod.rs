//! The programme chain, which makes what a receiver gets. It is the same on every machine.

mod drc;
mod duck;
mod fold;
mod generator;
mod intake;
mod lfe;
mod onset;
mod overload;
mod services;

pub(super) use lfe::LfeFilters;

use super::stage::chain;

chain! {
    /// From the input to the programme.
    ProgrammeChain {
        generator: generator::GeneratorStage,
        intake: intake::IntakeStage,
        services: services::Services,
        lfe: lfe::LfeStage,
        fold: fold::Fold,
        overload: overload::OverloadGuard,
    }
}
