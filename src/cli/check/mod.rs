//! `fold775 check`: measures a mix and its folds, and reports what a viewer would lose.

mod measure;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;
use clap::builder::{PathBufValueParser, TypedValueParser};

use super::error::{Error, Result};
use super::input::InputArgs;
use super::message::{self, telling};
use crate::file::{Destination, is_standard_stream};
use crate::report::{self, MarkerFormat};
use crate::spec::Spec;
use measure::measure;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Args {
    /// Print JSON in place of the tables
    #[arg(long)]
    json: bool,
    /// Also write a self-contained page; `-` prints it in place of the tables
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    html: Option<PathBuf>,
    /// Also write the findings as markers: .csv for REAPER, .txt for Audacity, .edl for Resolve, .mid
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    markers: Option<PathBuf>,
    /// Replace the page and the markers if they exist
    #[arg(short, long)]
    force: bool,
    /// Hold the mix to a delivery spec: one that `fold775 specs` lists, or a file
    #[arg(long, value_name = "NAME|FILE", value_parser = PathBufValueParser::new().try_map(Spec::open))]
    spec: Option<Spec>,
    #[command(flatten)]
    input: InputArgs,
}

impl Args {
    /// A file that is none of those that this command line reads.
    fn create_output(&self, path: &Path) -> Result<Destination> {
        let spec = self.spec.as_ref().and_then(|spec| spec.path.as_deref());
        if spec.is_some_and(|spec| same_file::is_same_file(spec, path).unwrap_or(false)) {
            return Err(Error::new(format!(
                "{}: it is the spec, and is never replaced",
                path.display()
            )));
        }
        self.input.create_output(path, self.force)
    }

    fn create_markers(&self, path: &Path) -> Result<(Destination, MarkerFormat)> {
        let refuse = |problem| Error::new(format!("{}: {problem}", path.display()));
        let format = MarkerFormat::of(path).map_err(refuse)?;
        if self.html.as_deref() == Some(path) {
            return Err(refuse("the page and the markers each need a file of their own".into()));
        }
        Ok((self.create_output(path)?, format))
    }
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    let prints_page = args.html.as_deref().is_some_and(is_standard_stream);
    if prints_page && args.json {
        return Err(Error::new(
            "--json and --html - both need standard output; give the page a file name",
        ));
    }
    let mut source = telling(|diagnostics| args.input.open(&args.input.inputs, diagnostics))?;
    source.shows_progress = true;
    // Before the work, so that a refusal comes at once.
    let page = args.html.as_deref().map(|path| args.create_output(path)).transpose()?;
    let markers = args.markers.as_deref().map(|path| args.create_markers(path)).transpose()?;
    let outcome = telling(|diagnostics| measure(source, args.spec.clone(), diagnostics))?;
    if let Some(mut page) = page {
        page.write(report::page(&outcome).as_bytes())?;
        page.commit()?;
    }
    if let Some((mut file, format)) = markers {
        format.guess(&outcome).into_iter().for_each(message::warn);
        file.write(&report::markers(&outcome, format))?;
        file.commit()?;
    }
    if !prints_page {
        message::print(&if args.json { report::json(&outcome) } else { report::text(&outcome) })?;
    }
    Ok(ExitCode::from(u8::from(!outcome.passes())))
}
