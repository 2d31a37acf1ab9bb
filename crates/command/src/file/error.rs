//! What can go wrong with a file.

use std::io;

use bs775_core::text::clock;

use super::limits::{MAX_INPUT_CHANNELS, MAX_TRACKS, METADATA_LIMIT, SAMPLE_RATES};

/// A problem and the file that has it.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {problem}")]
pub(crate) struct Error {
    file: String,
    pub(super) problem: Problem,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Problem {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("it is empty")]
    Empty,
    #[error("it is a folder")]
    Folder,
    #[error("not a WAVE, AIFF or FLAC file")]
    UnknownFormat,
    #[error("not {expected} file: its form type is \"{found}\"")]
    WrongForm { expected: &'static str, found: String },
    #[error("damaged: {0}")]
    Damaged(String),
    #[error("{0} is not supported directly")]
    Coding(String),
    #[error("cut off {0}")]
    CutOff(String),
    #[error("its format follows its audio, which cannot be read from a pipe; give the file's name")]
    FormatAfterAudio,
    #[error("it has {0} channels; the limit is {MAX_INPUT_CHANNELS}")]
    Channels(usize),
    #[error("it has {0} audio tracks; the limit is {MAX_TRACKS}")]
    Tracks(usize),
    #[error(
        "its sample rate is {0} Hz; the limits are {low} and {high} kHz",
        low = SAMPLE_RATES.start() / 1000,
        high = SAMPLE_RATES.end() / 1000
    )]
    SampleRate(u32),
    #[error("its \"{0}\" chunk takes the metadata past the limit of {limit} MiB", limit = METADATA_LIMIT >> 20)]
    Metadata(String),
    #[error(
        "it is an ADM file whose tracks are not all loudspeaker channels (it has {0}), so it \
         needs an ADM renderer; render it to a layout such as 7.1.4 first"
    )]
    Adm(&'static str),
    #[error("{0}")]
    Stems(String),
    #[error("{0}")]
    Decoder(String),
    /// The time is rounded down, so that it can be given as `--end`.
    #[error("{cause} at {time}; --end {time} reads up to there", time = clock((seconds * 1e3 + 1e-6).floor() / 1e3, 3))]
    Stops { cause: String, seconds: f64 },
    #[error("it is at {0} Hz, but the programme is at {1} Hz; choose other tracks with --channels")]
    UnequalRates(u32, u32),
    #[error("it must be read twice, but cannot be kept in the temporary folder: {0}")]
    Spool(io::Error),
    #[error("it exists already; add --force to replace it")]
    Exists,
    #[error("it is the input {0}, and an input is never overwritten")]
    IsInput(String),
    #[error("it is a terminal; redirect it or name a file")]
    Terminal,
    #[error("cannot write: {0}")]
    Write(io::Error),
}

impl Problem {
    pub(super) fn of(self, file: &str) -> Error {
        Error { file: file.into(), problem: self }
    }

    pub(super) fn damaged(what: impl Into<String>) -> Problem {
        Problem::Damaged(what.into())
    }

    /// For a track that starts so many seconds into its file.
    pub(super) fn later(mut self, by: f64) -> Problem {
        if let Problem::Stops { seconds, .. } = &mut self {
            *seconds += by;
        }
        self
    }

    /// Whether the file may be sound, only of a kind that we do not read ourselves.
    pub(super) fn is_for_ffmpeg(&self) -> bool {
        matches!(self, Problem::UnknownFormat | Problem::WrongForm { .. } | Problem::Coding(_))
    }

    pub(super) fn frames_do_not_fit(channels: usize, bits: usize, frame_bytes: usize) -> Problem {
        Problem::Damaged(format!(
            "{channels} channels of {bits} bits do not make its frames of {frame_bytes} bytes"
        ))
    }

    pub(super) fn frames_missing(promised: u64, found: u64) -> Problem {
        Problem::CutOff(format!("after {found} of the {promised} frames that its header promises"))
    }
}
