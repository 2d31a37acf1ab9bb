//! A real file through the built bundle, the command and ffmpeg.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::host::{Audio, Host};
use crate::signals::{difference, peak};

fn decode(file: &Path, filter: &str, channels: usize) -> Audio {
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(["-v", "error", "-i"]).arg(file).args(["-af", filter, "-f", "f32le", "-"]);
    let output = ffmpeg.output().expect("ffmpeg");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let (samples, _) = output.stdout.as_chunks::<4>();
    let channel = |first| {
        samples[first..].iter().step_by(channels).map(|it| f32::from_le_bytes(*it)).collect()
    };
    (0..channels).map(channel).collect()
}

/// tests/hosts holds the VST3 bundle to the same two, so half of 1e-5 makes all agree within 1e-5.
#[test]
#[ignore = "needs the bundle, ffmpeg and the real files"]
fn the_bundle_the_command_and_ffmpeg_fold_speech_alike() {
    let files = PathBuf::from(std::env::var_os("FOLD775_TEST_FILES").expect("FOLD775_TEST_FILES"));
    let file = files.join("idents/spoken-5.1.wav");
    let folder = tempfile::tempdir().unwrap();
    let rendered = folder.path().join("stereo.wav");
    let mut command = Command::new(env!("CARGO_BIN_EXE_fold775"));
    command.arg("render").arg(&file).arg("-o").arg(&rendered).args(["--format", "f32"]);
    assert!(command.output().unwrap().status.success());
    let by_command = decode(&rendered, "anull", 2);
    let by_ffmpeg =
        decode(&file, "aformat=sample_fmts=fltp,aformat=fltp:channel_layouts=stereo", 2);
    assert!(peak(&by_ffmpeg[1]) > 0.1);

    for config in ["5.1", "5.1 to stereo"] {
        let mut host = Host::from_bundle();
        host.select(config);
        host.activate(44_100.0);
        let mut by_bundle = host.run(&decode(&file, "anull", 6));
        assert_eq!(peak(by_bundle.split_off(2).iter().flatten()), 0.0);
        for other in [&by_command, &by_ffmpeg] {
            let error = difference(&by_bundle, other);
            assert!(error < 5e-6, "{config}: off by {error}");
        }
    }
}
