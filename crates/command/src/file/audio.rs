//! One opened file: what its header says, and its samples as interleaved PCM.

use super::error::Problem;
use super::limits::{MAX_INPUT_CHANNELS, SAMPLE_RATES};
use super::metadata::Metadata;
use super::missing::Ending;
use super::pcm::Coding;
use super::speakers::Speakers;

pub(super) const NO_LENGTH: &str =
    "its header gives no length, so it is read to its end and may be incomplete";

pub(super) struct Audio {
    pub(super) format: Format,
    /// `None` where only the end of the stream will tell.
    pub(super) frames: Option<u64>,
    pub(super) speakers: Speakers,
    pub(super) metadata: Metadata,
    pub(super) warnings: Vec<String>,
    pub(super) samples: Box<dyn Samples>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Format {
    pub(super) sample_rate: u32,
    pub(super) channels: usize,
    pub(super) coding: Coding,
}

impl Format {
    pub(super) fn new(sample_rate: u32, channels: usize, coding: Coding) -> Result<Self, Problem> {
        match channels {
            0 => Err(Problem::damaged("its header says that it has no channels")),
            _ if channels > MAX_INPUT_CHANNELS => Err(Problem::Channels(channels)),
            _ if !SAMPLE_RATES.contains(&sample_rate) => Err(Problem::SampleRate(sample_rate)),
            _ => Ok(Format { sample_rate, channels, coding }),
        }
    }

    pub(super) fn frame_bytes(&self) -> usize {
        self.channels * self.coding.format.bytes()
    }

    /// How long so many bytes of audio last.
    pub(super) fn seconds(&self, bytes: u64) -> f64 {
        (bytes / self.frame_bytes() as u64) as f64 / f64::from(self.sample_rate)
    }
}

pub(super) trait Samples: Send {
    /// Fills `buffer`, whose length is a number of frames, and falls short only at the end.
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Problem>;

    /// Passes over `bytes`. Both they and `scratch` are whole frames.
    fn skip(&mut self, bytes: u64, scratch: &mut [u8]) -> Result<(), Problem> {
        discard(bytes, scratch, |buffer| self.fill(buffer))
    }

    /// Whether they need no decoding, and come from a file.
    fn is_plain(&self) -> bool {
        false
    }

    /// For a pass that stops before the end.
    fn so_far(&self) -> Ending {
        Ending::default()
    }

    /// After the last samples: checks what only the end can show.
    fn finish(&mut self) -> Result<Ending, Problem>;
}

/// Passes over `bytes` by having `fill` read them into `scratch`.
pub(super) fn discard(
    mut bytes: u64,
    scratch: &mut [u8],
    mut fill: impl FnMut(&mut [u8]) -> Result<usize, Problem>,
) -> Result<(), Problem> {
    while bytes > 0 {
        let wanted = bytes.min(scratch.len() as u64) as usize;
        if fill(&mut scratch[..wanted])? < wanted {
            break;
        }
        bytes -= wanted as u64;
    }
    Ok(())
}
