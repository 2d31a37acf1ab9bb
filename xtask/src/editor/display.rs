//! A virtual screen with a pointer and a keyboard.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use crate::workspace::{output, run};

/// The limit of every wait. Software rendering on a busy machine is slow.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// Asks `probe` until it has an answer.
pub fn wait_for<T>(what: &str, mut probe: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    let deadline = Instant::now() + PATIENCE;
    while Instant::now() < deadline {
        if let Some(answer) = probe()? {
            return Ok(answer);
        }
        std::thread::sleep(Duration::from_millis(200));
    }
    bail!("waited in vain for {what}")
}

/// A child that is read by the line, and ended when it is dropped.
pub struct Process {
    pub child: Child,
    lines: Receiver<String>,
}

impl Process {
    pub fn start(command: &mut Command) -> Result<Process> {
        let child = command.stdout(Stdio::piped()).spawn();
        let mut child = child.with_context(|| format!("cannot start {command:?}"))?;
        let printed = BufReader::new(child.stdout.take().context("no pipe")?);
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            printed.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Ok(Process { child, lines })
    }

    pub fn line(&self) -> Result<String> {
        Ok(self.lines.recv_timeout(PATIENCE)?)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

pub struct Display {
    name: String,
    _server: Process,
}

impl Display {
    pub fn start() -> Result<Display> {
        let flags = "-displayfd 1 -noreset -screen 0 2800x1600x24 -nolisten tcp".split(' ');
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(std::env::var_os("EDITOR_DISPLAY")).args(flags).stderr(Stdio::null());
        let server = Process::start(&mut xvfb)?;
        let number = server.line().context("Xvfb did not start")?;
        Ok(Display { name: format!(":{number}"), _server: server })
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.env("DISPLAY", &self.name);
        command
    }

    pub fn xdotool(&self, words: &str) -> Result<()> {
        run(self.command("xdotool").args(words.split_whitespace()))
    }

    /// The pointer stays until a frame has seen the click.
    pub fn click(&self, (x, y): (u32, u32)) -> Result<()> {
        self.xdotool(&format!("mousemove {x} {y} sleep 0.5 click 1 sleep 1"))
    }

    /// Moves through `points` with the button down, and leaves it down.
    pub fn drag(&self, points: &[(u32, u32)]) -> Result<()> {
        let moves: Vec<_> =
            points.iter().map(|(x, y)| format!("mousemove {x} {y} sleep 1")).collect();
        self.xdotool(&format!("{} mousedown 1 sleep 1 {}", moves[0], moves[1..].join(" ")))
    }

    /// A window of that size with a picture in it. Wine draws OpenGL in one that is off the screen.
    pub fn drawn_window(&self, (width, height): (u32, u32)) -> Result<Option<String>> {
        let tree = output(self.command("xwininfo").args(["-root", "-tree"]))?;
        let sized = tree.lines().filter(|line| line.contains(&format!(" {width}x{height}+")));
        let has_picture = |id: &&str| {
            // A window that is not mapped cannot be read.
            let mut import = self.import(id);
            let colours = import.args(["-crop", "200x100+0+0", "-format", "%k", "info:"]).output();
            let colours =
                colours.ok().and_then(|it| String::from_utf8(it.stdout).ok()?.parse().ok());
            colours.is_some_and(|colours: u32| colours > 8)
        };
        Ok(sized
            .filter_map(|line| line.split_whitespace().next())
            .find(has_picture)
            .map(Into::into))
    }

    /// ImageMagick, reading a window; it still needs to be told what to write.
    pub fn import(&self, window: &str) -> Command {
        let mut import = self.command("timeout");
        import.args(["60", "import", "-silent", "-window", window]);
        import
    }
}
