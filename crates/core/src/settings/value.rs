//! The kinds of value that settings take, with their ranges and steps.

pub(crate) const MAX_COEFFICIENT: f64 = 1.414;
pub(crate) const MIN_CROSSOVER_HZ: f64 = 40.0;
pub(crate) const MAX_CROSSOVER_HZ: f64 = 200.0;
/// The value of a crossover that is off: the bottom of its range.
pub const CROSSOVER_OFF: f64 = 39.0;

/// What a setting's value means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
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
pub struct Number {
    pub min: f64,
    pub max: f64,
    pub unit: &'static str,
    /// How many decimals the value keeps.
    pub decimals: u8,
}

pub(super) fn round_to(value: f64, decimals: u8) -> f64 {
    let steps = f64::from(10_u32.pow(decimals.into()));
    // Adding zero turns −0 into 0.
    (value * steps).round() / steps + 0.0
}
