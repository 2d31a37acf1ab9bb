//! Asking for files, with stand-ins for the system's dialog.

use std::fs;
use std::sync::{Arc, Mutex};
use std::task::Poll;

use bs775_core::sync::lock;

use super::*;

fn open() -> (Rig, tempfile::TempDir) {
    (Rig::new("5.1"), tempfile::tempdir().unwrap())
}

/// Presses a preset's `item`. Its dialog stays open until the function is given a path.
fn under_a_dialog(item: &str) -> (Rig, tempfile::TempDir, impl Fn(PathBuf) + use<>) {
    let (mut rig, home) = open();
    let chosen = Arc::new(Mutex::new(None));
    let answer = Arc::clone(&chosen);
    rig.app.as_mut().unwrap().file_dialog.system = Box::new(move |_| {
        let answer = Arc::clone(&answer);
        Box::pin(std::future::poll_fn(move |_| {
            lock(&answer).take().map_or(Poll::Pending, |path| Poll::Ready(Some(path)))
        }))
    });
    rig.preset(item);
    (rig, home, move |path| *lock(&chosen) = Some(path))
}

#[test]
fn with_no_dialog_a_typed_path_saves_and_opens_and_replaces_only_when_confirmed() {
    let (mut rig, home) = open();
    let (typed, path) = (home.path().join("mine"), home.path().join("mine.toml"));
    fs::write(&path, "# precious").unwrap();
    rig.set("surround 0.5");
    rig.preset("Save the fold…");
    rig.type_in("Path of the file", &typed.display().to_string(), Key::Enter);
    assert_eq!(fs::read_to_string(&path).unwrap(), "# precious");
    rig.click("Replace the file");
    rig.assert_says("Saved");

    rig.set("surround 0");
    rig.preset("Open a preset…");
    rig.type_in("Path of the file", &home.path().display().to_string(), Key::Enter);
    rig.assert_says("it is not a file");
    rig.go_to(Page::Bass);
    rig.type_in("Path of the file", &typed.display().to_string(), Key::Enter);
    assert_eq!(rig.get("surround"), "0.5");
}

#[test]
fn the_editor_runs_under_a_dialog_and_the_file_is_saved_after_it_has_closed() {
    let (mut rig, home, choose) = under_a_dialog("Save the fold…");
    rig.click("Mute");
    assert_eq!(rig.get("mute"), "on");
    rig.app = None;

    let path = home.path().join("late.toml");
    choose(path.clone());
    rig.draw_until("the file", |_| path.exists());
    assert_eq!(fs::read_to_string(&path).unwrap(), "to = \"2/0\"\n");
}

#[test]
fn a_file_is_opened_though_the_window_has_become_compact_under_its_dialog() {
    let (mut rig, home, choose) = under_a_dialog("Open a preset…");
    rig.click("Compact");

    let path = home.path().join("mine.toml");
    fs::write(&path, "surround = 0.5").unwrap();
    choose(path);
    rig.draw_until("the preset", |rig| rig.get("surround") == "0.5");
}

#[test]
fn the_compact_window_expands_to_ask_whether_a_file_is_to_be_replaced() {
    let (mut rig, home, choose) = under_a_dialog("Save the fold…");
    rig.click("Compact");

    fs::write(home.path().join("mine.toml"), "# precious").unwrap();
    choose(home.path().join("mine"));
    rig.draw_until("the question", |rig| rig.says("exists. Replace it?"));
}
