//! Delivery specifications: the limits that a programme is held to, as TOML files.

mod definition;
mod figures;
mod file;
mod gate_notes;
mod judge;
mod limits;
mod parse;
mod signal;
#[cfg(test)]
mod tests;

pub(crate) use definition::Spec;
pub(crate) use figures::Figures;
pub(crate) use limits::Gate;
#[cfg(feature = "editor")]
pub(crate) use limits::Limits;
