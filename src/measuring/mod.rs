//! Measuring in the plugin.
//!
//! The audio thread only copies the engine's taps into a ring. While the plugin is active, a worker
//! shows them to the meters and records them on the timeline, whether or not an editor is open.

mod choices;
mod clock;
mod feed;
mod measurement;
mod refresh;
mod report;
#[cfg(test)]
mod tests;
mod worker;

pub(crate) use choices::Mode;
pub(crate) use feed::Feed;
pub(crate) use measurement::Measurement;
pub(crate) use report::{Basis, TimelineReport};
