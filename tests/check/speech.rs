//! Every finding on mixes made of speech: recorded, and synthesised by espeak-ng.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::*;

const LOW_PASS: &str = "lowpass=120:t=q:w=0.5412,lowpass=120:t=q:w=1.3066";
/// An octave and a half down, where a voice is bass.
const DEEPEN: &str = "asetrate=17000,aresample=48000";

/// Single words in the LFE are effects, and no fault.
const WITHOUT_PAUSES: &str =
    "silenceremove=stop_periods=-1:stop_duration=0.02:stop_threshold=-40dB";

fn idents() -> PathBuf {
    Path::new(&std::env::var_os("FOLD775_TEST_FILES").expect("FOLD775_TEST_FILES")).join("idents")
}

/// A mono voice, twelve seconds long after any filter.
struct Voice {
    path: PathBuf,
    to_mono: &'static str,
}

impl Voice {
    fn through(&self, filters: &str) -> Vec<f32> {
        let graph = format!(
            "aformat=flt,{},aresample=48000,{filters},afade=t=out:st=11.9:d=0.1",
            self.to_mono
        );
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg.args(["-v", "error", "-stream_loop", "-1", "-i"]).arg(&self.path);
        let output = ffmpeg.args(["-af", &graph, "-t", "12", "-f", "f32le", "-"]).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        output.stdout.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect()
    }

    /// Its reverberation, which is unrelated for each seed.
    fn in_room(&self, seed: u32) -> Vec<f32> {
        let tail = format!("anoisesrc=d=0.8:a=0.012:seed={seed},afade=t=out:d=0.8:curve=qua");
        self.through(&format!(
            "anull[dry];{tail}[room];[dry][room]afir=gtype=none:dry=1:wet=1,volume=0.5"
        ))
    }
}

#[track_caller]
fn assert_codes(mix: &Mix, flags: &str, wanted: &[&str], allowed: &[&str]) -> Vec<Value> {
    let mut findings = mix.saved().findings(flags);
    // A planted copy of a voice masks it.
    findings.retain(|finding| wanted.is_empty() || finding["code"] != "dialogue-masked");
    let codes: Vec<_> = findings.iter().map(|finding| finding["code"].as_str().unwrap()).collect();
    assert!(wanted.iter().all(|code| codes.contains(code)), "no {wanted:?} in {findings:#?}");
    assert!(
        codes.iter().all(|code| wanted.contains(code) || allowed.contains(code)),
        "{findings:#?}"
    );
    findings
}

fn try_every_finding(voice: &Voice) {
    let dry = voice.through("anull");
    let room = |mix: Mix, (channel, gain): (usize, f32)| {
        mix.with(channel, &voice.in_room(channel as u32), gain, 0.02)
    };
    let ambience =
        [(L, 0.5), (R, 0.5), (LS, 0.25), (RS, 0.25)].into_iter().fold(Mix::default(), room);
    let clean = ambience.clone().with(C, &dry, 1.0, 0.0);
    let plus =
        |channel, sound: &[f32], gain, start_s| clean.clone().with(channel, sound, gain, start_s);
    assert_codes(&clean, "", &[], &[]);
    assert_codes(&plus(L, &dry, 0.15, 0.0).with(R, &dry, 0.15, 0.0), "", &[], &[]);

    assert_codes(&plus(LFE, &dry, 0.3, 0.0), "", &["lfe-wideband"], &["lfe-duplicate"]);
    assert_codes(&plus(LFE, &voice.through(LOW_PASS), 1.0, 0.7), "", &[], &[]);

    let (deep, bass) = (voice.through(DEEPEN), voice.through(&format!("{DEEPEN},{LOW_PASS}")));
    let unbroken = voice.through(&format!("{WITHOUT_PAUSES},{DEEPEN},{LOW_PASS}"));
    assert_codes(&plus(LFE, &unbroken, 1.0, 0.0), "", &["lfe-only-bass"], &[]);
    let doubled = ambience.clone().with(C, &deep, 1.0, 0.0).with(LFE, &bass, 0.5, 0.02);
    // The delay, and the 3.5 to 5.1 ms of the filter.
    assert_near(&assert_codes(&doubled, "", &["lfe-duplicate"], &[])[0]["value"], 24.3, 0.9);

    assert_codes(
        &plus(L, &dry, 0.7, 0.002).with(R, &dry, 0.7, 0.002),
        "",
        &["fold-cancellation"],
        &["loudness-shift"],
    );
    let spaced = Mix::default().with(L, &dry, 1.0, 0.0).with(R, &dry, 1.0, 0.002);
    assert_codes(&spaced, "", &["mono-cancellation", "time-offset"], &["silent-channel"]);
    let inverted = ambience.clone().with(L, &dry, 1.0, 0.0).with(R, &dry, -1.0, 0.0);
    assert_codes(
        &inverted,
        "",
        &["polarity", "mono-cancellation", "loudness-shift", "silent-channel"],
        &[],
    );

    let peak = dry.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
    let everywhere = |gain| {
        (0..6)
            .filter(|&channel| channel != LFE)
            .fold(Mix::default(), |mix, channel| mix.with(channel, &dry, gain / peak, 0.0))
    };
    assert_codes(&everywhere(0.3), "", &["loudness-shift"], &["upmix"]);
    assert_codes(
        &everywhere(0.95),
        "--spec atsc-a85",
        &["fold-overload", "loudness-shift", "loudness", "true-peak"],
        &["upmix"],
    );

    let mut film = plus(LFE, &bass, 0.03, 0.0);
    film.channels = [L, C, R, LS, RS, LFE].map(|channel| film.channels[channel].clone());
    let findings =
        assert_codes(&film, "", &["channel-order"], &["lfe-wideband", "dialogue-misplaced"]);
    assert!(
        findings.iter().any(|finding| finding["advice"].as_str().unwrap().contains("--order film"))
    );
    assert_codes(&film, "--order film", &[], &[]);
}

#[test]
#[ignore = "needs ffmpeg and the real files"]
fn every_finding_on_a_recorded_voice() {
    try_every_finding(&Voice {
        path: idents().join("spoken-7.1.flac"),
        to_mono: "pan=mono|c0=c0+c1+c2+c4+c5+c6+c7",
    });
}

#[test]
#[ignore = "needs ffmpeg and espeak-ng"]
fn every_finding_on_a_synthesised_voice() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("voice.wav");
    let words = "Most viewers have two loudspeakers, and some have only one. What they hear is a fold \
                 of the mix, made in their own receiver, long after the mixer has gone home.";
    assert!(
        Command::new("espeak-ng")
            .args(["-a", "40", "-w"])
            .arg(&path)
            .arg(words)
            .status()
            .unwrap()
            .success()
    );
    try_every_finding(&Voice { path, to_mono: "anull" });
}

/// The voice names the LFE too, at full bandwidth.
#[test]
#[ignore = "needs the real files"]
fn the_spoken_idents_raise_only_the_voice_in_their_lfe() {
    for (name, expected) in [
        ("spoken-5.1.wav", &["lfe-wideband"][..]),
        ("spoken-7.1.flac", &["lfe-wideband"]),
        ("spoken-quad.flac", &[]),
    ] {
        let findings = Delivery::at(idents().join(name)).findings("");
        assert_eq!(
            findings.iter().map(|finding| &finding["code"]).collect::<Vec<_>>(),
            expected,
            "{name}"
        );
    }
}
