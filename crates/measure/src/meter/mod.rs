//! Level meters, loudness, correlation and the check of idents.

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
mod parts;
mod products;
mod readings;
mod scale;
#[cfg(test)]
mod tests;
mod ticker;
mod totals;

pub(crate) use ident::{IdentFault, IdentResult};
pub(crate) use interval::Interval;
pub use level::{PlacedPeak, TruePeakWatch};
pub use link::{Publisher, Subscriber, link};
pub use loudness::{Histogram, lufs};
pub use meters::Meters;
pub(crate) use parts::fold_scales;
pub(crate) use products::FoldProducts;
pub use readings::{Channels, Levels, Loudness, LoudnessPoint, Mix, Peak, Readings, decibels};
pub use scale::{Instrument, Scale, Unit};
pub(crate) use totals::Totals;
