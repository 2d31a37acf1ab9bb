//! Reads one line of a filter list.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, TAU};
use std::ops::RangeInclusive;

use super::eq::Filter;
use super::eq::FilterKind::{self, *};
use crate::dsp::{db_to_gain, gain_to_db};
use crate::text::excerpt;

pub(super) enum Line {
    /// None for a row that is off or empty, and two for a Linkwitz transform.
    Filters(Vec<Filter>),
    Preamp(f64),
    /// The channels that the following lines are for, in lower case.
    Channels(Vec<String>),
    Device,
}

/// Equalizer APO's commands that change the sound in ways that a list of filters cannot.
const UNSUPPORTED: [&str; 10] = [
    "Convolution",
    "Copy",
    "Delay",
    "Eval",
    "GraphicEQ",
    "If",
    "Include",
    "LoudnessCorrection",
    "Stage",
    "VSTPlugin",
];

/// `None` for a comment or a line of the free header.
pub(super) fn parse(line: &str) -> Result<Option<Line>, String> {
    let plain = line.split('#').next().unwrap_or_default().to_lowercase().replace(['−', '–'], "-");
    if let Some(row) = table_row(&plain) {
        return row.map(|filter| Some(Line::Filters(filter)));
    }
    let plain =
        plain.trim_matches(|letter: char| letter.is_whitespace() || "\u{FEFF}\"".contains(letter));
    let (command, rest) = plain.split_once(':').unwrap_or(("", plain));
    let (command, words) = (command.trim(), split(rest));
    if let Some(name) = UNSUPPORTED.iter().find(|name| name.eq_ignore_ascii_case(command)) {
        return Err(format!("{name} is not supported; use a list of parametric filters"));
    }
    let is_filter = command
        .strip_prefix("filter")
        .is_some_and(|number| number.trim().bytes().all(|digit| digit.is_ascii_digit()));
    Ok(Some(match (command, &words[..]) {
        _ if is_filter => Line::Filters(filter(&words)?),
        ("preamp", [db] | [db, "db"]) | ("", ["preamp", db] | ["preamp", db, "db"]) => {
            Line::Preamp(number(db)?)
        }
        ("preamp", _) => return Err("a preamp looks like \"Preamp: -6 dB\"".into()),
        ("channel", _) => {
            let names = rest.split([' ', '\t', ',']).filter(|name| !name.is_empty());
            Line::Channels(names.map(String::from).collect())
        }
        ("device", _) => Line::Device,
        ("notes", _) => return Ok(None),
        _ if words.contains(&"fc") && words.contains(&"hz") => match words[..] {
            ["on" | "off", ..] if command.is_empty() => Line::Filters(filter(&words)?),
            _ => return Err("a filter's line starts like \"Filter 1: ON\"".into()),
        },
        _ => return Ok(None),
    }))
}

/// The words, with each number apart from a unit that touches it.
fn split(text: &str) -> Vec<&str> {
    let parts = text.split_whitespace().flat_map(|word| {
        let unit = ["khz", "hz", "db"].into_iter().find(|unit| word.ends_with(unit));
        <[&str; 2]>::from(word.split_at(word.len() - unit.map_or(0, str::len)))
    });
    parts.filter(|part| !part.is_empty()).collect()
}

fn number(word: &str) -> Result<f64, String> {
    let value = word.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("{:?} is not a number", excerpt(word)))
}

/// REW groups thousands as the system does, so `1,250` and `1.250` can both be 1250 Hz. `others`
/// are the line's other numbers, which show the decimal mark.
fn frequency(written: &str, others: &[&str]) -> Result<f64, String> {
    let written = written.replace('\'', "");
    match written.split_once([',', '.']) {
        Some((thousands, rest)) if rest.contains([',', '.']) => {
            number(&format!("{thousands}{rest}"))
        }
        Some((whole, rest)) if rest.len() == 3 && (1..=2).contains(&whole.len()) => {
            let (small, large) = (number(&written)?, number(&format!("{whole}{rest}"))?);
            let other_mark = if written.contains(',') { '.' } else { ',' };
            if small < 10.0 || others.iter().any(|other| other.contains(other_mark)) {
                Ok(large)
            } else if large > 24_000.0 {
                Ok(small)
            } else {
                Err(format!("{written} Hz could be {small} or {large} Hz; write one of those"))
            }
        }
        _ => number(&written),
    }
}

pub(super) fn within(
    what: &str,
    value: f64,
    range: RangeInclusive<f64>,
    unit: &str,
) -> Result<f64, String> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(format!("{what} of {value}{unit} is outside {} to {}{unit}", range.start(), range.end()))
}

fn kind(code: &str) -> Result<FilterKind, String> {
    Ok(match code {
        "pk" | "peq" | "modal" => Peak,
        "ls" | "lsc" | "lsq" | "ls_q" => LowShelf,
        "hs" | "hsc" | "hsq" | "hs_q" => HighShelf,
        "lp" | "lpq" | "lp_q" => LowPass,
        "hp" | "hpq" | "hp_q" => HighPass,
        "lp1" => LowPass1,
        "hp1" => HighPass1,
        "bp" => BandPass,
        "no" | "notch" | "notchq" => Notch,
        "ap" | "allpass" => AllPass,
        _ => {
            return Err(format!(
                "the type {:?} is not supported; use PK, LS, HS, LSC, HSC, LP, HP, LP1, HP1, BP, \
                 NO, AP or L-T",
                excerpt(code).to_uppercase()
            ));
        }
    })
}

/// A row of REW's table, also as a spreadsheet saves it: number, enabled, control, type, frequency,
/// gain and Q. `None` for any other line.
fn table_row(line: &str) -> Option<Result<Vec<Filter>, String>> {
    let line = line.trim_matches(['\u{FEFF}', '\t', ' ']);
    b"\t;, ".iter().filter(|_| line.contains("true") || line.contains("false")).find_map(|&gap| {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(gap)
            .from_reader(line.as_bytes());
        let record = reader.records().next()?.ok()?;
        let cells: Vec<_> = record.iter().map(|cell| cell.replace(' ', "")).collect();
        let mut cells: Vec<&str> = match gap {
            b' ' => line.split_whitespace().collect(),
            _ => cells.iter().map(String::as_str).collect(),
        };
        while cells.pop_if(|last| last.is_empty()).is_some() {}
        match cells[..] {
            [number, ..] if number.parse::<u32>().is_err() => None,
            [_, "false", _, ..] => Some(Ok(Vec::new())),
            [_, "true", _, ref rest @ ..] => Some(table_filter(rest)),
            _ => None,
        }
    })
}

/// An empty cell may have been lost on the way, so only full rows are taken.
fn table_filter(cells: &[&str]) -> Result<Vec<Filter>, String> {
    match *cells {
        ["none", ..] => Ok(Vec::new()),
        [code, hz, gain, q, ..] if kind(code)?.has_gain() => {
            filter(&["on", code, "fc", hz, "gain", gain, "q", q])
        }
        [code @ ("ls" | "hs"), hz, gain] => filter(&["on", code, "fc", hz, "gain", gain]),
        [code @ ("lp" | "hp" | "lp1" | "hp1" | "notch"), hz] => filter(&["on", code, "fc", hz]),
        _ => Err("this row is not understood; in REW use Export filter settings as text".into()),
    }
}

enum Width {
    Q(f64),
    Octaves(f64),
    /// A shelf's, where 1 is 12 dB an octave.
    Slope(f64),
}

/// Reads the words after `Filter 1:`.
fn filter(words: &[&str]) -> Result<Vec<Filter>, String> {
    let (code, mut rest) = match words {
        [] | ["off" | "none", ..] | ["on"] | ["on", "none", ..] => return Ok(Vec::new()),
        ["on", "l-t", rest @ ..] => return linkwitz_transform(rest),
        // REW's types of two words.
        ["on", code @ ("ls" | "hs" | "lp" | "hp" | "notch"), last @ "q", "fc", ..]
        | ["on", code @ "all", last @ "pass", ..] => (format!("{code}{last}"), &words[3..]),
        ["on", code, rest @ ..] => (code.to_string(), rest),
        _ => return Err("a filter starts with ON or OFF".into()),
    };
    let kind = kind(&code)?;
    let is_shelf = matches!(kind, LowShelf | HighShelf);
    let is_grouped = |word: &str| word.starts_with(|digit: char| digit.is_ascii_digit());
    let others: Vec<_> = words
        .windows(2)
        .filter(|pair| ["gain", "q"].contains(&pair[0]))
        .map(|pair| pair[1])
        .collect();
    let (mut hz, mut gain_db, mut width) = (None, None, None);
    while !rest.is_empty() {
        let (is_repeated, tail) = match *rest {
            ["fc", value, "khz", ref tail @ ..] => {
                (hz.replace(1000.0 * number(value)?).is_some(), tail)
            }
            ["fc", thousands, units, "hz", ref tail @ ..] if is_grouped(units) => {
                (hz.replace(number(&format!("{thousands}{units}"))?).is_some(), tail)
            }
            ["fc", value, ref tail @ ..] => {
                (hz.replace(frequency(value, &others)?).is_some(), tail)
            }
            ["gain", value, ref tail @ ..] => (gain_db.replace(number(value)?).is_some(), tail),
            ["q", value, ref tail @ ..] => {
                (width.replace(Width::Q(number(value)?)).is_some(), tail)
            }
            ["bw", "oct", value, ref tail @ ..] if !is_shelf => {
                (width.replace(Width::Octaves(number(value)?)).is_some(), tail)
            }
            ["bw/60", value, ref tail @ ..] if !is_shelf => {
                (width.replace(Width::Octaves(number(value)? / 60.0)).is_some(), tail)
            }
            // A modal filter's decay time is what REW worked its Q out from.
            ["t60", ..] => break,
            ["hz" | "db", ref tail @ ..] => (false, tail),
            [value, "db", ref tail @ ..] if is_shelf && hz.is_none() => {
                (width.replace(Width::Slope(number(value)? / 12.0)).is_some(), tail)
            }
            _ => return Err(format!("{:?} is not understood", excerpt(&rest.join(" ")))),
        };
        if is_repeated {
            return Err("a value stands twice; put each filter on a line of its own".into());
        }
        rest = tail;
    }

    let hz = within("a frequency", hz.ok_or("the filter has no Fc")?, Filter::HZ, " Hz")?;
    let gain_db = match gain_db {
        Some(db) if kind.has_gain() => within("a gain", db, Filter::GAIN_DB, " dB")?,
        None if kind.has_gain() => return Err("the filter has no Gain".into()),
        Some(0.0) | None => 0.0,
        Some(_) => return Err(format!("{} takes no Gain", code.to_uppercase())),
    };
    // With a width, LS and HS give the corner and not the middle.
    let gives_corner = width.is_some() && (code == "ls" || code == "hs");
    let a = db_to_gain(gain_db / 2.0);
    let shelf_q = |slope: f64| 1.0 / ((a + 1.0 / a) * (1.0 / slope - 1.0) + 2.0).sqrt();
    let q = match (width, kind) {
        (Some(_), LowPass1 | HighPass1) => {
            return Err(format!("{} takes no Q", code.to_uppercase()));
        }
        (Some(Width::Q(q)), _) => q,
        (Some(Width::Slope(slope)), _) if shelf_q(slope).is_finite() => shelf_q(slope),
        (Some(Width::Slope(_)), _) => return Err("the slope is too steep for this gain".into()),
        (Some(Width::Octaves(octaves)), _) => {
            // The cookbook's bandwidth at 48 kHz, where such lists are made.
            let angle = TAU * (hz / 48_000.0).min(0.45);
            0.5 / libm::sinh(LN_2 / 2.0 * octaves * angle / libm::sin(angle))
        }
        (None, LowShelf | HighShelf) => shelf_q(0.9),
        (None, LowPass | HighPass | LowPass1 | HighPass1 | BandPass) => FRAC_1_SQRT_2,
        (None, Notch) => 30.0,
        (None, Peak | AllPass) => return Err("the filter has no Q".into()),
    };
    let q = within("a Q", q, Filter::Q, "")?;
    let per_slope = (1.0 / (q * q) - 2.0) / (a + 1.0 / a) + 1.0;
    let to_middle =
        if gives_corner { libm::pow(10.0, gain_db.abs() / 80.0 * per_slope) } else { 1.0 };
    let hz = if kind == LowShelf { hz * to_middle } else { hz / to_middle };
    Ok(vec![Filter { kind, hz: within("a shelf's middle", hz, Filter::HZ, " Hz")?, gain_db, q }])
}

/// Moves a sealed box's resonance. That is a peak that changes its Q, and a shelf that moves it.
fn linkwitz_transform(words: &[&str]) -> Result<Vec<Filter>, String> {
    let words: Vec<_> = words.iter().copied().filter(|&word| word != "hz").collect();
    let ["fc", hz, "q", q, "fp", new_hz, "qp", new_q] = words[..] else {
        return Err("a Linkwitz transform looks like \"L-T Fc 50 Hz Q 1.2 Fp 30 Qp 0.5\"".into());
    };
    let read_hz = |word| within("a frequency", frequency(word, &[q, new_q])?, Filter::HZ, " Hz");
    let read_q = |word| within("a Q", number(word)?, Filter::Q, "");
    let gain_db = |ratio| within("a gain", gain_to_db(ratio), Filter::GAIN_DB, " dB");
    let (hz, new_hz, q, new_q) = (read_hz(hz)?, read_hz(new_hz)?, read_q(q)?, read_q(new_q)?);
    let (middle_hz, shelf_db) = ((hz * new_hz).sqrt(), gain_db((hz / new_hz).powi(2))?);
    Ok(vec![
        Filter::peak(hz, gain_db(new_q / q)?, (q * new_q).sqrt()),
        Filter { kind: LowShelf, hz: middle_hz, gain_db: shelf_db, q: new_q },
    ])
}
