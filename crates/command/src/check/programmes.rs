//! Finds the programmes that `--each` checks.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use bs775_core::text::listed;
use walkdir::{DirEntry, WalkDir};

use crate::file::{Reader, group_stems};

/// What is taken from a folder. A file that is named on the command line may have any extension.
const EXTENSIONS: &str = "3gp aac ac3 aif aifc aiff ape asf au avi bw64 bwf caf dts dtshd eac3 ec3 flac \
    flv gxf m2t m2ts m4a m4b m4v mka mkv mlp mov mp2 mp3 mp4 mpa mpeg mpg mts mxf oga ogg ogv opus \
    rf64 thd ts vob w64 wav wave webm wma wmv wv";

pub(super) struct Delivery {
    /// One file, or a set of stems.
    pub(super) paths: Vec<PathBuf>,
    /// Why a folder gave nothing to check.
    pub(super) problem: Option<String>,
}

/// In order of their names, with a note for each folder that has files which are left out.
pub(super) fn find(paths: &[PathBuf]) -> (Vec<Delivery>, Vec<String>) {
    let (mut programmes, mut left_out) = (Vec::new(), Vec::new());
    for path in paths {
        let before = programmes.len();
        match path.is_dir() {
            true => left_out.extend(search(path, &mut programmes)),
            false => programmes.push(Delivery { paths: vec![path.clone()], problem: None }),
        }
        if programmes.len() == before {
            let problem = Some("there is no audio file in this folder".into());
            programmes.push(Delivery { paths: vec![path.clone()], problem });
        }
    }
    programmes.sort_by(|one, other| one.paths.cmp(&other.paths));
    programmes.dedup_by(|one, other| one.paths == other.paths);
    (programmes, left_out)
}

fn search(root: &Path, programmes: &mut Vec<Delivery>) -> Option<String> {
    // macOS leaves a hidden `._mix.wav` beside each file on a shared disk.
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    // Links can lead to one folder in many ways.
    let mut seen = HashSet::new();
    let mut is_new = |entry: &DirEntry| {
        !entry.file_type().is_dir()
            || entry.path().canonicalize().map_or(true, |it| seen.insert(it))
    };
    let mut folders: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
    let mut others: BTreeMap<String, usize> = BTreeMap::new();
    let walk = WalkDir::new(root).follow_links(true).sort_by_file_name();
    for entry in walk.into_iter().filter_entry(|entry| is_shown(entry) && is_new(entry)) {
        match entry {
            Ok(entry) if entry.file_type().is_file() => {
                let path = entry.into_path();
                let extension =
                    path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
                match path.parent().filter(|_| EXTENSIONS.split(' ').any(|it| it == extension)) {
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
    let kinds = others.iter().map(|(extension, count)| match &**extension {
        "" => format!("{count} with no extension"),
        _ => format!("{count} .{extension}"),
    });
    let note = format!("{}: files left out as not audio: {}", root.display(), listed(kinds));
    (!others.is_empty()).then_some(note)
}
