//! Finding speech, measuring it, and its faults.

use std::path::PathBuf;

use serde_json::Value;

use crate::audio::*;
use crate::programme::*;

impl Programme {
    /// The tenths of speech that the report has.
    fn found_in(&self, report: &Value) -> usize {
        let passages = report["dialogue"]["speech_s"].as_array().unwrap();
        let tenth = |time: &Value| (10.0 * number(time)).round() as usize;
        let tenths = passages.iter().flat_map(|passage| tenth(&passage[0])..tenth(&passage[1]));
        tenths.filter(|&tenth| self.is_speech[tenth]).count()
    }

    /// How far the report's stereo margin is from the truth.
    fn margin_error(&self, report: &Value, voice: &Audio, rest: &Audio) -> f64 {
        let level = |audio: &Audio| self.while_spoken(&audio.folded()).loudness().1;
        number(&report["dialogue"]["margin_lu"]["stereo"]) - (level(voice) - level(rest))
    }
}

fn worst(errors: &[f64]) -> f64 {
    errors.iter().fold(0.0, |worst, error| worst.max(error.abs()))
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn speech_10_lu_over_music_is_found_and_measured_at_any_level() {
    let (mut spoken, mut found) = (0, [0; 2]);
    let (mut loudness_errors, mut margin_errors) = (Vec::new(), [Vec::new(), Vec::new()]);
    for (index, programme) in programmes().enumerate() {
        let Programme { voice, music, is_speech } = &programme;
        let lufs = [-14.0, -24.0, -38.0, -52.0][index % 4];
        let middle = mixed(&[(&music.0[L], 1.0), (&music.0[R], 1.0)]);
        let in_centre = programme.surround(lufs - 10.0, &[(C, &middle)]);
        let surround =
            (programme.surround(lufs, &[(C, voice)]), in_centre.plus(&programme.bed(lufs - 13.0)));
        let phantom = programme.at(lufs, Audio(vec![voice.clone(); 2]));
        let stereo = (phantom, programme.at(lufs - 10.0, music.clone()));
        // For xtask/training/yardstick.py.
        if let Some(folder) = std::env::var_os("FOLD775_KEEP_SPEECH") {
            let path = PathBuf::from(folder).join(format!("{index}.wav"));
            stereo.0.plus(&stereo.1).save(&path);
            std::fs::write(path.with_extension("json"), format!("{is_speech:?}")).unwrap();
        }
        spoken += is_speech.iter().filter(|&&is| is).count();
        for (kind, (voice, rest)) in [surround, stereo].into_iter().enumerate() {
            let mix = voice.plus(&rest);
            let (report, source) = (mix.check(), programme.while_spoken(&mix));
            found[kind] += programme.found_in(&report);
            margin_errors[kind].push(programme.margin_error(&report, &voice, &rest));
            let fold = source.folded();
            let gain = std::f32::consts::FRAC_1_SQRT_2;
            let mono = Audio(vec![mixed(&[(&fold.0[L], gain), (&fold.0[R], gain)])]);
            for (key, audio) in
                [("source_lufs", source), ("stereo_lufs", fold), ("mono_lufs", mono)]
            {
                loudness_errors.push(number(&report["dialogue"][key]) - audio.loudness().0);
            }
        }
    }
    let shares = found.map(|found| 100.0 * found as f64 / spoken as f64);
    println!("of {} s of speech, in 5.1 and in stereo: {shares:.1?} % found", spoken / 10);
    println!("dialogue loudness is at most {:.2} LU off", worst(&loudness_errors));
    println!("margins are off by {margin_errors:.1?} LU");
    assert_eq!(margin_errors[0].len(), PROGRAMMES);
    assert!(shares.iter().all(|&share| share >= 90.0));
    assert!(worst(&loudness_errors) <= 1.0);
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn masked_misplaced_and_clipped_dialogue_is_found_and_clear_dialogue_is_not() {
    let (mut hits, mut alarms) = ([0; 4], 0);
    let (mut estimate_errors, mut stem_errors) = (Vec::new(), Vec::new());
    for programme in programmes() {
        let voice = programme.surround(-27.0, &[(C, &programme.voice)]);
        let (quiet, loud) = (programme.bed(-42.0), programme.bed(-27.0));
        let (clear, masked) = (voice.plus(&quiet), voice.plus(&loud));
        let stem = Audio(vec![voice.0[C].clone()]);
        for (mix, rest) in [(&clear, &quiet), (&masked, &loud)] {
            stem_errors.push(programme.margin_error(
                &mix.check_with("", Some(&stem)),
                &voice,
                rest,
            ));
        }

        let mut swapped = clear.clone();
        swapped.0.swap(C, R);
        let behind = programme.surround(-27.0, &[(LS, &programme.voice)]).plus(&quiet);
        let mut clipped = clear.clone();
        let top = clear.0[C].iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs())) / 2.0;
        clipped.0[C].iter_mut().for_each(|sample| *sample = sample.clamp(-top, top));
        let [clear, masked, swapped, behind, clipped] =
            [clear, masked, swapped, behind, clipped].map(|mix| mix.check());
        let names = |report: &Value, code: &str, channel: &str| {
            findings(report, code).iter().any(|found| found["channels"][0] == channel)
        };
        let found = [
            !findings(&masked, "dialogue-masked").is_empty(),
            names(&swapped, "dialogue-misplaced", "R"),
            names(&behind, "dialogue-misplaced", "Ls"),
            names(&clipped, "clipping", "C"),
        ];
        hits.iter_mut().zip(found).for_each(|(hits, found)| *hits += usize::from(found));
        estimate_errors.push(programme.margin_error(&clear, &voice, &quiet));
        estimate_errors.push(programme.margin_error(&masked, &voice, &loud));
        for finding in clear["findings"].as_array().unwrap() {
            println!("in a clear mix: {finding}");
            alarms += 1;
        }
    }
    println!(
        "of {PROGRAMMES}: masked, swapped with R, in Ls, clipped in {hits:?}; {alarms} alarms"
    );
    println!("margins from a stem are at most {:.2} LU off", worst(&stem_errors));
    println!("margins from a clean centre are off by {estimate_errors:.1?} LU");
    assert!(hits.iter().all(|&hits| hits >= PROGRAMMES - 1) && alarms == 0);
    assert!(worst(&stem_errors) <= 0.3 && worst(&estimate_errors) <= 3.5);
}
