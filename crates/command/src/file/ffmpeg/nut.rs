//! Reads one stream of PCM from NUT, ffmpeg's own container, whose timestamps count samples.

use std::io::{self, BufRead, ErrorKind, Read};

/// A packet that is not a frame starts with this byte, and the next one tells its kind.
const PACKET: u8 = b'N';
const MAIN_HEADER: u8 = b'M';
const STREAM_HEADER: u8 = b'S';
const SYNC_POINT: u8 = b'K';

const CODED_PTS: u64 = 8;
const STREAM_ID: u64 = 16;
const SIZE_MSB: u64 = 32;
const CHECKSUM: u64 = 64;
const RESERVED: u64 = 128;
const SIDE_DATA: u64 = 256;
const HEADER_INDEX: u64 = 1024;
const MATCH_TIME: u64 = 2048;
const CODED_FLAGS: u64 = 4096;
const INVALID: u64 = 8192;

/// A longer packet has a checksum in its header, and a longer frame has no bytes elided.
const SHORT_BYTES: u64 = 4096;
const LONGEST_BYTES: u64 = 64 << 20;

/// What a frame's first byte stands for.
#[derive(Clone, Copy, Default)]
struct FrameCode {
    flags: u64,
    pts_step: i64,
    size_factor: u64,
    size: u64,
    reserved: u64,
    header_index: u64,
}

pub(super) struct Nut<R> {
    input: R,
    has_begun: bool,
    codes: Vec<FrameCode>,
    /// Usual first bytes of frames, which are left out of them.
    elided: Vec<Vec<u8>>,
    pts_bits: u64,
    pts: i64,
    pub(super) sample_rate: u64,
    pub(super) channels: u64,
}

impl<R: BufRead> Nut<R> {
    pub(super) fn new(input: R) -> Nut<R> {
        let (codes, elided) = (Vec::new(), Vec::new());
        let (pts_bits, pts, sample_rate, channels) = (0, 0, 0, 0);
        Nut { input, has_begun: false, codes, elided, pts_bits, pts, sample_rate, channels }
    }

    /// Puts the next frame in `samples`, and gives its time; `None` at the end.
    pub(super) fn next(&mut self, samples: &mut Vec<u8>) -> io::Result<Option<i64>> {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.input.skip_until(0)?;
        }
        while !self.input.fill_buf()?.is_empty() {
            samples.clear();
            match byte(&mut self.input)? {
                PACKET => self.packet(samples)?,
                code => return self.frame(code, samples).map(Some),
            }
        }
        Ok(None)
    }

    fn packet(&mut self, body: &mut Vec<u8>) -> io::Result<()> {
        let mut start_code = [0; 7];
        self.input.read_exact(&mut start_code)?;
        let size = number(&mut self.input)?;
        if size > SHORT_BYTES {
            self.input.read_exact(&mut [0; 4])?;
        }
        append(&mut self.input, size, body)?;
        let body = &mut &body[..];
        match start_code[0] {
            MAIN_HEADER => self.main_header(body)?,
            STREAM_HEADER => {
                skip_numbers(body, 2)?;
                bytes(body)?;
                skip_numbers(body, 1)?;
                self.pts_bits = number(body)?.min(32);
                skip_numbers(body, 3)?;
                bytes(body)?;
                self.sample_rate = number(body)?;
                skip_numbers(body, 1)?;
                self.channels = number(body)?;
            }
            SYNC_POINT => self.pts = number(body)? as i64,
            _ => {}
        }
        Ok(())
    }

    fn main_header(&mut self, body: &mut &[u8]) -> io::Result<()> {
        let version = number(body)?;
        skip_numbers(body, if version > 3 { 3 } else { 2 })?;
        if number(body)? != 1 {
            return Err(ErrorKind::InvalidData.into());
        }
        skip_numbers(body, 2)?;
        self.codes.clear();
        let mut code = FrameCode { size_factor: 1, ..FrameCode::default() };
        while self.codes.len() < 256 {
            code.flags = number(body)?;
            let fields: Vec<_> =
                (0..number(body)?).map(|_| number(body)).collect::<Result<_, _>>()?;
            let field = |index: usize| fields.get(index).copied();
            code.pts_step = field(0).map_or(code.pts_step, signed);
            code.size_factor = field(1).unwrap_or(code.size_factor);
            (code.size, code.reserved) = (field(3).unwrap_or(0), field(4).unwrap_or(0));
            code.header_index = field(7).unwrap_or(code.header_index);
            let count = field(5).unwrap_or(code.size_factor.wrapping_sub(code.size));
            for step in 0..count.min(256) {
                if self.codes.len() == usize::from(PACKET) {
                    self.codes.push(FrameCode::default());
                }
                self.codes.push(FrameCode { size: code.size.saturating_add(step), ..code });
            }
        }
        let elided = (0..number(body)?).map(|_| bytes(body));
        self.elided = [Ok(Vec::new())].into_iter().chain(elided).collect::<Result<_, _>>()?;
        Ok(())
    }

    fn frame(&mut self, code: u8, samples: &mut Vec<u8>) -> io::Result<i64> {
        let code = *self.codes.get(usize::from(code)).ok_or(ErrorKind::InvalidData)?;
        let input = &mut self.input;
        let flags = code.flags ^ if code.flags & CODED_FLAGS == 0 { 0 } else { number(input)? };
        if flags & (INVALID | SIDE_DATA) != 0 {
            return Err(ErrorKind::InvalidData.into());
        }
        let mut field = |flag: u64| (flags & flag != 0).then(|| number(input)).transpose();
        field(STREAM_ID)?;
        let span = 1_i64 << self.pts_bits;
        self.pts = match field(CODED_PTS)?.map(|pts| pts as i64) {
            None => self.pts.wrapping_add(code.pts_step),
            Some(whole) if whole >= span => whole - span,
            // The nearest time that ends in these bits.
            Some(low) => {
                let earliest = self.pts.wrapping_sub((span - 1) / 2);
                earliest.wrapping_add(low.wrapping_sub(earliest) & (span - 1))
            }
        };
        let size = code.size_factor.saturating_mul(field(SIZE_MSB)?.unwrap_or(0));
        let size = size.saturating_add(code.size);
        field(MATCH_TIME)?;
        let header_index = field(HEADER_INDEX)?.unwrap_or(code.header_index);
        let reserved = field(RESERVED)?.unwrap_or(code.reserved);
        skip_numbers(input, reserved)?;
        if flags & CHECKSUM != 0 {
            input.read_exact(&mut [0; 4])?;
        }
        if size <= SHORT_BYTES {
            samples.extend(self.elided.get(header_index as usize).ok_or(ErrorKind::InvalidData)?);
        }
        let stored = size.checked_sub(samples.len() as u64).ok_or(ErrorKind::InvalidData)?;
        append(input, stored, samples)?;
        Ok(self.pts)
    }
}

fn byte(input: &mut impl Read) -> io::Result<u8> {
    let mut byte = [0];
    input.read_exact(&mut byte).map(|()| byte[0])
}

/// Seven bits a byte, for as long as the eighth is set.
fn number(input: &mut impl Read) -> io::Result<u64> {
    let mut number = 0;
    loop {
        let byte = byte(input)?;
        number = number << 7 | u64::from(byte & 0x7F);
        if byte < 0x80 {
            return Ok(number);
        }
    }
}

/// 0, 1, 2, 3 stand for 0, 1, −1, 2.
fn signed(number: u64) -> i64 {
    let half = (number / 2) as i64;
    if number % 2 == 1 { half.wrapping_add(1) } else { -half }
}

fn skip_numbers(input: &mut impl Read, count: u64) -> io::Result<()> {
    (0..count).try_for_each(|_| number(input).map(drop))
}

/// Bytes that follow their count.
fn bytes(input: &mut &[u8]) -> io::Result<Vec<u8>> {
    let count = number(input)? as usize;
    Ok(input.split_off(..count).ok_or(ErrorKind::InvalidData)?.into())
}

fn append(input: &mut impl Read, count: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
    if count > LONGEST_BYTES {
        return Err(ErrorKind::InvalidData.into());
    }
    let start = bytes.len();
    bytes.resize(start + count as usize, 0);
    input.read_exact(&mut bytes[start..])
}
