//! Pieces of the findings' sentences.

use bs775_core::layout::SpeakerSet;
use bs775_core::text::{self, listed};

use crate::analysis::bands::{BAND_HZ, BANDS};

/// The speakers as the subject of "is" or "are".
pub(super) fn are(speakers: SpeakerSet) -> String {
    let verb = if speakers.iter().count() == 1 { "is" } else { "are" };
    format!("{} {verb}", listed(speakers.iter()))
}

/// A set of third octaves.
#[derive(Clone, Copy, Default)]
pub(super) struct BandSet(u32);

impl BandSet {
    pub(super) fn insert(&mut self, band: usize) {
        self.0 |= 1 << band;
    }

    pub(super) fn merge(&mut self, other: BandSet) {
        self.0 |= other.0;
    }

    fn iter(self) -> impl DoubleEndedIterator<Item = usize> {
        (0..BANDS).filter(move |band| self.0 & (1 << band) != 0)
    }

    pub(super) fn range_hz(self) -> Option<(f32, f32)> {
        Some((BAND_HZ[self.iter().next()?], BAND_HZ[self.iter().next_back()?]))
    }

    /// "around 500 Hz", "from 200 Hz to 2 kHz", or up to three such places.
    pub(super) fn describe(self) -> String {
        let mut runs: Vec<(usize, usize)> = Vec::new();
        for band in self.iter() {
            match runs.last_mut() {
                Some((_, last)) if band <= *last + 2 => *last = band,
                _ => runs.push((band, band)),
            }
        }
        if let [(first, _), _, _, .., (_, last)] = runs[..] {
            runs = vec![(first, last)];
        }
        listed(runs.into_iter().map(|(first, last)| match first == last {
            true => format!("around {}", hertz(BAND_HZ[first])),
            false => format!("from {} to {}", hertz(BAND_HZ[first]), hertz(BAND_HZ[last])),
        }))
    }
}

/// "63 Hz", "1.25 kHz".
pub fn hertz(hz: f32) -> String {
    if hz < 1000.0 { format!("{hz} Hz") } else { format!("{} kHz", hz / 1000.0) }
}

/// Rounded as people see it, and never to a negative zero.
pub fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

/// To one decimal, with a true minus sign.
pub fn figure(value: f64) -> String {
    text::plain(tenths(value), 1)
}

/// As [`figure`], with a plus sign too.
pub fn signed(value: f64) -> String {
    text::signed(tenths(value), 1)
}
