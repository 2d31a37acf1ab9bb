//! Spectra and fold loss of the last moments, for the editor.

use super::average::Averages;
use super::filterbank::Filterbank;
use super::report::Report;
use super::routing::Routing;

const MEMORY_S: f64 = 0.3;

/// It outlasts a pass, so that the curves do not jump when the transport does.
#[derive(Default)]
pub struct LiveSpectra {
    /// With the sample rate that their bins are for.
    averages: Option<(f64, Averages)>,
    is_new: bool,
}

impl LiveSpectra {
    pub(super) fn add(&mut self, filterbank: &Filterbank, routing: &Routing) {
        self.averages.take_if(|(sample_rate, _)| *sample_rate != routing.sample_rate);
        let fresh = || (routing.sample_rate, Averages::new(filterbank, MEMORY_S));
        self.averages.get_or_insert_with(fresh).1.add(filterbank, routing);
        self.is_new = true;
    }

    /// If a frame has come since the last call. It has no findings.
    pub fn take_report(&mut self) -> Option<Report> {
        let (_, averages) = self.averages.as_ref().filter(|_| self.is_new)?;
        self.is_new = false;
        let sums = averages.sums();
        Some(Report { spectra: sums.spectra(), fold_loss: sums.fold_loss(), ..Report::default() })
    }
}
