//! Proposes a few filters against a room's modes. They only cut, so none can pour power into a null.

use std::ops::RangeInclusive;

use bs775_core::dsp::gain_to_db;
use bs775_core::monitor_set::{Eq, Filter};

use super::spectrum::{around, level_db, steps};
use super::take::Response;

/// Filters are judged at this rate; in the bass they are alike at every rate.
pub(super) const RATE: f64 = 48_000.0;
/// Above this, what a microphone finds holds for its own spot only.
pub(super) const HIGHEST_HZ: f64 = 300.0;

const MOST_FILTERS: usize = 5;
const SMOOTHING_OCTAVES: f64 = 1.0 / 6.0;
/// A smaller peak is left alone.
const LEAST_EXCESS_DB: f64 = 3.0;
const DEEPEST_CUT_DB: f64 = 12.0;
const WIDTHS_Q: [f64; 7] = [1.4, 2.0, 2.8, 4.0, 5.6, 8.0, 11.0];
/// Where the noise is nearer than this, the response is not known well enough.
const LEAST_OVER_NOISE_DB: f64 = 12.0;

/// The level round `hz`, with the powers of all positions averaged.
pub(super) fn averaged_db(positions: &[&Response], hz: f64, octaves: f64) -> f64 {
    let power =
        |hz: usize| positions.iter().map(|position| position.spectrum[hz].norm_sqr()).sum::<f64>();
    level_db(around(hz, octaves), |hz| power(hz) / positions.len() as f64)
}

/// Cuts what stands above `target_db` within `band`, worst first.
pub(super) fn propose_eq(positions: &[&Response], band: RangeInclusive<f64>, target_db: f64) -> Eq {
    let is_known = |&hz: &f64| {
        positions
            .iter()
            .all(|position| position.over_noise_db(around(hz, 1.0 / 3.0)) > LEAST_OVER_NOISE_DB)
    };
    // Wider than the band, so that what a cut does beside it counts too.
    let judged = steps(band.start() / 1.5..=band.end() * 1.5, 24).filter(is_known);
    let mut excess: Vec<_> =
        judged.map(|hz| (hz, averaged_db(positions, hz, SMOOTHING_OCTAVES) - target_db)).collect();

    let mut filters = Vec::new();
    while filters.len() < MOST_FILTERS {
        let in_band = excess.iter().filter(|(hz, db)| band.contains(hz) && *db > LEAST_EXCESS_DB);
        let Some(&(hz, db)) = in_band.max_by(|one, other| one.1.total_cmp(&other.1)) else { break };
        let tenths = |value: f64| (10.0 * value).round() / 10.0;
        let tried = WIDTHS_Q.map(|q| {
            let filter = Filter::peak(tenths(hz), -tenths(db.min(DEEPEST_CUT_DB)), q);
            let biquad = filter.biquad(RATE);
            let after =
                |&(hz, db): &(f64, f64)| (hz, db + gain_to_db(biquad.response(RATE, hz).norm()));
            let left: Vec<_> = excess.iter().map(after).collect();
            // A dip that is there already costs only what the cut adds to it.
            let error =
                |(before, after): (&(f64, f64), &(f64, f64))| (after.1 - before.1.min(0.0)).powi(2);
            (excess.iter().zip(&left).map(error).sum::<f64>(), filter, left)
        });
        let Some((_, filter, left)) =
            tried.into_iter().min_by(|one, other| one.0.total_cmp(&other.0))
        else {
            break;
        };
        filters.push(filter);
        excess = left;
    }
    filters.sort_by(|one, other| one.hz.total_cmp(&other.hz));
    Eq { filters, ..Eq::default() }
}
