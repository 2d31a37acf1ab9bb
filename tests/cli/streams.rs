//! What AC-3 and E-AC-3 signal: dialnorm, the levels of the fold, and which fold is preferred.

use serde_json::{Value, json};

use crate::containers::picture;
use crate::ffmpeg::{decoded, ffmpeg};
use crate::support::*;
use crate::wav::*;

/// L, C and Ls each have a tone of their own, at −30 dBFS.
const TONES: [f64; 3] = [400.0, 1000.0, 2000.0];

fn tones() -> Folder {
    let ([l, c, ls], silence) = (TONES.map(|hz| sine(hz, -30.0, 1.5)), vec![0.0; frame_at(1.5)]);
    Folder::with(&Wav::new(FIVE_ONE, &[&l, &silence, &c, &silence, &ls, &silence]))
}

/// The centre and the surround in the left channel of a fold, against L.
#[track_caller]
fn assert_folded_by(channels: &[Vec<f64>], expected: [f64; 2]) {
    let [l, centre, surround] = TONES.map(|hz| level(&channels[0][..60_000], hz, 0.25));
    assert_near(10_f64.powf((centre - l) / 20.0), expected[0], 0.002);
    assert_near(10_f64.powf((surround - l) / 20.0), expected[1], 0.002);
}

fn report(folder: &Folder, words: &str) -> Value {
    serde_json::from_slice(&folder.run(&format!("check {words} --json")).stdout).unwrap()
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_stream_is_folded_by_its_own_levels_unless_a_flag_or_preset_says_otherwise() {
    let folder = tones();
    for name in ["a.ac3", "a.mkv", "a.mp4", "a.ts", "a.vob"] {
        let video = if name == "a.ac3" { String::new() } else { picture(2) + " -c:v mpeg2video" };
        ffmpeg(&folder, &format!("-i in.wav {video} -c:a ac3 {name}"));
        let (out, run) = folder.make(&format!("render {name}"));
        assert_folded_by(&out.channels, [0.595, 0.5]);
        run.says(&["AC-3", "centre 0.595, surround 0.5", "--preset bs775"]);
    }
    let (out, run) = folder.make("render a.mkv --preset bs775 --loudness -24");
    assert_folded_by(&out.channels, [0.707, 0.707]);
    run.says(&["overriding centre 0.595"]);
    run.has_no_warning();
    assert_folded_by(&folder.make("render a.mkv --centre 1").0.channels, [1.0, 0.5]);

    // With no levels in the stream, Table 2 holds.
    ffmpeg(&folder, "-i in.wav a.eac3");
    assert_folded_by(&folder.make("render a.eac3").0.channels, [0.707, 0.707]);
    assert_eq!(report(&folder, "a.eac3")["stream"]["centre"], Value::Null);
}

#[test]
#[ignore = "needs ffmpeg and mediainfo"]
fn the_encoders_options_signal_what_is_read_back() {
    let folder = tones();
    let version = String::from_utf8(ffmpeg(&folder, "-version")).unwrap();
    let obeys_levels = !version.starts_with("ffmpeg version 5");
    // The codes of A/52 count steps of 1.5 dB down from +3 dB.
    for (codec, rate, centre, surround, dialnorm, codes) in [
        ("ac3", 48_000, 0.707, 0.707, -24, [4, 4]),
        ("ac3", 44_100, 1.0, 0.595, -27, [2, 5]),
        ("eac3", 48_000, 1.414, 0.5, -1, [0, 6]),
        ("eac3", 48_000, 0.595, 0.841, -31, [5, 3]),
    ] {
        let flags = format!("--centre {centre} --surround {surround} --dialnorm {dialnorm}");
        let options = folder.run(&format!("matrix --encoder {codec} {flags}")).succeeds();
        ffmpeg(&folder, &format!("-i in.wav -ar {rate} {} a.mkv", options.text()));
        assert_eq!(
            report(&folder, "a.mkv")["stream"],
            json!({"codec": codec, "dialnorm": dialnorm, "centre": centre, "surround": surround, "prefers": "loro"})
        );
        assert_eq!(folder.run(&format!("matrix a.mkv --encoder {codec}")).text(), options.text());

        let details = Run::of(&mut folder.program("mediainfo", "--Details=1 a.mkv")).stdout;
        let details = String::from_utf8_lossy(&details);
        let found = [" dialnorm", " lorocmixlev", " lorosurmixlev"].map(|key| {
            let value = details.split_once(key).unwrap().1.split_once(':').unwrap().1;
            value.split_whitespace().next().unwrap().parse::<i32>().unwrap()
        });
        assert_eq!(found, [-dialnorm, codes[0], codes[1]]);
        if rate == 48_000 {
            assert_folded_by(&folder.make("render a.mkv").0.channels, [centre, surround]);
        }
        if obeys_levels {
            assert_folded_by(&decoded(&folder, "a.mkv -ac 2 -ar 48000"), [centre, surround]);
        }
    }
    folder.run("matrix --encoder eac3 --surround 1").succeeds().says(&["cannot signal"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn lt_rt_takes_the_streams_lt_rt_levels() {
    let folder = tones();
    let levels =
        "-dmix_mode ltrt -ltrt_cmixlev 1 -ltrt_surmixlev 0.841 -loro_cmixlev 0.5 -loro_surmixlev 0";
    for codec in ["ac3", "eac3"] {
        ffmpeg(&folder, &format!("-i in.wav -c:a {codec} {levels} a.mka"));
        folder.make("render a.mka --to ltrt").1.says(&["centre 1, surround 0.841"]);
        assert_folded_by(&folder.make("render a.mka").0.channels, [0.5, 0.0]);
        assert_eq!(report(&folder, "a.mka")["stream"]["prefers"], "ltrt");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_wrong_dialnorm_is_an_error_that_names_the_right_one() {
    // BS.1770: a tone of 1 kHz at −20 dBFS on one front channel is −23 LUFS.
    let folder = Folder::with(&Wav::on(FIVE_ONE, &[2], &sine(997.0, -20.0, 2.0)));
    let parts = [-31, -24].map(|it| ffmpeg(&folder, &format!("-i in.wav -dialnorm {it} -f ac3 -")));
    folder.write("a.ac3", parts.concat());
    let finding = |flags: &str| {
        let findings = report(&folder, &format!("a.ac3 {flags}"))["findings"].take();
        findings.as_array().unwrap().iter().find(|it| it["code"] == "dialnorm").cloned()
    };
    assert_has(&finding("--end 2").unwrap()["advice"].to_string(), &["-23"]);
    assert_eq!(finding("--start 2.1"), None);
}
