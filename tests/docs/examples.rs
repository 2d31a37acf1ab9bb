//! Follows each page as a reader would: its code blocks in order, in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

use crate::inputs;
use crate::pages::{Block, Page, commands, has_in_order, read, root};
use crate::time_limit::TimeLimit;

const FROM_SOURCE: &str = "cargo run --no-default-features --features cli -- ";

/// The commands that neither this test nor a stage of CI runs.
const NOT_RUN: [&str; 8] = [
    // Each would take another release build. CI builds the same code, and runs `fold775 install`.
    "cargo xtask install",
    "cargo install --locked --path . --no-default-features --features cli",
    // They run until they are stopped. `tests/hosts/test_ardour.py` sets the same variable.
    "cargo run --release --features standalone --bin fold775-standalone",
    "FOLD775_BUS=7.1 ardour",
    // It needs cargo-fuzz. CI only lints the targets.
    "cargo fuzz run --fuzz-dir tests/fuzz --sanitizer none audio -- -max_total_time=300",
    // CI runs the program behind it, from the release build.
    "cargo xtask check-editor",
    // It needs macOS.
    "xattr -dr com.apple.quarantine .",
    // It runs this test.
    ".ci/run",
];

#[test]
fn every_example_works() {
    for page in Page::all() {
        Reader::new(&page, false).follow();
    }
}

#[test]
#[ignore = "needs ffmpeg, GNU parallel and libmysofa's KEMAR"]
fn the_examples_that_need_other_programs_work() {
    for page in Page::all() {
        if page.blocks.iter().any(|block| needs_other_programs(&block.text)) {
            Reader::new(&page, true).follow();
        }
    }
}

fn needs_other_programs(example: &str) -> bool {
    ["parallel ", ".mxf", ".sofa"].iter().any(|sign| example.contains(sign))
}

/// Whether a stage has this command, perhaps with more flags.
fn is_run_by_ci(line: &str) -> bool {
    let paths = fs::read_dir(root().join(".ci")).unwrap().map(|entry| entry.unwrap().path());
    let mut lines = paths.filter(|path| path.is_file()).flat_map(|path| commands(&read(&path)));
    lines.any(|found| has_in_order(found.split(' '), line.split(' ')))
}

fn command() -> PathBuf {
    fs::canonicalize(crate::command::fold775()).unwrap()
}

struct Reader<'a> {
    page: &'a Page,
    folder: TempDir,
    has_other_programs: bool,
}

impl<'a> Reader<'a> {
    fn new(page: &'a Page, has_other_programs: bool) -> Reader<'a> {
        Reader { page, folder: TempDir::new().unwrap(), has_other_programs }
    }

    fn follow(&self) {
        let _limit = TimeLimit::start();
        for Block { language, text } in &self.page.blocks {
            match language.as_str() {
                "sh" => commands(text).iter().for_each(|line| self.follow_line(line)),
                "console" => self.compare_session(text),
                "toml" => self.load(text),
                "xml" => self.find_in_rendered_file(text),
                "python" => self.find_in_render_test(text),
                "json" => drop(serde_json::from_str::<serde_json::Value>(text).unwrap()),
                "text" => {}
                // Rust examples belong in the crate's documentation, where cargo runs them.
                _ => panic!("{}: nothing tests a block of {language:?}", self.page.name()),
            }
        }
    }

    fn can_try(&self, example: &str) -> bool {
        self.has_other_programs || !needs_other_programs(example)
    }

    fn follow_line(&self, line: &str) {
        match line.split(' ').next() {
            Some("fold775" | "./fold775" | "parallel") if self.can_try(line) => {
                drop(self.run(line))
            }
            Some("fold775" | "parallel") => {}
            _ if let Some(arguments) = line.strip_prefix(FROM_SOURCE) => {
                drop(self.run(&format!("fold775 {arguments}")))
            }
            _ => assert!(
                is_run_by_ci(line) || NOT_RUN.contains(&line),
                "{}: nothing runs `{line}`",
                self.page.name()
            ),
        }
    }

    /// The line must succeed with no warning. Gives all that it printed.
    fn run(&self, line: &str) -> String {
        let (folder, command) = (self.folder.path(), command());
        inputs::make(line, folder, &command);
        let path = env::var_os("PATH").unwrap();
        let folders = command.parent().map(Path::to_owned).into_iter();
        let output = Command::new("bash")
            .args(["-o", "pipefail", "-c", line])
            .current_dir(folder)
            .env("PATH", env::join_paths(folders.chain(env::split_paths(&path))).unwrap())
            .env("HOME", folder.join("home"))
            .env("FOLD775_CONFIG", folder.join("config"))
            .output()
            .unwrap();
        let [results, messages] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        // `install` rightly warns if this machine has the plugins in the system's folders too.
        let has_warning = messages.contains("warning:") && !line.ends_with(" install");
        assert!(
            output.status.success() && !has_warning,
            "{}: `{line}` ended with {}:\n{results}{messages}",
            self.page.name(),
            output.status
        );
        format!("{results}{messages}")
    }

    /// Lines that start with `$` are commands, and the others are among those that they print.
    fn compare_session(&self, session: &str) {
        let mut printed = String::new();
        for line in session.lines() {
            match line.strip_prefix("$ ") {
                Some(line) => printed = self.run(line),
                None => assert!(
                    printed.lines().any(|found| found == line),
                    "{}: {line:?} is not in:\n{printed}",
                    self.page.name()
                ),
            }
        }
    }

    fn load(&self, toml: &str) {
        let line = match self.page.name() {
            "delivery.md" => "fold775 check mix.wav --spec example.toml",
            "monitor-sets.md" => "fold775 render mix.wav --monitor-file example.toml -fo out.wav",
            "settings.md" => "fold775 render mix.wav --preset example.toml --room 5.1 -fo out.wav",
            page => panic!("{page}: nothing loads its TOML"),
        };
        if self.can_try(toml) {
            inputs::make(toml, self.folder.path(), &command());
            fs::write(self.folder.path().join("example.toml"), toml).unwrap();
            self.run(line);
        }
    }

    fn find_in_rendered_file(&self, xml: &str) {
        let file = fs::read(self.folder.path().join("delivery.wav")).unwrap();
        let packed = |text: &str| text.split_whitespace().collect::<String>();
        let is_there = packed(&String::from_utf8_lossy(&file)).contains(&packed(xml));
        assert!(is_there, "{}: delivery.wav does not hold its XML", self.page.name());
    }

    fn find_in_render_test(&self, excerpt: &str) {
        let example = read(&root().join("examples/test_render.py"));
        assert!(
            has_in_order(example.lines().map(str::trim), excerpt.lines().map(str::trim)),
            "{}: its Python is not from examples/test_render.py",
            self.page.name()
        );
    }
}
