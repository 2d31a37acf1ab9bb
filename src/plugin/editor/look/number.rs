//! Numbers and sentences as the editor sets them: real minus signs, and never "−0.0".

/// Stands where there is no reading.
pub const NONE: &str = "–";

/// `value` with a fixed number of decimals.
pub fn plain(value: f64, decimals: usize) -> String {
    with_sign(value, decimals, "")
}

/// As [`plain`], with a plus sign above zero.
pub fn signed(value: f64, decimals: usize) -> String {
    with_sign(value, decimals, "+")
}

fn with_sign(value: f64, decimals: usize, plus: &str) -> String {
    if !value.is_finite() {
        return NONE.into();
    }
    let digits = format!("{:.decimals$}", value.abs());
    let is_zero = digits.bytes().all(|byte| matches!(byte, b'0' | b'.'));
    let sign = match value < 0.0 {
        _ if is_zero => "",
        true => "−",
        false => plus,
    };
    format!("{sign}{digits}")
}

/// Minutes and seconds, with hours once there are some.
pub fn clock(seconds: f64) -> String {
    let whole = seconds.max(0.0) as u64;
    match (whole / 3600, whole / 60 % 60, whole % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

/// A frequency as an axis shows it: "80", "2k".
pub fn hertz(frequency: f64) -> String {
    if frequency >= 1000.0 { format!("{}k", frequency / 1000.0) } else { format!("{frequency}") }
}

/// Text written for a terminal, with minus signs for the hyphens that start a number and without
/// the backticks round the names of settings.
pub fn typeset(text: &str) -> String {
    let mut result = String::with_capacity(text.len() + 4);
    let mut before = ' ';
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let starts_number =
            !before.is_alphanumeric() && characters.peek().is_some_and(char::is_ascii_digit);
        match character {
            '-' if starts_number => result.push('−'),
            '`' => {}
            _ => result.push(character),
        }
        before = character;
    }
    result
}

/// `text` with its first letter a capital.
pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// "L", "L and R", "L, R and C".
pub fn listed(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    let mut text = String::new();
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            text.push_str(if index + 1 == items.len() { " and " } else { ", " });
        }
        text.push_str(item.as_ref());
    }
    text
}
