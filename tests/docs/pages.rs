//! Reads the manual's pages.

use std::fs;
use std::path::{Path, PathBuf};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

pub fn files_under(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let expand = |path: PathBuf| match path.extension() {
        _ if path.is_dir() => files_under(&path, extensions),
        Some(found) if extensions.iter().any(|&wanted| found == wanted) => vec![path],
        _ => Vec::new(),
    };
    paths.flat_map(expand).collect()
}

pub struct Page {
    pub path: PathBuf,
    /// Everything outside the code blocks.
    pub prose: String,
    pub blocks: Vec<Block>,
}

pub struct Block {
    pub language: String,
    pub text: String,
}

impl Page {
    pub fn all() -> Vec<Page> {
        let mut paths = files_under(&root().join("docs"), &["md"]);
        paths.sort();
        paths.insert(0, root().join("README.md"));
        paths.into_iter().map(Page::read).collect()
    }

    pub fn read(path: PathBuf) -> Page {
        let text = read(&path);
        let block = |part: &str| {
            let (language, text) = part.split_once('\n').unwrap();
            Block { language: language.into(), text: text.into() }
        };
        let parts = text.split("```");
        let prose = parts.clone().step_by(2).collect();
        Page { path, prose, blocks: parts.skip(1).step_by(2).map(block).collect() }
    }

    pub fn name(&self) -> &str {
        self.path.file_name().unwrap().to_str().unwrap()
    }
}

/// A script's commands, each on one line and without its comment.
pub fn commands(script: &str) -> Vec<String> {
    let command = |line: &str| {
        let words = line.split_whitespace().take_while(|word| !word.starts_with('#'));
        words.collect::<Vec<_>>().join(" ")
    };
    script.replace("\\\n", " ").lines().map(command).filter(|line| !line.is_empty()).collect()
}

/// Whether `whole` has all of `parts`, in their order.
pub fn has_in_order<'a>(
    mut whole: impl Iterator<Item = &'a str>,
    mut parts: impl Iterator<Item = &'a str>,
) -> bool {
    parts.all(|part| whole.any(|found| found == part))
}
