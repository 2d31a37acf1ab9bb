//! A virtual X display, and the mouse, keys and windows on it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use x11rb::NONE;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::*;
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;

/// X11's symbols for keys. A letter's, a digit's and the space's are their ASCII codes.
pub const TAB: u32 = 0xFF09;
pub const ENTER: u32 = 0xFF0D;
pub const ESCAPE: u32 = 0xFF1B;
pub const CONTROL: u32 = 0xFFE3;
pub const SPACE: u32 = b' ' as u32;

/// The editor's usual size, and places in it, in points.
pub const USUAL: (u32, u32) = (1240, 660);
pub const VOLUME_FIELD: (f64, f64) = (1160.0, 78.0);
pub const NO_CONTROL: (f64, f64) = (4.0, 4.0);

/// The limit of every wait. Software rendering on a busy machine is slow.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// Calls `is_so` until it is, which is also how a host's loop is kept running.
#[track_caller]
pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < PATIENCE, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

pub fn scaled(size: (u32, u32), factor: f64) -> (u32, u32) {
    ((f64::from(size.0) * factor).round() as u32, (f64::from(size.1) * factor).round() as u32)
}

/// A child that is ended when it is dropped.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Killed outright, an X server would leave its socket behind.
        if self.0.try_wait().unwrap().is_none() {
            Command::new("sh").arg("-c").arg(format!("kill {}", self.0.id())).status().unwrap();
            self.0.wait().unwrap();
        }
    }
}

/// Xvfb, and the name of its display.
pub fn start_server(options: &[&str]) -> (Process, String) {
    let mut server = Command::new("Xvfb");
    server.args("-displayfd 1 -nolisten tcp -noreset -screen 0 2800x1600x24".split(' '));
    let server = server.args(options).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut server = Process(server.spawn().expect("Xvfb"));
    let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    (server, format!(":{number}"))
}

pub struct Screen {
    pub x11: RustConnection,
    pub root: Window,
}

impl Screen {
    /// With no name, to the display in `DISPLAY`.
    pub fn connect(name: Option<&str>) -> Screen {
        let (x11, screen) = x11rb::connect(name).unwrap();
        Screen { root: x11.setup().roots[screen].root, x11 }
    }

    /// None if it has gone meanwhile.
    pub fn children(&self, window: Window) -> Vec<Window> {
        self.x11.query_tree(window).unwrap().reply().map_or(Vec::new(), |tree| tree.children)
    }

    pub fn size(&self, window: Window) -> Option<(u32, u32)> {
        let geometry = self.x11.get_geometry(window).unwrap().reply().ok()?;
        Some((geometry.width.into(), geometry.height.into()))
    }

    /// As a host does that hides a plugin's window and does not tell it.
    pub fn hide_all(&self) {
        self.x11.unmap_subwindows(self.root).unwrap().check().unwrap();
    }

    fn fake(&self, kind: u8, detail: u8, (x, y): (i16, i16)) {
        self.x11.xtest_fake_input(kind, detail, 0, NONE, x, y, 0).unwrap().check().unwrap();
    }

    /// At a place in points, in an editor that is drawn at `scale`.
    pub fn point(&self, (x, y): (f64, f64), scale: f64) {
        self.fake(MOTION_NOTIFY_EVENT, 0, ((x * scale) as i16, (y * scale) as i16));
    }

    pub fn hold_button(&self, is_down: bool) {
        self.fake(if is_down { BUTTON_PRESS_EVENT } else { BUTTON_RELEASE_EVENT }, 1, (0, 0));
    }

    pub fn symbol(&self, code: Keycode) -> u32 {
        self.x11.get_keyboard_mapping(code, 1).unwrap().reply().unwrap().keysyms[0]
    }

    /// Presses the keys in order and lets go in reverse.
    pub fn strike(&self, symbols: &[u32]) {
        let code = |&symbol: &u32| (8..=255).find(|&code| self.symbol(code) == symbol).unwrap();
        let codes: Vec<_> = symbols.iter().map(code).collect();
        codes.iter().for_each(|&code| self.fake(KEY_PRESS_EVENT, code, (0, 0)));
        codes.iter().rev().for_each(|&code| self.fake(KEY_RELEASE_EVENT, code, (0, 0)));
    }
}
