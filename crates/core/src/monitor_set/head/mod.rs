//! Heads for headphones: what each virtual loudspeaker sounds like at the two ears.

mod built_in;
mod corrected;
mod direction;
mod level;
mod measured;
mod plain;
mod sofa;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex};

pub(crate) use direction::{DIRECTIONS, direction_of, speaker_at};
pub(crate) use level::USUAL_BASS_GAIN;
pub use measured::Head;

use crate::dsp::StereoResponse;
use crate::sync::lock;

/// A head made ready for one sample rate.
#[derive(Clone)]
pub struct HeadFilters {
    /// One for each direction.
    pub responses: Arc<[StereoResponse]>,
    /// The length of the longest response.
    pub seconds: f64,
}

impl HeadFilters {
    pub fn new(head: &Head, is_corrected: bool, sample_rate: f64) -> HeadFilters {
        let design = if is_corrected { corrected::design } else { plain::design };
        let taps = design(head, sample_rate);
        let longest = taps.iter().flatten().map(Vec::len).max().unwrap_or(0);
        HeadFilters {
            responses: taps
                .iter()
                .map(|[left, right]| StereoResponse::new([left, right]))
                .collect(),
            seconds: longest as f64 / sample_rate,
        }
    }

    /// The built-in head, corrected. Every engine needs it, so the last few rates are kept.
    pub fn built_in(sample_rate: f64) -> HeadFilters {
        const KEPT: usize = 8;
        static MADE: Mutex<Vec<(f64, HeadFilters)>> = Mutex::new(Vec::new());

        if let Some((_, filters)) = lock(&MADE).iter().find(|(rate, _)| *rate == sample_rate) {
            return filters.clone();
        }
        let filters = HeadFilters::new(&Head::built_in(), true, sample_rate);
        let mut made = lock(&MADE);
        made.truncate(KEPT - 1);
        made.insert(0, (sample_rate, filters.clone()));
        filters
    }
}
