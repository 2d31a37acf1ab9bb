//! The level meters' coefficients.

use super::ballistics::Ballistics;
use super::oversample::Oversampler;

/// The coefficients for one sample rate.
#[derive(Clone)]
pub(in crate::meter) struct Design {
    pub(super) oversampler: Oversampler,
    pub(super) ballistics: Ballistics,
}

impl Design {
    pub(in crate::meter) fn new(sample_rate: f64) -> Design {
        Design { oversampler: Oversampler::new(), ballistics: Ballistics::new(sample_rate) }
    }

    /// What a peak reading keeps of itself in a block.
    pub(in crate::meter) fn peak_keeps(&self) -> f32 {
        self.ballistics.peak_keeps
    }
}
