//! What is known of a programme, stretch by stretch. The plugin and `check` fill it with the same
//! code, and the editor and the reports only read it.
//!
//! A `pass` is an unbroken run of play; a `file` is one pass. Its `metering` makes an `entry` of
//! each tenth of a second, and its `recording` analyses it and writes to the `store`, where the
//! latest pass stands. Sums that need more room are kept by the `page` of ten seconds, and faults
//! as `marks`. A `replay` that differs from what was stored casts doubt on the rest, which
//! `changes` keeps. To read it, `moments` brings each tenth up to date with the settings, for the
//! `summary`.

mod changes;
mod columns;
mod coverage;
mod editing;
mod entry;
mod file;
mod input_faults;
mod marks;
mod metering;
mod moments;
mod page;
mod pass;
mod recording;
mod replay;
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
