//! Text made ready for a terminal or a page.

pub(super) const NO_BREAK: char = '\u{A0}';

/// Whether it is a control character, ends the line or reverses what follows it.
pub(super) fn steers_a_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` with escapes for the characters that would steer a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if steers_a_terminal(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Joins each figure to its unit with a space that no line ends at.
pub(super) fn with_units_joined(text: &str) -> String {
    let join = |text: String, unit| text.replace(&format!(" {unit}"), &format!("{NO_BREAK}{unit}"));
    ["dB", "Hz", "kHz", "LU", "ms"].into_iter().fold(text.into(), join)
}

/// With the hyphen that scripts and searches expect for a minus sign.
pub fn plain(text: &str) -> String {
    text.replace('−', "-")
}
