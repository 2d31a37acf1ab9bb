//! Starts `ffmpeg` or `ffprobe` on one file.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

/// A command line with `options` and then the input. Whatever the file is called, it is not taken
/// for an option or an address, and nothing in it makes the program use the network.
pub(super) fn command(program: &str, options: &[&str], input: &Path) -> Command {
    let mut name = OsString::from("file:");
    name.push(input);
    let mut command = Command::new(program);
    command.args(["-v", "error", "-protocol_whitelist", "file,pipe"]).args(options);
    command.arg("-i").arg(name).env("AV_LOG_FORCE_NOCOLOR", "1").env_remove("FFREPORT");
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub(super) fn cannot_start(program: &str, error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => format!(
            "{program} was not found; to read other formats, install ffmpeg (https://ffmpeg.org) \
             so that ffmpeg and ffprobe are on the PATH"
        ),
        _ => format!("{program} cannot be started: {error}"),
    }
}

/// The first thing that the program complained of, without the address or the file name before it.
pub(super) fn complaint(log: &[u8], input: &Path) -> String {
    let log = String::from_utf8_lossy(log).replace(&format!("file:{}: ", input.display()), "");
    let line = log.lines().next().unwrap_or("it gave no reason");
    line.rsplit_once("] ").map_or(line, |(_, words)| words).trim().into()
}
