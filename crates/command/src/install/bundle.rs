//! Putting a plugin, which is a file or a folder, in its place and taking it out.

use std::path::{Path, PathBuf};
use std::{fs, io};

use bs775_core::save::is_held;
use tempfile::TempDir;
use walkdir::WalkDir;

/// A change that is ready beside its place. The old plugin stays until it is committed, and a host
/// that is running keeps the file that it has open.
pub(super) struct Change {
    place: PathBuf,
    work: TempDir,
    new: Option<PathBuf>,
}

impl Change {
    /// With no `source` the plugin is removed. Fails at once if the folder may not be written.
    pub(super) fn prepare(source: Option<&Path>, place: &Path) -> io::Result<Change> {
        refuse_if_loaded(place)?;
        let folder = place.parent().ok_or(io::ErrorKind::NotFound)?;
        fs::create_dir_all(folder)?;
        let work = tempfile::Builder::new().prefix(".fold775-").tempdir_in(folder)?;
        let new = work.path().join("new");
        source.map(|source| copy(source, &new)).transpose()?;
        Ok(Change { place: place.into(), work, new: source.and(Some(new)) })
    }

    pub(super) fn commit(self) -> io::Result<()> {
        let old = self.work.path().join("old");
        if self.place.symlink_metadata().is_ok() {
            fs::rename(&self.place, &old)?;
        }
        if let Some(new) = &self.new {
            fs::rename(new, &self.place).inspect_err(|_| drop(fs::rename(&old, &self.place)))?;
        }
        self.work.close()
    }
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))
    })
}

/// Windows cannot delete a library that a program has loaded.
fn refuse_if_loaded(place: &Path) -> io::Result<()> {
    if WalkDir::new(place).into_iter().flatten().any(|entry| is_held(entry.path())) {
        return Err(io::Error::other("a program is using it; close your DAW and try again"));
    }
    Ok(())
}
