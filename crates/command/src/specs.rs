//! `fold775 specs`.

use bs775_measure::report::plain;
use bs775_measure::spec::Spec;

use crate::error::{Error, Result};
use crate::message::print;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The spec to print
    name: Option<String>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    if let Some(name) = &args.name {
        let spec = Spec::built_in(name).map_err(|error| Error::new(format!("{name}: {error}")))?;
        return print(&spec.text);
    }
    let width = Spec::list().map(|spec| spec.id.len()).max().unwrap_or(0);
    let lines = |spec: Spec| {
        format!("{:width$}  {}\n{:width$}  {}\n", spec.id, spec.describe(), "", spec.reference)
    };
    print(&plain(&Spec::list().map(lines).collect::<String>()))
}
