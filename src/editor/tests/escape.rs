//! Escape and Undo never leave the loudspeakers louder than they were.

use super::*;

/// As a project opens that was saved with a tone on.
fn with_a_waiting_generator() -> Rig {
    let mut rig = Rig::new("5.1");
    rig.set("to source signal maximum");
    rig.shared.set_armed(false);
    rig.play(0.1, |_, _| 0.0);
    rig.go_to(Page::Room);
    rig
}

const WAYS_TO_START: [&str; 3] = ["Start the generator", "Generator on C", "Calibration step 2"];

fn press_escape(rig: &mut Rig) {
    rig.draw();
    rig.assert_says("Escape stops it");
    rig.0.key_press(Key::Escape);
    rig.draw();
}

#[test]
fn escape_silences_a_generator_that_was_waiting() {
    for control in WAYS_TO_START {
        let mut rig = with_a_waiting_generator();
        rig.click(control);
        rig.play(0.3, |_, _| 0.0);
        press_escape(&mut rig);
        assert_eq!([rig.get("signal"), rig.get("mute")], ["maximum", "off"], "{control}");
        rig.play(0.5, |_, _| 0.0);
        let output = rig.play(0.2, |_, _| 0.0);
        assert!(output.iter().flatten().all(|sample| sample.abs() < 1e-6), "{control}");
    }
}

#[test]
fn undo_makes_a_generator_wait_again() {
    for control in WAYS_TO_START {
        let mut rig = with_a_waiting_generator();
        for (button, is_armed) in [(control, true), ("Undo", false), ("Redo", true)] {
            rig.click(button);
            assert_eq!(rig.shared.is_armed(), is_armed, "{control}, {button}");
        }
    }
}

/// Plays a constant until `has_happened` holds for the last sample of L. Sets come from a thread.
fn play_until(rig: &mut Rig, has_happened: impl Fn(&Rig, f64) -> bool) {
    for _ in 0..3000 {
        let last = rig.play(0.01, |_, _| 0.25)[0][479];
        if has_happened(rig, last) {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("the set was never heard");
}

#[test]
fn escape_mutes_a_rise_from_a_set_and_keeps_a_volume_just_lowered() {
    let (mut rig, _folder) =
        Rig::with_sets("stereo", &[("a.toml", "room = 'stereo'\ntrim-l = -20")]);
    rig.set("monitor a");
    rig.go_to(Page::Room);
    play_until(&mut rig, |_, left| (left - 0.025).abs() < 1e-6);
    rig.type_in("Volume", "-30", Key::Enter);
    rig.type_in("Trim L", "10", Key::Enter);
    play_until(&mut rig, |rig, _| rig.shared.rise.is_rising());
    press_escape(&mut rig);
    assert_eq!([rig.get("volume"), rig.get("mute")], ["-30 dB", "on"]);
}
