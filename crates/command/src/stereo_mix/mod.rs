//! Compares a supplied stereo mix with the surround mix that it should be a version of.
//!
//! Every few seconds the two are lined up in time. For each half second the products of the stereo
//! mix and of the parts of a fold are kept. The fold that fits best follows from those at the end.

mod comparison;
mod fit;
mod section;
mod segment;
mod sync;
mod verdict;

pub(crate) use comparison::Comparison;
