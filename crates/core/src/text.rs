//! Numbers, times and lists as people read and type them: real minus signs, and never "−0.0".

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

/// A time as `1:02.5` or `1:00:02.5`, with this many decimals.
pub fn clock(seconds: f64, decimals: u32) -> String {
    let scale = 10_u64.pow(decimals);
    let ticks = (seconds * scale as f64).round() as u64;
    let (minutes, seconds) = (ticks / scale / 60, ticks / scale % 60);
    let fraction = match decimals as usize {
        0 => String::new(),
        width => format!(".{:0width$}", ticks % scale),
    };
    match minutes / 60 {
        0 => format!("{minutes}:{seconds:02}{fraction}"),
        hours => format!("{hours}:{:02}:{seconds:02}{fraction}", minutes % 60),
    }
}

/// "L", "L and R", "L, R and C".
pub fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// A file of figures, such as an EQ: UTF-8, or what its byte order mark says, with plain line ends
/// and spaces.
pub fn decode(bytes: &[u8]) -> String {
    let text = encoding_rs::UTF_8.decode(bytes).0.replace("\r\n", "\n");
    text.replace('\r', "\n").replace(['\u{A0}', '\u{202F}'], " ").replace(['“', '”'], "\"")
}

/// A typed value in lower case, with a decimal point for a comma and a hyphen for a minus sign.
pub fn typed(text: &str) -> String {
    let spaced = text.trim().to_lowercase().replace(char::is_whitespace, " ");
    spaced.replace(',', ".").replace(['−', '–'], "-")
}

/// An id as it is listed: in lower case, with hyphens for spaces and underscores.
pub fn plain_id(id: &str) -> String {
    id.trim().to_lowercase().replace([' ', '\u{A0}', '_'], "-")
}

/// The candidate that needs the fewest edits to become `text`.
pub fn nearest(text: &str, candidates: impl Iterator<Item = &'static str>) -> &'static str {
    let text = excerpt(text);
    candidates.min_by_key(|candidate| strsim::damerau_levenshtein(&text, candidate)).unwrap_or("")
}

/// Enough of a user's text to recognise it in a message.
pub fn excerpt(text: &str) -> String {
    text.chars().take(60).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rounded_time_carries_into_minutes_and_hours() {
        let times = [(62.345, 3), (59.96, 1), (3599.9996, 3), (3725.0, 0), (-0.2, 1)];
        assert_eq!(
            times.map(|(seconds, decimals)| clock(seconds, decimals)),
            ["1:02.345", "1:00.0", "1:00:00.000", "1:02:05", "0:00.0"]
        );
    }
}
