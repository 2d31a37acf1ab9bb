//! Saving that loses nothing: a file is written beside its target and renamed once it is whole.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::{NamedTempFile, TempPath};

use crate::sync::lock;

/// The files being written. Dropping an entry deletes its file.
static UNFINISHED: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

/// Saves `bytes` as the file at `path`, whole or not at all. The errors are those of
/// [`Draft::create`], and those of writing.
pub fn save(path: &Path, bytes: &[u8], replace: bool) -> io::Result<()> {
    let (draft, mut file) = Draft::create(path, replace)?;
    file.write_all(bytes)?;
    file.sync_all()?;
    drop(file);
    commit_together(vec![draft]).map_err(|(_, error)| error)
}

/// Deletes every unfinished file. None is begun or finished while the result is held.
pub fn discard_unfinished() -> impl Sized {
    let mut files = lock(&UNFINISHED);
    files.clear();
    files
}

/// A file that does not have its name yet. Dropping the draft deletes the file.
pub struct Draft {
    path: PathBuf,
    target: PathBuf,
    replace: bool,
}

impl Draft {
    /// Unless `replace` is set, an existing file gives [`ErrorKind::AlreadyExists`]. A folder, a
    /// pipe or a device is never replaced, and the target's folder must exist.
    pub fn create(path: &Path, replace: bool) -> io::Result<(Draft, File)> {
        let existing = fs::metadata(path).ok();
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let target = match &existing {
            _ if names_folder || path.is_dir() => {
                return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"));
            }
            Some(found) if !found.is_file() => return Err(io::Error::other("it is not a file")),
            _ if !replace && path.symlink_metadata().is_ok() => {
                return Err(io::Error::new(ErrorKind::AlreadyExists, "it exists already"));
            }
            Some(_) if is_held(path) => {
                return Err(io::Error::new(ErrorKind::ResourceBusy, "another program has it open"));
            }
            // Through a link, it is the file that is replaced.
            Some(_) if path.is_symlink() => fs::canonicalize(path)?,
            _ => full_path(path)?,
        };
        let mut files = lock(&UNFINISHED);
        let (file, temporary) = hidden_file_beside(&target)?.into_parts();
        if let Some(existing) = existing {
            // Not every file system has permissions.
            file.set_permissions(existing.permissions()).ok();
        }
        let draft = Draft { path: temporary.to_path_buf(), target, replace };
        files.push(temporary);
        Ok((draft, file))
    }

    /// The hidden name that it has until then, for another program to write to.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Gives the file its name. With `can_undo`, returns the file that had that name before.
    fn rename(&self, files: &mut Vec<TempPath>, can_undo: bool) -> io::Result<Option<TempPath>> {
        let index = files.iter().position(|path| **path == self.path);
        let temporary = files.swap_remove(index.ok_or(ErrorKind::Interrupted)?);
        if !self.replace {
            return Ok(temporary.persist_noclobber(&self.target).map(|()| None)?);
        }
        let mut earlier = None;
        if can_undo && self.target.is_file() {
            let aside = hidden_file_beside(&self.target)?.into_temp_path();
            fs::rename(&self.target, &aside)?;
            earlier = Some(aside);
        }
        match temporary.persist(&self.target) {
            Ok(()) => Ok(earlier),
            Err(failure) => {
                earlier.into_iter().for_each(|earlier| put_back(earlier, &self.target));
                Err(failure.error)
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        lock(&UNFINISHED).retain(|path| **path != self.path);
    }
}

/// Gives all drafts their names, or none: the files that were replaced so far are put back. The
/// error has the index of the draft that failed. Windows needs the files to be closed first.
pub fn commit_together(drafts: Vec<Draft>) -> Result<(), (usize, io::Error)> {
    let mut files = lock(&UNFINISHED);
    let mut replaced = Vec::new();
    for (index, draft) in drafts.iter().enumerate() {
        match draft.rename(&mut files, index + 1 < drafts.len()) {
            Ok(earlier) => replaced.push(earlier),
            Err(error) => {
                for (done, earlier) in drafts.iter().zip(replaced) {
                    match earlier {
                        Some(earlier) => put_back(earlier, &done.target),
                        None => drop(fs::remove_file(&done.target)),
                    }
                }
                return Err((index, error));
            }
        }
    }
    Ok(())
}

/// Whether another program has the file open in a way that keeps Windows from replacing it.
#[cfg(windows)]
pub fn is_held(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;

    const WRITE_AND_DELETE: u32 = 0x4001_0000;
    const SHARING_VIOLATION: i32 = 32;
    let opened = File::options().access_mode(WRITE_AND_DELETE).open(path);
    opened.is_err_and(|error| error.raw_os_error() == Some(SHARING_VIOLATION))
}

#[cfg(not(windows))]
pub fn is_held(_: &Path) -> bool {
    false
}

/// Windows renames to a path of over 260 characters only in the form that `canonicalize` gives.
fn full_path(file: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(file)?;
    let canonical = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    Ok(canonical().unwrap_or(path))
}

/// If even this fails, the user's file stays under its hidden name rather than being deleted.
fn put_back(earlier: TempPath, target: &Path) {
    earlier.persist(target).map_err(|failure| failure.path.keep()).ok();
}

fn hidden_file_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| folder.is_dir());
    let missing = || io::Error::new(ErrorKind::NotFound, "its folder does not exist");
    tempfile::Builder::new()
        .prefix(".fold775-")
        .suffix(".part")
        // Unlike the default, this gives the permissions of any other new file.
        .make_in(folder.ok_or_else(missing)?, |path| File::create_new(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn contents(folder: &Path) -> Vec<String> {
        let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let mut texts: Vec<_> = paths.map(|path| fs::read_to_string(path).unwrap()).collect();
        texts.sort();
        texts
    }

    #[test]
    fn a_file_is_replaced_only_on_request() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.toml");
        save(&path, b"first", false).unwrap();
        assert_eq!(save(&path, b"second", false).unwrap_err().kind(), ErrorKind::AlreadyExists);
        assert_eq!(contents(folder.path()), ["first"]);
        save(&path, b"third", true).unwrap();
        assert_eq!(contents(folder.path()), ["third"]);
    }

    #[test]
    fn several_files_appear_together_or_not_at_all() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        fs::write(path("old"), "old").unwrap();
        let drafts = [("old", true), ("new", false), ("taken", false)].map(|(name, replace)| {
            let (draft, mut file) = Draft::create(&path(name), replace).unwrap();
            file.write_all(b"draft").unwrap();
            draft
        });
        fs::write(path("taken"), "another program's").unwrap();
        assert_eq!(commit_together(drafts.into()).unwrap_err().0, 2);
        assert_eq!(contents(folder.path()), ["another program's", "old"]);
    }
}
