//! Undo and redo.

use std::sync::atomic::Ordering::Relaxed;

use bs775_core::sync::lock;
use egui::vec2;

use super::*;
use crate::editor::preferences::Preferences;
use crate::measuring::Mode;
use crate::testing::settings;

#[test]
fn each_click_drag_and_preset_is_one_step_back_and_forth() {
    let state = |rig: &Rig| {
        let preferences = Preferences::parse(&lock(&rig.shared.editor_state));
        (rig.shared.settings(), preferences.instrument, rig.shared.follow_transport.load(Relaxed))
    };
    let steps: [fn(&mut Rig); 6] = [
        |rig| rig.click("Bass management"),
        |rig| rig.drag("Volume", vec2(-100.0, 0.0)),
        |rig| rig.type_in("Centre", "0.3", Key::Enter),
        |rig| ["Preset", "MPEG-4, normalised"].into_iter().for_each(|name| rig.click(name)),
        |rig| ["Meter", "Meter list: PPM IIa"].into_iter().for_each(|name| rig.click(name)),
        |rig| rig.click("Follow transport"),
    ];
    let mut rig = Rig::new("5.1");
    rig.shared.measurement.set_mode(Mode::Running);
    rig.draw();
    let mut states = vec![state(&rig)];
    for step in steps {
        step(&mut rig);
        assert_ne!(Some(&state(&rig)), states.last());
        states.push(state(&rig));
    }
    for expected in states.iter().rev().skip(1) {
        rig.click("Undo");
        assert_eq!(state(&rig), *expected);
    }
    rig.take_told();
    rig.click("Undo");
    assert_eq!(rig.take_told(), []);
    for expected in &states[1..] {
        rig.click("Redo");
        assert_eq!(state(&rig), *expected);
    }
}

#[test]
fn undo_leaves_automation_and_listening_alone_and_a_new_edit_ends_the_redo() {
    let mut rig = Rig::new("5.1");
    for button in ["Surround: Off", "Dim", "Mute", "Hear Mono", "Solo C"] {
        rig.click(button);
    }
    rig.set("volume -12");
    rig.0.hover_at(rig.centre("Mute"));
    rig.0.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    rig.draw();
    let listening = "volume -12 dim on mute on audition mono solo-c on";
    assert_eq!(rig.settings(), settings(listening));
    rig.click("Overload: Clip");
    rig.click("Redo");
    assert_eq!(rig.settings(), settings(&format!("{listening} overload clip")));
}

#[test]
fn a_pause_of_the_running_meter_can_be_undone() {
    let mut rig = Rig::new("5.1");
    rig.click("Loudness mode: Running");
    for (button, is_paused) in [("Pause loudness", true), ("Undo", false), ("Redo", true)] {
        rig.click(button);
        rig.play_tone(0.3, 1000.0, -23.0, &[Speaker::L]);
        assert_eq!(lock(&rig.shared.meters).readings().paused, is_paused, "{button}");
    }
}
