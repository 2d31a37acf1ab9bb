//! The TOML that people write: presets, specs and monitor sets.
//!
//! [`decode`] makes text of a file's bytes. A [`Table`] gives that text's entries under the
//! reader's own names for them, and each [`Entry`] knows its line, for a refusal.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::text::{excerpt, plain_id};

pub const LIMIT_MIB: u64 = 1;

/// UTF-8, or what the byte order mark says, with the punctuation that TOML needs.
pub fn decode(bytes: &[u8]) -> String {
    straightened(&encoding_rs::UTF_8.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Undoes a word processor's curly quotes and fixed spaces around strings, but never within them.
fn straightened(mut rest: &str) -> String {
    let mut plain = String::new();
    while let Some(first) = rest.chars().next() {
        let triple = ["\"\"\"", "'''"].into_iter().find(|triple| rest.starts_with(triple));
        rest = &rest[triple.map_or(first.len_utf8(), str::len)..];
        let quotes: &[&str] = match first {
            _ if triple.is_some() => triple.as_slice(),
            '"' | '“' | '”' => &["\"", "“", "”"],
            '\'' | '‘' | '’' => &["'", "‘", "’"],
            '#' => {
                let comment = rest.split('\n').next().unwrap_or_default();
                plain.extend(["#", comment]);
                rest = &rest[comment.len()..];
                continue;
            }
            _ => {
                plain.push(if matches!(first, '\u{A0}' | '\u{202F}') { ' ' } else { first });
                continue;
            }
        };
        // A string that opens with a straight quote ends at one, if it has one.
        let straight = first.is_ascii().then(|| closed(rest, &quotes[..1])).flatten();
        plain += quotes[0];
        if let Some((string, after)) = straight.or_else(|| closed(rest, quotes)) {
            plain.extend([string, quotes[0]]);
            rest = after;
        }
    }
    plain
}

/// The string that one of `quotes` ends, and the text after it.
fn closed<'a>(text: &'a str, quotes: &[&str]) -> Option<(&'a str, &'a str)> {
    let (has_lines, has_escapes) = (quotes[0].len() == 3, quotes[0].starts_with('"'));
    let mut letters = text.char_indices().take_while(|&(_, letter)| has_lines || letter != '\n');
    loop {
        let (at, letter) = letters.next()?;
        if let Some(after) = quotes.iter().find_map(|quote| text[at..].strip_prefix(quote)) {
            return Some((&text[..at], after));
        } else if has_escapes && letter == '\\' {
            letters.next();
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct LineError {
    /// Counted from 1.
    pub line: usize,
    pub problem: String,
}

fn error_at(text: &str, offset: usize, problem: String) -> LineError {
    LineError { line: 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count(), problem }
}

/// Entries in the order of their file.
pub struct Table<'a>(Vec<Entry<'a>>);

impl<'a> Table<'a> {
    /// `example` is a good line, to show to someone whose line is not TOML.
    pub fn parse(text: &'a str, example: &str) -> Result<Table<'a>, LineError> {
        let table = DeTable::parse(text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let advice = match text.as_bytes().get(offset.saturating_sub(2)..=offset) {
                _ if text.contains('\0') => "save it as UTF-8".into(),
                Some(near) if near.contains(&b'\\') => {
                    r"a Windows path takes single quotes: 'C:\eq.txt'".into()
                }
                _ => format!("a line looks like: {example}"),
            };
            error_at(text, offset, format!("{}; {advice}", error.message()))
        })?;
        Ok(Table::new(text, table.into_inner()))
    }

    fn new(text: &'a str, table: DeTable<'a>) -> Table<'a> {
        let entries = table.into_iter();
        let entries =
            entries.map(|(key, value)| Entry { key: plain_id(key.get_ref()), value, text });
        let mut entries: Vec<_> = entries.collect();
        entries.sort_by_key(|entry| entry.value.span().start);
        Table(entries)
    }

    pub fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.0.iter().find(|entry| entry.key == key)
    }

    /// Each entry with what `meaning` makes of its key. No two may mean the same.
    pub fn keyed<K: PartialEq>(
        &self,
        meaning: impl Fn(&str) -> Result<K, String>,
    ) -> Result<Vec<(K, &Entry<'a>)>, LineError> {
        let mut keyed: Vec<(K, _)> = Vec::new();
        for entry in &self.0 {
            let key = meaning(&entry.key).map_err(|problem| entry.error(problem))?;
            if keyed.iter().any(|(earlier, _)| *earlier == key) {
                return Err(entry.error(format!("{} is set twice", entry.key)));
            }
            keyed.push((key, entry));
        }
        Ok(keyed)
    }
}

pub struct Entry<'a> {
    /// In lower case, with hyphens.
    pub key: String,
    value: Spanned<DeValue<'a>>,
    /// The whole file.
    text: &'a str,
}

impl<'a> Entry<'a> {
    pub fn error(&self, problem: impl ToString) -> LineError {
        error_at(self.text, self.value.span().start, problem.to_string())
    }

    pub fn refuse(&self, takes: &str) -> LineError {
        self.error(format!(
            "{} cannot be {:?}; it takes {takes}",
            self.key,
            excerpt(self.written())
        ))
    }

    /// A string's text, and any other value as it is written, since `5.0` is a layout and `5` is
    /// not.
    pub fn written(&self) -> &str {
        self.written_of(&self.value)
    }

    fn written_of<'b>(&'b self, value: &'b Spanned<DeValue<'a>>) -> &'b str {
        value.get_ref().as_str().or(self.text.get(value.span())).unwrap_or_default()
    }

    pub(crate) fn is_string(&self) -> bool {
        self.value.get_ref().is_str()
    }

    /// The items of a list, or the value as the only one.
    pub(crate) fn items(&self) -> Vec<&str> {
        match self.value.get_ref() {
            DeValue::Array(items) => items.iter().map(|item| self.written_of(item)).collect(),
            _ => vec![self.written()],
        }
    }

    pub fn table(&self) -> Result<Table<'a>, LineError> {
        match self.value.get_ref().as_table() {
            Some(table) => Ok(Table::new(self.text, table.clone())),
            None => Err(self.error(format!("{0} is a table; write [{0}] on a line", self.key))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_in_a_string_is_never_altered_whatever_quotes_stand_round_it() {
        for (line, string) in [
            ("a = \"Jo’s “big”\u{A0}head\" # it's “so”", "Jo’s “big”\u{A0}head"),
            ("a = 'C:\\Jo’s\\'", "C:\\Jo’s\\"),
            ("a = \"\\\"’\\\\\"", "\"’\\"),
            ("a = \"\"\"\n‘one’ \"\n“two”\"\"\"", "‘one’ \"\n“two”"),
            ("a\u{A0}= “Jo’s # 2”", "Jo’s # 2"),
            ("a = \"half changed”", "half changed"),
            ("a = ‘“x”’", "“x”"),
        ] {
            let text = decode(format!("# Jo's\r{line}\r\nb = “1”").as_bytes());
            let table = Table::parse(&text, "").unwrap();
            assert_eq!(["a", "b"].map(|key| table.get(key).unwrap().written()), [string, "1"]);
        }
    }
}
