//! The system that a build is for.

use anyhow::{Context, Result, bail};

use crate::workspace::{cargo, output};

/// Stands for both of Apple's processors in one file.
const UNIVERSAL: &str = "universal-apple-darwin";

#[derive(Clone, Copy, PartialEq)]
pub enum System {
    Linux,
    MacOs,
    Windows,
}

#[derive(PartialEq)]
pub struct Target {
    pub triple: String,
    pub system: System,
}

impl Target {
    pub fn named(triple: &str) -> Result<Target> {
        let system = match triple {
            _ if triple.ends_with("-linux-gnu") => System::Linux,
            _ if triple.ends_with("-apple-darwin") => System::MacOs,
            _ if triple.contains("-windows-") => System::Windows,
            _ => bail!("{triple} is not a target for Linux with glibc, macOS or Windows"),
        };
        Ok(Target { triple: triple.into(), system })
    }

    pub fn host() -> Result<Target> {
        let version = output(cargo().arg("-vV"))?;
        let triple = version.lines().find_map(|line| line.strip_prefix("host: "));
        Target::named(triple.context("cargo does not name its host")?)
    }

    /// What an archive made on this machine is for, unless it is told otherwise.
    pub fn usual() -> Result<Target> {
        if cfg!(target_os = "macos") { Target::named(UNIVERSAL) } else { Target::host() }
    }

    pub fn runs_here(&self) -> Result<bool> {
        Ok(*self == Target::usual()? || *self == Target::host()?)
    }

    /// The triples that cargo builds for it.
    pub fn parts(&self) -> Vec<&str> {
        match self.triple.as_str() {
            UNIVERSAL => vec!["aarch64-apple-darwin", "x86_64-apple-darwin"],
            triple => vec![triple],
        }
    }

    pub fn processor(&self) -> &str {
        self.triple.split('-').next().unwrap_or_default()
    }

    /// Such as `windows-x86_64`.
    pub fn label(&self) -> String {
        let system = match self.system {
            System::Linux => "linux",
            System::MacOs => "macos",
            System::Windows => "windows",
        };
        format!("{system}-{}", self.processor())
    }

    pub fn command_name(&self) -> &'static str {
        if self.system == System::Windows { "fold775.exe" } else { "fold775" }
    }
}
