//! Makes the files that the examples expect a reader to have.

use std::fs;
use std::path::Path;
use std::process::Command;

use ebur128::{EbuR128, Mode};

use crate::wav::{FIVE_ONE, Format, RATE, Wav};

const CHANNELS: [&str; 6] = ["L", "R", "C", "LFE", "Ls", "Rs"];
const MONO: u32 = 0x4;

/// Makes those that `example` names, unless an earlier example has left them in `folder`.
pub fn make(example: &str, folder: &Path, command: &Path) {
    let write = |name: &str, bytes: &[u8]| {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    };
    let names = example.split([' ', '"']).filter(|name| !folder.join(name).exists());
    for name in names {
        match name {
            "mix.wav" => write(name, &mix().to_bytes()),
            "dialogue.wav" | "description.wav" => write(name, &stem(2).to_bytes()),
            "Mix.*.wav" | "stems/*.wav" => {
                for (index, channel) in CHANNELS.into_iter().enumerate() {
                    write(&name.replace('*', channel), &stem(index).to_bytes());
                }
            }
            "season" | "archive/*" => {
                for episode in ["e01.wav", "e02.wav"] {
                    write(&format!("{}/{episode}", name.trim_end_matches("/*")), &mix().to_bytes());
                }
            }
            "episode.mxf" => {
                write("tracks.wav", &mix().to_bytes());
                let flags = "-v error -f lavfi -i color=s=64x64:r=25 -i tracks.wav -shortest \
                             -c:v mpeg2video -c:a pcm_s24le episode.mxf";
                succeed(Command::new("ffmpeg").args(flags.split(' ')).current_dir(folder));
            }
            "seat.wav" | "left.wav" | "right.wav" => {
                write(name, &recording(&folder.join("sweep.wav")).to_bytes());
            }
            "mic.txt" => write(name, b"20 -1\n1000 0\n20000 1\n"),
            "left.txt" | "ParametricEQ.txt" => {
                write(name, b"Filter 1: ON PK Fc 100 Hz Gain -3 dB Q 2\n");
            }
            "me.sofa" => write(name, &fs::read("/usr/share/libmysofa/default.sofa").unwrap()),
            // An archive. `install` only copies the plugins, so any bytes will do.
            "./fold775" => {
                write("Fold775.vst3/Contents/library", b"plugin");
                write("Fold775.clap", b"plugin");
                // A copy made here could still be open in another test's child, and fail to run.
                succeed(Command::new("cp").arg(command).arg(folder));
            }
            _ => {}
        }
    }
}

fn succeed(command: &mut Command) {
    assert!(command.status().unwrap().success(), "{command:?}");
}

/// Four seconds of 5.1 that meet EBU R 128: noise at −23 LUFS, and a silent LFE.
fn mix() -> Wav {
    let mut mix = Wav::noise(FIVE_ONE, 4 * RATE as usize).stored_as(Format::Int(24));
    mix.channels[3].fill(0.0);
    let mut meter = EbuR128::new(6, RATE, Mode::I).unwrap();
    let planes: Vec<_> = mix.channels.iter().map(Vec::as_slice).collect();
    meter.add_frames_planar_f64(&planes).unwrap();
    let gain = 10_f64.powf((-23.0 - meter.loudness_global().unwrap()) / 20.0);
    mix.channels.iter_mut().flatten().for_each(|sample| *sample *= gain);
    mix
}

fn stem(channel: usize) -> Wav {
    Wav::new(MONO, &[&mix().channels[channel]])
}

/// What a microphone hears of the sweeps in a room with no echoes and a little noise.
fn recording(sweeps: &Path) -> Wav {
    let sweeps = Wav::parse(&fs::read(sweeps).unwrap());
    let mut recording = Wav::noise(MONO, sweeps.frames());
    for (frame, sample) in recording.channels[0].iter_mut().enumerate() {
        *sample = 1e-4 * *sample + sweeps.channels.iter().map(|feed| feed[frame]).sum::<f64>();
    }
    recording
}
