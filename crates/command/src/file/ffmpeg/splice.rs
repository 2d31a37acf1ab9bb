//! Puts a track of PCM into the Matroska that one ffmpeg sends to another.
//!
//! Given the film and the track as two inputs, ffmpeg reads ahead in the film while it waits for a
//! subtitle or a font. It then either holds all of that in memory, or stores the new track minutes
//! away from its picture, where players do not find it.

use std::io::{self, BufRead, ErrorKind, Read, Write};

use crate::file::chunks::Endian::Big;
use crate::file::wav::Header;

const SEGMENT: u64 = 0x1853_8067;
const SEEK_HEAD: u64 = 0x114D_9B74;
const TRACKS: u64 = 0x1654_AE6B;
const CLUSTER: u64 = 0x1F43_B675;
const TIMESTAMP: u64 = 0xE7;
const SIMPLE_BLOCK: u64 = 0xA3;
const TRACK_ENTRY: u64 = 0xAE;
const TRACK_NUMBER: u64 = 0xD7;
const TRACK_UID: u64 = 0x73C5;
const TRACK_TYPE: u64 = 0x83;
const CODEC_ID: u64 = 0x86;
const AUDIO: u64 = 0xE1;
const SAMPLING_FREQUENCY: u64 = 0xB5;
const CHANNELS: u64 = 0x9F;
const BIT_DEPTH: u64 = 0x6264;

const UNKNOWN_SIZE: [u8; 1] = [0xFF];
const AUDIO_TYPE: u8 = 2;
const KEY_FRAME: u8 = 0x80;
/// Above any number that ffmpeg gives. The second ffmpeg numbers the tracks anew.
const OUR_TRACK: u16 = 16_000;
const BLOCKS_A_SECOND: usize = 5;

/// Its times are Matroska's, in milliseconds.
pub(super) struct Splice<R> {
    film: R,
    /// Describes our track. Empty once it has been sent.
    entry: Vec<u8>,
    /// The film's next cluster and its time, while that is later than our audio.
    waiting: Option<(u64, Vec<u8>)>,
    start: u64,
    frame_bytes: usize,
    sample_rate: u64,
    frames: u64,
    /// Less than a block.
    pcm: Vec<u8>,
}

impl<R: BufRead> Splice<R> {
    /// The track starts at the millisecond before `start_s`, with silence up to there.
    pub(super) fn new(film: R, header: &Header, start_s: f64) -> Splice<R> {
        let rate = f64::from(header.sample_rate);
        let start = ((start_s + 0.5 / rate) * 1e3).floor();
        let silence = ((start_s - start / 1e3) * rate).round() as usize;
        let audio = [
            element(SAMPLING_FREQUENCY, &rate.to_be_bytes()),
            element(CHANNELS, &[header.channels as u8]),
            element(BIT_DEPTH, &[header.format.bits() as u8]),
        ];
        let entry = [
            element(TRACK_NUMBER, &OUR_TRACK.to_be_bytes()),
            element(TRACK_UID, &OUR_TRACK.to_be_bytes()),
            element(TRACK_TYPE, &[AUDIO_TYPE]),
            element(CODEC_ID, b"A_PCM/INT/LIT"),
            element(AUDIO, &audio.concat()),
        ];
        Splice {
            film,
            entry: element(TRACK_ENTRY, &entry.concat()),
            waiting: None,
            start: start as u64,
            frame_bytes: header.frame_bytes(),
            sample_rate: header.sample_rate.into(),
            frames: 0,
            pcm: vec![0; silence * header.frame_bytes()],
        }
    }

    pub(super) fn write(&mut self, pcm: &[u8], to: &mut impl Write) -> io::Result<()> {
        let block_bytes = self.sample_rate as usize / BLOCKS_A_SECOND * self.frame_bytes;
        let pcm = [&self.pcm, pcm].concat();
        let mut blocks = pcm.chunks_exact(block_bytes);
        self.pcm = blocks.remainder().into();
        blocks.try_for_each(|block| self.write_block(block, to))
    }

    pub(super) fn finish(mut self, to: &mut impl Write) -> io::Result<()> {
        let last = std::mem::take(&mut self.pcm);
        if !last.is_empty() {
            self.write_block(&last, to)?;
        }
        self.copy_film(u64::MAX, to)
    }

    /// Each has a cluster of its own.
    fn write_block(&mut self, pcm: &[u8], to: &mut impl Write) -> io::Result<()> {
        let time = self.start + (self.frames * 1000 + self.sample_rate / 2) / self.sample_rate;
        self.frames += (pcm.len() / self.frame_bytes) as u64;
        self.copy_film(time, to)?;
        let block = [&(OUR_TRACK | 0x4000).to_be_bytes()[..], &[0, 0, KEY_FRAME], pcm].concat();
        let body = [element(TIMESTAMP, &time.to_be_bytes()), element(SIMPLE_BLOCK, &block)];
        to.write_all(&element(CLUSTER, &body.concat()))
    }

    /// Up to the first cluster that is later than `until`.
    fn copy_film(&mut self, until: u64, to: &mut impl Write) -> io::Result<()> {
        loop {
            if let Some((_, cluster)) = self.waiting.take_if(|(time, _)| *time <= until) {
                to.write_all(&cluster)?;
            }
            if self.waiting.is_some() || (self.entry.is_empty() && self.film.fill_buf()?.is_empty())
            {
                return Ok(());
            }
            match read_element(&mut self.film)? {
                (SEGMENT, _) => to.write_all(&[&id_bytes(SEGMENT)[..], &UNKNOWN_SIZE].concat())?,
                // Its places are no longer true.
                (SEEK_HEAD, _) => {}
                (TRACKS, mut body) => {
                    body.append(&mut self.entry);
                    to.write_all(&element(TRACKS, &body))?;
                }
                (CLUSTER, body) => {
                    let (TIMESTAMP, time) = read_element(&mut &body[..])? else {
                        return Err(ErrorKind::InvalidData.into());
                    };
                    self.waiting = Some((big_endian(&time), element(CLUSTER, &body)));
                }
                (id, body) => to.write_all(&element(id, &body))?,
            }
        }
    }
}

fn id_bytes(id: u64) -> Vec<u8> {
    id.to_be_bytes()[id.leading_zeros() as usize / 8..].into()
}

fn element(id: u64, body: &[u8]) -> Vec<u8> {
    [&id_bytes(id), &(body.len() as u64 | 1 << 56).to_be_bytes()[..], body].concat()
}

/// Its id and its body. That of the segment is all the rest, and is left to be read.
fn read_element(input: &mut impl Read) -> io::Result<(u64, Vec<u8>)> {
    let (id, marked_size) = (read_number(input)?, read_number(input)?);
    let size = if id == SEGMENT { 0 } else { marked_size - (1 << marked_size.ilog2()) };
    let mut body = Vec::new();
    match input.take(size).read_to_end(&mut body)? as u64 == size {
        true => Ok((id, body)),
        false => Err(ErrorKind::UnexpectedEof.into()),
    }
}

/// The first bit that is set tells how many bytes it has, and stays in the result.
fn read_number(input: &mut impl Read) -> io::Result<u64> {
    let mut bytes = [0; 8];
    input.read_exact(&mut bytes[..1])?;
    let length = bytes[0].leading_zeros() as usize + 1;
    input.read_exact(bytes.get_mut(1..length).ok_or(ErrorKind::InvalidData)?)?;
    Ok(big_endian(&bytes[..length]))
}

fn big_endian(bytes: &[u8]) -> u64 {
    Big.number(bytes, 0, bytes.len())
}

/// Takes `film` as ffmpeg's output, and `pcm` as 16-bit mono at 8 kHz that starts after a second.
#[cfg(any(test, feature = "fuzzing"))]
pub(in crate::file) fn splice_any_bytes(film: &[u8], pcm: &[u8]) -> io::Result<Vec<u8>> {
    let format = crate::file::SampleFormat::S16;
    let header = Header { sample_rate: 8000, channels: 1, mask: 4, format, metadata: Vec::new() };
    let (mut splice, mut spliced) = (Splice::new(film, &header, 1.0), Vec::new());
    pcm.chunks(1000).try_for_each(|pcm| splice.write(pcm, &mut spliced))?;
    splice.finish(&mut spliced).map(|()| spliced)
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn every_cluster_and_sample_comes_out_once_and_in_order_of_time(
            mut times in vec(0..3000_u16, 0..12),
            frames in 0..9000_usize,
        ) {
            times.sort();
            let cluster = |time: &u16| [&b"\x1F\x43\xB6\x75\x84\xE7\x82"[..], &time.to_be_bytes()].concat();
            let mut film = b"\x18\x53\x80\x67\xFF\x16\x54\xAE\x6B\x80".to_vec();
            film.extend(times.iter().flat_map(cluster));
            let pcm: Vec<_> = (0..2 * frames).map(|index| (index % 251) as u8).collect();
            let spliced = splice_any_bytes(&film, &pcm)?;

            let rest = &mut &spliced[..];
            prop_assert_eq!([read_element(rest)?.0, read_element(rest)?.0], [SEGMENT, TRACKS]);
            let (mut all, mut theirs, mut ours) = (Vec::new(), Vec::new(), Vec::new());
            while !rest.is_empty() {
                let body = &mut &read_element(rest)?.1[..];
                let time = big_endian(&read_element(body)?.1);
                all.push(time);
                if body.is_empty() {
                    theirs.push(time as u16);
                } else {
                    prop_assert_eq!(time, 1000 + ours.len() as u64 / 16);
                    ours.extend_from_slice(&read_element(body)?.1[5..]);
                }
            }
            prop_assert!(all.is_sorted() && theirs == times && ours == pcm);
        }
    }
}
