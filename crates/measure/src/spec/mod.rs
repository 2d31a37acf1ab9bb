//! Delivery specifications: the limits that a programme is held to, as TOML files.
//!
//! `file` finds a spec and `parse` reads it into a [`Spec`], which has [`Limits`] for the source
//! and for its fold. `judge` holds a programme's [`Figures`] to them, one `signal` at a time, and
//! `gate_notes` says what a result on dialogue rests on.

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
pub use limits::{Gate, Limits, Target};
