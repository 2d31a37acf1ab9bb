//! Finds the line-up ahead of a programme: tone, idents, a slate and a sync pop.
//!
//! The start of the file is cut into slices of 20 ms, each of them silence, tone or other sound.
//! The slices are joined into events, and the order of the events tells where the programme starts.

mod events;
mod leader;
mod recogniser;
mod slices;
#[cfg(test)]
mod tests;

pub use leader::LineUp;
pub use recogniser::Recogniser;
