//! Numbers in a few bits each. One description of a page serves both to write and to read it.

use std::f32::consts::PI;

/// The powers that can be stored, in dB. Less is silence.
const LOWEST_DB: f64 = -150.0;
const RANGE_DB: f64 = 240.0;

/// A power within a sixteenth of the range, ±7.5 dB, of the one before takes so many bits less.
const NEAR_SAVES: u32 = 4;

/// The last code of each width.
type LastCodes = [u32; 16];

/// Writes each value that it is shown, or replaces it by what it reads.
pub(super) trait Coder {
    /// `value` is under 2 to the power of `bits`, which is at most 32.
    fn code(&mut self, value: u32, bits: u32) -> u32;

    fn last_codes(&mut self) -> &mut LastCodes;

    /// As [`code`](Self::code), but shorter if `value` is near the last one of its width.
    fn code_near(&mut self, value: u32, bits: u32) -> u32 {
        let (short, mask) = (bits - NEAR_SAVES, (1 << bits) - 1);
        let lowest = self.last_codes()[bits as usize].wrapping_sub(1 << (short - 1));
        let step = value.wrapping_sub(lowest) & mask;
        let value = match self.flag(step < 1 << short) {
            true => lowest.wrapping_add(self.code(step, short)) & mask,
            false => self.code(value, bits),
        };
        self.last_codes()[bits as usize] = value;
        value
    }

    fn flag(&mut self, is_set: bool) -> bool {
        self.code(is_set.into(), 1) == 1
    }

    /// In equal steps of a decibel scale: 0.06 dB with 12 bits.
    fn power(&mut self, power: f64, bits: u32) -> f64 {
        let highest = f64::from((1u32 << bits) - 1);
        let place = (10.0 * power.log10() - LOWEST_DB) / RANGE_DB;
        match self.code_near((place * highest).round().min(highest).max(0.0) as u32, bits) {
            0 => 0.0,
            code => 10f64.powf((LOWEST_DB + RANGE_DB * f64::from(code) / highest) / 10.0),
        }
    }

    fn power_f32(&mut self, power: &mut f32, bits: u32) {
        *power = self.power((*power).into(), bits) as f32;
    }

    fn amplitude(&mut self, amplitude: &mut f32, bits: u32) {
        *amplitude = self.power(f64::from(*amplitude).powi(2), bits).sqrt() as f32;
    }

    /// As an angle, which is finest where sounds cancel. −1, 0 and 1 are exact.
    fn correlation(&mut self, correlation: &mut f32, bits: u32) {
        let half_turn = ((1u32 << bits) - 2) as f32;
        let code = self.code((correlation.acos() / PI * half_turn).round() as u32, bits);
        *correlation = (code as f32 / half_turn * PI).cos();
    }
}

#[derive(Default)]
pub(super) struct Writer {
    bytes: Vec<u8>,
    last_codes: LastCodes,
    pending: u64,
    pending_bits: u32,
}

impl Writer {
    pub(super) fn finish(mut self) -> Vec<u8> {
        self.code(0, 7);
        self.bytes
    }
}

impl Coder for Writer {
    fn last_codes(&mut self) -> &mut LastCodes {
        &mut self.last_codes
    }

    fn code(&mut self, value: u32, bits: u32) -> u32 {
        self.pending |= u64::from(value) << self.pending_bits;
        self.pending_bits += bits;
        while self.pending_bits >= 8 {
            self.bytes.push(self.pending as u8);
            (self.pending, self.pending_bits) = (self.pending >> 8, self.pending_bits - 8);
        }
        value
    }
}

pub(super) struct Reader<'a> {
    bytes: std::slice::Iter<'a, u8>,
    last_codes: LastCodes,
    pending: u64,
    pending_bits: u32,
    has_run_out: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Reader<'a> {
        Reader {
            bytes: bytes.iter(),
            last_codes: [0; _],
            pending: 0,
            pending_bits: 0,
            has_run_out: false,
        }
    }

    /// Whether it has read all the bytes and no more.
    pub(super) fn is_at_the_end(&self) -> bool {
        self.bytes.len() == 0 && !self.has_run_out
    }
}

impl Coder for Reader<'_> {
    fn last_codes(&mut self) -> &mut LastCodes {
        &mut self.last_codes
    }

    fn code(&mut self, _: u32, bits: u32) -> u32 {
        while self.pending_bits < bits {
            let byte = self.bytes.next();
            self.has_run_out |= byte.is_none();
            self.pending |= byte.map_or(0, |&byte| u64::from(byte)) << self.pending_bits;
            self.pending_bits += 8;
        }
        let value = self.pending & ((1 << bits) - 1);
        (self.pending, self.pending_bits) = (self.pending >> bits, self.pending_bits - bits);
        value as u32
    }
}
