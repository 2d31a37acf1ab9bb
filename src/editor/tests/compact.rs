//! The compact strip.

use bs775_core::sync::lock;
use bs775_measure::spec::Spec;

use super::*;
use crate::editor::preferences::{COMPACT, Preferences};
use crate::testing::settings;

fn strip(bus: &str) -> Rig {
    let mut rig = Rig::new(bus);
    rig.click("Compact");
    rig.0.set_size(COMPACT);
    rig.draw();
    rig
}

#[test]
fn it_monitors_and_measures_and_gives_the_window_back_as_it_was() {
    let mut rig = strip("5.1");
    // EBU Tech 3341, case 1.
    rig.play_tone(4.0, 1000.0, -23.0, &[Speaker::L, Speaker::R]);
    for words in ["Source: −23.0 LUFS", "NO SPEC", "Export: 5.1 master, untouched"] {
        rig.assert_says(words);
    }
    rig.shared.measurement.set_spec(Spec::list().find(|it| it.name == "EBU R128"));
    ["Hear Mono", "Dim", "Mute"].into_iter().for_each(|button| rig.click(button));
    assert_eq!(rig.settings(), settings("audition mono dim on mute on"));
    assert!(rig.says("SO FAR") || rig.says("FAIL"), "nothing has said where it ends");

    rig.click("Expand");
    let saved = Preferences::parse(&lock(&rig.shared.editor_state));
    assert_eq!((saved.is_compact, saved.size), (false, SMALLEST));
}

#[test]
fn it_names_the_monitoring_that_it_has_no_button_for_and_all_of_it_fits() {
    for bus in ["stereo", "5.1", "7.1.4"] {
        let mut rig = strip(bus);
        rig.set("solo-l on receiver rf device tv");
        rig.play_tone(0.5, 1000.0, -23.0, &[Speaker::L]);
        rig.assert_says("RF · TV");
        rig.control("End solo");
        assert_eq!(fit::faults(&rig), [""; 0]);
    }
}
