//! Spectra, fold loss, and the mistakes that BS.775 warns of.
//!
//! The engine's thread copies samples into blocks. On another thread the filterbank turns them into
//! frames of third-octave cross-powers, from which the power of any fold follows. The averages and
//! the detectors read those frames.

mod analyser;
mod average;
mod band_shape;
mod bands;
mod block;
mod decimator;
mod detect;
mod filterbank;
mod finding;
mod frame;
mod kernels;
pub(crate) mod live;
mod report;
mod routing;
mod spec;
mod stft;
#[cfg(test)]
mod tests;
mod whole_file;

pub(crate) use bands::{BAND_HZ, BANDS, SPECTRUM_POINTS, spectrum_hz};
pub(crate) use detect::wording::{figure, hertz, signed};
pub(crate) use finding::{Code, Finding, Severity};
pub(crate) use report::{FLOOR_DB, Report};
pub(crate) use spec::Spec;
pub(crate) use whole_file::FileAnalysis;
