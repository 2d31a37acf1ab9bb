//! The advice on coefficients and a spec for dialogue, against real renders of real speech.

use serde_json::Value;

use crate::audio::*;
use crate::programme::*;

/// Acted Dutch, and English prompts.
fn both_kinds() -> impl Iterator<Item = Programme> {
    programmes().skip(1).take(2)
}

fn has_note(report: &Value, words: &str) -> bool {
    report["notes"].as_array().unwrap().iter().any(|note| note.as_str().unwrap().contains(words))
}

/// The parts of `audio` in which the report has speech.
fn where_reported(report: &Value, audio: &Audio) -> Audio {
    let passages = report["dialogue"]["speech_s"].as_array().unwrap();
    let frame = |time: &Value| (10.0 * number(time)).round() as usize * TENTH;
    let spoken = |channel: &Vec<f32>| {
        passages.iter().flat_map(|at| &channel[frame(&at[0])..frame(&at[1])]).copied().collect()
    };
    Audio(audio.0.iter().map(spoken).collect())
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn a_render_with_the_recommended_pair_is_as_the_table_says() {
    for programme in both_kinds() {
        let Programme { voice, music, .. } = &programme;
        let voice = programme.surround(-27.0, &[(C, voice)]);
        let behind = programme.surround(-26.0, &[(LS, &music.0[L]), (LS + 1, &music.0[R])]);
        let (mix, stem) = (voice.plus(&behind), Audio(vec![voice.0[C].clone()]));
        for (stem, tolerance_lu) in [(Some(&stem), 0.3), (None, 1.0)] {
            let dialogue = &mix.check_with("", stem)["dialogue"];
            let options = dialogue["options"].as_array().unwrap();
            let best = options.iter().find(|option| option["recommended"] == true).unwrap();
            let pair = format!("--centre {} --surround {}", best["centre"], best["surround"]);
            let [fold, voice, rest] = [&mix, &voice, &behind].map(|it| it.render(&pair, None).0);

            let level = |audio: &Audio| programme.while_spoken(audio).loudness().1;
            let (margin_lu, shift_lu) =
                (level(&voice) - level(&rest), fold.loudness().0 - mix.loudness().0);
            let masked_s = number(&fold.check_with("", stem)["dialogue"]["masked_s"]);
            println!("{best} renders as {margin_lu:.2} LU, {shift_lu:.2} LU and {masked_s} s");
            assert_near(number(&best["margin_lu"]), margin_lu, tolerance_lu);
            assert_near(number(&best["shift_lu"]), shift_lu, 0.1);
            assert!(margin_lu > number(&dialogue["margin_lu"]["stereo"]) + 1.0);
            if stem.is_some() {
                assert_near(number(&best["masked_s"]), masked_s, 0.5);
                assert!(masked_s < number(&dialogue["masked_s"]));
            }
        }
    }
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn a_spec_for_dialogue_judges_it_and_says_when_that_is_too_near_to_trust() {
    for programme in both_kinds() {
        let mix = programme.surround(-27.0, &[(C, &programme.voice)]).plus(&programme.bed(-42.0));
        let true_lufs = programme.while_spoken(&mix).loudness().0;
        // Netflix's limits are −29 and −25 LUFS.
        for (lufs, passes, is_near) in
            [(-27.0, true, false), (-28.5, true, true), (-29.5, false, true), (-31.0, false, false)]
        {
            let mix = mix.times(10f64.powf((lufs - true_lufs) / 20.0) as f32);
            let report = mix.check_with("--spec netflix", None);
            assert_eq!(findings(&report, "loudness").is_empty(), passes, "{lufs}");
            assert_eq!(has_note(&report, "too near to trust"), is_near, "{lufs}");
            assert!(has_note(&report, "not Dolby's"));
        }

        // With so much music after it that the share of speech is about the spec's 15 %.
        let head = mix.first(10);
        let frames = (programme.while_spoken(&head).frames() as f64 / 0.15) as usize;
        let then = |(head, bed): (&Vec<f32>, Vec<f32>)| {
            head.iter().chain(bed.iter().cycle().skip(head.len())).take(frames).copied().collect()
        };
        let sparse = Audio(head.0.iter().zip(programme.bed(-42.0).0).map(then).collect());
        assert!(has_note(&sparse.check_with("--spec netflix", None), "too near 15 %"));
        assert!(sparse.render("--spec netflix", None).1.contains("too near 15 %"));
    }
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn a_render_brings_dialogue_to_its_target_with_and_without_the_limiter() {
    let folder = tempfile::TempDir::new().unwrap();
    let tight = folder.path().join("tight.toml");
    let limits = "gate = 'dialogue'\nloudness = -21\ntolerance = 2\ntrue-peak = -12";
    std::fs::write(&tight, format!("[source]\n{limits}")).unwrap();
    for programme in both_kinds() {
        let mix = programme.surround(-33.0, &[(C, &programme.voice)]).plus(&programme.bed(-45.0));
        for (spec, lufs, is_limited) in
            [("netflix", -27.0, false), (tight.to_str().unwrap(), -21.0, true)]
        {
            let (fold, said) = mix.render(&format!("--spec {spec}"), None);
            assert_eq!(said.contains("the limiter at"), is_limited, "{said}");
            assert!(
                said.contains(&format!("{lufs:.1} LUFS on the dialogue"))
                    && said.contains("not Dolby's")
            );
            assert_near(where_reported(&fold.check(), &fold).loudness().0, lufs, 0.1);
            assert_near(programme.while_spoken(&fold).loudness().0, lufs, 1.0);
        }
    }
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn whatever_is_rendered_to_a_spec_passes_it() {
    let specs = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/specs")).unwrap();
    let specs: Vec<_> = specs.map(|entry| entry.unwrap().path()).collect();
    let (mut written, mut refused) = (0, 0);
    // Clear speech, and speech that is harder to find in the fold than in C.
    for (programme, bed_lufs) in both_kinds().zip([-45.0, -29.0]) {
        let voice = programme.surround(-33.0, &[(C, &programme.voice)]);
        let mix = voice.plus(&programme.bed(bed_lufs)).first(20);
        for spec in &specs {
            let flags = format!("--spec {}", spec.file_stem().unwrap().display());
            let Ok((fold, _)) = mix.try_render(&flags, None) else {
                refused += 1;
                continue;
            };
            let report = fold.check_with(&flags, None);
            assert_eq!(report["verdict"], "pass", "{flags}: {}", report["findings"]);
            written += 1;
        }
    }
    println!("{written} written, {refused} refused");
    assert!(written >= 5 * refused);
}
