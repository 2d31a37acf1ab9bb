//! Finds the files and the sets of stems that `--each` works on.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use bs775_core::text::listed;
use walkdir::{DirEntry, WalkDir};

use crate::error::{Error, Result};
use crate::file::{Reader, group_stems, is_media, is_standard_stream};
use crate::message;

pub(crate) struct Delivery {
    /// One file, or a set of stems.
    pub(crate) paths: Vec<PathBuf>,
    /// Why a folder gave nothing to check.
    pub(crate) problem: Option<String>,
}

/// In order of their names, with a note for each folder that has files which are left out. It
/// prints those too.
pub(crate) fn find(
    paths: &[PathBuf],
    output: Option<&Path>,
) -> Result<(Vec<Delivery>, Vec<String>)> {
    if paths.iter().map(PathBuf::as_path).chain(output).any(is_standard_stream) {
        return Err(Error::new("--each reads and writes files, so none of them can be -"));
    }
    let (mut deliveries, mut left_out) = (Vec::new(), Vec::new());
    for path in paths {
        let before = deliveries.len();
        match path.is_dir() {
            true => left_out.extend(search(path, &mut deliveries)),
            false => deliveries.push(Delivery { paths: vec![path.clone()], problem: None }),
        }
        if deliveries.len() == before {
            let problem = Some("there is no audio file in this folder".into());
            deliveries.push(Delivery { paths: vec![path.clone()], problem });
        }
    }
    deliveries.sort_by(|one, other| one.paths.cmp(&other.paths));
    deliveries.dedup_by(|one, other| one.paths == other.paths);
    left_out.iter().for_each(|note| message::report(format!("note: {note}")));
    Ok((deliveries, left_out))
}

fn search(root: &Path, deliveries: &mut Vec<Delivery>) -> Option<String> {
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
                match path.parent().filter(|_| is_media(&extension)) {
                    Some(folder) => folders.entry(folder.into()).or_default().push(path),
                    None => *others.entry(extension).or_default() += 1,
                }
            }
            Ok(_) => {}
            // All that a link to a folder above it leads to is found anyway.
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) => deliveries.push(Delivery {
                paths: vec![error.path().unwrap_or(root).into()],
                problem: error.io_error().map(|cause| format!("cannot read: {cause}")),
            }),
        }
    }
    let is_mono = |path: &Path| Reader::open(path).is_ok_and(|reader| reader.channels == 1);
    let grouped = folders.into_values().flat_map(|paths| group_stems(paths, is_mono));
    deliveries.extend(grouped.map(|paths| Delivery { paths, problem: None }));
    let kinds = others.iter().map(|(extension, count)| match &**extension {
        "" => format!("{count} with no extension"),
        _ => format!("{count} .{extension}"),
    });
    let note = format!("{}: files left out as not audio: {}", root.display(), listed(kinds));
    (!others.is_empty()).then_some(note)
}
