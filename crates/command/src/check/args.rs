//! The flags of `check`, and the files that they name.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use bs775_measure::report::MarkerFormat;
use bs775_measure::spec::Spec;
use clap::ValueHint;
use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::error::{Error, Result};
use crate::file::Destination;
use crate::input::InputArgs;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// Print JSON in place of the tables; with --each, a line for each programme
    #[arg(long)]
    pub(super) json: bool,
    /// Also write a self-contained page; `-` prints it in place of the tables
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) html: Option<PathBuf>,
    /// Also write the findings as markers: .csv for REAPER, .txt for Audacity, .edl for Resolve, .mid
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) markers: Option<PathBuf>,
    /// Replace the page and the markers if they exist
    #[arg(short, long)]
    pub(super) force: bool,
    /// Hold the mix to a delivery spec: one that `fold775 specs` lists, or a file
    #[arg(long, value_name = "NAME|FILE", value_parser = PathBufValueParser::new().try_map(Spec::open))]
    pub(super) spec: Option<Spec>,
    /// Compare this stereo mix with the source: a file, or two of the input's channels, such as 7-8
    #[arg(long, value_name = "FILE|TRACKS", value_hint = ValueHint::FilePath)]
    pub(super) stereo_mix: Option<PathBuf>,
    /// Check each IN as a programme of its own; folders are searched, and their stems grouped
    #[arg(long, conflicts_with = "markers")]
    pub(super) each: bool,
    /// With --each: how many to check at once; by default one for each core
    #[arg(long, value_name = "N", requires = "each")]
    pub(super) jobs: Option<NonZero<usize>>,
    /// With --each: print CSV in place of the table
    #[arg(long, requires = "each", conflicts_with = "json")]
    pub(super) csv: bool,
    #[command(flatten)]
    pub(super) input: InputArgs,
}

impl Args {
    /// A file that is none of those that this command line names, nor one that was `found`.
    pub(super) fn create_output<'a>(
        &'a self,
        path: &Path,
        found: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Destination> {
        let spec = self.spec.iter().flat_map(|spec| &spec.path);
        let others = spec.chain(&self.stereo_mix).chain(found).map(PathBuf::as_path);
        self.input.create_output(path, self.force, others)
    }

    pub(super) fn create_markers(&self, path: &Path) -> Result<(Destination, MarkerFormat)> {
        let format = MarkerFormat::of(path).map_err(|problem| Error::about(path, problem))?;
        if self.html.as_deref() == Some(path) {
            return Err(Error::about(
                path,
                "the page and the markers each need a file of their own",
            ));
        }
        Ok((self.create_output(path, [])?, format))
    }
}
