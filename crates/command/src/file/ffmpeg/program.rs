//! Starts `ffmpeg` or `ffprobe`.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};

use crate::file::error::Problem;

/// It reports only errors, and nothing in an input makes it use the network.
pub(super) fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.args(["-v", "repeat+error", "-protocol_whitelist", "file,pipe"]);
    command.args((program == "ffmpeg").then_some("-nostdin"));
    command.env("AV_LOG_FORCE_NOCOLOR", "1").env_remove("FFREPORT");
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Whatever the file is called, it is not taken for an option or an address.
pub(super) fn file_name(path: &Path) -> OsString {
    let mut name = OsString::from("file:");
    name.push(path);
    name
}

/// Runs it to its end.
pub(super) fn output(command: &mut Command) -> Result<Output, Problem> {
    command.output().map_err(|error| cannot_start(command, &error))
}

/// A program that ends when this is dropped.
pub(super) struct Running(pub(super) Child);

impl Running {
    pub(super) fn start(command: &mut Command) -> Result<Running, Problem> {
        command.spawn().map(Running).map_err(|error| cannot_start(command, &error))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

fn cannot_start(command: &Command, error: &io::Error) -> Problem {
    let program = command.get_program().display();
    Problem::Decoder(match error.kind() {
        io::ErrorKind::NotFound => format!(
            "{program} was not found; to read other formats, install ffmpeg (https://ffmpeg.org) \
             so that ffmpeg and ffprobe are on the PATH"
        ),
        _ => format!("{program} cannot be started: {error}"),
    })
}
