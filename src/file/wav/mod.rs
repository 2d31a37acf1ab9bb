//! WAV, and its 64-bit forms RF64 (EBU Tech 3306) and BW64 (ITU-R BS.2088).

mod adm;
mod header;
mod read;
mod write;

pub(crate) use header::Header;
pub(super) use read::open;
pub(crate) use write::Writer;

const TAG_PCM: u16 = 1;
const TAG_FLOAT: u16 = 3;
const TAG_EXTENSIBLE: u16 = 0xFFFE;

/// What follows the format tag in the sub-format GUID of WAVE_FORMAT_EXTENSIBLE.
const GUID_TAIL: [u8; 14] = *b"\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71";

/// A size that is unknown, or stands in the `ds64` chunk.
const NO_SIZE: u32 = u32::MAX;
