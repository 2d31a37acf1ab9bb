//! What the stages of both chains are built from.

mod converter;
mod delays;
mod mixer;
pub(super) mod power;

pub(super) use converter::Converter;
pub(super) use delays::Delays;
pub(super) use mixer::{Mixer, passing_all_but};
