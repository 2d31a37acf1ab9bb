//! The standalone program, with no sound card.
#![cfg(all(target_os = "linux", feature = "standalone"))]

#[path = "common/screen.rs"]
pub mod screen;

use std::process::Command;
use std::time::Duration;

use screen::*;
use x11rb::protocol::xproto::{ClientMessageEvent, ConnectionExt, EventMask};

#[test]
#[ignore = "needs Xvfb"]
fn it_opens_its_window_measures_what_it_plays_and_ends_cleanly() {
    let ((_server, display), folder) = (start_server(&[]), tempfile::tempdir().unwrap());
    let report = folder.path().join("report.json");
    let mut program = Command::new(env!("CARGO_BIN_EXE_fold775-standalone"));
    program.args(["--backend", "dummy"]).env("DISPLAY", &display);
    program.env("FOLD775_CONFIG", folder.path()).env("FOLD775_REPORT", &report);
    let (mut program, screen) =
        (Process(program.spawn().unwrap()), Screen::connect(Some(&display)));
    let window =
        || screen.children(screen.root).into_iter().find(|&it| screen.size(it) == Some(USUAL));
    wait_until("the window opens", || window().is_some());
    std::thread::sleep(Duration::from_secs(2));

    // As by the window's close button.
    let atom = |name: &[u8]| screen.x11.intern_atom(false, name).unwrap().reply().unwrap().atom;
    let (window, request) = (window().unwrap(), [atom(b"WM_DELETE_WINDOW"), 0, 0, 0, 0]);
    let close = ClientMessageEvent::new(32, window, atom(b"WM_PROTOCOLS"), request);
    screen.x11.send_event(false, window, EventMask::NO_EVENT, close).unwrap().check().unwrap();
    wait_until("it ends", || program.0.try_wait().unwrap().is_some());
    assert!(program.0.wait().unwrap().success());
    let report: serde_json::Value =
        serde_json::from_slice(&std::fs::read(report).unwrap()).unwrap();
    assert!(report["timeline"]["covered_s"].as_f64().unwrap() > 0.0, "{report}");
    assert!(!folder.path().join("plugin.log").exists());
}
