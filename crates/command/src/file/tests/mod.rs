mod aiff;
mod metadata;
mod properties;
mod stems;
mod wav;

use super::chunks::push_chunk;
use super::fuzz_harness::{open, read_all};
use super::*;

/// The first 16 bytes of a `fmt ` chunk, at 48 kHz.
fn plain_format(tag: u16, channels: u16, bits: u16) -> Vec<u8> {
    let frame_bytes = channels * bits.div_ceil(8);
    let rates = [48_000, 48_000 * u32::from(frame_bytes)].map(u32::to_le_bytes).concat();
    let [tag, channels, frame_bytes, bits] =
        [tag, channels, frame_bytes, bits].map(u16::to_le_bytes);
    [&tag[..], &channels, &rates, &frame_bytes, &bits].concat()
}

/// An extensible `fmt ` chunk for integers.
fn extensible_format(channels: u16, bits: u16, valid_bits: u8, mask: u32) -> Vec<u8> {
    let guid = b"\x01\0\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71";
    let plain = plain_format(0xFFFE, channels, bits);
    [&plain[..], &[22, 0, valid_bits, 0], &mask.to_le_bytes(), guid].concat()
}

fn riff(chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut body = Vec::from(b"WAVE");
    chunks.iter().for_each(|(id, bytes)| push_chunk(&mut body, id, bytes));
    let mut file = Vec::new();
    push_chunk(&mut file, b"RIFF", &body);
    file
}

/// A frame of silence under `mask`, after one other chunk.
fn file_with(channels: u16, mask: u32, id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let (format, data) =
        (extensible_format(channels, 16, 16, mask), vec![0; 2 * channels as usize]);
    riff(&[(b"fmt ", &format), (id, body), (b"data", &data)])
}

/// The samples and the warnings, or the message that refuses the file.
fn read(bytes: &[u8], is_file: bool) -> Result<(Vec<Vec<f64>>, String), String> {
    let mut reader = open(bytes, is_file).map_err(|error| error.to_string())?;
    let planes = read_all(&mut reader).map_err(|error| error.to_string())?;
    Ok((planes, reader.take_warnings().concat()))
}

/// The channels' names, or why they have none.
fn speakers(bytes: &[u8]) -> String {
    match open(bytes, true).unwrap().speakers {
        Speakers::Known(layout, None) => format!("{layout:?}"),
        Speakers::Known(layout, Some(_)) | Speakers::Assumed(layout, _) => {
            format!("{layout:?}, noted")
        }
        Speakers::Several(programmes) => {
            let described =
                programmes.iter().map(|it| format!("{}: {:?}", it.first + 1, it.layout));
            described.collect::<Vec<_>>().join("; ")
        }
        Speakers::Unknown(reason) => reason,
    }
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in {text:?}");
}
