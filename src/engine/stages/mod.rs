//! The steps of the signal flow. Each is aimed at a plan and finds its own way there without a click.

mod align;
mod bass;
mod converter;
mod delays;
mod drc;
mod duck;
mod generator;
mod lfe;
mod matcher;
mod mixer;
mod overload;
mod power;
mod services;

pub(super) use align::Aligner;
pub(super) use bass::BassManager;
pub(super) use converter::Converter;
pub(super) use delays::Delays;
pub(super) use generator::GeneratorStage;
pub(super) use lfe::{LfeFilters, LfeStage};
pub(super) use matcher::Matcher;
pub(super) use mixer::Mixer;
pub(super) use overload::OverloadGuard;
pub(super) use services::Services;

use fearless_simd::Level;

use crate::engine::bus::SpeakerCrossover;
use crate::layout::{Layout, SpeakerSet};
use crate::matrix::Term;

/// Unity for the speakers that `layout` lacks. They are silent, except while an earlier stage
/// fades them in or out; a second fade on top of that one would leave a dip.
pub(super) fn passing_all_but(layout: Layout) -> impl Iterator<Item = Term> + Clone {
    SpeakerSet::ALL.minus(layout.set()).iter().map(|speaker| Term::direct(speaker, speaker, 1.0))
}

/// What every stage is built for.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) sample_rate: f64,
    pub(super) simd: Level,
    /// The settings will not change, so nothing need be kept ready for other ones.
    pub(super) is_fixed: bool,
}

impl Context {
    pub(super) fn new(sample_rate: f64, simd: Level) -> Context {
        Context { sample_rate, simd, is_fixed: false }
    }
}

pub(super) trait Stage {
    /// Forgets the signal so far, and lands on the targets.
    fn restart(&mut self);

    /// Called after every `CHUNK` frames of the engine's own count. Whatever does not happen on
    /// each sample happens here, which is why the output cannot depend on the caller's blocks.
    fn tick(&mut self) {}
}
