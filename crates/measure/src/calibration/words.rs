//! A calibration in words, for the command and the editor.

use bs775_core::monitor_set::Filter;
use bs775_core::text::{plain, signed};

use super::propose::{Calibration, Change, Correction};

const DEEPEST_DIP_DB: f64 = 3.0;

impl Correction {
    /// Such as "46 Hz −6.0 dB, 112 Hz −3.5 dB".
    pub fn cuts(&self) -> String {
        let cut = |filter: &Filter| format!("{:.0} Hz {} dB", filter.hz, signed(filter.gain_db, 1));
        match &self.eq.filters[..] {
            [] => "none".into(),
            filters => filters.iter().map(cut).collect::<Vec<_>>().join(", "),
        }
    }
}

impl Calibration {
    /// A sentence on the LFE's gain and one on the crossover, if there is a subwoofer.
    pub fn summary(&self) -> Vec<String> {
        let lfe = self.lfe_gain_db.map(|Change { before, after }| {
            let (before, after) = (signed(before, 1), signed(after, 1));
            format!("The LFE's gain in band was {before} dB, and will be {after} dB.")
        });
        let dip = self.crossover_dip_db.map(|Change { before, after }| {
            let (hz, before, after) = (self.crossover_hz, plain(before, 1), plain(after, 1));
            format!("The dip at the {hz} Hz crossover was {before} dB, and will be {after} dB.")
        });
        lfe.into_iter().chain(dip).collect()
    }

    pub fn warning(&self) -> Option<String> {
        let dip_db = self.crossover_dip_db?.after;
        (dip_db > DEEPEST_DIP_DB).then(|| {
            format!("a dip of {dip_db:.1} dB is left at the crossover; try another crossover, or move the subwoofer")
        })
    }
}
