//! Dialogue: its loudness, its margin over everything else, and the fold that serves it best.
//!
//! All of it follows from the timeline's tenths of a second, so it holds for any range and any
//! coefficients without a replay.

mod gate;
mod margin;
mod masking;
mod measure;
mod misplaced;
mod options;
mod result;
mod step;

pub(super) use measure::measure;
pub(crate) use result::MarginPoint;
pub use result::{Dialogue, FoldOption, MASKED_LU, Method};
