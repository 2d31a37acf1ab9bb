//! The values that a setting can hold.

use std::f64::consts::FRAC_1_SQRT_2;

use super::table::Setting;
use super::value::*;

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
    #[doc(hidden)]
    pub fn snap(self, value: f64) -> f64 {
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
