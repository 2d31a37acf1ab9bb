//! Runs `examples/editor_host` and gives it commands.

use std::io::Write;
use std::path::PathBuf;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::display::{Display, Process, wait_for};
use crate::workspace::{build, cargo};

pub fn program() -> Result<PathBuf> {
    if let Some(path) = std::env::var_os("EDITOR_HOST") {
        return Ok(path.into());
    }
    // With the tests' features, so that it shares their build.
    let flags = ["build", "--example", "editor_host", "--features", "editor-tests"];
    Ok(build(cargo().args(flags))?.program("editor_host")?.into())
}

pub struct Host<'a> {
    display: &'a Display,
    process: Process,
    pub in_wine: bool,
    _configuration: TempDir,
}

/// The editor, once it has drawn.
pub struct Window {
    pub id: String,
    pub size: (u32, u32),
}

impl<'a> Host<'a> {
    pub fn start(display: &'a Display, layout: &str, scale: &str) -> Result<Host<'a>> {
        let program = program()?;
        let in_wine = program.extension().is_some_and(|extension| extension == "exe");
        let mut command =
            display.command(if in_wine { "wine".as_ref() } else { program.as_os_str() });
        let configuration = TempDir::new()?;
        command.args(in_wine.then_some(&program)).args([layout, scale]).stdin(Stdio::piped());
        command.env("FOLD775_CONFIG", configuration.path());
        // With a report to write, the plugin measures all that is played faster than real time.
        command.env("FOLD775_REPORT", configuration.path().join("report.json"));
        let process = Process::start(command.env("XDG_CONFIG_HOME", configuration.path()))?;
        Ok(Host { display, process, in_wine, _configuration: configuration })
    }

    /// Gives what follows the host's `ok`.
    pub fn ask(&self, command: &str) -> Result<String> {
        writeln!(self.process.child.stdin.as_ref().context("no pipe")?, "{command}")?;
        let line = self.process.line().with_context(|| format!("no answer to {command:?}"))?;
        let reply =
            line.strip_prefix("ok").with_context(|| format!("{command:?} gave {line:?}"))?;
        Ok(reply.trim().into())
    }

    pub fn open(&self) -> Result<Window> {
        self.window("open")
    }

    pub fn resize(&self, (width, height): (u32, u32)) -> Result<Window> {
        self.window(&format!("size {width} {height}"))
    }

    /// For a command that answers with a size.
    fn window(&self, command: &str) -> Result<Window> {
        let reply = self.ask(command)?;
        let (width, height) = reply.split_once(' ').context("no size")?;
        let size = (width.parse()?, height.parse()?);
        let what = format!("a picture of {width} by {height}");
        let id = wait_for(&what, || self.display.drawn_window(size))?;
        Ok(Window { id, size })
    }

    pub fn threads(&self) -> Result<usize> {
        Ok(std::fs::read_dir(format!("/proc/{}/task", self.process.child.id()))?.count())
    }

    pub fn stop(mut self) -> Result<()> {
        drop(self.process.child.stdin.take());
        let status = wait_for("the host to end", || Ok(self.process.child.try_wait()?))?;
        ensure!(status.success(), "the host ended with {status}");
        Ok(())
    }
}
