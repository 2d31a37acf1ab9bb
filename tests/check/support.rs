//! Writes mixes and checks them.

use std::f32::consts::TAU;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

use crate::time_limit::TimeLimit;

pub const RATE: usize = 48_000;

pub const L: usize = 0;
pub const R: usize = 1;
pub const C: usize = 2;
pub const LFE: usize = 3;
pub const LS: usize = 4;
pub const RS: usize = 5;

pub fn tone(hz: usize, dbfs: f32, seconds: f32) -> Vec<f32> {
    let frames = 0..(seconds * RATE as f32) as usize;
    let phase = |frame: usize| TAU * (frame * hz % RATE) as f32 / RATE as f32;
    frames.map(|frame| 10f32.powf(dbfs / 20.0) * phase(frame).sin()).collect()
}

/// Shorter channels end in silence.
pub fn interleaved(channels: &[Vec<f32>]) -> Vec<f32> {
    let frames = channels.iter().map(Vec::len).max().unwrap();
    let mut samples = vec![0.0; frames * channels.len()];
    for (index, channel) in channels.iter().enumerate() {
        for (frame, &sample) in channel.iter().enumerate() {
            samples[frame * channels.len() + index] = sample;
        }
    }
    samples
}

/// Mono, stereo or 5.1, with `chunks` ahead of the samples.
pub fn wav(channels: &[Vec<f32>], chunks: &[(&'static str, Vec<u8>)]) -> Vec<u8> {
    // WAVE_FORMAT_EXTENSIBLE in 32-bit words: sizes and rates, the mask, and the GUID of floats.
    let (rate, count) = (RATE as u32, channels.len() as u32);
    let mask = if count == 1 { 4 } else { (1 << count) - 1 };
    let sizes =
        [(count << 16) | 0xFFFE, rate, 4 * count * rate, 0x20_0000 | (4 * count), 0x20_0016];
    let format = sizes.into_iter().chain([mask, 3, 0x10_0000, 0xAA00_0080, 0x719B_3800]);
    let format = ("fmt ", format.flat_map(u32::to_le_bytes).collect());
    let samples: Vec<_> = interleaved(channels).into_iter().map(f32::to_le_bytes).collect();
    let data = ("data", samples.into_flattened());
    let chunk = |(id, body): &(&str, Vec<u8>)| {
        [id.as_bytes(), &(body.len() as u32).to_le_bytes(), body, &vec![0; body.len() % 2]].concat()
    };
    let chunks: Vec<_> = [&format].into_iter().chain(chunks).chain([&data]).map(chunk).collect();
    chunk(&("RIFF", [b"WAVE".to_vec(), chunks.concat()].concat()))
}

/// A 5.1 file at 48 kHz, in floating point.
#[derive(Clone, Default)]
pub struct Mix {
    pub channels: [Vec<f32>; 6],
    /// Ahead of the samples.
    pub chunks: Vec<(&'static str, Vec<u8>)>,
}

impl Mix {
    /// Another tone in each main channel: a mix with nothing wrong.
    pub fn tones(seconds: f32) -> Mix {
        let add = |mix: Mix, (channel, hz)| mix.with(channel, &tone(hz, -30.0, seconds), 1.0, 0.0);
        [(L, 400), (R, 500), (C, 1000), (LS, 630), (RS, 800)].into_iter().fold(Mix::default(), add)
    }

    pub fn with(mut self, channel: usize, sound: &[f32], gain: f32, start_s: f32) -> Mix {
        let (samples, start) =
            (&mut self.channels[channel], (start_s * RATE as f32).round() as usize);
        samples.resize(samples.len().max(start + sound.len()), 0.0);
        samples[start..].iter_mut().zip(sound).for_each(|(sum, sample)| *sum += gain * sample);
        self
    }

    /// Writes the mix into a folder of its own.
    pub fn saved_as(&self, name: &str) -> Delivery {
        let delivery = Delivery::at(name.into());
        std::fs::write(delivery.path(name), wav(&self.channels, &self.chunks)).unwrap();
        delivery
    }

    pub fn saved(&self) -> Delivery {
        self.saved_as("mix.wav")
    }
}

pub struct Delivery {
    folder: TempDir,
    name: PathBuf,
    _limit: TimeLimit,
}

impl Delivery {
    pub fn at(path: PathBuf) -> Delivery {
        Delivery { folder: TempDir::new().unwrap(), name: path, _limit: TimeLimit::start() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs the command in the delivery's folder.
    pub fn run(&self, words: &[&str]) -> Output {
        let mut command = Command::new(crate::command::fold775());
        command.current_dir(&self.folder).args(words).output().unwrap()
    }

    pub fn check(&self, flags: &str) -> Output {
        let words =
            ["check", self.name.to_str().unwrap()].into_iter().chain(flags.split_whitespace());
        self.run(&words.collect::<Vec<_>>())
    }

    /// Standard output of a run that was not refused.
    pub fn text(&self, flags: &str) -> String {
        let output = self.check(flags);
        assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn json(&self, flags: &str) -> Value {
        serde_json::from_str(&self.text(&format!("--json {flags}"))).unwrap()
    }

    pub fn findings(&self, flags: &str) -> Vec<Value> {
        self.json(flags)["findings"].as_array().unwrap().clone()
    }

    pub fn all(&self, flags: &str, code: &str) -> Vec<Value> {
        with_code(&self.json(flags), code)
    }

    #[track_caller]
    pub fn one(&self, flags: &str, code: &str) -> Value {
        let report = self.json(flags);
        let [finding] = &with_code(&report, code)[..] else {
            panic!("{flags}: {:#}", report["findings"])
        };
        finding.clone()
    }
}

pub fn with_code(report: &Value, code: &str) -> Vec<Value> {
    let findings = report["findings"].as_array().unwrap().iter();
    findings.filter(|finding| finding["code"] == code).cloned().collect()
}

#[track_caller]
pub fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!(
        found.as_f64().is_some_and(|found| (found - expected).abs() <= tolerance),
        "{found}, not {expected}"
    );
}
