//! A container's audio tracks as people know them: by number, language, title and role.

use std::fmt;
use std::ops::Range;

use bs775_core::text::excerpt;
use isolang::Language;

/// ISO 639-2 has two codes for these languages. Matroska uses the first of each pair.
const LIBRARY_CODES: &str = "alb sqi arm hye baq eus bur mya chi zho cze ces dut nld fre fra geo kat \
    ger deu gre ell ice isl mac mkd mao mri may msa per fas rum ron slo slk tib bod wel cym";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Programme,
    Commentary,
    /// Audio description.
    Description,
}

impl Role {
    /// Few files flag a role, but most name it.
    pub(super) fn of_title(title: &str) -> Role {
        let title = title.to_lowercase();
        let words: Vec<_> = title.split(|letter: char| !letter.is_alphanumeric()).collect();
        let has = |parts: &[&str]| parts.iter().any(|part| title.contains(part));
        match () {
            _ if words.iter().any(|word| ["no", "without"].contains(word)) => Role::Programme,
            _ if has(&["commenta", "kommentar", "comentari"]) => Role::Commentary,
            _ if has(&["descri", "deskription"]) => Role::Description,
            _ => Role::Programme,
        }
    }
}

pub(super) struct Track {
    /// Among the audio tracks, from 1.
    pub(super) number: usize,
    /// Among the channels of all tracks. Empty for a track that cannot be read.
    pub(super) channels: Range<usize>,
    /// Such as `5.1`, or why it cannot be read.
    pub(super) format: String,
    pub(super) language: Option<String>,
    pub(super) title: Option<String>,
    pub(super) role: Role,
    pub(super) is_default: bool,
}

impl Track {
    /// The same for every way to write a language.
    pub(super) fn language_key(&self) -> Option<String> {
        self.language.as_deref().map(language_key)
    }
}

/// `2 (stereo, eng, "Director", commentary)`.
impl fmt::Display for Track {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let facts = [
            Some(self.format.clone()),
            self.language.as_deref().map(|language| excerpt(language).to_string()),
            self.title.as_deref().map(|title| format!("\"{}\"", excerpt(title))),
            (self.role == Role::Commentary).then(|| "commentary".into()),
            (self.role == Role::Description).then(|| "audio description".into()),
            self.is_default.then(|| "default".into()),
        ];
        let facts: Vec<_> = facts.into_iter().flatten().collect();
        write!(formatter, "{} ({})", self.number, facts.join(", "))
    }
}

/// What `--track` names.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TrackChoice {
    Number(usize),
    /// As [`Track::language_key`] gives it.
    Language(String),
}

impl TrackChoice {
    pub(crate) fn parse(text: &str) -> Result<TrackChoice, String> {
        let key = language_key(text);
        match text.trim().parse() {
            Ok(number @ 1..) => Ok(TrackChoice::Number(number)),
            Err(_) if key.starts_with(char::is_alphabetic) => Ok(TrackChoice::Language(key)),
            _ => Err("it takes a number from 1, or a language such as en or eng".into()),
        }
    }
}

/// `de`, `ger`, `DEU`, `de-AT` and `German` all give `deu`.
fn language_key(text: &str) -> String {
    let text = text.trim().to_lowercase();
    let code = text.split(['-', '_']).next().unwrap_or_default();
    let codes: Vec<_> = LIBRARY_CODES.split(' ').collect();
    let usual = codes.chunks(2).find(|pair| pair[0] == code).map(|pair| pair[1]);
    let named = || {
        let mut major = isolang::languages().filter(|it| it.to_639_1().is_some());
        major.find(|it| code.len() > 3 && it.to_name().eq_ignore_ascii_case(code))
    };
    let known = Language::from_639_1(code).or_else(named).map(|it| it.to_639_3());
    usual.or(known).unwrap_or(code).into()
}
