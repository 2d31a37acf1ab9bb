//! Writing that loses nothing: a file is made beside its target and renamed once it is whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use same_file::Handle;
use tempfile::TempPath;

use super::error::{Error, Problem};
use super::is_standard_stream;
use super::stream::as_file;
use crate::sync::lock;

/// The files being written. Dropping an entry deletes its file.
static UNFINISHED: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

/// Deletes every unfinished file. None is begun or finished while the result is held.
pub(crate) fn discard_unfinished() -> impl Sized {
    let mut files = lock(&UNFINISHED);
    files.clear();
    files
}

/// Where output goes. Dropped before [`commit`](Self::commit), it leaves no file.
pub(crate) struct Destination {
    name: String,
    file: File,
    /// `None` for a pipe or a device, which is written directly.
    draft: Option<Draft>,
}

struct Draft {
    path: PathBuf,
    target: PathBuf,
    replace: bool,
}

impl Destination {
    /// Refuses to write over any of `inputs`, and over another file unless told to `replace` it.
    pub(crate) fn create(path: &Path, replace: bool, inputs: &[&Path]) -> Result<Self, Error> {
        let standard = is_standard_stream(path);
        let name = if standard { "standard output".into() } else { path.display().to_string() };
        let opened = refuse_inputs(path, inputs).and_then(|()| match standard {
            true => Ok((as_file(io::stdout())?, None)),
            false => open(path, replace),
        });
        match opened {
            Ok((file, draft)) => Ok(Destination { name, file, draft }),
            Err(Problem::Io(error)) => Err(Problem::Write(error).of(&name)),
            Err(problem) => Err(problem.of(&name)),
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// For output that is not text.
    pub(crate) fn refuse_terminal(&self) -> Result<(), Error> {
        if self.file.is_terminal() { Err(Problem::Terminal.of(&self.name)) } else { Ok(()) }
    }

    /// Writes all of `bytes`.
    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.file.write_all(bytes).map_err(|error| Problem::Write(error).of(&self.name))
    }

    pub(super) fn can_rewind(&self) -> bool {
        self.draft.is_some()
    }

    pub(super) fn rewind(&mut self) -> Result<(), Error> {
        self.file.rewind().map_err(|error| Problem::Write(error).of(&self.name))
    }

    /// Gives the file its name.
    pub(crate) fn commit(self) -> Result<(), Error> {
        let Destination { name, file, draft } = self;
        drop(file);
        draft.map_or(Ok(()), Draft::commit).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => Problem::Exists.of(&name),
            _ => Problem::Write(error).of(&name),
        })
    }
}

/// Compares the files themselves, so that no link, redirection or spelling gets past.
fn refuse_inputs(output: &Path, inputs: &[&Path]) -> Result<(), Problem> {
    let identity = |path: &Path, standard: fn() -> io::Result<Handle>| {
        let handle = match is_standard_stream(path) {
            true => standard().ok(),
            // Opening a named pipe would wait for its other end.
            false => path.is_file().then(|| Handle::from_path(path).ok()).flatten(),
        };
        handle.filter(|handle| handle.as_file().metadata().is_ok_and(|found| found.is_file()))
    };
    let Some(output) = identity(output, Handle::stdout) else { return Ok(()) };
    match inputs.iter().find(|input| identity(input, Handle::stdin).as_ref() == Some(&output)) {
        Some(input) => Err(Problem::IsInput(input.display().to_string())),
        None => Ok(()),
    }
}

fn open(path: &Path, replace: bool) -> Result<(File, Option<Draft>), Problem> {
    if path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(Problem::Folder);
    }
    let existing = fs::metadata(path).ok();
    let target = match &existing {
        Some(found) if found.is_dir() => return Err(Problem::Folder),
        Some(found) if !found.is_file() => {
            return Ok((OpenOptions::new().write(true).open(path)?, None));
        }
        _ if !replace && path.symlink_metadata().is_ok() => return Err(Problem::Exists),
        // Through a link, it is the file that is replaced.
        Some(_) => fs::canonicalize(path)?,
        None => std::path::absolute(path)?,
    };
    let folder = target.parent().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| io::Error::other("its folder does not exist"))?;

    let mut files = lock(&UNFINISHED);
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".fold775-")
        .suffix(".part")
        // Unlike the default, this gives the permissions of any other new file.
        .make_in(folder, |path| File::create_new(path))?
        .into_parts();
    if let Some(existing) = existing {
        // Not every file system has permissions.
        file.set_permissions(existing.permissions()).ok();
    }
    let draft = Draft { path: temporary.to_path_buf(), target, replace };
    files.push(temporary);
    Ok((file, Some(draft)))
}

impl Draft {
    fn commit(self) -> io::Result<()> {
        let mut files = lock(&UNFINISHED);
        let index = files.iter().position(|path| **path == self.path);
        let temporary = files.swap_remove(index.ok_or(io::ErrorKind::Interrupted)?);
        let renamed = match self.replace {
            true => temporary.persist(&self.target),
            false => temporary.persist_noclobber(&self.target),
        };
        renamed.map_err(|failure| failure.error)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        lock(&UNFINISHED).retain(|path| **path != self.path);
    }
}
