//! What the command says: results on standard output, all else on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Error, Result};
pub(super) use crate::report::printable;

static QUIET: AtomicBool = AtomicBool::new(false);

pub(super) fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

pub(super) fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// What has been done.
pub(super) fn report(message: impl Display) {
    if !is_quiet() {
        say("", message);
    }
}

pub(super) fn note(message: impl Display) {
    report(format!("note: {message}"));
}

pub(super) fn warn(message: impl Display) {
    say("warning: ", message);
}

pub(super) fn error(message: impl Display) {
    say("error: ", message);
}

/// One line on standard error. If nobody reads that, there is nobody to tell.
fn say(prefix: &str, message: impl Display) {
    writeln!(io::stderr(), "{prefix}{}", printable(&message.to_string())).ok();
}

/// Writes a result. A reader that has seen enough, such as `head`, is no error.
pub(super) fn print(text: &str) -> Result<()> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("standard output: cannot write: {error}")))
        }
        _ => Ok(()),
    }
}
