//! Finds the programmes that `--each` checks.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use bs775_core::text::listed;
use walkdir::{DirEntry, WalkDir};

use crate::diagnostics::Diagnostics;
use crate::file::{Reader, group_stems};

/// What is taken from a folder. A file that is named on the command line may have any extension.
const EXTENSIONS: [&str; 27] = [
    "aac", "ac3", "aif", "aifc", "aiff", "bw64", "bwf", "caf", "dts", "eac3", "ec3", "flac", "m4a",
    "m4v", "mka", "mkv", "mov", "mp3", "mp4", "mxf", "ogg", "opus", "rf64", "ts", "w64", "wav",
    "webm",
];

pub(super) struct Delivery {
    /// One file, or a set of stems.
    pub(super) paths: Vec<PathBuf>,
    /// Why a folder gave nothing to check.
    pub(super) problem: Option<String>,
}

/// In order of their names.
pub(super) fn find(paths: &[PathBuf], diagnostics: &mut Diagnostics) -> Vec<Delivery> {
    let mut programmes = Vec::new();
    for path in paths {
        let before = programmes.len();
        match path.is_dir() {
            true => search(path, &mut programmes, diagnostics),
            false => programmes.push(Delivery { paths: vec![path.clone()], problem: None }),
        }
        if programmes.len() == before {
            let problem = Some("there is no audio file in this folder".into());
            programmes.push(Delivery { paths: vec![path.clone()], problem });
        }
    }
    programmes.sort_by(|one, other| one.paths.cmp(&other.paths));
    programmes.dedup_by(|one, other| one.paths == other.paths);
    programmes
}

fn search(root: &Path, programmes: &mut Vec<Delivery>, diagnostics: &mut Diagnostics) {
    // macOS leaves a hidden `._mix.wav` beside each file on a shared disk.
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut folders: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
    let mut others: BTreeMap<String, usize> = BTreeMap::new();
    let walk = WalkDir::new(root).follow_links(true).sort_by_file_name();
    for entry in walk.into_iter().filter_entry(is_shown) {
        match entry {
            Ok(entry) if entry.file_type().is_file() => {
                let path = entry.into_path();
                let extension =
                    path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
                match path.parent().filter(|_| EXTENSIONS.contains(&&*extension)) {
                    Some(folder) => folders.entry(folder.into()).or_default().push(path),
                    None => *others.entry(extension).or_default() += 1,
                }
            }
            Ok(_) => {}
            // All that a link to a folder above it leads to is found anyway.
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) => programmes.push(Delivery {
                paths: vec![error.path().unwrap_or(root).into()],
                problem: error.io_error().map(|cause| format!("cannot read: {cause}")),
            }),
        }
    }
    let is_mono = |path: &Path| Reader::open(path).is_ok_and(|reader| reader.channels == 1);
    let grouped = folders.into_values().flat_map(|paths| group_stems(paths, is_mono));
    programmes.extend(grouped.map(|paths| Delivery { paths, problem: None }));
    if !others.is_empty() {
        let kinds = others.iter().map(|(extension, count)| match &**extension {
            "" => format!("{count} with no extension"),
            _ => format!("{count} .{extension}"),
        });
        diagnostics.note(format!(
            "{}: files left out as not audio: {}",
            root.display(),
            listed(kinds)
        ));
    }
}
