//! The timeline as a project stores it.
//!
//! It is a version number, a head of JSON, and the pages, with spaces between. The head and each
//! page are in base64 and end with their CRC-32.

mod bits;
mod page;

use std::ops::Range;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD as BASE64;
use bs775_core::layout::Speaker;
use serde::{Deserialize, Serialize};

use super::changes::Changes;
use super::marks::{MOST_MARKS, Mark};
use super::page::Page;
use super::store::{MOST_IDENTS, MOST_PAGES, Timeline};
use crate::analysis::{Code, Finding};
use crate::meter::IdentResult;

const VERSION: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LoadError {
    #[error("it is damaged")]
    Damaged,
    #[error("a later version of Fold775 saved it")]
    Later,
}

#[derive(Serialize, Deserialize)]
struct Head {
    pages: usize,
    passes: u32,
    marks: Vec<SavedMark>,
    idents: Vec<IdentResult>,
    /// The first release saved neither of these.
    #[serde(default)]
    changes: Changes,
    #[serde(default)]
    exported: Option<Range<f64>>,
}

#[derive(Serialize, Deserialize)]
struct SavedMark {
    code: String,
    seconds: [f64; 2],
    channels: Vec<String>,
    value: Option<f64>,
    band_hz: Option<(f32, f32)>,
    message: String,
    advice: String,
    pass: u32,
    weight: f64,
    is_cut: bool,
}

impl SavedMark {
    fn new(mark: Mark) -> SavedMark {
        let Mark { finding, pass, weight, is_cut } = mark;
        SavedMark {
            code: finding.code.id().into(),
            seconds: [finding.start_s, finding.end_s],
            channels: finding.channels.iter().map(|speaker| speaker.label().into()).collect(),
            value: Some(finding.value).filter(|value| value.is_finite()),
            band_hz: finding.band_hz,
            message: finding.message,
            advice: finding.advice,
            pass,
            weight,
            is_cut,
        }
    }

    fn mark(self) -> Option<Mark> {
        let speaker = |label: &String| Speaker::ALL.into_iter().find(|it| it.label() == label);
        let finding = Finding {
            code: Code::ALL.into_iter().find(|code| code.id() == self.code)?,
            start_s: self.seconds[0],
            end_s: self.seconds[1],
            channels: self.channels.iter().map(speaker).collect::<Option<_>>()?,
            value: self.value.unwrap_or(f64::NEG_INFINITY),
            band_hz: self.band_hz,
            message: self.message,
            advice: self.advice,
        };
        Some(Mark { finding, pass: self.pass, weight: self.weight, is_cut: self.is_cut })
    }
}

fn sealed(mut bytes: Vec<u8>) -> String {
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    BASE64.encode(bytes)
}

fn unsealed(word: &str) -> Option<Vec<u8>> {
    let bytes = BASE64.decode(word).ok()?;
    let (content, sum) = bytes.split_last_chunk()?;
    (crc32fast::hash(content).to_le_bytes() == *sum).then(|| content.to_vec())
}

impl Timeline {
    fn saved_pages(&self) -> impl Iterator<Item = &str> {
        self.pages.iter().map(|(&number, page)| {
            page.saved.get_or_init(|| sealed(page::write(number, page))).as_str()
        })
    }

    /// Does the work of saving what has changed, for this timeline and its clones.
    pub(crate) fn prepare_to_save(&self) {
        self.saved_pages().for_each(drop);
    }

    /// Empty for an empty timeline.
    pub fn save(&self) -> String {
        if self.is_empty() {
            return String::new();
        }
        let head = Head {
            pages: self.pages.len(),
            passes: self.passes,
            marks: self.marks.iter().cloned().map(SavedMark::new).collect(),
            idents: self.idents.clone(),
            changes: self.changes.clone(),
            exported: self.exported.clone(),
        };
        let head = format!("{VERSION} {}", sealed(serde_json::to_vec(&head).unwrap_or_default()));
        [head.as_str()].into_iter().chain(self.saved_pages()).collect::<Vec<_>>().join(" ")
    }

    pub fn load(text: &str) -> Result<Timeline, LoadError> {
        let mut words = text.split_ascii_whitespace();
        match words.next().map(str::parse::<u32>) {
            None => Ok(Timeline::default()),
            Some(Ok(1..=VERSION)) => read(words).ok_or(LoadError::Damaged),
            Some(Ok(version)) if version > VERSION => Err(LoadError::Later),
            Some(_) => Err(LoadError::Damaged),
        }
    }
}

fn read<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<Timeline> {
    let Head { pages, passes, marks, idents, changes, exported } =
        serde_json::from_slice(&unsealed(words.next()?)?).ok()?;
    if pages > MOST_PAGES || marks.len() > 2 * MOST_MARKS || idents.len() > MOST_IDENTS {
        return None;
    }
    let page = |word: &str| {
        let (number, page) = page::read(&unsealed(word)?)?;
        Some((number, Arc::new(Page { saved: word.to_string().into(), ..page })))
    };
    let timeline = Timeline {
        pages: words.take(pages + 1).map(page).collect::<Option<_>>()?,
        marks: marks.into_iter().map(SavedMark::mark).collect::<Option<_>>()?,
        idents,
        passes,
        changes,
        exported,
        ..Timeline::default()
    };
    (timeline.pages.len() == pages).then_some(timeline)
}
