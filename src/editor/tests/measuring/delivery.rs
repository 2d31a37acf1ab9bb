//! The spec, the programme's range, the verdict, the timeline and its reports.

use std::fs;

use super::*;

fn with_r128() -> Rig {
    let mut rig = Rig::new("5.1");
    rig.click("Spec");
    rig.click("Spec list: EBU R128");
    rig
}

fn type_range(rig: &mut Rig, start: &str, end: &str) {
    rig.go_to(Page::Timeline);
    rig.type_in("Start", start, Key::Enter);
    rig.type_in("End", end, Key::Enter);
}

#[test]
fn the_verdict_follows_the_latest_pass_and_is_not_final_while_there_are_gaps() {
    let mut rig = with_r128();
    rig.assert_says("Nothing has been played.");
    // EBU Tech 3341: this tone in L and R reads its peak level.
    rig.play_tone(4.0, 1000.0, -21.5, &[L, R]);
    rig.assert_says("Source FAIL: +1.5 LU from the target. Too loud");
    rig.locate(0.0);
    rig.play_tone(4.2, 1000.0, -23.0, &[L, R]);
    rig.assert_says("Source SO FAR: 0.0 LU");
    rig.assert_says("0:04 so far (no end set)");
    rig.go_to(Page::Timeline);
    rig.type_in("End", "3.9", Key::Enter);
    rig.go_to(Page::Monitor);
    rig.assert_says("Source PASS: 0.0 LU");
    rig.assert_says("Stereo NO LIMIT: 0.0 LU");

    type_range(&mut rig, "1", "0:09");
    rig.go_to(Page::Monitor);
    rig.assert_says("Source SO FAR");
    rig.assert_says("0:03 of 0:08 measured");
    for _ in 0..4 {
        rig.click("Undo");
    }
    assert_eq!((rig.shared.measurement.range(), rig.shared.measurement.spec()), (None, None));
}

#[test]
fn a_peak_that_only_the_fold_has_fails_only_the_fold() {
    let mut rig = with_r128();
    rig.play_tone(4.0, 1000.0, -23.0, &[L, R]);
    // Too short and too low to count for the loudness.
    rig.play(0.1, |speaker, time| match speaker {
        L | C | Ls => 0.6 * (TAU * 10.0 * time).sin(),
        _ => 0.0,
    });
    rig.play_tone(4.0, 1000.0, -23.0, &[L, R]);
    rig.assert_says("Source SO FAR");
    rig.assert_says("Stereo FAIL");
}

#[test]
fn a_start_or_an_end_that_cannot_be_is_refused_in_words() {
    let mut rig = Rig::new("5.1");
    type_range(&mut rig, "1:00", "0:30");
    rig.assert_says("The end must come after the start.");
    rig.type_in("End", "soon", Key::Enter);
    rig.assert_says("End: it takes timecode");
    rig.locate(90.0);
    rig.play_tone(0.5, 1000.0, -23.0, &[L]);
    rig.click("End here");
    let range = rig.shared.measurement.range().unwrap();
    assert!(range.start == 60.0 && (range.end - 90.5).abs() < 0.11, "{range:?}");
    rig.type_in("Start", "9000000:00", Key::Enter);
    rig.assert_says("Start: the timeline ends at");
    assert_eq!(rig.shared.measurement.range(), Some(range));
}

#[test]
fn a_spec_file_is_opened_or_refused_with_its_line() {
    let (mut rig, home) = (Rig::new("5.1"), tempfile::tempdir().unwrap());
    let path = home.path().join("house.toml");
    let house =
        bs775_measure::spec::Spec::built_in("ebu-r128").unwrap().text.replace("EBU R128", "House");
    for (text, words) in [("loudnes = -23", "house.toml: line 1"), (&house, "House")] {
        fs::write(&path, text).unwrap();
        rig.click("Spec");
        rig.click("Spec list: From a file…");
        rig.type_in("Path of the file", &path.display().to_string(), Key::Enter);
        rig.assert_says(words);
    }
}

#[test]
fn a_dozen_findings_are_in_sight_and_each_leads_to_its_passage_and_into_the_reports() {
    let (mut rig, home) = (Rig::new("5.1"), tempfile::tempdir().unwrap());
    rig.go_to(Page::Timeline);
    rig.assert_says("Nothing found so far.");
    for minute in 1..=13 {
        rig.locate(60.0 * f64::from(minute));
        rig.play(0.4, |speaker, time| f64::from(speaker != Lfe) * 0.6 * (TAU * 997.0 * time).sin());
    }
    rig.play_tone(0.1, 1000.0, -200.0, &[]);
    let twelfth = rig.0.get_by_label_contains("Finding 12:");
    let (name, place) = (twelfth.accesskit_node().label().unwrap(), twelfth.rect());
    assert!(place.bottom() < SMALLEST.y - 170.0, "{place}");
    assert_eq!(fit::faults(&rig), [""; 0]);
    rig.click(&name);
    rig.assert_says("Timeline from 11:5");
    rig.click("Show all");
    rig.assert_says("Timeline from 0:00");

    let reports = [
        ("page", "mix", "mix.html", "<html"),
        ("JSON", "mix", "mix.json", "\"fold-overload\""),
        ("markers", "mix.txt", "mix.txt", "720.0"),
    ];
    for (what, typed, file, part) in reports {
        rig.click(&format!("Save the {what}"));
        rig.type_in("Path of the file", &home.path().join(typed).display().to_string(), Key::Enter);
        assert!(fs::read_to_string(home.path().join(file)).unwrap().contains(part), "{file}");
    }
}

#[test]
fn one_click_sets_the_gain_that_brings_the_fold_to_the_target() {
    let mut rig = with_r128();
    rig.play_tone(4.0, 1000.0, -19.0, &[L, R]);
    for _ in 0..2 {
        rig.click("Set gain");
        assert!((rig.shared.value(Setting::Gain) + 4.0).abs() < 0.05);
    }
    rig.assert_says("Stereo NO LIMIT: 0.0 LU");
}

#[test]
fn the_timeline_says_when_it_does_not_record_and_gives_a_pass_back() {
    let mut rig = Rig::new("5.1");
    rig.go_to(Page::Timeline);
    rig.type_in("Timecode at zero", "10:00:00:00 @ 25", Key::Enter);
    rig.play_tone(8.0, 1000.0, -23.0, &[L, R]);
    rig.locate(0.0);
    rig.play_tone(4.0, 1000.0, -13.0, &[L, R]);
    rig.assert_says("to 10:00:08:00 may have changed since it was played");
    rig.click("Take back the last pass");
    rig.click("Lock the timeline");
    rig.play_tone(2.0, 1000.0, -13.0, &[L, R]);
    rig.assert_says("Not recording: locked");
    rig.go_to(Page::Monitor);
    rig.assert_says("Source: −23.0 LUFS");
}

#[test]
fn clearing_the_timeline_can_be_undone() {
    let mut rig = Rig::new("5.1");
    rig.play_tone(3.0, 1000.0, -23.0, &[L, R]);
    rig.click("Reset loudness");
    rig.assert_says("Source: – LUFS");
    rig.click("Undo");
    rig.assert_says("Source: −23.0 LUFS");
}

#[test]
fn one_click_applies_the_fold_that_unmasks_the_dialogue() {
    let mut rig = Rig::new("5.1");
    rig.go_to(Page::Dialogue);
    rig.click("Side-chain: Dialogue");
    // Table 2 brings the two surrounds to the fronts exactly as loud as the centre.
    rig.play(8.0, |speaker, time| match speaker {
        C => 0.1 * (TAU * 1000.0 * time).sin(),
        Ls => 0.1 * (TAU * 950.0 * time).sin(),
        Rs => 0.1 * (TAU * 1050.0 * time).sin(),
        _ => 0.0,
    });
    rig.draw();
    rig.assert_says("Stereo dialogue: −20.0 LUFS, margin 0.0 LU");
    assert_eq!(fit::faults(&rig), [""; 0]);

    let advice = rig
        .shared
        .measurement
        .programme(&rig.shared.basis(), false)
        .outcome
        .report
        .dialogue
        .clone()
        .unwrap();
    let best = advice.recommended().unwrap();
    assert!(best.margin_lu >= 4.0, "{best:?}");
    rig.click("Use the recommended fold");
    let settings = rig.shared.settings();
    let pair = [Setting::Centre, Setting::Surround].map(|setting| settings.get(setting));
    assert_eq!(pair, [best.centre, best.surround]);
    rig.click("Use centre −6.0 dB, surround −3.0 dB");
    rig.assert_says("margin −3.0 LU");
}

#[test]
fn a_target_between_two_whole_numbers_is_not_rounded() {
    let (mut rig, home) = (Rig::new("5.1"), tempfile::tempdir().unwrap());
    let path = home.path().join("house.toml");
    let r128 = bs775_measure::spec::Spec::built_in("ebu-r128").unwrap().text;
    fs::write(&path, r128.replace("loudness = -23", "loudness = -23.5")).unwrap();
    rig.click("Spec");
    rig.click("Spec list: From a file…");
    rig.type_in("Path of the file", &path.display().to_string(), Key::Enter);
    rig.assert_says("from the target. −23.5 LUFS");
}
