//! Values as people type and read them: the same in a flag, a preset, a host and the editor.

use std::f64::consts::FRAC_1_SQRT_2;

use super::choices::{Choice, OutputFormat};
use super::value::*;
use super::{Setting, SettingError};
use crate::layout::NamedLayout;
use crate::text::{excerpt, nearest, plain_id, typed};

impl Setting {
    /// The setting with this id, in any letter case and with `_` for `-`. The LFE channel and the
    /// subwoofer answer to both `lfe` and `sub`.
    ///
    /// # Errors
    /// Names the nearest id if there is no such setting.
    pub fn from_id(id: &str) -> Result<Setting, SettingError> {
        let plain = plain_id(id);
        let other_name = match plain.rsplit_once('-') {
            Some((family, "lfe")) => format!("{family}-sub"),
            Some((family, "sub")) => format!("{family}-lfe"),
            _ => String::new(),
        };
        Setting::all()
            .find(|setting| [&plain, &other_name].iter().any(|id| *id == setting.id()))
            .ok_or_else(|| {
                let ids = Setting::all().map(Setting::id).chain([super::ALL_CROSSOVERS]);
                SettingError::UnknownId { id: excerpt(id), nearest: nearest(&plain, ids) }
            })
    }

    /// Reads a value: any letter case, a decimal comma, with or without the unit.
    ///
    /// # Errors
    /// Says what the setting takes, if `text` is none of that or out of range.
    pub fn parse(self, text: &str) -> Result<f64, SettingError> {
        let plain = typed(text);
        let value = match self.kind() {
            Kind::Switch => parse_switch(&plain),
            Kind::Choice(names) => self.parse_choice(names, &plain).map(|index| index as f64),
            Kind::Coefficient => parse_coefficient(&plain),
            Kind::Number(number) => parse_number(&plain, number),
            Kind::Crossover if ["off", "large"].contains(&&*plain) => Some(CROSSOVER_OFF),
            Kind::Crossover => parse_number(&plain, CROSSOVER_RANGE),
        };
        value.map(|value| self.snap(value)).ok_or_else(|| SettingError::BadValue {
            id: self.id(),
            text: excerpt(text),
            takes: self.takes(),
        })
    }

    fn parse_choice(self, names: &[&str], plain: &str) -> Option<usize> {
        let name = match plain {
            "normalize" => "normalise",
            "program" => "programme",
            "lt/rt" => OutputFormat::LtRt.name(),
            "sub" if self == Setting::SignalChannel => "lfe",
            _ if self == Setting::CrossoverSlope => {
                plain.split_once("db").map_or(plain, |(slope, _)| slope.trim())
            }
            _ => NamedLayout::parse(plain).map_or(plain, |layout| layout.name()),
        };
        let name = name.replace([' ', '_'], "-");
        names.iter().position(|&listed| listed == name)
    }

    /// The values that the setting takes, in words.
    pub fn takes(self) -> String {
        match self.kind() {
            Kind::Switch => "on or off".into(),
            Kind::Choice(names) => names.join(", "),
            Kind::Coefficient => format!("0 to {MAX_COEFFICIENT}, up to +3 dB, or off"),
            Kind::Number(Number { min, max, unit, .. }) => format!("{min} to {max} {unit}"),
            Kind::Crossover => format!("{MIN_CROSSOVER_HZ} to {MAX_CROSSOVER_HZ} Hz, or off"),
        }
    }

    /// The value for reading: rounded, with its unit, and a coefficient both ways.
    pub fn display(self, value: f64) -> String {
        let value = self.snap(value);
        match self.kind() {
            Kind::Coefficient => match round_to(value, 4) {
                0.0 => "off".into(),
                shown => format!("{shown} ({:.2} dB)", round_to(20.0 * shown.log10(), 2)),
            },
            Kind::Number(number) => self.text(round_to(value, number.decimals.min(2))),
            _ => self.text(value),
        }
    }

    /// The value for storing: [`parse`](Self::parse) gives it back exactly.
    pub fn text(self, value: f64) -> String {
        let value = self.snap(value);
        match self.kind() {
            Kind::Switch => ["off", "on"][value as usize].into(),
            Kind::Choice(names) => names[value as usize].into(),
            Kind::Coefficient if value == FRAC_1_SQRT_2 => "0.7071".into(),
            Kind::Coefficient => value.to_string(),
            Kind::Number(number) => format!("{value} {}", number.unit),
            Kind::Crossover if value == CROSSOVER_OFF => "off".into(),
            Kind::Crossover => format!("{value} Hz"),
        }
    }
}

const CROSSOVER_RANGE: Number =
    Number { min: MIN_CROSSOVER_HZ, max: MAX_CROSSOVER_HZ, unit: "Hz", decimals: 1 };

pub(crate) fn parse_switch(plain: &str) -> Option<f64> {
    match plain {
        "on" | "true" | "yes" | "1" => Some(1.0),
        "off" | "false" | "no" | "0" => Some(0.0),
        _ => None,
    }
}

fn parse_coefficient(plain: &str) -> Option<f64> {
    // What `display` adds in brackets repeats the value.
    let shown_both_ways = plain.strip_suffix("db)").and_then(|rest| rest.split_once('('));
    let plain = shown_both_ways.map_or(plain, |(linear, _)| linear.trim());
    if plain == "off" {
        return Some(0.0);
    }
    let in_decibels = plain.strip_suffix("db").or(plain.starts_with('-').then_some(plain));
    let value = match in_decibels {
        Some(decibels) => libm::pow(10.0, decibels.trim().parse::<f64>().ok()? / 20.0),
        None => plain.parse().ok()?,
    };
    // +3.01 dB and 1.4142 are ways to write the top of the range.
    (0.0..MAX_COEFFICIENT + 3e-4).contains(&value).then_some(value)
}

pub fn parse_number(plain: &str, number: Number) -> Option<f64> {
    let digits = plain.trim_end_matches(|letter: char| letter.is_alphabetic() || letter == '%');
    let scale = match (number.unit, &plain[digits.len()..]) {
        (unit, typed) if typed.is_empty() || typed.eq_ignore_ascii_case(unit) => 1.0,
        ("dBTP" | "dBFS", "db") | ("LUFS", "lkfs") => 1.0,
        ("Hz", "k" | "khz") => 1000.0,
        ("m", "cm") => 0.01,
        ("m", "ft") => 0.3048,
        _ => return None,
    };
    let value = digits.trim().parse::<f64>().ok()? * scale;
    (number.min..=number.max).contains(&value).then_some(value)
}
