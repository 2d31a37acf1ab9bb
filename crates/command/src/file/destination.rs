//! Where the command's output goes: a file that is saved safely, a pipe or a device.

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::Path;

use bs775_core::save::{Draft, commit_together};
use same_file::Handle;

use super::error::{Error, Problem};
use super::stream::{as_file, is_device, is_on_disk, is_standard_stream};

/// Where output goes. Dropped before [`commit`](Self::commit), it leaves no file.
pub(crate) struct Destination {
    name: String,
    file: File,
    /// `None` for a pipe or a device, which is written directly.
    draft: Option<Draft>,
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
        self.file.write_all(bytes).map_err(|error| self.failure(error))
    }

    pub(super) fn failure(&self, error: io::Error) -> Error {
        Problem::Write(error).of(&self.name)
    }

    /// For an encoder that goes back and forth in its file.
    pub(super) fn hidden_path(&self) -> Result<&Path, Error> {
        let refusal = || self.failure(io::Error::other("a pipe or a device takes only WAV"));
        self.draft.as_ref().map(Draft::path).ok_or_else(refusal)
    }

    pub(super) fn can_rewind(&self) -> bool {
        self.draft.is_some()
    }

    pub(super) fn rewind(&mut self) -> Result<(), Error> {
        self.file.rewind().map_err(|error| self.failure(error))
    }

    /// Gives the file its name.
    pub(crate) fn commit(self) -> Result<(), Error> {
        Destination::commit_all(vec![self])
    }

    /// Gives all the files their names, or none.
    pub(crate) fn commit_all(destinations: Vec<Destination>) -> Result<(), Error> {
        let (names, drafts): (Vec<_>, _) =
            destinations.into_iter().filter_map(|each| Some((each.name, each.draft?))).unzip();
        commit_together(drafts).map_err(|(index, error)| problem_of_saving(error).of(&names[index]))
    }
}

/// Compares the files themselves, so that no link, redirection or spelling gets past.
fn refuse_inputs(output: &Path, inputs: &[&Path]) -> Result<(), Problem> {
    let identity = |path: &Path, standard: fn() -> io::Result<Handle>| {
        let handle = match is_standard_stream(path) {
            true => standard().ok(),
            // Opening a named pipe would wait for its other end.
            false if is_device(path) => None,
            false => Handle::from_path(path).ok(),
        };
        handle.filter(|handle| is_on_disk(handle.as_file()))
    };
    let Some(output) = identity(output, Handle::stdout) else { return Ok(()) };
    match inputs.iter().find(|input| identity(input, Handle::stdin).as_ref() == Some(&output)) {
        Some(input) => Err(Problem::IsInput(input.display().to_string())),
        None => Ok(()),
    }
}

fn open(path: &Path, replace: bool) -> Result<(File, Option<Draft>), Problem> {
    if is_device(path) {
        return Ok((OpenOptions::new().write(true).open(path)?, None));
    }
    let (draft, file) = Draft::create(path, replace).map_err(problem_of_saving)?;
    Ok((file, Some(draft)))
}

fn problem_of_saving(error: io::Error) -> Problem {
    match error.kind() {
        io::ErrorKind::AlreadyExists => Problem::Exists,
        io::ErrorKind::IsADirectory => Problem::Folder,
        _ => Problem::Write(error),
    }
}
