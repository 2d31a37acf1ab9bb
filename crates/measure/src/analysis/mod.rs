//! Spectra, fold loss, and the mistakes that BS.775 warns of.
//!
//! The filterbank turns blocks of samples into frames of third-octave cross-powers, from which the
//! power of any fold follows. Detectors find faulty passages in the frames of one pass. What
//! concerns the whole programme is summed in tallies, and judged when a report is made.

mod analyser;
mod average;
mod band_shape;
mod bands;
mod block;
mod conclusion;
mod decimator;
mod detect;
mod dialogue;
mod filterbank;
mod finding;
mod frame;
mod kernels;
mod live;
mod real_fft;
mod report;
mod routing;
mod speech;
mod stft;
mod tally;
#[cfg(test)]
mod tests;
mod waveform;

pub use analyser::Analyser;
pub use bands::{BAND_HZ, spectrum_hz};
pub(crate) use bands::{BANDS, SPECTRUM_POINTS};
pub use block::Block;
pub(crate) use conclusion::Evidence;
pub(crate) use detect::revise_by_idents;
pub use detect::wording::{figure, hertz, signed, tenths};
pub(crate) use detect::{Edge, MERGE_GAP_S, ident_proves};
pub use detect::{Passage, Passages};
pub(crate) use dialogue::MarginPoint;
pub use dialogue::{Dialogue, FoldOption, MASKED_LU, Method};
pub use finding::{Code, Finding, Severity};
pub use live::LiveSpectra;
pub(crate) use report::FLOOR_DB;
pub use report::Report;
pub use routing::Setup;
pub use tally::Tally;
