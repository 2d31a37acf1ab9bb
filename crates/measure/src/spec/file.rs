//! Finds a spec by its name or its path, and reads it.

use std::path::Path;

use bs775_core::monitor_set::read_at_most;
use bs775_core::text::{self, nearest};
use bs775_core::toml_file::{LIMIT_MIB, LineError, decode};

use super::definition::Spec;
use super::parse::parse;

macro_rules! built_in {
    ($($id:literal),+ $(,)?) => {
        &[$(($id, include_str!(concat!("../../../../assets/specs/", $id, ".toml")))),+]
    };
}

const BUILT_IN: &[(&str, &str)] = built_in![
    "ebu-r128",
    "ebu-r128-live",
    "ebu-r128-2014",
    "ebu-r128-s1",
    "ebu-r128-s4",
    "atsc-a85",
    "atsc-a85-dialogue",
    "netflix",
    "amazon",
    "arib-tr-b32",
    "op-59",
];

/// Why a spec cannot be used. The message leaves the file's name to the caller.
#[derive(Debug, thiserror::Error)]
pub enum SpecError {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error(transparent)]
    Line(#[from] LineError),
    #[error("there is no such spec; the nearest is \"{0}\"")]
    UnknownName(&'static str),
}

impl Spec {
    /// The built-in specs.
    pub fn list() -> impl Iterator<Item = Spec> {
        BUILT_IN.iter().filter_map(|(id, text)| Spec::parse(id, text).ok())
    }

    /// The built-in spec with this id, in any letter case.
    pub fn built_in(id: &str) -> Result<Spec, SpecError> {
        let plain = text::plain_id(id);
        match BUILT_IN.iter().find(|(listed, _)| *listed == plain) {
            Some((id, text)) => Spec::parse(id, text),
            None => {
                Err(SpecError::UnknownName(nearest(&plain, BUILT_IN.iter().map(|(id, _)| *id))))
            }
        }
    }

    /// A built-in name wins over a file of that name, which is then `./NAME`.
    pub fn open(name: impl AsRef<Path>) -> Result<Spec, SpecError> {
        let path = name.as_ref();
        let is_path = path.exists() || path.components().count() > 1 || path.extension().is_some();
        match Spec::built_in(&path.to_string_lossy()) {
            Err(_) if is_path => Spec::read(path),
            built_in => built_in,
        }
    }

    pub fn read(path: &Path) -> Result<Spec, SpecError> {
        let text = decode(&read_at_most(path, LIMIT_MIB, "a spec")?);
        let id = path.file_name().unwrap_or_default().to_string_lossy();
        Ok(Spec { path: Some(path.into()), ..Spec::parse(&id, &text)? })
    }

    pub fn parse(id: &str, text: &str) -> Result<Spec, SpecError> {
        Ok(parse(id, text)?)
    }
}
