//! The kinds of value that settings take, with their ranges and steps.

use std::f64::consts::FRAC_1_SQRT_2;

use super::Setting;

pub(crate) const MAX_COEFFICIENT: f64 = 1.414;
pub(crate) const MIN_CROSSOVER_HZ: f64 = 40.0;
pub(crate) const MAX_CROSSOVER_HZ: f64 = 200.0;
/// The value of a crossover that is off: the bottom of its range.
pub(crate) const CROSSOVER_OFF: f64 = 39.0;

/// What a setting's value means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// 0 is off, 1 is on.
    Switch,
    /// A position in this list.
    Choice(&'static [&'static str]),
    /// A linear gain, which people also give in dB.
    Coefficient,
    Number(Number),
    /// A frequency in Hz, or [`CROSSOVER_OFF`].
    Crossover,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Number {
    pub(crate) min: f64,
    pub(crate) max: f64,
    pub(crate) unit: &'static str,
    /// How many decimals the value keeps.
    pub(crate) decimals: u8,
}

impl Setting {
    /// The lowest and the highest value.
    pub fn range(self) -> (f64, f64) {
        match self.kind() {
            Kind::Switch => (0.0, 1.0),
            Kind::Choice(names) => (0.0, (names.len() - 1) as f64),
            Kind::Coefficient => (0.0, MAX_COEFFICIENT),
            Kind::Number(number) => (number.min, number.max),
            Kind::Crossover => (CROSSOVER_OFF, MAX_CROSSOVER_HZ),
        }
    }

    /// The nearest value that the setting can hold; the default for NaN.
    ///
    /// The steps are coarser than the error of a host's 32-bit 0..1 value, so 0 dB comes back as
    /// exactly 0 dB and two crossovers at 80 Hz stay one.
    pub(crate) fn snap(self, value: f64) -> f64 {
        if value.is_nan() {
            return self.default();
        }
        let (min, max) = self.range();
        let value = value.clamp(min, max);
        match self.kind() {
            Kind::Switch | Kind::Choice(_) => round_to(value, 0),
            // The Recommendation prints 1/√2 as 0.7071.
            Kind::Coefficient if (value - FRAC_1_SQRT_2).abs() < 1e-5 => FRAC_1_SQRT_2,
            Kind::Coefficient => round_to(value, 6),
            Kind::Number(number) => round_to(value, number.decimals),
            Kind::Crossover if value < CROSSOVER_OFF.midpoint(MIN_CROSSOVER_HZ) => CROSSOVER_OFF,
            Kind::Crossover => round_to(value.max(MIN_CROSSOVER_HZ), 1),
        }
    }
}

pub(super) fn round_to(value: f64, decimals: u8) -> f64 {
    let steps = f64::from(10_u32.pow(decimals.into()));
    // Adding zero turns −0 into 0.
    (value * steps).round() / steps + 0.0
}
