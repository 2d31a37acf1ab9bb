//! The rig for the editor's window, in tests and in `examples/editor_host`: a `screen`, a process
//! for one test, and a host's windows.

#[path = "screen.rs"]
mod screen;

use std::cell::{Cell, RefCell};
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::present::{self, ConnectionExt as _};
use x11rb::protocol::xproto::*;
use x11rb::wrapper::ConnectionExt as _;

pub use self::screen::{Screen, *};

const IS_CHILD: &str = "FOLD775_TEST_HAS_DISPLAY";

/// Runs the calling test again in a process of its own, so that a hang or an abort fails only this
/// test, and nothing else opens files or takes the keyboard. Returns what the plugin has logged.
pub fn isolated(server_options: &[&str], test: impl FnOnce()) -> Option<String> {
    if env::var_os(IS_CHILD).is_some() {
        test();
        return None;
    }
    let (_server, display) = start_server(server_options);
    let folder = tempfile::tempdir().unwrap();
    let output = fs::File::create(folder.path().join("output")).unwrap();
    let mut child = Command::new(env::current_exe().unwrap());
    child.args(["--ignored", "--nocapture", "--exact", thread::current().name().unwrap()]);
    child.env(IS_CHILD, "1").env("DISPLAY", display).env("LP_NUM_THREADS", "0");
    child.env("FOLD775_CONFIG", folder.path()).stdout(output.try_clone().unwrap()).stderr(output);
    let mut child = Process(child.spawn().unwrap());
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

/// A host's window, which takes its keys, and in it the socket that the editor is given.
pub struct Desktop {
    pub screen: Screen,
    top: Window,
    pub socket: Window,
    /// The symbols of the keys that the host has seen pressed.
    keys: RefCell<Vec<u32>>,
    frames: Cell<usize>,
}

impl Desktop {
    #[allow(clippy::new_without_default, reason = "it opens windows")]
    pub fn new() -> Desktop {
        let screen = Screen::connect(None);
        let x11 = &screen.x11;
        let create = |parent, events| {
            let (id, class) = (x11.generate_id().unwrap(), WindowClass::INPUT_OUTPUT);
            let events = CreateWindowAux::new().event_mask(events);
            x11.create_window(0, id, parent, 0, 0, 100, 100, 0, class, 0, &events).unwrap();
            x11.map_window(id).unwrap().check().unwrap();
            id
        };
        let top = create(screen.root, EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        let socket = create(top, EventMask::NO_EVENT);
        x11.set_input_focus(InputFocus::PARENT, top, CURRENT_TIME).unwrap().check().unwrap();
        Desktop { screen, top, socket, keys: RefCell::default(), frames: Cell::default() }
    }

    pub fn set_dpi(&self, dots_per_inch: u32) {
        let (name, text) = (AtomEnum::RESOURCE_MANAGER, format!("Xft.dpi:\t{dots_per_inch}\n"));
        let (mode, kind) = (PropMode::REPLACE, AtomEnum::STRING);
        let sent =
            self.screen.x11.change_property8(mode, self.screen.root, name, kind, text.as_bytes());
        sent.unwrap().check().unwrap();
    }

    pub fn resize(&self, (width, height): (u32, u32)) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        for window in [self.top, self.socket] {
            self.screen.x11.configure_window(window, &size).unwrap().check().unwrap();
        }
    }

    /// As a GTK socket does, it takes the editor's requests for a size and drops them.
    pub fn hold_children(&self) {
        let events = ChangeWindowAttributesAux::new().event_mask(EventMask::SUBSTRUCTURE_REDIRECT);
        self.screen.x11.change_window_attributes(self.socket, &events).unwrap().check().unwrap();
    }

    pub fn show(&self) {
        self.screen.x11.map_window(self.top).unwrap().check().unwrap();
        self.screen
            .x11
            .set_input_focus(InputFocus::PARENT, self.top, CURRENT_TIME)
            .unwrap()
            .check()
            .unwrap();
    }

    /// With the editor's window in it.
    pub fn destroy(&self) {
        self.screen.x11.destroy_window(self.top).unwrap().check().unwrap();
    }

    pub fn editor(&self) -> Option<Window> {
        self.screen.children(self.socket).first().copied()
    }

    /// Of the host's socket, and of the editor's window.
    pub fn sizes(&self) -> [(u32, u32); 2] {
        [self.socket, self.editor().unwrap()].map(|window| self.screen.size(window).unwrap())
    }

    fn poll(&self) {
        while let Some(event) = self.screen.x11.poll_for_event().unwrap() {
            match event {
                Event::KeyPress(key) => self.keys.borrow_mut().push(self.screen.symbol(key.detail)),
                Event::PresentCompleteNotify(_) => self.frames.update(|frames| frames + 1),
                _ => {}
            }
        }
    }

    /// The frames that the editor draws during `work`. It asks the server to time each one, and we
    /// listen in.
    pub fn count_frames(&self, work: impl FnOnce()) -> usize {
        let (id, editor) = (self.screen.x11.generate_id().unwrap(), self.editor().unwrap());
        let listen =
            |events| self.screen.x11.present_select_input(id, editor, events).unwrap().check();
        listen(present::EventMask::COMPLETE_NOTIFY).unwrap();
        self.poll();
        self.frames.set(0);
        work();
        listen(present::EventMask::NO_EVENT).unwrap();
        self.poll();
        self.frames.get()
    }

    /// Waits until the editor has seen all input so far, by having it draw a few times.
    pub fn settle(&self) {
        let editor = self.editor().unwrap();
        self.count_frames(|| {
            wait_until("the editor draws", || {
                self.screen.x11.clear_area(true, editor, 0, 0, 1, 1).unwrap().check().unwrap();
                self.poll();
                self.frames.get() >= 4
            });
        });
    }

    /// At a place in points, in an editor that is drawn at `scale`.
    pub fn click(&self, place: (f64, f64), scale: f64) {
        self.settle();
        self.screen.point(place, scale);
        self.screen.hold_button(true);
        self.screen.hold_button(false);
        self.settle();
    }

    /// The keys that the host has got since the last call.
    pub fn take_keys(&self) -> Vec<u32> {
        self.poll();
        self.keys.take()
    }

    /// Returns the keys that the host has got since the last call.
    pub fn press(&self, symbols: &[u32]) -> Vec<u32> {
        self.screen.strike(symbols);
        self.settle();
        self.take_keys()
    }

    /// Clicks on Volume, types `text` and presses Enter. Returns the keys that the host has got.
    pub fn type_volume(&self, text: &str, scale: f64) -> Vec<u32> {
        self.click(VOLUME_FIELD, scale);
        text.bytes().for_each(|letter| self.screen.strike(&[letter.into()]));
        self.settle();
        self.press(&[ENTER])
    }
}
