//! `fold775 check`: measures a mix and its folds, and reports what a viewer would lose.

mod measure;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::error::{Error, Result};
use super::input::InputArgs;
use super::message::{self, telling};
use crate::analysis::Spec;
use crate::file::is_standard_stream;
use crate::report;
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
    /// Replace the page if it exists
    #[arg(short, long)]
    force: bool,
    /// Hold the source to this specification's loudness and true peak
    #[arg(long, ignore_case = true, value_parser = spec_parser())]
    spec: Option<Spec>,
    #[command(flatten)]
    input: InputArgs,
}

fn spec_parser() -> impl TypedValueParser<Value = Spec> {
    PossibleValuesParser::new(Spec::ALL.map(|spec| spec.id)).try_map(|id| {
        Spec::ALL.into_iter().find(|spec| spec.id.eq_ignore_ascii_case(&id)).ok_or("unknown")
    })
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
    let page =
        args.html.as_deref().map(|path| args.input.create_output(path, args.force)).transpose()?;
    let outcome = telling(|diagnostics| measure(source, args.spec, diagnostics))?;
    if let Some(mut page) = page {
        page.write(report::page(&outcome).as_bytes())?;
        page.commit()?;
    }
    if !prints_page {
        message::print(&if args.json { report::json(&outcome) } else { report::text(&outcome) })?;
    }
    Ok(ExitCode::from(u8::from(!outcome.passes())))
}
