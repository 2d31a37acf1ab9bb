//! Between interleaved PCM and planes of `f64`, which holds every sample format exactly.

mod decode;
mod encode;
mod format;
mod prefetch;
#[cfg(test)]
mod tests;

pub(super) use decode::Decoder;
pub(super) use encode::Encoder;
pub(super) use format::Coding;
pub(crate) use format::{BLOCK, SampleFormat};
