//! The matrices of BS.775, as pure functions.

mod convert;
mod encode;
#[cfg(test)]
mod tests;

use std::fmt;

pub use convert::convert;
pub(crate) use convert::{Gains, LfeRoute};
pub(crate) use encode::abtq_decoder;
pub use encode::{Encoding, abtq_layout, encode};

use crate::layout::{Speaker, SpeakerSet};

/// What a signal passes through on its way from one speaker to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Route {
    #[default]
    Direct,
    /// The all-pass that `Quadrature` is measured against.
    InPhase,
    /// An all-pass that lags `InPhase` by 90 degrees.
    Quadrature,
    /// An all-pass of the receiving speaker's own. BS.775-4, Annex 5, §2.2.
    Decorrelated,
}

/// One gain of a matrix that is not zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    pub to: Speaker,
    pub from: Speaker,
    pub gain: f64,
    pub route: Route,
}

/// The gain from every speaker to every speaker.
#[derive(Clone, Copy, PartialEq)]
pub struct Matrix {
    gains: [[f64; Speaker::COUNT]; Speaker::COUNT],
    routes: [[Route; Speaker::COUNT]; Speaker::COUNT],
    /// For each output, the inputs that have a gain.
    inputs: [SpeakerSet; Speaker::COUNT],
}

impl Matrix {
    pub const ZERO: Matrix = Matrix {
        gains: [[0.0; Speaker::COUNT]; Speaker::COUNT],
        routes: [[Route::Direct; Speaker::COUNT]; Speaker::COUNT],
        inputs: [SpeakerSet::EMPTY; Speaker::COUNT],
    };

    /// Each of `speakers` to itself, at its own gain.
    pub(crate) fn diagonal(speakers: SpeakerSet, gain: impl Fn(Speaker) -> f64) -> Matrix {
        speakers.iter().map(|speaker| Term::direct(speaker, speaker, gain(speaker))).collect()
    }

    pub fn identity(speakers: SpeakerSet) -> Matrix {
        Matrix::diagonal(speakers, |_| 1.0)
    }

    /// The first of `from` to the first of `to`, and so on while both last.
    pub(crate) fn by_position(from: &[Speaker], to: &[Speaker]) -> Matrix {
        from.iter().zip(to).map(|(&from, &to)| Term::direct(to, from, 1.0)).collect()
    }

    pub fn gain(&self, to: Speaker, from: Speaker) -> f64 {
        self.gains[to as usize][from as usize]
    }

    pub fn route(&self, to: Speaker, from: Speaker) -> Route {
        self.routes[to as usize][from as usize]
    }

    /// The gains that are not zero, by output and then by input.
    pub fn terms(&self) -> impl Iterator<Item = Term> + Clone {
        Speaker::ALL.into_iter().flat_map(|to| self.terms_into(to))
    }

    pub fn terms_into(&self, to: Speaker) -> impl Iterator<Item = Term> + Clone {
        self.inputs[to as usize]
            .iter()
            .map(move |from| Term {
                to,
                from,
                gain: self.gain(to, from),
                route: self.route(to, from),
            })
            .filter(|term| term.gain != 0.0)
    }

    /// Whether `from` reaches any output.
    pub fn uses(&self, from: Speaker) -> bool {
        self.terms().any(|term| term.from == from)
    }

    /// The most by which an output's peak can exceed the highest peak of the inputs, filters aside.
    pub fn worst_case_gain(&self) -> f64 {
        let row_sum = |to| self.terms_into(to).map(|term| term.gain.abs()).sum();
        Speaker::ALL.into_iter().map(row_sum).fold(0.0, f64::max)
    }

    /// Adds to the gain that is there.
    pub fn add(&mut self, term: Term) {
        if term.gain != 0.0 {
            let (to, from) = (term.to as usize, term.from as usize);
            self.gains[to][from] = tidy(self.gains[to][from] + term.gain);
            self.routes[to][from] = term.route;
            self.inputs[to].insert(term.from);
        }
    }

    pub fn plus(&self, other: &Matrix) -> Matrix {
        self.terms().chain(other.terms()).collect()
    }

    pub fn scaled(&self, factor: f64) -> Matrix {
        self.terms().map(|term| Term { gain: term.gain * factor, ..term }).collect()
    }

    /// The same gains with no all-pass in any route.
    pub(crate) fn without_phase(&self) -> Matrix {
        self.terms().map(|term| Term { route: Route::Direct, ..term }).collect()
    }

    /// This matrix followed by `next`.
    pub fn then(&self, next: &Matrix) -> Matrix {
        let through = |second: Term| {
            self.terms_into(second.from).map(move |first| Term {
                to: second.to,
                from: first.from,
                gain: first.gain * second.gain,
                route: if first.route == Route::Direct { second.route } else { first.route },
            })
        };
        next.terms().flat_map(through).collect()
    }
}

/// Makes products such as 0.7071 × 0.7071 the exact 0.5 that they stand for.
fn tidy(gain: f64) -> f64 {
    let quarters = (gain * 4.0).round() / 4.0;
    if (gain - quarters).abs() < 1e-14 { quarters + 0.0 } else { gain }
}

impl Term {
    pub const fn direct(to: Speaker, from: Speaker, gain: f64) -> Term {
        Term { to, from, gain, route: Route::Direct }
    }
}

impl FromIterator<Term> for Matrix {
    fn from_iter<I: IntoIterator<Item = Term>>(terms: I) -> Matrix {
        let mut matrix = Matrix::ZERO;
        terms.into_iter().for_each(|term| matrix.add(term));
        matrix
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.terms()).finish()
    }
}
