//! Layouts, rates and lengths as people type them.

use bs775_core::layout::Layout;
use bs775_core::text::typed;

use crate::file::SAMPLE_RATES;
use crate::help::layouts;

const LONGEST_SECONDS: f64 = 86_400.0;

pub(crate) fn parse_layout(text: &str) -> Result<Layout, String> {
    Layout::named(text).ok_or_else(|| format!("it takes {}", layouts()))
}

/// A number as the settings take it: any letter case, a decimal comma, with or without a unit.
pub(crate) fn number(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let text = typed(text);
    let with_unit = units.iter().find_map(|&(unit, scale)| Some((text.strip_suffix(unit)?, scale)));
    let (digits, scale) = with_unit.unwrap_or((&text, 1.0));
    Some(digits.trim().parse::<f64>().ok()? * scale)
}

pub(crate) fn parse_seconds(text: &str) -> Result<f64, String> {
    number(text, &[("ms", 0.001), ("s", 1.0), ("min", 60.0)])
        .filter(|&seconds| seconds > 0.0 && seconds <= LONGEST_SECONDS)
        .ok_or_else(|| format!("it takes more than 0 and up to {LONGEST_SECONDS} seconds"))
}

pub(crate) fn parse_rate(text: &str) -> Result<u32, String> {
    let (low, high) = SAMPLE_RATES.into_inner();
    number(text, &[("khz", 1000.0), ("k", 1000.0), ("hz", 1.0)])
        .map(|rate| rate.round() as u32)
        .filter(|rate| SAMPLE_RATES.contains(rate))
        .ok_or_else(|| format!("it takes {} to {} kHz, as 48000 or 48k", low / 1000, high / 1000))
}
