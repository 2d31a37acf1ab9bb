//! The LFE and bass management, from the main view.

use super::*;
use crate::testing::settings;

#[test]
fn one_click_manages_the_bass_and_the_meter_shows_what_the_subwoofer_gets() {
    let mut rig = Rig::new("5.1");
    rig.assert_says("The fold drops it, as receivers do. Choose Source");
    rig.click("Listen: Source");
    rig.assert_says("Switch bass management on to add its gain");
    rig.click("Bass management");
    rig.assert_says("You hear it with its gain");
    rig.restart();
    // Far under both filters, the LFE gains 10 dB and the bass of L moves whole.
    rig.play_tone(3.0, 25.0, -30.0, &[Speaker::Lfe]);
    for words in ["Subwoofer feed: −20 dBFS", "LFE feed: −20 dBFS", "Redirected feed: – dBFS"]
    {
        rig.assert_says(words);
    }
    rig.play_tone(6.0, 25.0, -30.0, &[Speaker::L]);
    for words in ["Subwoofer feed: −30 dBFS", "LFE feed: – dBFS", "Redirected feed: −30 dBFS"]
    {
        rig.assert_says(words);
    }
    rig.click("Bass management");
    assert_eq!(rig.settings(), settings("listen source"));
}

#[test]
fn switching_it_off_keeps_a_room_that_has_been_set_up() {
    for room in ["room 2.1", "room bus trim-l -12"] {
        let mut rig = Rig::new("5.1");
        rig.set(room);
        rig.click("Bass management");
        assert_eq!(rig.settings(), settings(&format!("{room} bass-check unmanaged")));
        rig.click("Bass management");
        assert_eq!(rig.settings(), settings(room));
    }
}

#[test]
fn the_one_crossover_moves_every_small_loudspeaker_and_no_large_one() {
    let mut rig = Rig::new("5.1");
    rig.set("room bus crossover-front off crossover-surround 120");
    assert_eq!(rig.control("Crossover").value().unwrap(), "80–120 Hz");
    rig.type_in("Crossover", "100", Key::Enter);
    let crossovers = ["front", "centre", "surround"].map(|it| rig.get(&format!("crossover-{it}")));
    assert_eq!(crossovers, ["off", "100 Hz", "100 Hz"]);
}

#[test]
fn a_bass_check_shows_in_every_view_and_one_click_ends_it() {
    let mut rig = Rig::new("5.1");
    rig.set("room bus bass-check sub-only");
    rig.go_to(Page::Timeline);
    rig.click("End bass check");
    assert_eq!(rig.settings(), settings("room bus"));
}
