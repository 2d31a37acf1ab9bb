//! `--stereo-mix`.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::material::*;
use crate::support::*;

const SECONDS: f32 = 8.0;
const FLAGS: &str = "--stereo-mix stereo.wav";

fn source() -> Mix {
    Mix::programme(1, SECONDS, -23.0)
}

/// `stereo_mix` in the JSON, and the findings about it.
fn compared(stereo: &[Vec<f32>]) -> (Value, Vec<Value>) {
    let delivery = source().saved();
    fs::write(delivery.path("stereo.wav"), wav(stereo, &[])).unwrap();
    let report = delivery.json(FLAGS);
    (report["stereo_mix"].clone(), with_code(&report, "stereo-mix"))
}

fn fold() -> [Vec<f32>; 2] {
    source().folded(0.707, 0.5)
}

fn times(samples: &[f32], gain: f32) -> Vec<f32> {
    samples.iter().map(|sample| gain * sample).collect()
}

#[track_caller]
fn assert_only(findings: &[Value], words: &str) {
    assert!(
        findings.len() == 1 && findings[0]["message"].as_str().unwrap().contains(words),
        "{findings:#?}"
    );
}

#[test]
fn a_fold_gives_its_coefficients_and_its_level() {
    let stereo = fold().map(|side| times(&side, gain(0.5)));
    let (found, findings) = compared(&stereo);
    assert_eq!(findings, [Value::Null; 0]);
    let plain = integrated_lufs(&source().folded(0.5f32.sqrt(), 0.5f32.sqrt()));
    for (key, expected, tolerance) in [
        ("offset_s", 0.0, 0.0),
        ("centre", 0.707, 0.001),
        ("surround", 0.5, 0.001),
        ("gain_db", 0.5, 0.01),
        ("level_lu", integrated_lufs(&stereo) - plain, 0.05),
        ("true_peak_dbtp", true_peak_dbtp(&stereo), 0.2),
        ("residual_db", -70.0, 10.0),
    ] {
        assert_near(&found[key], expected, tolerance);
    }
}

#[test]
fn an_offset_is_found_to_the_sample_either_way() {
    let (found, findings) = compared(&fold().map(|side| [vec![0.0; 1920], side].concat()));
    assert_near(&found["offset_s"], 0.04, 1e-6);
    assert_near(&found["surround"], 0.5, 0.001);
    assert_only(&findings, "40 ms late");
    let (found, findings) = compared(&fold().map(|side| side[2 * RATE..].to_vec()));
    assert_near(&found["offset_s"], -2.0, 1e-6);
    assert_only(&findings, "2000 ms early");
}

#[test]
fn line_up_tone_in_both_mixes_changes_neither_the_offset_nor_the_fit() {
    let sine = |frame| gain(-18.0) * (std::f32::consts::TAU * (frame % 48) as f32 / 48.0).sin();
    let tone: Vec<_> = (0..12 * RATE).map(sine).collect();
    let delivery = Mix::default().with_all(&MAINS, &tone, 0.0).then(&source(), 15.0).saved();
    let stereo = fold().map(|side| [tone.clone(), vec![0.0; 3 * RATE], side].concat());
    fs::write(delivery.path("stereo.wav"), wav(&stereo, &[])).unwrap();
    let report = delivery.json(FLAGS);
    for (key, expected) in [("offset_s", 0.0), ("centre", 0.707), ("surround", 0.5)] {
        assert_near(&report["stereo_mix"][key], expected, 0.005);
    }
}

#[test]
fn wrong_routing_level_and_programme_are_each_named() {
    let [left, right] = fold();
    for (stereo, words) in [
        ([right.clone(), left.clone()], "swapped."),
        ([left.clone(), times(&right, -1.0)], "has one side inverted"),
        ([times(&left, 0.5), times(&right, 0.5)], "LUFS"),
        ([times(&left, 0.0), times(&right, 0.0)], "silent"),
        (Mix::programme(2, SECONDS, -23.0).folded(0.707, 0.5), "not this programme"),
    ] {
        assert_only(&compared(&stereo).1, words);
    }
}

#[test]
fn the_advice_on_level_goes_to_the_mix_that_misses_the_target() {
    for (source_lufs, stereo_lufs, words) in
        [(-28.0, -23.0, "correct the source first"), (-23.0, -18.0, "Lower it by 5.0 dB")]
    {
        let (delivery, stereo) = (Mix::programme(1, SECONDS, source_lufs).saved(), fold());
        let change = gain(stereo_lufs - integrated_lufs(&stereo));
        let stereo = stereo.map(|side| times(&side, change));
        fs::write(delivery.path("stereo.wav"), wav(&stereo, &[])).unwrap();
        let finding = delivery.one(&format!("{FLAGS} --spec ebu-r128"), "stereo-mix");
        assert!(finding["advice"].as_str().unwrap().contains(words), "{finding}");
    }
}

#[test]
fn a_passage_that_no_fold_explains_has_its_span() {
    let mut edited = source();
    edited.channels[C][3 * RATE..4 * RATE].copy_from_slice(&noise(99, 1.0));
    let (found, findings) = compared(&edited.folded(0.707, 0.5));
    assert_only(&findings, "not in the fold");
    assert_near(&findings[0]["start_s"], 3.0, 0.5);
    assert_near(&findings[0]["end_s"], 4.0, 0.5);
    assert_near(&found["centre"], 0.707, 0.002);
}

#[test]
fn a_specs_limits_on_the_fold_hold_for_the_stereo_mix() {
    let (delivery, mut stereo) = (source().saved(), fold());
    stereo[0][RATE] = 0.95;
    fs::write(delivery.path("stereo.wav"), wav(&stereo, &[])).unwrap();
    let finding = delivery.one(&format!("{FLAGS} --spec ebu-r128"), "true-peak");
    assert_near(&finding["value"], true_peak_dbtp(&stereo), 0.2);
    assert_near(&finding["start_s"], 1.0, 0.11);
}

#[test]
#[ignore = "needs ffmpeg"]
fn ffmpegs_folds_are_recognised_and_a_hand_made_mix_is_no_fault() {
    const PAN: &str = "pan=stereo|c0=c0+0.6*c2+0.35*c4|c1=c1+0.6*c2+0.35*c5";
    let delivery = source().saved();
    let ffmpeg = |graph: &str, output: &str| {
        let mut command = Command::new("ffmpeg");
        command.args(["-v", "error", "-y", "-i"]).arg(delivery.path("mix.wav"));
        command.args(["-filter_complex", graph, "-c:a", "pcm_s24le"]).arg(delivery.path(output));
        assert!(command.output().unwrap().status.success(), "{graph}");
    };
    ffmpeg(&format!("{PAN},adelay=40|40"), "stereo.wav");
    let late = delivery.json(FLAGS);
    assert_near(&late["stereo_mix"]["offset_s"], 0.04, 1e-6);

    // On tracks 7 and 8, of a file that names them and by hand.
    let both = format!(
        "asplit[a][b];[b]{PAN}[s];[a][s]join=2:FL+FR+FC+LFE+BL+BR+DL+DR:0.0-FL|0.1-FR|0.2-FC|0.3-LFE|0.4-BL|0.5-BR|1.0-DL|1.1-DR"
    );
    ffmpeg(&both, "both.wav");
    let both = Delivery::at(delivery.path("both.wav"));
    for report in [late, both.json("--channels 1-6 --stereo-mix 7-8")] {
        assert_near(&report["stereo_mix"]["centre"], 0.6, 0.002);
        assert_near(&report["stereo_mix"]["surround"], 0.35, 0.002);
    }

    let by_hand = "bass=g=4,treble=g=-3,highpass=60,acompressor=threshold=0.05:ratio=3,\
                   aecho=1:1:70:0.3,extrastereo=1.4";
    ffmpeg(&format!("{PAN},{by_hand},volume=0.5dB"), "stereo.wav");
    let report = delivery.json(FLAGS);
    assert!(report["stereo_mix"]["residual_db"].as_f64().unwrap() > -20.0);
    assert_eq!(with_code(&report, "stereo-mix"), [Value::Null; 0]);
}

#[test]
#[ignore = "needs the real files"]
fn a_file_that_names_its_stereo_is_compared_with_it_unasked() {
    let files = std::path::PathBuf::from(std::env::var_os("FOLD775_TEST_FILES").unwrap());
    let report = Delivery::at(files.join("faults/5.1-and-stereo-ixml.wav")).json("");
    assert_near(&report["stereo_mix"]["centre"], 0.707, 0.002);
}
