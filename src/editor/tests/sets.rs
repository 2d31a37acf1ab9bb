//! Making, editing and choosing monitor sets.

use std::fs;

use bs775_core::monitor_set::{Filter, MonitorSet};
use tempfile::TempDir;

use super::fit::faults;
use super::*;

pub(super) fn rig_with(bus: &str, files: &[(&str, &str)]) -> (Rig, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let mut rig = Rig::new(bus);
    rig.app.as_mut().unwrap().file_dialog.system = Box::new(|_| Box::pin(std::future::pending()));
    rig.shared.sets.use_folder(folder.path().into());
    rig.go_to(Page::Sets);
    (rig, folder)
}

#[track_caller]
fn wait_for_a(rig: &mut Rig, folder: &TempDir, is_saved: impl Fn(Option<MonitorSet>) -> bool) {
    rig.draw_until("set A's file", |_| {
        is_saved(MonitorSet::read(&folder.path().join("a.toml")).ok())
    });
}

fn open(rig: &mut Rig, button: &str, name: &str) {
    rig.click(button);
    rig.type_in("Path of the file", name, Key::Enter);
    rig.draw();
}

#[test]
fn one_click_makes_a_set_and_the_room_s_controls_then_edit_it() {
    let (mut rig, folder) = rig_with("5.1", &[]);
    rig.set("room 5.1 trim-c -2");
    rig.click("From the project's room");
    assert_eq!(rig.get("monitor"), "a");
    rig.type_in("Name of set A", "Mains", Key::Enter);
    rig.type_in("Outputs of set A", "L, r, Sub C 5, 6", Key::Enter);
    rig.go_to(Page::Room);
    rig.type_in("Trim C", "-3,5", Key::Enter);
    let trim = |set: &MonitorSet| set.settings.get(Setting::Trim(Speaker::C));
    wait_for_a(&mut rig, &folder, |set| {
        set.is_some_and(|set| (&*set.name, trim(&set), set.outputs[2]) == ("Mains", -3.5, 4))
    });
    assert_eq!(rig.get("trim-c"), "-2 dB");

    rig.click("Undo");
    wait_for_a(&mut rig, &folder, |set| set.is_some_and(|set| trim(&set) == -2.0));
    rig.go_to(Page::Sets);
    rig.click("Remove set A");
    wait_for_a(&mut rig, &folder, |set| set.is_none());
    rig.assert_says("Set A is empty, so the project's room plays, 20 dB down.");
    assert_eq!(MonitorSet::read(&folder.path().join("a.toml.1.bak")).unwrap().name, "Mains");
}

#[test]
fn the_volume_reads_in_spl_and_ref_goes_back_to_the_reference() {
    let (mut rig, _folder) =
        rig_with("5.1", &[("b.toml", "reference-volume = -12\nreference-spl = 79")]);
    rig.set("monitor b volume -30");
    rig.assert_says("61.0 dB SPL");
    rig.click("Ref");
    assert_eq!(rig.get("volume"), "-12 dB");
    rig.assert_says("79.0 dB SPL");
    rig.click("Headphones");
    assert!(!rig.says("dB SPL"));
}

#[test]
fn eq_is_imported_and_edited_and_a_bad_file_changes_nothing() {
    let files = [
        ("a.toml", "room = 2.1 # by the window"),
        ("sub.txt", "Filter 1: ON PK Fc 46 Hz Gain 6 dB Q 4"),
        ("graphic.txt", "GraphicEQ: 20 1"),
        ("bad.sofa", "no head"),
    ];
    let (mut rig, folder) = rig_with("5.1", &files);
    rig.set("monitor a");
    rig.click("EQ of: Sub");
    open(&mut rig, "Import EQ", "sub.txt");
    rig.assert_says("Highest gain +6.0 dB");
    rig.type_in("Filter 1 frequency", "52", Key::Enter);
    open(&mut rig, "Import EQ", "graphic.txt");
    rig.assert_says("line 1: GraphicEQ is not supported");
    open(&mut rig, "Open a head", "bad.sofa");
    rig.draw_until("the refusal", |rig| rig.says("bad.sofa: it is not a SOFA file"));
    wait_for_a(&mut rig, &folder, |set| {
        set.is_some_and(|set| {
            set.sofa.is_none()
                && set.eq[Speaker::Lfe as usize].filters == [Filter::peak(52.0, 6.0, 4.0)]
        })
    });
    assert!(fs::read_to_string(folder.path().join("a.toml")).unwrap().contains("# by the window"));
}

#[test]
fn a_file_never_goes_to_another_set_or_loudspeaker_than_it_was_asked_for() {
    let room = "room = 2.1";
    let files = [("a.toml", room), ("b.toml", room), ("eq.txt", "Preamp: -3 dB"), ("my.sofa", "")];
    for (button, file, is_other_set) in [
        ("Import EQ", "eq.txt", false),
        ("Import EQ", "eq.txt", true),
        ("Open a head", "my.sofa", true),
    ] {
        let (mut rig, folder) = rig_with("5.1", &files);
        rig.set("monitor a");
        rig.click(button);
        if is_other_set {
            rig.set("monitor b")
        } else {
            rig.click("EQ of: Sub")
        }
        rig.type_in("Path of the file", file, Key::Enter);
        rig.draw_until("the refusal", |rig| rig.says(&format!("{file} was not opened")));
        drop(rig);
        for set in ["a.toml", "b.toml"] {
            assert_eq!(fs::read_to_string(folder.path().join(set)).unwrap(), room);
        }
    }
}

#[test]
fn an_eq_is_copied_to_other_loudspeakers_and_its_bypass_ends_with_the_window() {
    let set = "room = '5.1'\neq-l = ['Filter: ON PK Fc 1000 Hz Gain -6 dB Q 1']";
    let (mut rig, folder) = rig_with("5.1", &[("a.toml", set)]);
    assert!(rig.0.query_by_label("Monitor: B").is_none(), "an empty set takes no room");
    rig.click("Monitor: A");
    rig.click("Copy the EQ");
    rig.click("Copy the EQ to: All but the sub");
    wait_for_a(&mut rig, &folder, |set| {
        let filters =
            |speaker: Speaker| set.as_ref().map(|set| set.eq[speaker as usize].filters.len());
        [Speaker::R, Speaker::Rs, Speaker::Lfe].map(filters) == [1, 1, 0].map(Some)
    });

    let wait_for_gain = |rig: &mut Rig, db: f64| {
        let tone = |speaker, time: f64| {
            f64::from(speaker == Speaker::R) * 0.1 * (TAU * 1000.0 * time).sin()
        };
        let is_reached = |_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            let peak = rig.play(0.05, tone)[1][1200..].iter().copied().fold(0.0, f64::max);
            (peak / (0.1 * db_to_gain(db)) - 1.0).abs() < 0.01
        };
        assert!((0..3000).any(is_reached), "{db} dB");
    };
    wait_for_gain(&mut rig, -6.0);
    rig.click("Bypass the EQ");
    wait_for_gain(&mut rig, 0.0);
    rig.go_to(Page::Monitor);
    rig.control("End EQ bypass");
    rig.app = None;
    wait_for_gain(&mut rig, -6.0);
}

#[test]
fn full_sets_fit_and_a_damaged_one_says_why() {
    let filters = "'Filter: ON HSC Fc 12500 Hz Gain -10.5 dB Q 0.75',".repeat(16);
    let full = format!(
        "name = 'Mains'\nroom = '9.1.6'\nreference-volume = -20\nreference-spl = 105\neq-l = [{filters}]"
    );
    let phones = "name = 'Phones'\nheadphones = true";
    let files = [
        ("a.toml", &*full),
        ("b.toml", phones),
        ("c.toml", "name = 'Nears'"),
        ("d.toml", "room = 4"),
    ];
    let (mut rig, _folder) = rig_with("9.1.6", &files);
    for choice in ["project", "a", "b", "c"] {
        rig.set(&format!("monitor {choice} volume -20"));
        assert_eq!(faults(&rig), [""; 0], "{choice}");
    }
    rig.set("monitor d");
    rig.assert_says(
        "Set D cannot be read, so the project's room plays, 20 dB down: line 1: room cannot be",
    );
}
