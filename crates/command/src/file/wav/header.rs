//! Everything that stands before the samples of a file that we write.

use super::constants::{GUID_TAIL, NO_SIZE, TAG_EXTENSIBLE, TAG_FLOAT, TAG_PCM};
use crate::file::chunks::push_chunk;
use crate::file::pcm::SampleFormat;

#[derive(Clone)]
pub(crate) struct Header {
    pub(crate) sample_rate: u32,
    pub(crate) channels: usize,
    pub(crate) mask: u32,
    pub(crate) format: SampleFormat,
    /// Whole chunks. They go ahead of the audio, where the reader of a pipe can still use them.
    pub(crate) metadata: Vec<u8>,
}

impl Header {
    pub(in crate::file) fn frame_bytes(&self) -> usize {
        self.channels * self.format.bytes()
    }

    /// The same number of bytes whatever `frames` is, so that a header can be written over once
    /// the length is known: a `JUNK` chunk holds the place of RF64's `ds64`.
    pub(in crate::file) fn to_bytes(&self, frames: Option<u64>) -> Vec<u8> {
        let narrow = |size: u64| frames.and(u32::try_from(size).ok()).unwrap_or(NO_SIZE);
        let frames = frames.unwrap_or(0);
        let mut chunks = Vec::new();
        push_chunk(&mut chunks, b"fmt ", &self.format_chunk());
        if self.format.is_float() {
            push_chunk(&mut chunks, b"fact", &narrow(frames).to_le_bytes());
        }
        chunks.extend(&self.metadata);

        let mut ds64 = [0; 28];
        let data_size = frames.saturating_mul(self.frame_bytes() as u64);
        let overhead = (4 + 8 + ds64.len() + chunks.len() + 8) as u64;
        let riff_size = data_size.saturating_add(overhead + data_size % 2);
        let is_rf64 = riff_size >= u64::from(NO_SIZE);
        if is_rf64 {
            let sizes = [riff_size, data_size, frames].map(u64::to_le_bytes);
            ds64[..24].copy_from_slice(sizes.as_flattened());
        }
        let size_field = |size| if is_rf64 { NO_SIZE } else { narrow(size) }.to_le_bytes();

        let mut header = Vec::from(if is_rf64 { b"RF64" } else { b"RIFF" });
        header.extend(size_field(riff_size));
        header.extend(b"WAVE");
        push_chunk(&mut header, if is_rf64 { b"ds64" } else { b"JUNK" }, &ds64);
        header.extend(chunks);
        header.extend(b"data");
        header.extend(size_field(data_size));
        header
    }

    fn format_chunk(&self) -> Vec<u8> {
        let tag = if self.format.is_float() { TAG_FLOAT } else { TAG_PCM };
        let bits = self.format.bits() as u16;
        let extension_bytes = 22_u16;
        [
            &TAG_EXTENSIBLE.to_le_bytes()[..],
            &(self.channels as u16).to_le_bytes(),
            &self.sample_rate.to_le_bytes(),
            &(self.sample_rate * self.frame_bytes() as u32).to_le_bytes(),
            &(self.frame_bytes() as u16).to_le_bytes(),
            &bits.to_le_bytes(),
            &extension_bytes.to_le_bytes(),
            &bits.to_le_bytes(),
            &self.mask.to_le_bytes(),
            &tag.to_le_bytes(),
            &GUID_TAIL,
        ]
        .concat()
    }
}
