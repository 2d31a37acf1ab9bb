//! Presets, through the view and the files.

use std::fs;

use bs775_core::settings::{Preset, Settings};

use super::*;
use crate::testing::settings;

const NAME: &str = "Preset name or path";

fn open() -> (Rig, tempfile::TempDir) {
    let home = tempfile::tempdir().unwrap();
    let mut rig = Rig::with_presets("5.1", Some(home.path().join("Presets")));
    rig.go_to(View::Presets);
    (rig, home)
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
    rig.type_in(NAME, "Night v1.2", Key::Enter);
    rig.click("Save");
    assert_eq!(rendered_with(home.path().join("Presets/Night v1.2.toml")), settings(programme));

    let elsewhere = home.path().join("heard.toml");
    rig.type_in(NAME, &format!("\"{}\"", elsewhere.display()), Key::Enter);
    rig.click("Save: All that is heard");
    rig.click("Save");
    assert_eq!(rendered_with(elsewhere), settings(&format!("{programme} {monitoring}")));
}

#[test]
fn loading_gives_the_saved_programme_and_keeps_the_room_and_the_volume() {
    let (mut rig, _home) = open();
    rig.set("surround 0.5");
    rig.type_in(NAME, "half", Key::Enter);
    rig.click("Save");
    rig.set("surround 0 to mono overload clip room 5.1 trim-c -3 volume -30");
    rig.click("Load half.toml");
    assert_eq!(rig.settings(), settings("surround 0.5 room 5.1 trim-c -3 volume -30"));
    assert_eq!(rig.take_told().len(), 3 * 3, "a gesture for each of three changes");
}

#[test]
fn nothing_is_overwritten_without_asking() {
    let (mut rig, home) = open();
    let path = home.path().join("old.toml");
    fs::write(&path, "# precious").unwrap();
    rig.type_in(NAME, &path.display().to_string(), Key::Enter);
    rig.click("Save");
    rig.assert_says("exists. Replace it?");
    rig.click("Keep it");
    assert_eq!(fs::read_to_string(&path).unwrap(), "# precious");
    rig.click("Save");
    rig.click("Replace");
    assert_eq!(fs::read_to_string(&path).unwrap(), "to = \"2/0\"\n");
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 1, "no temporary file is left");
}

#[test]
fn a_failure_names_the_file_and_the_cause_and_changes_nothing() {
    let (mut rig, home) = open();
    rig.click("Save");
    rig.assert_says("Type a name");
    fs::write(home.path().join("bad.toml"), "to = \"mono\"\nsuround = 0.5\n").unwrap();
    fs::create_dir(home.path().join("folder.toml")).unwrap();
    let cases = [
        (
            "bad",
            "Load",
            "bad.toml: line 2: there is no setting \"suround\"; the nearest is \"surround\"",
        ),
        ("folder", "Load", "folder.toml: it is not a file"),
        ("folder", "Save", "Cannot save"),
        ("missing", "Load", "Cannot load"),
        ("no/such/place", "Save", "Cannot save"),
    ];
    for (name, button, message) in cases {
        rig.type_in(NAME, &home.path().join(name).display().to_string(), Key::Enter);
        rig.click(button);
        rig.assert_says(message);
    }
    assert_eq!(rig.take_told(), []);
}

#[test]
fn a_built_in_fold_replaces_the_coefficients_and_keeps_the_user_s_own_choices() {
    let mut rig = Rig::new("5.1");
    let rest = "to mono room 5.1 lfe-gain 6 overload limit lfe-filter steep";
    rig.set(rest);
    for (name, fold) in
        [("bs775-surround-6db", "surround 0.5"), ("a52-centre-4.5db", "centre 0.595")]
    {
        rig.click("Preset");
        rig.click(name);
        assert_eq!(rig.settings(), settings(&format!("{rest} {fold}")));
        assert_eq!(rig.control("Preset").value().unwrap(), name);
    }
    rig.go_to(View::Presets);
    rig.click("mpeg4");
    rig.go_to(View::Monitor);
    assert_eq!(rig.control("Preset").value().unwrap(), "mpeg4");
    rig.set("centre 0.4");
    assert_eq!(rig.control("Preset").value().unwrap(), "Custom");
}

#[test]
fn a_built_in_preset_leaves_nothing_of_the_last_and_is_the_only_one_lit() {
    let (mut rig, _home) = open();
    for name in ["ffmpeg", "mpeg4", "music", "dolby-7.1", "bs775"] {
        rig.click(name);
        let is_lit =
            |name: &&str| rig.control(name).accesskit_node().toggled() == Some(true.into());
        assert_eq!(Vec::from_iter(Preset::list().map(|it| it.0).filter(is_lit)), [name]);
    }
    assert_eq!(rig.settings(), Settings::default());
}

#[test]
fn a_room_is_saved_and_recalled_without_the_fold() {
    let (mut rig, home) = open();
    rig.set("to mono centre 0.5 room 2.1 trim-l -2 volume -9");
    for (part, name) in [("Room", "room"), ("All that is heard", "all")] {
        rig.type_in(NAME, name, Key::Enter);
        rig.click(&format!("Save: {part}"));
        rig.click("Save");
    }
    assert_eq!(
        rendered_with(home.path().join("Presets/room.toml")),
        settings("room 2.1 trim-l -2")
    );

    let since = "to ltrt centre 0.6 volume -30";
    for (part, name) in [("The whole file", "room"), ("Room", "all")] {
        rig.set(&format!("{since} room 5.1 trim-c 4"));
        rig.click(&format!("Load: {part}"));
        rig.click(&format!("Load {name}.toml"));
        assert_eq!(rig.settings(), settings(&format!("{since} room 2.1 trim-l -2")));
    }
}

#[test]
fn a_file_sets_only_what_it_names_and_never_a_tone_or_the_bypass() {
    let (mut rig, home) = open();
    let path = home.path().join("loud.toml");
    fs::write(&path, "centre = 0.5\nsignal = \"maximum\"\nbypass = true\n").unwrap();
    rig.set("volume -40 lfe-gain 0 overload limit");
    rig.type_in(NAME, &path.display().to_string(), Key::Enter);
    rig.click("Load");
    assert_eq!(rig.settings(), settings("volume -40 lfe-gain 0 overload limit centre 0.5"));
    rig.assert_says("Ignored bypass and signal");
}

#[test]
fn save_as_makes_the_folder_of_presets_for_a_typed_name() {
    let (mut rig, home) = open();
    rig.click("Save as…");
    rig.type_in("Path of the file", "first", Key::Enter);
    assert!(home.path().join("Presets/first.toml").is_file());
}
