//! Finds where in a recording the sweeps began.

use bs775_core::layout::Speaker;

use super::error::CalibrationError;
use super::impulse::Impulses;
use super::sweep::{self, Sweep};

const CELL_S: f64 = 0.01;
/// Loudspeakers differ in distance by up to this many cells either way.
const SPREAD: usize = 4;
/// An arrival stands this far above what comes before it and after its decay, as a power.
const PROMINENCE: f64 = 10.0;
/// An arrival this far under the strongest counts for nothing.
const RANGE_DB: f64 = 60.0;
/// The bottom of the first sweep is inaudible, so a recording may start this late.
const LATE_START_S: f64 = 0.1;
const DECAY_S: f64 = 0.3;

/// When the sweep's time zero reached the microphone, to a hundredth of a second, and the main
/// loudspeakers that made no arrival.
pub(super) fn locate(
    impulses: &Impulses,
    sweep: &Sweep,
    seconds: f64,
) -> Result<(f64, Vec<Speaker>), CalibrationError> {
    // The cells begin one sweep early, since a sweep that began before the recording still shows.
    let cells = ((seconds + sweep::SECONDS) / CELL_S) as usize;
    let time_s = |cell: isize| cell as f64 * CELL_S - sweep::SECONDS;
    let powers: Vec<_> =
        (0..cells).map(|cell| impulses.peak_power(time_s(cell as isize), CELL_S)).collect();
    let strengths = arrival_strengths(&powers);

    let mains = sweep.turns().filter(|&(speaker, _)| speaker != Speaker::Lfe);
    let turns: Vec<_> =
        mains.map(|(speaker, start_s)| (speaker, (start_s / CELL_S).round() as isize)).collect();
    let strongest_near = |middle: isize| {
        let near = middle - SPREAD as isize..=middle + SPREAD as isize;
        let found =
            near.filter_map(|cell| Some((*strengths.get(usize::try_from(cell).ok()?)?, cell)));
        found.fold((0.0, middle), |best, found| if found.0 > best.0 { found } else { best })
    };
    let score =
        |zero: isize| turns.iter().map(|(_, start)| strongest_near(zero + start).0).sum::<f64>();
    let candidates = -((sweep.seconds() / CELL_S) as isize)..cells as isize;
    let zero = candidates.max_by(|&one, &other| score(one).total_cmp(&score(other))).unwrap_or(0);

    let (mut heard, mut missing) = (Vec::new(), Vec::new());
    for &(speaker, start) in &turns {
        match strongest_near(zero + start) {
            (0.0, _) => missing.push(speaker),
            (_, cell) => heard.push(time_s(cell - start)),
        }
    }
    if heard.len() < 2 {
        return Err(CalibrationError::NoSweeps);
    }
    let zero_s = heard.iter().sum::<f64>() / heard.len() as f64;
    let fits = |(_, start_s): (Speaker, f64)| {
        (-LATE_START_S..=seconds - sweep::SECONDS - DECAY_S).contains(&(zero_s + start_s))
    };
    if !sweep.turns().all(fits) {
        return Err(CalibrationError::CutShort);
    }
    Ok((zero_s, missing))
}

/// For each cell, its level in dB over the bottom of the range if it holds an arrival, or else 0.
fn arrival_strengths(powers: &[f64]) -> Vec<f64> {
    let strongest = powers.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let mean = |from: usize, to: usize| {
        let cells = &powers[from.min(powers.len())..to.min(powers.len())];
        cells.iter().sum::<f64>() / cells.len().max(1) as f64
    };
    let strength = |(cell, &power): (usize, &f64)| {
        let before = mean(cell.saturating_sub(35), cell.saturating_sub(5));
        match power > PROMINENCE * before.max(mean(cell + 30, cell + 60)) {
            true => (RANGE_DB + 10.0 * (power / strongest).log10()).max(0.0),
            false => 0.0,
        }
    };
    powers.iter().enumerate().map(strength).collect()
}
