//! Meters, loudness and the gains that the engine applies, with signal playing.

mod delivery;

use std::sync::atomic::Ordering::Relaxed;

use Speaker::*;

use super::*;

#[test]
fn held_levels_are_given_in_the_chosen_unit_until_they_are_cleared() {
    let mut rig = Rig::new("5.1");
    rig.click("Meter");
    rig.click("Meter list: Sample peak");
    rig.play_tone(0.5, 1000.0, -20.0, &[C]);
    rig.assert_says("Source C: highest −20.0 dBFS");
    rig.assert_says("Programme L: highest −23.0 dBFS");
    rig.go_to(Page::Extras);
    rig.click("Level unit: dBu0s");
    rig.go_to(Page::Monitor);
    rig.assert_says("Source C: highest −2.0 dBu0s");

    rig.go_to(Page::Extras);
    rig.control("Relative level").set_value_accesskit(6.0);
    rig.click("Level unit: dBu");
    rig.go_to(Page::Monitor);
    rig.assert_says("Source C: highest +4.0 dBu");
    rig.go_to(Page::Extras);
    rig.clicks("Relative level", 2);
    rig.go_to(Page::Monitor);
    rig.assert_says("Source C: highest −2.0 dBu");
    rig.click("Clear peaks");
    rig.assert_says("Source C: highest – dBu");
}

#[test]
fn an_overload_stays_lit_until_it_is_cleared() {
    let mut rig = Rig::new("5.1");
    rig.play_tone(0.2, 1000.0, -0.915, &[L, C, Ls]);
    rig.play_tone(0.5, 1000.0, -40.0, &[L]);
    rig.assert_says("Programme L: highest +6.7 dBFS, overloaded");
    rig.assert_says("The output has passed full scale on L.");
    rig.click("Clear overload");
    assert!(!rig.says("overloaded") && !rig.says("full scale on"));
}

#[test]
fn the_three_loudnesses_stand_side_by_side_and_obey_pause_and_reset() {
    let mut rig = Rig::new("5.1");
    rig.click("Loudness mode: Running");
    // The first case of EBU Tech 3341. Mono adds both sides at -3 dB, which keeps their power.
    rig.play_tone(3.0, 1000.0, -23.0, &[L, R]);
    let expected = ["Source: −23.0 LUFS", "Stereo 0.0 LU: −23.0 LUFS", "Mono 0.0 LU: −23.0 LUFS"];
    expected.into_iter().for_each(|words| rig.assert_says(words));
    rig.assert_says("Correlation +1.00");

    rig.click("Pause loudness");
    rig.play_tone(2.0, 1000.0, -13.0, &[L, R]);
    rig.assert_says("Source: −23.0 LUFS");
    rig.click("Pause loudness");
    rig.click("Reset loudness");
    rig.assert_says("Source: – LUFS");

    // A surround weighs 1.41 in the source, and comes to stereo at -3 dB.
    rig.play_tone(0.5, 1000.0, -200.0, &[]);
    rig.click("Reset loudness");
    rig.play_tone(3.0, 1000.0, -23.0, &[Ls]);
    rig.assert_says("Stereo −4.5 LU");
    rig.click("Follow transport");
    assert!(rig.shared.follow_transport.load(Relaxed));
}

#[test]
fn the_gains_of_match_limiter_and_drc_are_shown() {
    let painted = |rig: &Rig, words: &str| {
        let is_it = |shape: &egui::Shape| matches!(shape, egui::Shape::Text(text) if text.galley.text() == words);
        rig.0.output().shapes.iter().any(|clipped| is_it(&clipped.shape))
    };
    let mut rig = Rig::new("5.1");
    rig.click("Match");
    rig.play_tone(12.0, 1000.0, -23.0, &[Ls]);
    assert!(painted(&rig, "+4.5 dB"));

    // 6 LU over the reference, halved.
    let mut rig = Rig::new("stereo");
    rig.go_to(Page::Extras);
    rig.set("drc 100");
    rig.play_tone(8.0, 1000.0, -17.0, &[L, R]);
    rig.assert_says("Its gain −3.0 dB");
    rig.go_to(Page::Setup);
    rig.set("drc 0 overload limit ceiling -12");
    rig.play_tone(2.0, 1000.0, -6.0, &[L, R]);
    rig.assert_says("Limiting −6.");
}
