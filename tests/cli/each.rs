//! `render --each`, and `check --each` on files with several programmes.

use std::fs;

use serde_json::Value;

use crate::support::*;
use crate::tracks::film;
use crate::wav::*;

/// A tone on the centre, whose fold is 3.01 LU under its peak (BS.1770).
fn episode(dbfs: f64) -> Vec<u8> {
    Wav::on(FIVE_ONE, &[2], &sine(997.0, dbfs, 4.0)).to_bytes()
}

fn season() -> Folder {
    let folder = Folder::new();
    fs::create_dir_all(folder.path("season/more")).unwrap();
    folder.write("season/e1.wav", episode(-20.0));
    folder.write("season/more/e2.WAV", episode(-26.0));
    folder
}

fn peak_db(folder: &Folder, name: &str) -> f64 {
    20.0 * peak(&folder.wav(name).channels[0]).log10()
}

#[test]
fn a_bad_file_does_not_stop_the_rest_and_a_rerun_finishes_what_is_missing() {
    let folder = season();
    folder.write("season/e0.wav", "RIFF");
    for name in ["L", "R", "C", "LFE", "Ls", "Rs"] {
        let stem = Wav::new(0x4, &[&sine(997.0, -30.0, 0.1)]);
        folder.write(&format!("season/S01.E3_{name}.wav"), stem.to_bytes());
    }
    let words = "render --each season -o season/out --gain -1";
    folder.run(words).is_refused(&["e0.wav", "3 written, 0 kept, 1 refused"]);
    assert!(folder.wav("season/out/e1.wav") == folder.make("render season/e1.wav --gain -1").0);
    assert_near(peak_db(&folder, "season/out/more/e2.wav"), -30.01, 0.01);
    assert_eq!(folder.wav("season/out/S01.E3.wav").channels.len(), 2);

    folder.write("season/e0.wav", episode(-20.0));
    folder.write("season/out/e1.wav", "precious");
    folder.run(words).succeeds().says(&["1 written, 3 kept, 0 refused"]);
    assert_eq!(folder.bytes("season/out/e1.wav"), b"precious");
    folder.run(&format!("{words} --force --jobs 1")).succeeds().says(&["4 written"]);
}

#[test]
fn no_input_is_overwritten_and_no_two_share_an_output() {
    let folder = season();
    for (words, message) in [
        ("season -o season --force", "holds the input"),
        ("season/e1.wav -o season --force", "holds the input"),
        ("season -o out.mkv", "folder"),
        ("season -o out --shared-gain", "needs --loudness"),
        ("- -o out", "can be -"),
    ] {
        folder.refuses(&format!("render --each {words}"), &[message]);
    }
    folder.write("season/E1.bwf", episode(-20.0));
    folder.run("render --each season -o out").is_refused(&["rename one", "1 written"]);
}

#[test]
fn a_shared_gain_brings_the_set_to_the_target_and_keeps_its_differences() {
    let folder = season();
    let words = "render --each season -o out --loudness -18 --shared-gain";
    folder.run(words).succeeds();
    // Equally long, so the set has the mean of their powers.
    let set_lufs = 10.0 * ((10_f64.powf(-2.301) + 10_f64.powf(-2.901)) / 2.0).log10();
    assert_near(peak_db(&folder, "out/e1.wav"), -23.01 - 18.0 - set_lufs, 0.03);
    assert_near(peak_db(&folder, "out/more/e2.wav"), -29.01 - 18.0 - set_lufs, 0.03);

    let second = folder.bytes("out/more/e2.wav");
    fs::remove_file(folder.path("out/more/e2.wav")).unwrap();
    folder.run(words).succeeds().says(&["1 written, 1 kept"]);
    assert!(folder.bytes("out/more/e2.wav") == second);
    folder.write("season/e3.wav", episode(-14.0));
    folder.run(words).is_refused(&["the set now needs", "--force"]);

    folder.run("render --each season -o own --loudness -18").succeeds();
    assert_near(peak_db(&folder, "own/more/e2.wav"), -18.0, 0.05);
}

#[test]
#[ignore = "needs ffmpeg"]
fn check_takes_every_programme_of_a_file() {
    let folder = film(&[
        (6, "lang=eng is=default"),
        (2, "lang=eng"),
        (6, "lang=ger"),
        (2, "lang=eng is=comment"),
        (2, "lang=fre"),
        (2, "lang=ita -ar:# 4000"),
    ]);
    let parts = |flags: &str| -> Vec<_> {
        let run = folder.run(&format!("check --each film.mkv --json {flags}"));
        let lines = run.text().lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let part =
            |line: Value| line["part"].as_str().or(line["refused"].as_str()).map(String::from);
        lines
            .map(|line| part(line).unwrap_or_default().chars().take(7).collect::<String>())
            .collect()
    };
    assert_eq!(parts(""), ["track 1", "track 3", "track 5", "track 6"]);
    assert_eq!(parts("--track de"), [""]);
    let run = folder.run("check --each film.mkv --html s.html");
    assert_has(run.text(), &["film.mkv, track 3", "1 refused"]);
    assert_eq!(folder.path("s-reports").read_dir().unwrap().count(), 3);
}
