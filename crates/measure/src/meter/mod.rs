//! Level meters, loudness, correlation and the check of idents.
//!
//! [`Meters`] is the one way in. It takes an engine's taps or plain channels, and its [`Mode`] says
//! what to measure. It `gather`s blocks of its own, and gives each to the `level` needles, the
//! `loudness` meter, the `correlation` and the `ident` listener. What they show comes out as
//! [`Readings`], and while `recording` also as an interval for each tenth of a second.

mod block;
mod correlation;
mod gather;
mod ident;
mod input_block;
mod interval;
mod level;
mod link;
mod loudness;
mod meters;
mod mode;
mod parts;
mod products;
mod readings;
mod recording;
mod scale;
#[cfg(test)]
mod tests;
mod ticker;
mod totals;

pub(crate) use ident::IdentFault;
pub use ident::IdentResult;
pub(crate) use interval::Interval;
pub use level::{PlacedPeak, TruePeakWatch};
pub use link::{Publisher, Subscriber, link};
pub(crate) use loudness::Sliding;
pub use loudness::{Histogram, Integration, lufs};
pub use meters::Meters;
pub use mode::Mode;
pub use parts::FoldParts;
pub(crate) use parts::fold_scales;
pub(crate) use products::{FoldProducts, PackedProducts};
pub use readings::{Channels, Levels, Loudness, LoudnessPoint, Mix, Peak, Readings, decibels};
pub use scale::{Instrument, Scale, Unit};
pub(crate) use totals::Totals;
