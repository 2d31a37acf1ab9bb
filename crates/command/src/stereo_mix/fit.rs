//! The fold that is most like the supplied mix, by least squares.

use std::array::from_fn;

use bs775_core::dsp::gain_to_db;

use super::segment::*;

/// The gains of the fronts, the centre, the surrounds and the LFE.
const GAINS: usize = 4;
/// Keeps the gains finite when a part is silent, or is a copy of another.
const RIDGE: f64 = 1e-7;
/// A part 40 dB under the rest tells nothing about its gain.
const AUDIBLE_SHARE: f64 = 1e-4;
/// What single precision can show.
const LEAST_RESIDUAL: f64 = 1e-7;

/// How the supplied channels may be connected.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Wiring {
    pub(super) is_swapped: bool,
    /// One side against the other.
    pub(super) is_opposed: bool,
}

impl Wiring {
    pub(super) const RIGHT: Wiring = Wiring { is_swapped: false, is_opposed: false };
    pub(super) const WRONG: [Wiring; 3] = [
        Wiring { is_swapped: false, is_opposed: true },
        Wiring { is_swapped: true, is_opposed: false },
        Wiring { is_swapped: true, is_opposed: true },
    ];
}

/// The normal equations of one window, or of a sum of them.
#[derive(Default)]
struct Equations {
    parts: [[f64; GAINS]; GAINS],
    with_supplied: [f64; GAINS],
}

impl Equations {
    fn add(&mut self, window: &Segment, wiring: Wiring, weight: f64) {
        for side in 0..2 {
            let parts = [FRONT[side], CENTRE, SURROUND[side], LFE];
            let supplied = SUPPLIED[side ^ usize::from(wiring.is_swapped)];
            let sign = if wiring.is_opposed && supplied == SUPPLIED[1] { -1.0 } else { 1.0 };
            for (row, &part) in parts.iter().enumerate() {
                self.with_supplied[row] += weight * sign * window.product(part, supplied);
                for (column, &other) in parts.iter().enumerate() {
                    self.parts[row][column] += weight * window.product(part, other);
                }
            }
        }
    }

    fn trace(&self) -> f64 {
        (0..GAINS).map(|row| self.parts[row][row]).sum()
    }

    /// By Gauss and Jordan, which needs no pivoting for a matrix that is positive definite.
    fn solve(&self) -> [f64; GAINS] {
        let (mut matrix, mut gains) = (self.parts, self.with_supplied);
        let ridge = (RIDGE * self.trace()).max(f64::MIN_POSITIVE);
        (0..GAINS).for_each(|row| matrix[row][row] += ridge);
        for pivot in 0..GAINS {
            for row in (0..GAINS).filter(|&row| row != pivot) {
                let factor = matrix[row][pivot] / matrix[pivot][pivot];
                matrix[row] =
                    from_fn(|column| matrix[row][column] - factor * matrix[pivot][column]);
                gains[row] -= factor * gains[pivot];
            }
        }
        from_fn(|row| gains[row] / matrix[row][row])
    }
}

pub(super) struct Fit {
    pub(super) wiring: Wiring,
    gains: [f64; GAINS],
    is_audible: [bool; GAINS],
}

impl Fit {
    /// Every window counts alike, so that one loud scene does not decide.
    pub(super) fn new<'a>(windows: impl IntoIterator<Item = &'a Segment>, wiring: Wiring) -> Fit {
        let mut sum = Equations::default();
        for window in windows {
            sum.add(window, wiring, 1.0 / window.power(&from_fn::<_, SIGNALS, _>(|signal| signal)));
        }
        let is_audible = from_fn(|row| sum.parts[row][row] > AUDIBLE_SHARE * sum.trace());
        Fit { wiring, gains: sum.solve(), is_audible }
    }

    /// The gain of the fronts, which is that of the whole fold.
    pub(super) fn gain_db(&self) -> Option<f64> {
        self.is_audible[0].then(|| gain_to_db(self.gains[0]))
    }

    pub(super) fn centre(&self) -> Option<f64> {
        self.coefficient(1)
    }

    pub(super) fn surround(&self) -> Option<f64> {
        self.coefficient(2)
    }

    fn coefficient(&self, part: usize) -> Option<f64> {
        (self.is_audible[0] && self.is_audible[part]).then(|| self.gains[part] / self.gains[0])
    }

    /// The share of the supplied mix that this fold does not explain, at whichever level suits the
    /// window: a limiter or a fader is no departure. It is 1 if only one of the two sounds.
    pub(super) fn residual(&self, window: &Segment) -> f64 {
        let mut equations = Equations::default();
        equations.add(window, self.wiring, 1.0);
        let times_gains = |row: &[f64; GAINS]| (0..GAINS).map(|at| row[at] * self.gains[at]).sum();
        let fold: f64 = times_gains(&equations.parts.each_ref().map(times_gains));
        let (shared, supplied): (f64, _) =
            (times_gains(&equations.with_supplied), window.power(&SUPPLIED));
        match (0.01 * fold..100.0 * fold).contains(&supplied) && shared > 0.0 {
            true => (1.0 - shared * shared / (fold * supplied)).max(LEAST_RESIDUAL),
            false => 1.0,
        }
    }
}
