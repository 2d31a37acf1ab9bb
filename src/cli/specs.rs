//! `fold775 specs`.

use super::error::{Error, Result};
use super::message::print;
use crate::report::plain;
use crate::spec::Spec;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The spec to print
    name: Option<String>,
}

pub(super) fn run(args: &Args) -> Result<()> {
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

/// For the fuzzer: a spec that is accepted can be described, and is the same when read again.
#[cfg(fuzzing)]
pub fn read_any_spec(bytes: &[u8]) {
    if let Ok(spec) = Spec::parse("any", &crate::text::decode(bytes)) {
        assert!(!spec.describe().contains("NaN"));
        assert_eq!(Spec::parse("any", &spec.text).ok(), Some(spec));
    }
}
