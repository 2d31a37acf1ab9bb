//! Sample formats, and how samples are stored.

use std::fmt;

use crate::file::chunks::Endian;

/// The frames that are converted at a time.
pub(crate) const BLOCK: usize = bs775_core::dsp::CHUNK;

/// In order of precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub(crate) enum SampleFormat {
    #[value(skip)]
    U8,
    S16,
    S24,
    S32,
    F32,
    F64,
}

use SampleFormat::*;

impl SampleFormat {
    pub(in crate::file) fn integer(bytes: usize) -> Option<SampleFormat> {
        [U8, S16, S24, S32].into_iter().find(|format| format.bytes() == bytes)
    }

    pub(in crate::file) fn float(bytes: usize) -> Option<SampleFormat> {
        [F32, F64].into_iter().find(|format| format.bytes() == bytes)
    }

    pub(in crate::file) const fn bytes(self) -> usize {
        match self {
            U8 => 1,
            S16 => 2,
            S24 => 3,
            S32 | F32 => 4,
            F64 => 8,
        }
    }

    pub(in crate::file) const fn bits(self) -> usize {
        self.bytes() * 8
    }

    pub(crate) const fn is_float(self) -> bool {
        matches!(self, F32 | F64)
    }

    /// The narrowest format that holds every sample of both.
    pub(in crate::file) fn holding(self, other: SampleFormat) -> SampleFormat {
        match (self.min(other), self.max(other)) {
            (S32, F32) => F64,
            (_, wider) => wider,
        }
    }
}

impl fmt::Display for SampleFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}-bit{}", self.bits(), if self.is_float() { " float" } else { "" })
    }
}

/// How samples are stored.
#[derive(Clone, Copy, Debug)]
pub(in crate::file) struct Coding {
    pub(in crate::file) format: SampleFormat,
    pub(in crate::file) endian: Endian,
    /// Silence is half of the range, not zero.
    pub(in crate::file) is_unsigned: bool,
}

impl Coding {
    pub(in crate::file) fn wav(format: SampleFormat) -> Coding {
        Coding { format, endian: Endian::Little, is_unsigned: format == U8 }
    }
}
