//! Finds and decodes the recordings, and checks what is made of them.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use ebur128::{EbuR128, Mode};
use serde_json::Value;
use tempfile::TempDir;

use crate::time_limit::TimeLimit;

pub const RATE: usize = 48_000;

pub const L: usize = 0;
pub const R: usize = 1;
pub const C: usize = 2;
pub const LS: usize = 4;

/// The files of one kind in a folder and below it, in order.
pub fn recordings(folder: &str, extension: &str) -> Vec<PathBuf> {
    let root = PathBuf::from(std::env::var_os("FOLD775_RECORDINGS").unwrap_or("/".into()));
    let walk = walkdir::WalkDir::new(root.join("usr/share").join(folder)).sort_by_file_name();
    let paths = walk.into_iter().map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

pub fn stereo_tracks() -> Vec<PathBuf> {
    let folders = ["games/wesnoth/1.16/data/core/music", "games/singularity/music"];
    folders.into_iter().flat_map(|folder| recordings(folder, "ogg")).collect()
}

/// Channels of one length, in WAV order.
#[derive(Clone)]
pub struct Audio(pub Vec<Vec<f32>>);

impl Audio {
    pub fn decode(path: &Path, channels: usize, most_s: usize) -> Audio {
        let _limit = TimeLimit::start();
        let format = format!("-t {most_s} -ar {RATE} -ac {channels} -f f32le -");
        let mut ffmpeg = Command::new("ffmpeg");
        let output = ffmpeg.args(["-v", "error", "-i"]).arg(path).args(format.split(' ')).output();
        let output = output.unwrap();
        assert!(output.status.success(), "{path:?}: {}", String::from_utf8_lossy(&output.stderr));
        let samples = output.stdout.as_chunks().0.iter().copied().map(f32::from_le_bytes);
        Audio(
            (0..channels).map(|at| samples.clone().skip(at).step_by(channels).collect()).collect(),
        )
    }

    pub fn frames(&self) -> usize {
        self.0[0].len()
    }

    pub fn seconds(&self) -> f64 {
        self.frames() as f64 / RATE as f64
    }

    pub fn first(&self, seconds: usize) -> Audio {
        Audio(
            self.0
                .iter()
                .map(|channel| channel[..self.frames().min(seconds * RATE)].into())
                .collect(),
        )
    }

    pub fn times(&self, gain: f32) -> Audio {
        Audio(self.0.iter().map(|channel| mixed(&[(channel, gain)])).collect())
    }

    pub fn plus(&self, other: &Audio) -> Audio {
        let pairs = self.0.iter().zip(&other.0);
        Audio(pairs.map(|(one, other)| mixed(&[(one, 1.0), (other, 1.0)])).collect())
    }

    /// BS.775's Table 2.
    pub fn folded(&self) -> Audio {
        let gain = std::f32::consts::FRAC_1_SQRT_2;
        let side = |side: usize| match self.0.len() {
            2 => self.0[side].clone(),
            _ => mixed(&[(&self.0[side], 1.0), (&self.0[C], gain), (&self.0[LS + side], gain)]),
        };
        Audio(vec![side(L), side(R)])
    }

    /// By the ebur128 crate: the integrated loudness, and the loudness without a gate.
    pub fn loudness(&self) -> (f64, f64) {
        let mut meter = EbuR128::new(self.0.len() as u32, RATE as u32, Mode::I).unwrap();
        let (block, mut powers) = (4 * RATE / 10, Vec::new());
        for start in (0..self.frames() / block).map(|number| number * block) {
            let channels: Vec<_> =
                self.0.iter().map(|channel| &channel[start..][..block]).collect();
            meter.add_frames_planar_f32(&channels).unwrap();
            powers.push(10f64.powf(meter.loudness_momentary().unwrap() / 10.0));
        }
        let mean = powers.iter().sum::<f64>() / powers.len() as f64;
        (meter.loudness_global().unwrap(), 10.0 * mean.log10())
    }

    pub fn save(&self, path: &Path) {
        let (channels, rate) = (self.0.len() as u32, RATE as u32);
        let size = 4 * channels * self.frames() as u32;
        let [riff, wave, fmt, data] =
            [*b"RIFF", *b"WAVE", *b"fmt ", *b"data"].map(u32::from_le_bytes);
        let format = [channels << 16 | 3, rate, 4 * channels * rate, 32 << 16 | (4 * channels)];
        let header = [&[riff, size + 36, wave, fmt, 16][..], &format, &[data, size]].concat();
        let mut words: Vec<_> = header.into_iter().map(u32::to_le_bytes).collect();
        for frame in 0..self.frames() {
            words.extend(self.0.iter().map(|channel| channel[frame].to_le_bytes()));
        }
        std::fs::write(path, words.as_flattened()).unwrap();
    }

    /// Runs the command on this as `mix.wav`, in a folder of its own.
    fn run(&self, words: &str, stem: Option<&Audio>) -> (Output, TempDir) {
        let _limit = TimeLimit::start();
        let folder = TempDir::new().unwrap();
        let mut command = Command::new(crate::command::fold775());
        command.current_dir(&folder).args(words.split_whitespace()).arg("mix.wav");
        self.save(&folder.path().join("mix.wav"));
        if let Some(stem) = stem {
            stem.save(&folder.path().join("stem.wav"));
            command.args(["--dialogue-file", "stem.wav"]);
        }
        (command.output().unwrap(), folder)
    }

    pub fn check(&self) -> Value {
        self.check_with("", None)
    }

    pub fn check_with(&self, flags: &str, stem: Option<&Audio>) -> Value {
        let (output, _) = self.run(&format!("check --json {flags}"), stem);
        assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// The stereo fold, and what the command said.
    pub fn render(&self, flags: &str, stem: Option<&Audio>) -> (Audio, String) {
        self.try_render(flags, stem).unwrap()
    }

    /// The same, or why it was refused.
    pub fn try_render(&self, flags: &str, stem: Option<&Audio>) -> Result<(Audio, String), String> {
        let (output, folder) = self.run(&format!("render -o fold.wav {flags}"), stem);
        let (path, said) =
            (folder.path().join("fold.wav"), String::from_utf8(output.stderr).unwrap());
        assert_eq!(path.exists(), output.status.success(), "{said}");
        if path.exists() { Ok((Audio::decode(&path, 2, 3600), said)) } else { Err(said) }
    }
}

/// As long as the first part.
pub fn mixed(parts: &[(&[f32], f32)]) -> Vec<f32> {
    let mut sum = vec![0.0; parts[0].0.len()];
    for (part, gain) in parts {
        sum.iter_mut().zip(*part).for_each(|(sum, sample)| *sum += gain * sample);
    }
    sum
}

pub fn delayed(sound: &[f32], frames: usize) -> Vec<f32> {
    [&vec![0.0; frames], &sound[..sound.len() - frames]].concat()
}

pub fn findings<'a>(report: &'a Value, code: &str) -> Vec<&'a Value> {
    report["findings"].as_array().unwrap().iter().filter(|found| found["code"] == code).collect()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found}, not {expected}");
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}
