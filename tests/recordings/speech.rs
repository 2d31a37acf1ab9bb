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

    /// For xtask/training/yardstick.py.
    fn keep(&self, name: &str, mix: &Audio) {
        if let Some(folder) = std::env::var_os("FOLD775_KEEP_SPEECH") {
            let path = PathBuf::from(folder).join(name);
            mix.save(&path.with_extension("wav"));
            std::fs::write(path.with_extension("json"), format!("{:?}", self.is_speech)).unwrap();
        }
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
        programme.keep(&format!("music-{index}"), &stereo.0.plus(&stereo.1));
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

/// Scratch's sounds of these kinds in a row, each with the same peak.
fn wordless(kinds: &[&str], pause_s: f64) -> Vec<f32> {
    let folders = kinds.iter().map(|kind| format!("scratch/Media/Sounds/{kind}"));
    let paths = folders.flat_map(|it| [recordings(&it, "wav"), recordings(&it, "mp3")].concat());
    let sound = |path: PathBuf| {
        let sound = Audio::decode(&path, 1, 60).0.remove(0);
        let peak = sound.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
        [mixed(&[(&sound, 0.5 / peak)]), vec![0.0; (pause_s * RATE as f64) as usize]].concat()
    };
    paths.flat_map(sound).collect()
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn effects_animals_laughter_and_singing_are_not_speech() {
    let sounds =
        Audio(vec![wordless(&["Effects", "Electronic", "Animal", "Human", "Vocals"], 0.5)]);
    let report = sounds.check();
    let share = number(&report["dialogue"]["share"]);
    println!("{:.1} % of {:.0} s is taken for speech", 100.0 * share, sounds.seconds());
    assert!(share <= 0.03 && report["dialogue"]["margin_lu"]["stereo"].is_null());
    assert!(findings(&report, "dialogue-masked").is_empty());
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn speech_10_lu_over_effects_is_found() {
    let effects = wordless(&["Effects", "Electronic", "Animal"], 0.0);
    let (mut spoken, mut found) = (0, 0);
    for (index, programme) in programmes().take(6).enumerate() {
        let part = effects.iter().cycle().skip(index * effects.len() / 6);
        let rest = Audio(vec![part.take(programme.voice.len()).copied().collect()]);
        let voice = Audio(vec![programme.voice.clone()]);
        let mix = programme.at(-27.0, voice).plus(&programme.at(-37.0, rest));
        programme.keep(&format!("effects-{index}"), &mix);
        spoken += programme.is_speech.iter().filter(|&&is| is).count();
        found += programme.found_in(&mix.check());
    }
    println!("of {} s of speech: {:.1} % found", spoken / 10, 100.0 * found as f64 / spoken as f64);
    assert!(10 * found >= 9 * spoken);
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn the_figures_do_not_depend_on_the_start_or_the_gain() {
    let (mut loudness_errors, mut share_errors) = (Vec::new(), Vec::new());
    for programme in programmes() {
        let voice = programme.at(-27.0, Audio(vec![programme.voice.clone(); 2]));
        let mix = voice.plus(&programme.at(-37.0, programme.music.clone()));
        let figures = |mix: &Audio, flags: &str| {
            let report = mix.check_with(flags, None);
            ["source_lufs", "share"].map(|key| number(&report["dialogue"][key]))
        };
        let [lufs, share] = figures(&mix, "");
        for (flags, db) in [("--start 0.1", 0.0), ("--start 0.37", 0.0), ("", -20.0)] {
            let moved = figures(&mix.times(10f32.powf(db / 20.0)), flags);
            loudness_errors.push(moved[0] - f64::from(db) - lufs);
            share_errors.push(100.0 * (moved[1] - share));
        }
    }
    let (lu, points) = (worst(&loudness_errors), worst(&share_errors));
    println!("dialogue loudness moves by {lu:.2} LU at most, and its share by {points:.1} points");
    assert!(lu <= 0.3 && points <= 2.0);
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn silence_that_cuts_into_speech_over_quiet_music_is_a_dropout() {
    let mut found = 0;
    for programme in programmes() {
        // At the quietest place of half a second of speech.
        let is_spoken =
            |&tenth: &usize| !programme.is_speech[tenth - 5..tenth + 10].contains(&false);
        let first = (50..400).find(is_spoken).unwrap() * TENTH;
        let level =
            |&at: &usize| programme.voice[at - 240..at].iter().map(|it| it * it).sum::<f32>();
        let places = (first..first + 5 * TENTH).step_by(240);
        let start = places.min_by(|one, other| level(one).total_cmp(&level(other))).unwrap();
        let voice = programme.surround(-27.0, &[(C, &programme.voice)]);
        let mut mix = voice.plus(&programme.bed(-47.0)).first(start / RATE + 6);
        mix.0.iter_mut().for_each(|channel| channel[start..start + 2 * RATE].fill(0.0));
        let is_it =
            |it: &&Value| (number(&it["start_s"]) - start as f64 / RATE as f64).abs() < 0.05;
        found += usize::from(findings(&mix.check(), "dropout").iter().any(is_it));
    }
    assert_eq!(found, PROGRAMMES);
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
