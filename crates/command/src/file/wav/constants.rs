//! The numbers that WAV files are read and written by.

pub(super) const TAG_PCM: u16 = 1;
pub(super) const TAG_FLOAT: u16 = 3;
pub(super) const TAG_EXTENSIBLE: u16 = 0xFFFE;

/// What follows the format tag in the sub-format GUID of WAVE_FORMAT_EXTENSIBLE.
pub(super) const GUID_TAIL: [u8; 14] = *b"\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71";

/// A size that is unknown, or stands in the `ds64` chunk.
pub(super) const NO_SIZE: u32 = u32::MAX;
