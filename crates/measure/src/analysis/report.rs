//! What the analysis gives its readers.

use super::bands::{BANDS, SPECTRUM_POINTS};
use super::dialogue::Dialogue;
use super::finding::Finding;

/// The level that a spectrum shows for silence.
pub(crate) const FLOOR_DB: f32 = -140.0;

/// The results so far.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub spectra: Spectra,
    pub fold_loss: FoldLoss,
    /// In order of their starts.
    pub findings: Vec<Finding>,
    pub dialogue: Option<Dialogue>,
}

/// Levels in dBFS within a sixth of an octave around each `spectrum_hz`: a sine reads its peak
/// level and pink noise is flat.
#[derive(Clone, Debug, PartialEq)]
pub struct Spectra {
    /// The main channels, their powers summed.
    pub source: [f32; SPECTRUM_POINTS],
    /// Both sides of the stereo fold, their powers summed.
    pub fold: [f32; SPECTRUM_POINTS],
    /// The LFE as recorded: before its low-pass and its gain.
    pub lfe: [f32; SPECTRUM_POINTS],
    /// The subwoofer's feed.
    pub sub: [f32; SPECTRUM_POINTS],
}

impl Default for Spectra {
    fn default() -> Self {
        let silence = [FLOOR_DB; SPECTRUM_POINTS];
        Spectra { source: silence, fold: silence, lfe: silence, sub: silence }
    }
}

/// A fold's energy in each third octave against what its channels would give if unrelated, in dB:
/// negative where they cancel, positive where they build up, `None` where the band is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FoldLoss {
    pub stereo: [Option<f32>; BANDS],
    pub mono: [Option<f32>; BANDS],
}
