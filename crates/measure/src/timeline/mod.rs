//! What is known of a programme, stretch by stretch. The plugin and `check` fill it with the same
//! code, and the editor and the reports only read it.
//!
//! A pass is an unbroken run of play; a file is one pass. Each tenth of a second holds its latest
//! pass. What needs more room is kept in pieces of up to ten seconds, and faults as spans.

mod columns;
mod coverage;
mod entry;
mod file;
mod input_faults;
mod marks;
mod metering;
mod moments;
mod page;
mod pass;
mod recording;
mod saved;
mod settings_hash;
mod store;
mod summary;
#[cfg(test)]
mod tests;

pub use columns::Columns;
pub use coverage::Coverage;
pub use file::FileMeasurement;
pub use moments::Query;
pub use pass::Pass;
pub use settings_hash::Stale;
pub use store::{LATEST_S, MOST_HOURS, Timeline};
pub use summary::Summary;
