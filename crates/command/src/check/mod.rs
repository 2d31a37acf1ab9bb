//! `fold775 check`: measures a mix and its folds, and reports what a viewer would lose.
//!
//! `measure` takes one programme to its outcome, with `stereo_mix` as a further job. For `--each`,
//! `each` does so for every programme in the folders.

mod args;
mod each;
mod measure;
mod stereo_mix;

use std::process::ExitCode;

pub(crate) use args::Args;
use bs775_measure::report::{self, Status};
use measure::{measure, open};

use crate::error::{Error, Result};
use crate::file::{Destination, is_standard_stream};
use crate::message::{self, telling};

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    if args.each {
        return each::run(args);
    }
    let prints_page = args.html.as_deref().is_some_and(is_standard_stream);
    if prints_page && args.json {
        return Err(Error::new(
            "--json and --html - both need standard output; give the page a file name",
        ));
    }
    let mut source = telling(|diagnostics| open(args, &args.input.inputs, None, diagnostics))?;
    source.is_alone = true;
    // Before the work, so that a refusal comes at once.
    let page = args.html.as_deref().map(|path| args.create_output(path, [])).transpose()?;
    let markers = args.markers.as_deref().map(|path| args.create_markers(path)).transpose()?;
    let mut outcome = telling(|diagnostics| measure(source, args, diagnostics))?;
    if let Some(guess) = markers.as_ref().and_then(|(_, format)| format.guess(&outcome)) {
        message::warn(guess);
        outcome.notes.push(format!("For the markers, {guess}."));
    }
    let page = page.map(|file| (file, report::page(&outcome).into_bytes()));
    let markers = markers.map(|(file, format)| (file, report::markers(&outcome, format)));
    let mut files = Vec::new();
    for (mut file, bytes) in page.into_iter().chain(markers) {
        file.write(&bytes)?;
        files.push(file);
    }
    Destination::commit_all(files)?;
    if !prints_page {
        message::print(&if args.json { report::json(&outcome) } else { report::text(&outcome) })?;
    }
    Ok(ExitCode::from(Status::from(outcome.verdict()).exit_status()))
}
