//! Presets, through the menu and the files.

use std::fs;

use bs775_core::settings::{Preset, Settings};

use super::*;
use crate::editor::presets::Library;
use crate::testing::settings;

fn open() -> (Rig, tempfile::TempDir) {
    let home = tempfile::tempdir().unwrap();
    (Rig::with_presets("5.1", Some(home.path().join("Presets"))), home)
}

impl Rig {
    pub(super) fn preset(&mut self, item: &str) {
        self.click("Preset");
        self.click(item);
    }

    fn preset_file(&mut self, item: &str, path: impl AsRef<std::path::Path>) {
        self.preset(item);
        self.type_in("Path of the file", &path.as_ref().display().to_string(), Key::Enter);
    }
}

/// What the command makes of a file.
fn rendered_with(path: PathBuf) -> Settings {
    let mut settings = Settings::default();
    Preset::read(&path).unwrap().apply_to(&mut settings);
    settings
}

#[test]
fn a_saved_preset_gives_the_command_the_programme_or_all_that_is_heard() {
    let (mut rig, home) = open();
    let (programme, monitoring) =
        ("to mono centre 0.6 lfe mix drc 40", "room 2.1 trim-l -2 volume -9");
    rig.set(&format!("{programme} {monitoring} signal pink bounce source"));
    rig.preset_file("Save the fold…", "Night v1.2");
    assert_eq!(rendered_with(home.path().join("Presets/Night v1.2.toml")), settings(programme));

    let elsewhere = home.path().join("heard.toml");
    rig.preset_file("Save all that is heard…", format!("\"{}\"", elsewhere.display()));
    assert_eq!(rendered_with(elsewhere), settings(&format!("{programme} {monitoring}")));
}

#[test]
fn loading_gives_the_saved_programme_and_keeps_the_room_and_the_volume() {
    let (mut rig, _home) = open();
    rig.set("surround 0.5");
    rig.preset_file("Save the fold…", "half");
    rig.set("surround 0 to mono overload clip room 5.1 trim-c -3 volume -30");
    rig.preset("Load half.toml");
    assert_eq!(rig.settings(), settings("surround 0.5 room 5.1 trim-c -3 volume -30"));
    assert_eq!(rig.take_told().len(), 3 * 3, "a gesture for each of three changes");
}

#[test]
fn a_failure_names_the_file_and_the_cause_and_changes_nothing() {
    let (mut rig, home) = open();
    fs::write(home.path().join("bad.toml"), "to = \"mono\"\nsuround = 0.5\n").unwrap();
    rig.preset_file("Open a preset…", home.path().join("bad"));
    rig.assert_says(
        "bad.toml: line 2: there is no setting \"suround\"; the nearest is \"surround\"",
    );
    rig.preset_file("Save the fold…", home.path().join("no/such/place"));
    rig.assert_says("Cannot save");
    assert_eq!(rig.take_told(), []);
}

#[test]
fn a_built_in_fold_replaces_the_coefficients_and_keeps_the_user_s_own_choices() {
    let mut rig = Rig::new("5.1");
    let rest = "to mono room 5.1 lfe-gain 6 overload limit lfe-filter steep";
    rig.set(rest);
    for (name, fold) in [
        ("BS.775, surrounds at −6 dB", "surround 0.5"),
        ("AC-3, centre at −4.5 dB", "centre 0.595"),
    ] {
        rig.preset(name);
        assert_eq!(rig.settings(), settings(&format!("{rest} {fold}")));
        assert_eq!(rig.control("Preset").value().unwrap(), name);
    }
    rig.set("centre 0.4");
    assert_eq!(rig.control("Preset").value().unwrap(), "Custom");
}

#[test]
fn a_built_in_preset_has_a_name_for_people_and_leaves_nothing_of_the_last() {
    let titles = Vec::from_iter(Library::new(None).built_in.iter().map(|it| it.title));
    assert!(Preset::list().all(|(id, _)| !titles.contains(&id)));
    let mut rig = Rig::new("5.1");
    for name in ["As ffmpeg folds", "MPEG-4, normalised", "Music, LFE at 0 dB", "BS.775"] {
        rig.preset(name);
        assert_eq!(rig.control("Preset").value().unwrap(), name);
    }
    assert_eq!(rig.settings(), Settings::default());
}

#[test]
fn a_room_is_saved_and_recalled_without_the_fold() {
    let (mut rig, home) = open();
    rig.set("to mono centre 0.5 room 2.1 trim-l -2 volume -9");
    rig.preset_file("Save the speakers…", "room");
    rig.preset_file("Save all that is heard…", "all");
    assert_eq!(
        rendered_with(home.path().join("Presets/room.toml")),
        settings("room 2.1 trim-l -2")
    );

    let since = "to ltrt centre 0.6 volume -30";
    for (item, name) in [("Open a preset…", "room"), ("Open only its speakers…", "all")] {
        rig.set(&format!("{since} room 5.1 trim-c 4"));
        rig.preset_file(item, name);
        assert_eq!(rig.settings(), settings(&format!("{since} room 2.1 trim-l -2")));
    }
}

#[test]
fn a_file_sets_only_what_it_names_and_never_a_tone_or_the_bypass() {
    let (mut rig, home) = open();
    let path = home.path().join("loud.toml");
    fs::write(&path, "centre = 0.5\nsignal = \"maximum\"\nbypass = true\n").unwrap();
    rig.set("volume -40 lfe-gain 0 overload limit");
    rig.preset_file("Open a preset…", path);
    assert_eq!(rig.settings(), settings("volume -40 lfe-gain 0 overload limit centre 0.5"));
    rig.assert_says("Ignored bypass and signal");
}
