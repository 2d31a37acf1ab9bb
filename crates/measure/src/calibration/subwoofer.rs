//! Times the subwoofer so that it adds to the main loudspeakers at the crossover.

use std::f64::consts::TAU;

use bs775_core::settings::CrossoverSlope;
use realfft::num_complex::Complex64;

use super::spectrum::{around, level_db, steps};

/// The search goes this far either way from equal first arrivals, in steps of a tenth of a ms.
const REACH: i32 = 120;
const STEP_S: f64 = 0.0001;
/// A dip counts for more the further it is beyond this.
const HARMLESS_DIP_DB: f64 = 1.5;
/// At the listening position, a dip beyond this outweighs whatever the other positions gain.
const DEEP_DIP_DB: f64 = 2.0;
const DEEP_DIP_WEIGHT: f64 = 10.0;
/// What the polarity that the subwoofer's first swing speaks against must gain to be chosen.
const POLARITY_COST_DB: f64 = 2.0;
/// Among sums that are as good, the one nearest to equal arrival wins.
const COST_DB_PER_MS: f64 = 0.03;

/// One main loudspeaker and the subwoofer, at one position, round their crossover.
pub(super) struct Crossing {
    crossover_hz: f64,
    /// The main's and the subwoofer's part of the sound, at each hertz.
    parts: Vec<[Complex64; 2]>,
    /// For each third octave: its middle, and the level of the weaker one if it played alone.
    weaker_db: Vec<(f64, f64)>,
    in_phase_db: f64,
}

impl Crossing {
    /// Both responses are given with whatever correction they are to have.
    pub(super) fn new(
        main: &[Complex64],
        subwoofer: &[Complex64],
        crossover_hz: f64,
        slope: CrossoverSlope,
    ) -> Crossing {
        // The two halves of a Linkwitz-Riley crossover are in phase, so only their sizes matter.
        let part = |hz: usize| {
            let low = 1.0 / (1.0 + (hz as f64 / crossover_hz).powi(slope.order()));
            [main[hz] * (1.0 - low), subwoofer[hz] * low]
        };
        let parts: Vec<_> = (0..=(2.0 * crossover_hz) as usize).map(part).collect();
        let weaker = |hz| {
            let alone = |response: &[Complex64]| {
                level_db(around(hz, 1.0 / 3.0), |hz| response[hz].norm_sqr())
            };
            (hz, alone(main).min(alone(subwoofer)))
        };
        let in_phase = |hz: usize| (parts[hz][0].norm() + parts[hz][1].norm()).powi(2);
        Crossing {
            crossover_hz,
            weaker_db: steps(around(crossover_hz, 4.0 / 3.0), 6).map(weaker).collect(),
            in_phase_db: level_db(around(crossover_hz, 1.0), in_phase),
            parts,
        }
    }

    /// The deepest dip that the crossover causes: how far the sum falls under what even the weaker
    /// of the two would give alone.
    pub(super) fn dip_db(&self) -> f64 {
        self.losses_db(|_| Complex64::ONE).0
    }

    /// With the subwoofer through `filter`: the dip, and the loss over the whole octave.
    fn losses_db(&self, filter: impl Fn(usize) -> Complex64) -> (f64, f64) {
        let power = |hz: usize| (self.parts[hz][0] + self.parts[hz][1] * filter(hz)).norm_sqr();
        let dip =
            |&(hz, weaker_db): &(f64, f64)| weaker_db - level_db(around(hz, 1.0 / 3.0), power);
        let loss_db = self.in_phase_db - level_db(around(self.crossover_hz, 1.0), power);
        (self.weaker_db.iter().map(dip).fold(0.0, f64::max), loss_db)
    }
}

/// What the subwoofer needs beyond the correction that the crossings were made with.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub(super) delay_s: f64,
    pub(super) is_inverted: bool,
}

/// The delay and polarity with the best sums. `positions` holds each main loudspeaker's crossing;
/// the first position counts as much as the others together.
pub(super) fn place(positions: &[Vec<Crossing>]) -> Placement {
    let tried: Vec<_> = (-REACH..=REACH)
        .flat_map(|step| [false, true].map(|is_inverted| (f64::from(step) * STEP_S, is_inverted)))
        .map(|(delay_s, is_inverted)| Trial::new(positions, Placement { delay_s, is_inverted }))
        .collect();
    let best = |cost: &dyn Fn(&Trial) -> f64| {
        let best = tried.iter().min_by(|one, other| cost(one).total_cmp(&cost(other)));
        best.expect("placements were tried").placement
    };
    // One dip is no reason to invert a subwoofer that is wired right, so it moves only the delay.
    let is_inverted = best(&|trial| trial.cost_db).is_inverted;
    best(&|trial| match trial.placement.is_inverted == is_inverted {
        true => trial.cost_db + DEEP_DIP_WEIGHT * (trial.seat_dip_db - DEEP_DIP_DB).max(0.0),
        false => f64::INFINITY,
    })
}

struct Trial {
    placement: Placement,
    cost_db: f64,
    /// The deepest dip at the first position.
    seat_dip_db: f64,
}

impl Trial {
    fn new(positions: &[Vec<Crossing>], placement: Placement) -> Trial {
        let bins = positions.iter().flatten().map(|crossing| crossing.parts.len()).max();
        let sign = if placement.is_inverted { -1.0 } else { 1.0 };
        let filter: Vec<_> = (0..bins.unwrap_or(0))
            .map(|hz| sign * Complex64::cis(-TAU * hz as f64 * placement.delay_s))
            .collect();
        let cost_db = POLARITY_COST_DB * f64::from(u8::from(placement.is_inverted))
            + COST_DB_PER_MS * 1000.0 * placement.delay_s.abs();
        let mut trial = Trial { placement, cost_db, seat_dip_db: 0.0 };
        for (index, crossings) in positions.iter().enumerate() {
            let losses = crossings.iter().map(|crossing| crossing.losses_db(|hz| filter[hz]));
            let (dip_db, sum_db) =
                losses.fold((0.0, 0.0), |(dip, sum), one| (one.0.max(dip), sum + one.1));
            let cost_db = sum_db / crossings.len() as f64 + (dip_db - HARMLESS_DIP_DB).max(0.0);
            match index {
                0 => (trial.cost_db, trial.seat_dip_db) = (trial.cost_db + cost_db, dip_db),
                _ => trial.cost_db += cost_db / (positions.len() - 1) as f64,
            }
        }
        trial
    }
}
