//! Numbers and sentences as the editor sets them.

pub(crate) use bs775_core::text::{NONE, listed, plain, signed};

/// A level, unless it is too low to be written.
pub fn above_floor(db: Option<f64>) -> Option<f64> {
    db.filter(|&db| db > -99.0)
}

/// The whole seconds that have passed.
pub fn clock(seconds: f64) -> String {
    bs775_core::text::clock(seconds.floor(), 0)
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
