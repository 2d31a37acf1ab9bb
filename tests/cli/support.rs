//! Runs the command in a folder of its own.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

use crate::time_limit::TimeLimit;
use crate::wav::Wav;

pub struct Folder(TempDir, #[expect(dead_code, reason = "it is only held")] TimeLimit);

/// What a run of the command gave.
pub struct Run {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::new().unwrap(), TimeLimit::start())
    }

    /// A folder that holds `wav` as `in.wav`.
    pub fn with(wav: &Wav) -> Folder {
        let folder = Folder::new();
        folder.write("in.wav", wav.to_bytes());
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn wav(&self, name: &str) -> Wav {
        Wav::parse(&self.bytes(name))
    }

    /// Hidden files too.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<_> = entries.map(|name| name.into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn program(&self, program: &str, words: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).args(words.split_whitespace());
        command
    }

    pub fn command(&self, words: &str) -> Command {
        self.program(&crate::command::fold775(), words)
    }

    pub fn run(&self, words: &str) -> Run {
        Run::of(&mut self.command(words))
    }

    /// Runs the command with `bytes` coming through a pipe.
    pub fn pipe(&self, bytes: &[u8], words: &str) -> Run {
        let mut command = self.command(words);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // A refusal closes the pipe early.
            scope.spawn(move || input.write_all(bytes).ok());
            child.wait_with_output().unwrap().into()
        })
    }

    /// Runs a subcommand that must succeed in writing `out.wav`.
    #[track_caller]
    pub fn make(&self, words: &str) -> (Wav, Run) {
        let run = self.run(&format!("{words} -o out.wav --force")).succeeds();
        (self.wav("out.wav"), run)
    }

    /// Renders `in.wav`.
    #[track_caller]
    pub fn render(&self, flags: &str) -> Wav {
        self.make(&format!("render in.wav {flags}")).0
    }

    /// Runs a subcommand that must be refused with these words, and leave the folder as it was.
    #[track_caller]
    pub fn refuses(&self, words: &str, message: &[&str]) {
        let before = self.names();
        self.run(words).is_refused(message);
        assert_eq!(self.names(), before);
    }
}

impl From<Output> for Run {
    fn from(Output { status, stdout, stderr }: Output) -> Run {
        Run { status: status.code(), stdout, stderr: String::from_utf8(stderr).unwrap() }
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn succeeds(self) -> Run {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn is_refused(&self, message: &[&str]) {
        assert_eq!(self.status, Some(2), "{}", self.stderr);
        self.says(message);
    }

    #[track_caller]
    pub fn says(&self, message: &[&str]) {
        assert_has(&self.stderr, message);
    }

    #[track_caller]
    pub fn has_no_warning(&self) {
        assert!(!self.stderr.contains("warning"), "{}", self.stderr);
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found}, not {expected} ± {tolerance}");
}
