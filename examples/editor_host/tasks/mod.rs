//! What `cargo xtask` does with the real editor: `check` it, take `pictures`, and measure its `cost`.
//!
//! A task starts a display. Each [`Session`] on it runs this program as the host, or else the one
//! that `EDITOR_HOST` names; one for Windows runs in wine. They need Xvfb, Mesa's software OpenGL
//! and ImageMagick. A step that fails panics.

pub mod check;
pub mod cost;
pub mod pictures;

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, thread};

use tempfile::TempDir;

use crate::display::*;

struct Session {
    host: Process,
    answers: Receiver<String>,
    scale: f64,
    screen: Screen,
    display: String,
    _configuration: TempDir,
}

/// The editor, once it has drawn.
struct Window {
    id: u32,
    size: (u32, u32),
}

/// Lets a few frames pass. Wine gives no sign of them.
fn pause() {
    thread::sleep(Duration::from_secs(1));
}

fn host_program() -> PathBuf {
    env::var_os("EDITOR_HOST").map_or(env::current_exe().unwrap(), PathBuf::from)
}

fn is_in_wine() -> bool {
    host_program().extension().is_some_and(|it| it == "exe")
}

/// Left to start it by itself, wine waits only ten seconds for it, and then opens no window at all.
fn start_wine_desktop(display: &str) -> Process {
    let desktop =
        Command::new("wine").args(["explorer", "/desktop"]).env("DISPLAY", display).spawn();
    let (desktop, screen) = (Process(desktop.expect("wine")), Screen::connect(Some(display)));
    wait_until("wine has a desktop", || !screen.children(screen.root).is_empty());
    desktop
}

impl Session {
    fn start(display: &str, layout: &str, scale: f64) -> Session {
        let configuration = TempDir::new().unwrap();
        let (program, is_in_wine) = (host_program(), is_in_wine());
        let mut host = Command::new(if is_in_wine { "wine".as_ref() } else { program.as_path() });
        host.args(is_in_wine.then_some(&program)).args([layout, &scale.to_string()]);
        host.env("DISPLAY", display).stdin(Stdio::piped()).stdout(Stdio::piped());
        host.envs(["FOLD775_CONFIG", "XDG_CONFIG_HOME"].map(|name| (name, configuration.path())));
        // With a report to write, the plugin measures all that is played faster than real time.
        host.env("FOLD775_REPORT", configuration.path().join("report.json"));
        let mut host = Process(host.spawn().expect("the host starts"));
        let lines = BufReader::new(host.0.stdout.take().unwrap()).lines();
        let (sender, answers) = mpsc::channel();
        thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        let (screen, display) = (Screen::connect(Some(display)), display.into());
        Session { host, answers, scale, screen, display, _configuration: configuration }
    }

    /// Gives what follows the host's `ok`.
    fn ask(&self, command: &str) -> String {
        writeln!(self.host.0.stdin.as_ref().unwrap(), "{command}").unwrap();
        let line = self.answers.recv_timeout(PATIENCE).expect(command);
        line.strip_prefix("ok").expect(&line).trim().into()
    }

    /// For a command that answers with a size. Wine draws in a window that is off the screen.
    fn window(&self, command: &str) -> Window {
        let answer = self.ask(command);
        let (width, height) = answer.split_once(' ').unwrap();
        let (size, mut found) = ((width.parse().unwrap(), height.parse().unwrap()), None);
        wait_until(&format!("there is a picture of {width} by {height}"), || {
            pause();
            found = self.drawn_window(self.screen.root, size);
            found.is_some()
        });
        Window { id: found.unwrap(), size }
    }

    fn drawn_window(&self, id: u32, size: (u32, u32)) -> Option<u32> {
        let colours = || self.import(id, &["-crop", "200x100+0+0", "-format", "%k", "info:"]);
        let is_drawn = self.screen.size(id) == Some(size)
            && colours().is_some_and(|count| count.parse().is_ok_and(|count: u32| count > 8));
        let inside =
            || self.screen.children(id).into_iter().find_map(|it| self.drawn_window(it, size));
        is_drawn.then_some(id).or_else(inside)
    }

    /// What ImageMagick prints when it reads a window; `None` if that is not mapped.
    fn import(&self, window: u32, arguments: &[&str]) -> Option<String> {
        let mut import = Command::new("timeout");
        import.env("DISPLAY", &self.display).args(["60", "import", "-silent", "-window"]);
        let output = import.arg(format!("{window:#x}")).args(arguments).output().unwrap();
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into())
    }

    fn point(&self, place: (f64, f64)) {
        self.screen.point(place, self.scale);
        pause();
    }

    fn click(&self, place: (f64, f64)) {
        self.point(place);
        self.screen.hold_button(true);
        self.screen.hold_button(false);
        pause();
    }

    fn stop(mut self) {
        drop(self.host.0.stdin.take());
        wait_until("the host ends", || self.host.0.try_wait().unwrap().is_some());
        assert!(self.host.0.wait().unwrap().success(), "the host has failed");
    }
}
