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

pub use definition::Spec;
pub use figures::Figures;
pub use limits::Gate;
pub use limits::Limits;
