use fearless_simd::Level;

use super::SampleFormat::*;
use super::*;
use crate::file::chunks::Endian;
use crate::testing::{assert_near, noise};

const FORMATS: [SampleFormat; 6] = [U8, S16, S24, S32, F32, F64];

fn levels() -> [Level; 3] {
    [Level::new(), Level::baseline(), Level::fallback()]
}

fn decode(coding: Coding, level: Level, bytes: &[u8], channels: usize) -> Vec<Vec<f64>> {
    let mut planes = vec![vec![0.0; BLOCK]; channels];
    let mut slices: Vec<_> = planes.iter_mut().map(Vec::as_mut_slice).collect();
    let frames = Decoder::at_level(coding, level).decode(bytes, &mut slices);
    planes.iter_mut().for_each(|plane| plane.truncate(frames));
    planes
}

fn encode(encoder: &mut Encoder, format: SampleFormat, planes: &[Vec<f64>]) -> Vec<u8> {
    let mut bytes = vec![0; planes.len() * planes[0].len() * format.bytes()];
    encoder.encode(&planes.iter().map(Vec::as_slice).collect::<Vec<_>>(), &mut bytes);
    bytes
}

/// A sample that `format` holds exactly, near `value`, and its bytes as WAV defines them.
fn stored(format: SampleFormat, value: f64) -> (f64, Vec<u8>) {
    let scale = 2_f64.powi(format.bits() as i32 - 1);
    let steps = (value * scale).floor();
    match format {
        F32 => ((value as f32).into(), (value as f32).to_le_bytes().into()),
        F64 => (value, value.to_le_bytes().into()),
        U8 => (steps / scale, vec![(steps + 128.0) as u8]),
        _ => (steps / scale, (steps as i32).to_le_bytes()[..format.bytes()].into()),
    }
}

#[test]
fn every_format_width_and_length_converts_exactly_at_every_simd_level() {
    for (format, channels) in FORMATS.into_iter().flat_map(|f| (1..=16).map(move |c| (f, c))) {
        for frames in [0, 1, 4, 5, 23, BLOCK] {
            let mut planes = vec![Vec::new(); channels];
            let (mut little, mut big) = (Vec::<u8>::new(), Vec::<u8>::new());
            for (index, value) in noise(7, 1.0, frames * channels).into_iter().enumerate() {
                let (value, bytes) = stored(format, if index == 0 { -1.0 } else { value });
                planes[index % channels].push(value);
                little.extend(&bytes);
                big.extend(bytes.iter().rev());
            }
            let case = format!("{format:?}, {channels} channels, {frames} frames");
            let coding = Coding::wav(format);
            let swapped = Coding { endian: Endian::Big, ..coding };
            for level in levels() {
                assert_eq!(decode(coding, level, &little, channels), planes, "{case}");
                assert_eq!(decode(swapped, level, &big, channels), planes, "{case}");
                let mut encoder = Encoder::at_level(format, level);
                assert_eq!(encode(&mut encoder, format, &planes), little, "{case}");
                assert!(!encoder.has_dithered(), "{case}");
            }
        }
    }
}

#[test]
fn integers_round_to_nearest_and_stop_at_full_scale() {
    let step = 2_f64.powi(-23);
    let samples = vec![0.4 * step, 0.6 * step, -1.6 * step, 1.0, 1e6, -1e6];
    let bytes = encode(&mut Encoder::new(S24), S24, &[samples]);
    let top = [0xFF, 0xFF, 0x7F];
    assert_eq!(bytes, [[0, 0, 0], [1, 0, 0], [0xFE, 0xFF, 0xFF], top, top, [0, 0, 0x80]].concat());
}

/// Triangular dither leaves an error with no mean and a power of a quarter of a step squared,
/// whatever the signal. That is what sets it apart from rectangular dither.
#[test]
fn dither_is_triangular_unrelated_between_channels_and_the_same_at_every_simd_level() {
    for steps in [0.01, 0.25, 0.5] {
        let planes = vec![vec![steps / 32768.0; BLOCK]; 2];
        let [bytes, others @ ..] = levels().map(|level| {
            let mut encoder = Encoder::at_level(S16, level);
            (0..100).flat_map(|_| encode(&mut encoder, S16, &planes)).collect::<Vec<_>>()
        });
        assert!(others.iter().all(|other| *other == bytes));
        let error = |word: &[u8; 2]| f64::from(i16::from_le_bytes(*word)) - steps;
        let errors: Vec<_> = bytes.as_chunks().0.iter().map(error).collect();
        let mean =
            |of: fn(&[f64]) -> f64| errors.chunks(2).map(of).sum::<f64>() / (100 * BLOCK) as f64;
        assert_near(mean(|frame| frame[0]), 0.0, 0.01, "mean");
        assert_near(mean(|frame| frame[0] * frame[0]), 0.25, 0.01, "power");
        assert_near(mean(|frame| frame[0] * frame[1]), 0.0, 0.01, "correlation");
    }
}
