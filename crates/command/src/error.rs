//! Why the command refuses to go on.

use std::fmt::Display;
use std::path::Path;

use crate::file;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A message for the user; the exit status is 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Display) -> Error {
        Error(message.to_string())
    }

    pub(crate) fn about(path: &Path, problem: impl Display) -> Error {
        Error(format!("{}: {problem}", path.display()))
    }
}

impl From<file::Error> for Error {
    fn from(error: file::Error) -> Error {
        Error::new(error)
    }
}
