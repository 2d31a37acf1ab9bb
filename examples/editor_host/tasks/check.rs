//! Opens, works, resizes, closes and reopens the editor while audio runs.
//!
//! A slow frame can miss a click, so each action is repeated until it shows its effect.

use super::{Session, Window, is_in_wine, pause, start_wine_desktop};
use crate::display::*;

const MONO_BUTTON: (f64, f64) = (220.0, 70.0);

pub fn check() {
    let (_server, display) = start_server(&[]);
    let _desktop = is_in_wine().then(|| start_wine_desktop(&display));
    let session = Session::start(&display, "5.1", 1.0);
    meters_move(&session, &session.window("open"));
    controls_work(&session);
    closing_ends_a_drag(&session);
    sizes_are_kept(&session);
    session.stop();
    let session = Session::start(&display, "5.1", 2.0);
    assert_eq!(session.window("open").size, scaled(USUAL, 2.0));
    meters_move(&session, &session.window("size 1 1"));
    session.stop();
}

fn expect(what: &str, is_so: impl FnMut() -> bool) {
    wait_until(what, is_so);
    println!("ok: {what}");
}

fn meters_move(session: &Session, window: &Window) {
    let digest = || session.import(window.id, &["-format", "%#", "info:"]).unwrap();
    let before = digest();
    expect("the meters move", || digest() != before);
}

fn controls_work(session: &Session) {
    let strike = |key: u32| (session.screen.strike(&[key]), pause());
    expect("a click chooses mono", || {
        session.click(MONO_BUTTON);
        session.ask("get audition") == "1/0"
    });
    expect("the host gets Space after that click", || {
        strike(SPACE);
        session.ask("keys") != "0"
    });
    expect("typing sets the volume, and the host gets none of it", || {
        session.ask("keys");
        session.click(VOLUME_FIELD);
        "-12,5".bytes().map(u32::from).chain([ENTER]).for_each(|key| _ = strike(key));
        session.ask("get volume") == "-12.5 dB" && session.ask("keys") == "0"
    });
}

/// Leaves the button down.
fn drag(session: &Session, (x, y): (f64, f64), (right, down): (f64, f64)) {
    session.screen.hold_button(false);
    session.point((x, y));
    session.screen.hold_button(true);
    for part in [0.0, 0.5, 1.0] {
        session.point((x + part * right, y + part * down));
    }
}

fn closing_ends_a_drag(session: &Session) {
    expect("a drag begins a gesture", || {
        drag(session, VOLUME_FIELD, (-40.0, 0.0));
        session.ask("gestures") == "1"
    });
    session.ask("close");
    session.screen.hold_button(false);
    expect("closing ends the gesture", || session.ask("gestures") == "0");
}

fn sizes_are_kept(session: &Session) {
    let threads =
        || std::fs::read_dir(format!("/proc/{}/task", session.host.0.id())).unwrap().count();
    let (closed_threads, larger @ (width, height)) = (threads(), (USUAL.0 + 160, USUAL.1 + 140));
    session.window("open");
    assert_eq!(session.window(&format!("size {width} {height}")).size, larger);
    assert_eq!(session.window("open").size, larger, "the host's size is remembered");
    expect("a drag of the corner is remembered", || {
        drag(session, (f64::from(width - 8), f64::from(height - 8)), (-100.0, -100.0));
        session.screen.hold_button(false);
        pause();
        session.window("open").size < larger
    });
    meters_move(session, &session.window("open"));
    session.ask("close");
    // Wine has threads of its own.
    expect("closing leaves no thread", || is_in_wine() || threads() <= closed_threads);
}
