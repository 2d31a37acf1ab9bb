//! What stands before or after a file's own structure: tags, filler, or more audio.

use std::io;

use super::chunks::Endian::Little;
use super::stream::Stream;

const DISK_BLOCK: usize = 4096;
/// Enough of a tag to tell its size.
const TAG_HEADER_BYTES: usize = 16;

/// The bytes at a file's end that are neither a tag nor filler.
#[derive(Clone, Copy, Default)]
pub(super) struct Stray {
    pub(super) bytes: u64,
    /// Whether they begin as a file does.
    pub(super) is_another_file: bool,
}

/// Goes to the end of the stream.
pub(super) fn skip_rest(stream: &mut Stream) -> io::Result<Stray> {
    while let Some(bytes) = tag_bytes(stream.peek(TAG_HEADER_BYTES)?) {
        stream.skip(bytes)?;
    }
    let ahead = stream.peek(DISK_BLOCK + 1)?;
    let is_filler = ahead.len() <= DISK_BLOCK && ahead.iter().all(|&byte| byte == 0);
    let (is_harmless, is_another_file) = (ahead.len() < 8 || is_filler, starts_a_file(ahead));
    let bytes = stream.skip(u64::MAX)?;
    Ok(if is_harmless { Stray::default() } else { Stray { bytes, is_another_file } })
}

/// The size of the ID3 or APE tag that starts here. Taggers add them with no chunk around them.
pub(super) fn tag_bytes(bytes: &[u8]) -> Option<u64> {
    match bytes {
        [b'T', b'A', b'G', ..] => Some(128),
        [b'A', b'P', b'E', b'T', ..] => Some(32 + Little.number(bytes, 12, 4)),
        _ => id3v2_bytes(bytes),
    }
}

/// The size of the ID3v2 tag that starts here. It is stated with seven bits a byte.
pub(super) fn id3v2_bytes(bytes: &[u8]) -> Option<u64> {
    let [b'I', b'D', b'3', 0..=9, _, flags, size @ ..] = bytes else { return None };
    let size = size.iter().take(4).fold(0, |size, &byte| size << 7 | u64::from(byte & 0x7F));
    Some(10 + size + if flags & 0x10 == 0 { 0 } else { 10 })
}

pub(super) fn starts_a_file(bytes: &[u8]) -> bool {
    let ids = [b"RIFF", b"RF64", b"BW64", b"riff", b"FORM", b"caff", b"fLaC"];
    bytes.first_chunk().is_some_and(|id| ids.contains(&id))
}
