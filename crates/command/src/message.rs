//! What the command says: results on standard output, all else on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use bs775_measure::report::printable;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::error::{Error, Result};

static QUIET: AtomicBool = AtomicBool::new(false);

pub(crate) fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// What has been done.
pub(crate) fn report(message: impl Display) {
    if !is_quiet() {
        say("", message);
    }
}

pub(crate) fn tell(diagnostics: &Diagnostics) {
    for diagnostic in diagnostics.iter() {
        match diagnostic {
            Diagnostic::Note(note) => report(format!("note: {note}")),
            Diagnostic::Warning(warning) => warn(warning),
            Diagnostic::Report(done) => report(done),
        }
    }
}

/// Does `work`, and prints what it had to say, also if it failed.
pub(crate) fn telling<T>(work: impl FnOnce(&mut Diagnostics) -> T) -> T {
    let mut diagnostics = Diagnostics::default();
    let result = work(&mut diagnostics);
    tell(&diagnostics);
    result
}

pub(crate) fn warn(message: impl Display) {
    say("warning: ", message);
}

pub(crate) fn error(message: impl Display) {
    say("error: ", message);
}

/// One line on standard error. If nobody reads that, there is nobody to tell.
fn say(prefix: &str, message: impl Display) {
    writeln!(io::stderr(), "{prefix}{}", printable(&message.to_string())).ok();
}

/// Writes a result. A reader that has seen enough, such as `head`, is no error.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("standard output: cannot write: {error}")))
        }
        _ => Ok(()),
    }
}

/// It draws only on a terminal, and clears itself when it is dropped.
pub(crate) fn progress_bar(frames: Option<u64>, is_wanted: bool) -> ProgressBar {
    let (bar, template) = match frames {
        _ if is_quiet() || !is_wanted => return ProgressBar::hidden(),
        Some(frames) => (ProgressBar::new(frames), "{wide_bar} {percent:>3} %, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} {human_pos} frames"),
    };
    let style = ProgressStyle::with_template(template).expect("a valid template");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}
