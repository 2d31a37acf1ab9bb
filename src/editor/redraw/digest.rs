//! All that a page shows and that can change by itself, as finely as it is shown.

use std::sync::Arc;

use bs775_core::sync::lock;
use bs775_measure::meter::{IdentResult, Instrument, Loudness};

use crate::editor::page::Page;
use crate::editor::preferences::Preferences;
use crate::editor::style::{Sign, number};
use crate::editor::view_model::ViewInputs;
use crate::editor::views::{attention, subwoofer_dbfs};
use crate::measuring::{Mode, Pause, TimelineReport};
use crate::shared::Shared;

/// No bar or curve goes lower.
const LOWEST_DRAWN_DB: f64 = -72.0;

#[derive(PartialEq)]
pub struct Digest {
    inputs: ViewInputs,
    preferences: Preferences,
    /// Only for a page that shows it.
    report: Option<SameReport>,
    tab_signs: [Option<Sign>; 2],
    ident: Option<IdentResult>,
    pause: Option<Pause>,
    lamps: Vec<bool>,
    tenths: Vec<Option<i64>>,
}

struct SameReport(Arc<TimelineReport>);

impl PartialEq for SameReport {
    fn eq(&self, other: &SameReport) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

fn drawn(db: Option<f64>) -> Option<f64> {
    db.filter(|&db| db > LOWEST_DRAWN_DB)
}

fn written(loudness: &Loudness) -> [Option<f64>; 7] {
    [
        loudness.momentary_lufs,
        loudness.short_term_lufs,
        loudness.integrated_lufs,
        loudness.range_lu,
        loudness.max_momentary_lufs,
        loudness.max_short_term_lufs,
        loudness.true_peak_dbtp,
    ]
}

impl Digest {
    pub fn of(shared: &Shared, preferences: Preferences, report: &Arc<TimelineReport>) -> Digest {
        let (readings, measurement) = (lock(&shared.meters).readings(), &shared.measurement);
        let (status, transport) = (readings.status, measurement.transport());
        let mut lamps = vec![shared.rise.is_rising(), measurement.is_unsaved()];
        lamps.extend(readings.feeds.iter().map(|(_, peak)| peak.overloaded));
        let mut figures =
            Vec::from([status.match_db, status.receiver_db, status.protection_db].map(Some));

        let page = (!preferences.is_compact).then_some(preferences.page);
        if matches!(page, None | Some(Page::Monitor)) {
            figures.extend(readings.loudness.iter().flat_map(written));
        }
        if matches!(page, Some(Page::Monitor | Page::Bass | Page::Delay | Page::Room)) {
            let peaks = readings.feeds.iter().map(|(_, peak)| peak);
            figures.extend(peaks.flat_map(|it| [drawn(it.now_dbfs()), it.highest_dbfs()]));
            figures.extend(subwoofer_dbfs(&readings).map(drawn));
        }
        match page {
            Some(Page::Monitor) => {
                for (_, levels) in readings.source.iter().chain(readings.programme.iter()) {
                    let needles = [preferences.instrument, Instrument::Ppm1];
                    figures.extend(needles.map(|needle| drawn(levels.now_dbfs(needle))));
                    figures.push(levels.highest_dbfs(preferences.instrument));
                    lamps.push(levels.overloaded);
                }
                figures.push(readings.correlation.map(|it| 10.0 * it));
                if measurement.mode() == Mode::Running {
                    figures.push(Some(readings.measured_s.floor()));
                    lamps.extend([readings.paused, readings.measuring]);
                }
            }
            Some(Page::Bass) => {
                let spectra = measurement.live().spectra;
                let levels = [spectra.source, spectra.fold, spectra.lfe, spectra.sub];
                figures.extend(levels.as_flattened().iter().map(|&db| drawn(Some(db.into()))));
            }
            Some(Page::Timeline) => {
                figures.push(transport.position_s);
                lamps.push(transport.is_playing);
            }
            Some(Page::Room) => figures.push(status.sounding.map(|it| f64::from(it as u8))),
            Some(Page::Setup | Page::Extras) => {
                let broken = status.replaced_samples as f64;
                figures
                    .extend([status.limiter_db, status.duck_db, status.drc_db, broken].map(Some));
            }
            _ => {}
        }

        let shows_report = matches!(
            page,
            None | Some(Page::Monitor | Page::Timeline | Page::Dialogue | Page::Setup)
        );
        let in_tenths = |figure| number::above_floor(figure).map(|it| (10.0 * it).round() as i64);
        Digest {
            inputs: ViewInputs::of(shared),
            preferences,
            report: shows_report.then(|| SameReport(Arc::clone(report))),
            tab_signs: [Page::Timeline, Page::Room].map(|page| attention(report, &readings, page)),
            ident: readings.ident,
            pause: transport.pause,
            lamps,
            tenths: figures.into_iter().map(in_tenths).collect(),
        }
    }
}
