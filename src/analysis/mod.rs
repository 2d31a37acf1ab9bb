//! Spectra, fold loss, and the mistakes that BS.775 warns of.

mod bands;
mod finding;
mod report;

pub(crate) use bands::{BAND_HZ, BANDS, SPECTRUM_POINTS, spectrum_hz};
pub(crate) use finding::{Code, Finding, Severity, clock};
pub(crate) use report::{FLOOR_DB, FoldLoss, Report, Spectra};
