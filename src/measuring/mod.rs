//! Measuring in the plugin.
//!
//! The audio thread only copies the engine's taps into a ring, in `feed`. While the plugin is
//! active, the `worker` shows them to the meters and records them where the `clock` puts them on
//! the timeline, whether or not an editor is open. The `measurement` holds that and the user's
//! `choices` for all threads, and gives the `report`.

mod choices;
mod clock;
mod feed;
mod measurement;
mod report;
mod report_file;
#[cfg(test)]
mod tests;
mod worker;

pub(crate) use choices::Mode;
pub(crate) use clock::Pause;
pub(crate) use feed::Feed;
pub(crate) use measurement::Measurement;
#[cfg(feature = "editor")]
pub(crate) use measurement::Version;
pub(crate) use report::{Basis, TimelineReport};
