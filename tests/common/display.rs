//! An X server and a process for one test, and the windows, mouse and keys of a host on it.

use std::cell::{Cell, RefCell};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use x11rb::connection::Connection;
use x11rb::protocol::present::{self, ConnectionExt as _};
use x11rb::protocol::xproto::*;
use x11rb::protocol::{Event, xtest::ConnectionExt as _};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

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

const IS_CHILD: &str = "FOLD775_TEST_HAS_DISPLAY";

struct Stopped(Child);

impl Drop for Stopped {
    fn drop(&mut self) {
        // Killed outright, an X server would leave its socket behind.
        if self.0.try_wait().unwrap().is_none() {
            Command::new("sh").arg("-c").arg(format!("kill {}", self.0.id())).status().unwrap();
            self.0.wait().unwrap();
        }
    }
}

/// Runs the calling test again in a process of its own, so that a hang or an abort fails only this
/// test, and nothing else opens files or takes the keyboard. Returns what the plugin has logged.
pub fn isolated(server_options: &[&str], test: impl FnOnce()) -> Option<String> {
    if env::var_os(IS_CHILD).is_some() {
        test();
        return None;
    }
    let mut server = Command::new("Xvfb");
    server.args("-displayfd 1 -nolisten tcp -noreset -screen 0 2560x1440x24".split(' '));
    let server = server.args(server_options).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut server = Stopped(server.spawn().expect("Xvfb"));
    let display = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();

    let folder = tempfile::tempdir().unwrap();
    let output = fs::File::create(folder.path().join("output")).unwrap();
    let mut child = Command::new(env::current_exe().unwrap());
    child.args(["--ignored", "--nocapture", "--exact", thread::current().name().unwrap()]);
    child.env(IS_CHILD, "1").env("DISPLAY", format!(":{display}")).env("LP_NUM_THREADS", "0");
    child.env("FOLD775_CONFIG", folder.path()).stdout(output.try_clone().unwrap()).stderr(output);
    let mut child = Stopped(child.spawn().unwrap());
    let start = Instant::now();
    while child.0.try_wait().unwrap().is_none() && start.elapsed() < Duration::from_secs(600) {
        thread::sleep(Duration::from_millis(50));
    }
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap_or_default();
    let (status, output) = (child.0.try_wait().unwrap(), read("output"));
    let has_passed = status.is_some_and(|it| it.success()) && output.contains(" 1 passed");
    assert!(has_passed, "{status:?}\n{output}");
    Some(read("plugin.log"))
}

/// As [`isolated`], for a test in which the plugin has nothing to complain of.
pub fn on_a_display(test: impl FnOnce()) {
    assert_eq!(isolated(&[], test).unwrap_or_default(), "");
}

/// With eight threads beside it that never rest.
pub fn on_a_busy_machine(work: impl FnOnce()) {
    static IS_DONE: AtomicBool = AtomicBool::new(false);
    for _ in 0..8 {
        thread::spawn(|| {
            while !IS_DONE.load(Relaxed) {
                std::hint::spin_loop()
            }
        });
    }
    work();
    IS_DONE.store(true, Relaxed);
}

/// The descriptors and the threads of this process.
pub fn resources() -> [usize; 2] {
    ["fd", "task"].map(|name| fs::read_dir(Path::new("/proc/self").join(name)).unwrap().count())
}

/// Calls `is_so` until it is, which is also how a host's loop is kept running.
#[track_caller]
pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

pub fn scaled(size: (u32, u32), factor: f64) -> (u32, u32) {
    ((f64::from(size.0) * factor).round() as u32, (f64::from(size.1) * factor).round() as u32)
}

/// A host's window, which takes its keys, and in it the socket that the editor is given.
pub struct Desktop {
    x11: RustConnection,
    root: Window,
    top: Window,
    pub socket: Window,
    /// The symbols of the keys that the host has seen pressed.
    keys: RefCell<Vec<u32>>,
    frames: Cell<usize>,
}

impl Desktop {
    pub fn new() -> Desktop {
        let (x11, screen) = x11rb::connect(None).unwrap();
        let root = x11.setup().roots[screen].root;
        let create = |parent, events| {
            let (id, class) = (x11.generate_id().unwrap(), WindowClass::INPUT_OUTPUT);
            let events = CreateWindowAux::new().event_mask(events);
            x11.create_window(0, id, parent, 0, 0, 100, 100, 0, class, 0, &events).unwrap();
            x11.map_window(id).unwrap().check().unwrap();
            id
        };
        let top = create(root, EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        let socket = create(top, EventMask::NO_EVENT);
        x11.set_input_focus(InputFocus::PARENT, top, CURRENT_TIME).unwrap().check().unwrap();
        Desktop { x11, root, top, socket, keys: RefCell::default(), frames: Cell::default() }
    }

    pub fn set_dpi(&self, dots_per_inch: u32) {
        let (name, text) = (AtomEnum::RESOURCE_MANAGER, format!("Xft.dpi:\t{dots_per_inch}\n"));
        let (mode, kind) = (PropMode::REPLACE, AtomEnum::STRING);
        let sent = self.x11.change_property8(mode, self.root, name, kind, text.as_bytes());
        sent.unwrap().check().unwrap();
    }

    pub fn resize(&self, (width, height): (u32, u32)) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        for window in [self.top, self.socket] {
            self.x11.configure_window(window, &size).unwrap().check().unwrap();
        }
    }

    /// As a GTK socket does, it takes the editor's requests for a size and drops them.
    pub fn hold_children(&self) {
        let events = ChangeWindowAttributesAux::new().event_mask(EventMask::SUBSTRUCTURE_REDIRECT);
        self.x11.change_window_attributes(self.socket, &events).unwrap().check().unwrap();
    }

    /// With the editor's window in it.
    pub fn destroy(&self) {
        self.x11.destroy_window(self.top).unwrap().check().unwrap();
    }

    pub fn editor(&self) -> Option<Window> {
        self.x11.query_tree(self.socket).unwrap().reply().unwrap().children.first().copied()
    }

    /// Of the host's socket, and of the editor's window.
    pub fn sizes(&self) -> [(u32, u32); 2] {
        [self.socket, self.editor().unwrap()].map(|window| {
            let geometry = self.x11.get_geometry(window).unwrap().reply().unwrap();
            (geometry.width.into(), geometry.height.into())
        })
    }

    fn poll(&self) {
        while let Some(event) = self.x11.poll_for_event().unwrap() {
            match event {
                Event::KeyPress(key) => self.keys.borrow_mut().push(self.symbol(key.detail)),
                Event::PresentCompleteNotify(_) => self.frames.update(|frames| frames + 1),
                _ => {}
            }
        }
    }

    /// Waits until the editor has seen all input so far. It asks the server to time each frame, and
    /// we listen in.
    pub fn settle(&self) {
        let (id, editor) = (self.x11.generate_id().unwrap(), self.editor().unwrap());
        let listen = |events| self.x11.present_select_input(id, editor, events).unwrap().check();
        listen(present::EventMask::COMPLETE_NOTIFY).unwrap();
        self.poll();
        self.frames.set(0);
        wait_until("the editor draws", || {
            self.poll();
            self.frames.get() >= 4
        });
        listen(present::EventMask::NO_EVENT).unwrap();
    }

    fn fake(&self, kind: u8, detail: u8, (x, y): (i16, i16)) {
        self.x11.xtest_fake_input(kind, detail, 0, NONE, x, y, 0).unwrap().check().unwrap();
    }

    /// At a place in points, in an editor that is drawn at `scale`.
    pub fn click(&self, (x, y): (f64, f64), scale: f64) {
        self.settle();
        self.fake(MOTION_NOTIFY_EVENT, 0, ((x * scale) as i16, (y * scale) as i16));
        self.fake(BUTTON_PRESS_EVENT, 1, (0, 0));
        self.fake(BUTTON_RELEASE_EVENT, 1, (0, 0));
        self.settle();
    }

    fn symbol(&self, code: Keycode) -> u32 {
        self.x11.get_keyboard_mapping(code, 1).unwrap().reply().unwrap().keysyms[0]
    }

    /// Presses the keys in order and lets go in reverse.
    fn strike(&self, symbols: &[u32]) {
        let code = |&symbol: &u32| (8..=255).find(|&code| self.symbol(code) == symbol).unwrap();
        let codes: Vec<_> = symbols.iter().map(code).collect();
        codes.iter().for_each(|&code| self.fake(KEY_PRESS_EVENT, code, (0, 0)));
        codes.iter().rev().for_each(|&code| self.fake(KEY_RELEASE_EVENT, code, (0, 0)));
    }

    /// Returns the keys that the host has got since the last call.
    pub fn press(&self, symbols: &[u32]) -> Vec<u32> {
        self.strike(symbols);
        self.settle();
        self.keys.take()
    }

    /// Clicks on Volume, types `text` and presses Enter. Returns the keys that the host has got.
    pub fn type_volume(&self, text: &str, scale: f64) -> Vec<u32> {
        self.click(VOLUME_FIELD, scale);
        text.bytes().for_each(|letter| self.strike(&[letter.into()]));
        self.settle();
        self.press(&[ENTER])
    }
}
