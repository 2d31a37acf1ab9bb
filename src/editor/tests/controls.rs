//! The main view's tasks, and what every control must do.

use bs775_core::sync::lock;
use egui::{OutputCommand, vec2};

use super::*;
use crate::editor::preferences::Preferences;
use crate::testing::settings;

#[test]
fn each_large_button_chooses_what_is_heard_and_nothing_else() {
    let mut rig = Rig::new("7.1");
    let buttons = [
        ("Hear 5.1", "audition 5.1"),
        ("Listen: Source", "audition 5.1 listen source"),
        ("Hear Mono", "audition mono"),
        ("Difference", "audition mono listen difference"),
        ("Difference", "audition mono"),
        ("Lost LFE", "audition mono listen lost"),
        ("Hear Stereo", ""),
    ];
    for (button, words) in buttons {
        rig.click(button);
        assert_eq!(rig.settings(), settings(words), "{button}");
    }
    rig.take_told();
    rig.click("Hear Stereo");
    assert_eq!(rig.take_told(), [], "choosing what is chosen writes no automation");
    assert!(Rig::new("5.1").0.query_by_label("Hear 5.1").is_none(), "that is the source");
}

#[test]
fn the_other_formats_are_one_step_away() {
    let mut rig = Rig::new("5.1");
    rig.click("Listen: Source");
    for (name, words) in [("Audition", "audition 3/1"), ("To", "audition 3/1 to 3/1")] {
        rig.click(name);
        rig.click(&format!("{name} list: LCRS"));
        assert_eq!(rig.settings(), settings(words));
        assert_eq!(rig.control(name).value().unwrap(), "LCRS");
        assert!(rig.0.query_by_label_contains("list: LCRS").is_none(), "the list closes");
    }
    rig.click("To");
    assert!(rig.0.query_by_label("To list: A B T Q").is_none(), "it is rare");
    rig.click("To list: More formats");
    rig.click("To list: A B T Q");
    assert_eq!(rig.get("to"), "abtq");
}

#[test]
fn the_matrix_follows_the_coefficient_buttons_and_marks_a_departure() {
    let mut rig = Rig::new("5.1");
    rig.assert_says("Worst case +7.66 dB");
    let cases = [
        ("Surround: −6.0 dB · 0.500", "As BS.775", "Ls to L: −6.0 dB, 0.5000"),
        ("Centre: −4.5 dB · 0.595", "Not one of BS.775's", "C to R: −4.5 dB, 0.5950"),
    ];
    for (button, verdict, gain) in cases {
        rig.click(button);
        rig.assert_says(verdict);
        rig.go_to(Page::Setup);
        rig.assert_says(gain);
        rig.go_to(Page::Monitor);
    }

    rig.set("centre 0.7071 surround 0.7071 to mono");
    rig.assert_says("Worst case +10.67 dB");
    rig.click("Overload: Normalise");
    rig.assert_says("Normalised by −10.67 dB");
}

#[test]
fn the_copied_filter_is_the_fold_without_the_monitoring() {
    let mut rig = Rig::new("5.1");
    rig.set("centre 0.5 surround 0.25 volume -20 room 5.1 solo-c on");
    rig.go_to(Page::Setup);
    rig.control("Copy as ffmpeg filter").click();
    rig.0.step();
    let filter = "pan=stereo|c0=1*c0+0.5*c2+0.25*c4|c1=1*c1+0.5*c2+0.25*c5";
    assert_eq!(rig.0.output().platform_output.commands, [OutputCommand::CopyText(filter.into())]);

    rig.set("to ltrt");
    rig.wait();
    rig.click("Copy as ffmpeg filter");
    rig.assert_says("leaves out the 90 degree shift");
}

#[test]
fn a_click_solos_and_a_modifier_or_the_right_button_mutes() {
    let mut rig = Rig::new("5.1");
    rig.click("Solo C");
    assert_eq!(rig.take_told(), gesture(Setting::Solo(Speaker::C), 1.0));
    rig.control("Solo Ls").click_modifiers(Modifiers::ALT);
    rig.draw();
    assert_eq!(rig.take_told(), gesture(Setting::MuteChannel(Speaker::Ls), 1.0));
    rig.control("Solo LFE").click_secondary();
    rig.draw();
    assert_eq!(rig.take_told(), gesture(Setting::MuteChannel(Speaker::Lfe), 1.0));

    rig.click("End solo");
    assert_eq!([rig.get("solo-c"), rig.get("mute-ls")], ["off", "on"]);
    rig.click("End mutes");
    assert_eq!(rig.settings(), settings(""));
}

#[test]
fn a_drag_is_one_gesture_and_shift_makes_it_ten_times_finer() {
    let mut rig = Rig::new("5.1");
    rig.drag("Volume", vec2(-100.0, 0.0));
    assert_eq!(rig.get("volume"), "-20 dB");
    let told = rig.take_told();
    let [Told::Begin(Setting::Volume), sets @ .., Told::End(Setting::Volume)] = &told[..] else {
        panic!("{told:?}")
    };
    assert!(sets.len() > 1 && sets.iter().all(|set| matches!(set, Told::Set(Setting::Volume, _))));

    rig.0.event(Event::ModifiersChanged(Modifiers::SHIFT));
    rig.drag("Volume", vec2(0.0, -100.0));
    assert_eq!(rig.get("volume"), "-18 dB");
}

#[test]
fn a_gesture_ends_when_its_control_or_the_window_goes() {
    let mut rig = Rig::new("5.1");
    rig.hold_and_move("Centre", vec2(-40.0, 0.0));
    assert!(!rig.take_told().contains(&Told::End(Setting::Centre)));
    rig.load_editor_state(r#"{"view": "analysis"}"#);
    rig.draw();
    assert_eq!(rig.take_told(), [Told::End(Setting::Centre)]);

    let mut rig = Rig::new("5.1");
    rig.hold_and_move("Volume", vec2(-40.0, 0.0));
    rig.take_told();
    rig.app = None;
    assert_eq!(rig.take_told(), [Told::End(Setting::Volume)]);
}

#[test]
fn typed_values_parse_as_everywhere_else_and_bad_ones_are_explained() {
    let mut rig = Rig::new("5.1");
    rig.type_in("Volume", "−12,5 dB", Key::Enter);
    assert_eq!(rig.get("volume"), "-12.5 dB");
    rig.type_in("Centre", "0.6", Key::Enter);
    assert_eq!(rig.get("centre"), "0.6");
    rig.take_told();

    rig.type_in("Volume", "-3", Key::Escape);
    rig.type_in("Volume", "6", Key::Enter);
    rig.assert_says("volume cannot be \"6\"; it takes −80 to 0 dB");
    // Opening and leaving a field must not round what it holds.
    rig.click("Surround");
    rig.0.key_press(Key::Enter);
    rig.draw();
    assert_eq!(rig.take_told(), []);
}

#[test]
fn a_double_click_resets_but_never_undoes_a_choice_just_made() {
    let mut rig = Rig::new("5.1");
    rig.set("centre 0.3 lfe mix");
    rig.clicks("Centre", 2);
    assert_eq!(rig.get("centre"), "0.7071");
    rig.clicks("LFE: Mix in", 2);
    assert_eq!(rig.get("lfe"), "auto");
    rig.clicks("Overload: Clip", 2);
    assert_eq!(rig.get("overload"), "clip");
    rig.set("to mono");
    rig.clicks("To", 2);
    assert_eq!(rig.get("to"), "2/0");
    rig.set("volume -40");
    rig.clicks("Volume", 2);
    assert_eq!(rig.get("volume"), "-40 dB", "its default is its maximum");
}

#[test]
fn the_arrow_keys_step_a_field_that_has_the_focus() {
    let mut rig = Rig::new("5.1");
    rig.control("Volume").focus();
    rig.draw();
    for key in [Key::ArrowDown, Key::ArrowDown, Key::ArrowLeft, Key::ArrowUp] {
        rig.0.key_press(key);
    }
    rig.draw();
    assert_eq!(rig.get("volume"), "-1 dB");
}

#[test]
fn the_wheel_steps_the_volume_and_a_touchpad_adds_up() {
    use egui::{MouseWheelSource, MouseWheelUnit, TouchPhase};
    let mut rig = Rig::new("5.1");
    rig.0.hover_at(rig.centre("Volume"));
    let (lines, points) = ((MouseWheelUnit::Line, -3.0), (MouseWheelUnit::Point, 25.0));
    for (unit, y) in [lines, points, points] {
        let (phase, source) = (TouchPhase::Move, MouseWheelSource::Unknown);
        let modifiers = Modifiers::NONE;
        rig.0.event(Event::MouseWheel { unit, delta: vec2(0.0, y), modifiers, phase, source });
        rig.draw();
    }
    assert_eq!(rig.get("volume"), "-1 dB");
}

#[test]
fn a_setting_that_adds_latency_asks_the_host_to_restart() {
    let mut rig = Rig::new("5.1");
    rig.click("Overload: Limit");
    assert!(rig.take_told().contains(&Told::Restart));
}

#[test]
fn size_view_and_meter_are_saved_and_come_back() {
    let mut rig = Rig::new("5.1");
    rig.click("Meter");
    rig.click("Meter list: PPM IIa");
    rig.go_to(Page::Extras);
    rig.click("Level unit: dBu0s");
    rig.go_to(Page::Room);
    rig.0.set_size(vec2(1400.0, 800.0));
    rig.draw();
    assert_eq!(rig.take_told(), [], "none of them is a parameter");

    let saved = lock(&rig.shared.editor_state).clone();
    assert_eq!(Preferences::parse(&saved).size, vec2(1400.0, 800.0));
    let mut reopened = Rig::new("5.1");
    reopened.load_editor_state(&saved);
    reopened.draw();
    reopened.control("Calibration step 1");
    reopened.go_to(Page::Monitor);
    assert_eq!(reopened.control("Meter").value().unwrap(), "PPM IIa");
    reopened.assert_says("dBu0s");
}
