//! WAV, and its 64-bit forms RF64 (EBU Tech 3306), BW64 (ITU-R BS.2088) and Wave64.

mod adm;
mod constants;
mod header;
mod low_aligned;
mod read;
mod write;

pub(crate) use header::Header;
pub(super) use read::open;
pub(super) use write::WavSink;
