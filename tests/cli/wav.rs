//! WAV files for the tests, written and read without the code under test.

use std::f64::consts::TAU;

pub const RATE: u32 = 48_000;
pub const FIVE_ONE: u32 = 0x3F;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Int(usize),
    Float(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Wav {
    pub rate: u32,
    pub mask: u32,
    pub format: Format,
    pub channels: Vec<Vec<f64>>,
    /// Written after the audio.
    pub chunks: Vec<([u8; 4], Vec<u8>)>,
}

impl Wav {
    /// 32-bit float at 48 kHz. Short channels are filled up with silence.
    pub fn new(mask: u32, channels: &[&[f64]]) -> Wav {
        let frames = channels.iter().map(|channel| channel.len()).max().unwrap();
        let mut channels: Vec<_> = channels.iter().map(|channel| channel.to_vec()).collect();
        channels.iter_mut().for_each(|channel| channel.resize(frames, 0.0));
        Wav { rate: RATE, mask, format: Format::Float(32), channels, chunks: Vec::new() }
    }

    /// `signal` on the channels with these indices.
    pub fn on(mask: u32, indices: &[usize], signal: &[f64]) -> Wav {
        let channel = |index| if indices.contains(&index) { signal } else { &[] };
        Wav::new(mask, &(0..mask.count_ones() as usize).map(channel).collect::<Vec<_>>())
    }

    /// Different noise, peaking at 0.2, on each channel.
    pub fn noise(mask: u32, frames: usize) -> Wav {
        let mut state = 0x2545_F491_4F6C_DD1D_u64;
        let mut sample = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            0.2 * state as i64 as f64 / i64::MAX as f64
        };
        let channels = (0..mask.count_ones()).map(|_| (0..frames).map(|_| sample()).collect());
        Wav { channels: channels.collect(), ..Wav::new(mask, &[&[]]) }
    }

    pub fn stored_as(self, format: Format) -> Wav {
        Wav { format, ..self }
    }

    pub fn frames(&self) -> usize {
        self.channels[0].len()
    }

    pub fn chunk(&self, id: &[u8; 4]) -> Option<&[u8]> {
        self.chunks.iter().find(|(found, _)| found == id).map(|(_, body)| &body[..])
    }

    pub fn ixml(&self) -> &str {
        str::from_utf8(self.chunk(b"iXML").unwrap()).unwrap()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let (tag, bits) = match self.format {
            Format::Int(bits) => (1, bits),
            Format::Float(bits) => (3, bits),
        };
        let (channels, rate) = (self.channels.len(), self.rate as usize);
        let frame = channels * bits / 8;
        let fields =
            [0xFFFE, channels, rate, rate * frame, frame, bits, 22, bits, self.mask as _, tag];
        let mut format = Vec::new();
        for (field, width) in fields.into_iter().zip([2, 2, 4, 4, 2, 2, 2, 2, 4, 2]) {
            format.extend(&field.to_le_bytes()[..width]);
        }
        format.extend(b"\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71");

        let mut data = Vec::new();
        for index in 0..self.frames() {
            for sample in self.channels.iter().map(|channel| channel[index]) {
                let word = match self.format {
                    Format::Float(32) => (sample as f32).to_bits().into(),
                    Format::Float(_) => sample.to_bits(),
                    Format::Int(8) => (sample * 128.0 + 128.0).round() as u64,
                    Format::Int(_) => (sample * 2_f64.powi(bits as i32 - 1)).round() as i64 as u64,
                };
                data.extend(&word.to_le_bytes()[..bits / 8]);
            }
        }

        let mut body = Vec::from(b"WAVE");
        for (id, chunk) in [(*b"fmt ", format), (*b"data", data)].iter().chain(&self.chunks) {
            body.extend([id, &(chunk.len() as u32).to_le_bytes(), &chunk[..]].concat());
            body.resize(body.len().next_multiple_of(2), 0);
        }
        [b"RIFF", &(body.len() as u32).to_le_bytes(), &body[..]].concat()
    }

    /// Insists on sizes that add up.
    pub fn parse(file: &[u8]) -> Wav {
        let number = |bytes: &[u8]| bytes.iter().rfold(0, |sum, &byte| sum << 8 | byte as usize);
        assert_eq!((&file[..4], number(&file[4..8])), (&b"RIFF"[..], file.len() - 8));
        let mut wav = Wav::new(0, &[&[]]);
        let mut rest = &file[12..];
        while let Some((id, after)) = rest.split_first_chunk() {
            let size = number(&after[..4]);
            wav.chunks.push((*id, after[4..4 + size].into()));
            rest = &after[4 + size + size % 2..];
        }

        let format = wav.chunk(b"fmt ").unwrap().to_vec();
        let (channels, bits) = (number(&format[2..4]), number(&format[14..16]));
        let (tag, mask) = match number(&format[..2]) {
            0xFFFE => (format[24], number(&format[20..24])),
            _ => (format[0], 0),
        };
        (wav.rate, wav.mask) = (number(&format[4..8]) as u32, mask as u32);
        wav.format = if tag == 3 { Format::Float(bits) } else { Format::Int(bits) };
        let mut planes = vec![Vec::new(); channels];
        for (index, word) in wav.chunk(b"data").unwrap().chunks(bits / 8).map(number).enumerate() {
            planes[index % channels].push(match wav.format {
                Format::Float(32) => f32::from_bits(word as u32).into(),
                Format::Float(_) => f64::from_bits(word as u64),
                Format::Int(8) => word as f64 / 128.0 - 1.0,
                Format::Int(_) => f64::from((word << (32 - bits)) as i32) / 2_f64.powi(31),
            });
        }
        wav.chunks.retain(|(id, _)| ![b"fmt ", b"data", b"JUNK", b"fact"].contains(&id));
        Wav { channels: planes, ..wav }
    }
}

/// A sine whose peak is at `dbfs`.
pub fn sine(hz: f64, dbfs: f64, seconds: f64) -> Vec<f64> {
    let sample = |index| 10_f64.powf(dbfs / 20.0) * (TAU * hz * index as f64 / RATE as f64).sin();
    (0..frame_at(seconds)).map(sample).collect()
}

pub fn frame_at(seconds: f64) -> usize {
    (seconds * f64::from(RATE)).round() as usize
}

/// The peak level of the sine at `hz` in the tenth of a second from `start`.
pub fn level(samples: &[f64], hz: f64, start: f64) -> f64 {
    let window = &samples[frame_at(start)..frame_at(start + 0.1)];
    let along = |wave: fn(f64) -> f64| {
        let phases = (0..).map(|index| TAU * hz * f64::from(index) / f64::from(RATE));
        window.iter().zip(phases).map(|(sample, phase)| sample * wave(phase)).sum::<f64>()
    };
    20.0 * (2.0 * along(f64::sin).hypot(along(f64::cos)) / window.len() as f64).log10()
}

pub fn peak(samples: &[f64]) -> f64 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// The largest difference between two sets of channels of the same shape.
#[track_caller]
pub fn difference(a: &[Vec<f64>], b: &[Vec<f64>]) -> f64 {
    assert_eq!((a.len(), a[0].len()), (b.len(), b[0].len()), "channels and frames");
    let differences = a.iter().flatten().zip(b.iter().flatten()).map(|(a, b)| (a - b).abs());
    differences.max_by(f64::total_cmp).unwrap_or(0.0)
}
