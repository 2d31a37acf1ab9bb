//! Delivery specifications: the limits that a programme is held to, as TOML files.

mod definition;
mod file;
mod judge;
mod limits;
mod parse;
mod passages;
#[cfg(test)]
mod tests;

pub(crate) use definition::Spec;
pub(crate) use judge::Figures;
pub(crate) use limits::{Dialogue, Gate, Limits, Target};
pub(crate) use passages::{Passage, Passages};
