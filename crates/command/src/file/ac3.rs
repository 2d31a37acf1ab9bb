//! What the header of an AC-3 or E-AC-3 frame tells a decoder (ATSC A/52, and its Annexes D and E).

use std::f64::consts::FRAC_1_SQRT_2;
use std::io;

use bitstream_io::{BigEndian, BitRead, BitReader};
use bs775_core::settings::Codec;
use bs775_measure::report::Stream;

const SYNC_WORD: [u8; 2] = [0x0B, 0x77];
/// In kbit/s.
const BIT_RATES: [usize; 19] =
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640];
/// The last of each is a reserved code, with the level that a decoder is to take for it.
const BASIC_CENTRE: [f64; 4] = [FRAC_1_SQRT_2, 0.595, 0.5, 0.595];
const BASIC_SURROUND: [f64; 4] = [FRAC_1_SQRT_2, 0.5, 0.0, 0.5];
const CENTRE: [f64; 8] = [1.414, 1.189, 1.0, 0.841, FRAC_1_SQRT_2, 0.595, 0.5, 0.0];
/// The first three are reserved.
const SURROUND: [f64; 8] = [0.841, 0.841, 0.841, 0.841, FRAC_1_SQRT_2, 0.595, 0.5, 0.0];
/// The `bsid` of AC-3 with the extended header.
const EXTENDED: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Signalled {
    /// With the levels of Lo/Ro.
    pub(crate) stream: Stream,
    pub(crate) ltrt_centre: Option<f64>,
    pub(crate) ltrt_surround: Option<f64>,
}

/// Of the first whole and undamaged frame of the main programme in `bytes`.
pub(super) fn first_header(bytes: &[u8]) -> Option<Signalled> {
    (0..bytes.len()).find_map(|start| {
        let frame = bytes[start..].strip_prefix(&SYNC_WORD)?;
        let bits = &mut Bits(BitReader::endian(frame, BigEndian));
        let (signalled, words) = match frame.get(3)? >> 3 {
            0..=8 => ac3(bits),
            11..=16 => eac3(bits),
            _ => return None,
        }
        .ok()?;
        // The frame ends with a check word that brings this to zero.
        let frame = frame.get(..2 * words - SYNC_WORD.len()).filter(|frame| frame.len() > 16)?;
        (crc(frame) == 0).then_some(signalled)
    })
}

fn crc(bytes: &[u8]) -> u16 {
    let shift = |crc: u16, _| crc << 1 ^ if crc >> 15 == 1 { 0x8005 } else { 0 };
    bytes.iter().fold(0, |crc, &byte| (0..8).fold(crc ^ u16::from(byte) << 8, shift))
}

struct Bits<'a>(BitReader<&'a [u8], BigEndian>);

impl Bits<'_> {
    fn take(&mut self, count: u32) -> io::Result<usize> {
        self.0.read_var::<u32>(count).map(|value| value as usize)
    }

    fn take_if(&mut self, is_there: bool, count: u32) -> io::Result<Option<usize>> {
        is_there.then(|| self.take(count)).transpose()
    }

    /// Passes over fields of these widths, each of which a bit announces.
    fn skip_optional(&mut self, widths: &[u32]) -> io::Result<()> {
        widths.iter().try_for_each(|&width| match self.0.read_bit()? {
            true => self.0.skip(width),
            false => Ok(()),
        })
    }

    /// Reads dialnorm, and passes over the `optional` fields after it. Dual mono has all twice.
    fn dialnorm(&mut self, mode: Mode, optional: &[u32]) -> io::Result<i8> {
        let code = self.take(5)?;
        self.skip_optional(optional)?;
        if self.take_if(mode.0 == 0, 5)?.is_some() {
            self.skip_optional(optional)?;
        }
        Ok(if code == 0 { -31 } else { -(code as i8) })
    }
}

/// `acmod`.
#[derive(Clone, Copy)]
struct Mode(usize);

impl Mode {
    fn has_centre(self) -> bool {
        self.0 & 1 == 1 && self.is_foldable()
    }

    fn has_surround(self) -> bool {
        self.0 & 4 != 0
    }

    fn is_foldable(self) -> bool {
        self.0 > 2
    }
}

fn signalled(codec: Codec, dialnorm: i8) -> Signalled {
    let stream = Stream { codec, dialnorm, centre: None, surround: None, prefers: None };
    Signalled { stream, ltrt_centre: None, ltrt_surround: None }
}

fn preference(code: Option<usize>) -> Option<&'static str> {
    [None, Some("ltrt"), Some("loro"), None][code?]
}

/// With the frame's length in words.
fn ac3(bits: &mut Bits<'_>) -> io::Result<(Signalled, usize)> {
    let (_check, rate, size) = (bits.take(16)?, bits.take(2)?, bits.take(6)?);
    let words = match (rate, BIT_RATES.get(size / 2)) {
        (0, Some(kbits)) => kbits * 2,
        (1, Some(kbits)) => kbits * 320 / 147 + size % 2,
        (2, Some(kbits)) => kbits * 3,
        _ => return Err(io::ErrorKind::InvalidData.into()),
    };
    let (bsid, _service, mode) = (bits.take(5)?, bits.take(3)?, Mode(bits.take(3)?));
    let centre = bits.take_if(mode.has_centre(), 2)?.map(|code| BASIC_CENTRE[code]);
    let surround = bits.take_if(mode.has_surround(), 2)?.map(|code| BASIC_SURROUND[code]);
    let (_is_matrixed, _has_lfe) = (bits.take_if(mode.0 == 2, 2)?, bits.take(1)?);
    let mut found = signalled(Codec::Ac3, bits.dialnorm(mode, &[8, 8, 7])?);
    (found.stream.centre, found.stream.surround) = (centre, surround);
    let _copyright_and_original = bits.take(2)?;
    if bsid == EXTENDED && bits.take(1)? == 1 && mode.is_foldable() {
        found.stream.prefers = preference(Some(bits.take(2)?));
        let mut levels = || -> io::Result<_> {
            let (centre_code, surround_code) = (bits.take(3)?, bits.take(3)?);
            Ok((centre.and(Some(CENTRE[centre_code])), surround.and(Some(SURROUND[surround_code]))))
        };
        (found.ltrt_centre, found.ltrt_surround) = levels()?;
        (found.stream.centre, found.stream.surround) = levels()?;
    }
    Ok((found, words))
}

fn eac3(bits: &mut Bits<'_>) -> io::Result<(Signalled, usize)> {
    let (kind, substream, words) = (bits.take(2)?, bits.take(3)?, bits.take(11)? + 1);
    // A dependent substream adds channels, and a further one is another programme.
    if kind % 2 == 1 || substream > 0 {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let (_rate_and_blocks, mode, _lfe_and_bsid) =
        (bits.take(4)?, Mode(bits.take(3)?), bits.take(6)?);
    let mut found = signalled(Codec::Eac3, bits.dialnorm(mode, &[8])?);
    if bits.take(1)? == 1 {
        found.stream.prefers = preference(bits.take_if(mode.is_foldable(), 2)?);
        let mut level = |is_there, levels: [f64; 8]| {
            bits.take_if(is_there, 3).map(|code| code.map(|code| levels[code]))
        };
        found.ltrt_centre = level(mode.has_centre(), CENTRE)?;
        found.stream.centre = level(mode.has_centre(), CENTRE)?;
        found.ltrt_surround = level(mode.has_surround(), SURROUND)?;
        found.stream.surround = level(mode.has_surround(), SURROUND)?;
    }
    Ok((found, words))
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// A frame of 64 words, from the bits that follow its sync word.
    fn frame(bits: &str) -> Vec<u8> {
        let bits = format!("{:0<992}", bits.replace(' ', ""));
        let byte = |start| u8::from_str_radix(&bits[start..start + 8], 2).unwrap();
        let body: Vec<_> = (0..bits.len()).step_by(8).map(byte).collect();
        [&SYNC_WORD[..], &body, &crc(&body).to_be_bytes()].concat()
    }

    #[test]
    fn the_check_word_is_crc_16_umts() {
        assert_eq!(crc(b"123456789"), 0xFEE8);
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_levels_are_found_behind_any_optional_field_and_any_damage(
            is_enhanced: bool,
            dialnorm in 1..32_i8,
            optional: [Option<u8>; 3],
            before in vec(prop_oneof![Just(0x0B), Just(0x77), any::<u8>()], 0..200),
            flipped in 2..128_usize,
        ) {
            let field = |index: usize, width: usize| {
                optional[index].map_or("0".into(), |it| format!("1{:0width$b}", it >> (8 - width)))
            };
            let (compression, others) = (field(0, 8), field(1, 8) + &field(2, 7));
            // 3/2.1, which prefers Lt/Rt at +3 dB and off, and has Lo/Ro at 0 and -6 dB.
            let whole = frame(&match is_enhanced {
                true => format!("00 000 {:011b} 00 11 111 1 10000 {dialnorm:05b} {compression} 1 01 000 010 111 110", 63),
                false => format!("{:016} 00 000000 00110 000 111 00 00 1 {dialnorm:05b} {compression} {others} 00 1 01 000 111 010 110", 0),
            });
            let mut damaged = whole.clone();
            damaged[flipped] ^= 4;
            prop_assert_eq!(first_header(&damaged), None);

            let found = first_header(&[before, damaged, whole].concat()).unwrap();
            let Stream { centre, surround, prefers, .. } = found.stream;
            prop_assert_eq!((found.stream.dialnorm, prefers), (-dialnorm, Some("ltrt")));
            let levels = [found.ltrt_centre, found.ltrt_surround, centre, surround];
            prop_assert_eq!(levels, [1.414, 0.0, 1.0, 0.5].map(Some));
        }
    }
}
