//! The folders in which hosts look for plugins, as the VST3 and CLAP specifications name them.

use std::path::PathBuf;

use crate::error::{Error, Result};

pub(super) const PLUGINS: [&str; 2] = ["Fold775.vst3", "Fold775.clap"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    User,
    System,
}

impl Scope {
    /// Many hosts for Windows search only the system's folders.
    pub(super) const USUAL: Scope = if cfg!(windows) { Scope::System } else { Scope::User };

    pub(super) fn other(self) -> Scope {
        if self == Scope::User { Scope::System } else { Scope::User }
    }

    pub(super) fn flag(self) -> &'static str {
        if self == Scope::User { "--user" } else { "--system" }
    }

    /// Where each of [`PLUGINS`] belongs.
    pub(super) fn places(self) -> Result<[PathBuf; 2]> {
        const NAMES: [&str; 2] = ["VST3", "CLAP"];
        let (parent, names) = match (std::env::consts::OS, self) {
            ("windows", Scope::User) => (variable("LOCALAPPDATA")?.join(r"Programs\Common"), NAMES),
            ("windows", Scope::System) => (variable("CommonProgramFiles")?, NAMES),
            ("macos", Scope::User) => (variable("HOME")?.join("Library/Audio/Plug-Ins"), NAMES),
            ("macos", Scope::System) => ("/Library/Audio/Plug-Ins".into(), NAMES),
            (_, Scope::User) => (variable("HOME")?, [".vst3", ".clap"]),
            (_, Scope::System) => ("/usr/lib".into(), ["vst3", "clap"]),
        };
        Ok([0, 1].map(|format| parent.join(names[format]).join(PLUGINS[format])))
    }

    /// The plugins that are there now.
    pub(super) fn installed(self) -> Vec<PathBuf> {
        self.places().into_iter().flatten().filter(|path| path.symlink_metadata().is_ok()).collect()
    }
}

fn variable(name: &str) -> Result<PathBuf> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty());
    let unset = || Error::new(format!("cannot find the plugin folders, because {name} is not set"));
    value.map(PathBuf::from).ok_or_else(unset)
}
