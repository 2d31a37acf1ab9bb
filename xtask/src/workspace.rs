//! Building the command and the plugins, and the chores that every task shares.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use cargo_metadata::{Artifact, Message, Metadata, MetadataCommand};

pub const PACKAGE: &str = "bs775";
/// Cargo's flags for all that is shipped: the plugins' shared library and the command.
pub const SHIPPED: [&str; 5] = ["--package", PACKAGE, "--lib", "--bin", "fold775"];

pub struct Workspace {
    metadata: Metadata,
}

/// From `bundler.toml` and `Cargo.toml`.
pub struct Product {
    pub name: String,
    pub identifier: String,
    pub version: String,
}

impl Workspace {
    /// Moves to the root of the workspace that this task was started from.
    pub fn enter() -> Result<Workspace> {
        let metadata = MetadataCommand::new().no_deps().exec()?;
        std::env::set_current_dir(&metadata.workspace_root)?;
        Ok(Workspace { metadata })
    }

    pub fn target(&self) -> &Path {
        self.metadata.target_directory.as_std_path()
    }

    pub fn product(&self) -> Result<Product> {
        let tables: BTreeMap<String, BTreeMap<String, String>> =
            toml::from_str(&fs::read_to_string("bundler.toml")?)?;
        let entry = |key| {
            let value = tables.get(PACKAGE).and_then(|table| table.get(key)).cloned();
            value.with_context(|| format!("bundler.toml has no {PACKAGE}.{key}"))
        };
        let package = self.metadata.packages.iter().find(|package| package.name == PACKAGE);
        let version = package.context("no package")?.version.to_string();
        Ok(Product { name: entry("name")?, identifier: entry("identifier")?, version })
    }
}

/// The files that a run of cargo has made.
pub struct Built(Vec<Artifact>);

impl Built {
    pub fn program(&self, name: &str) -> Result<&Path> {
        self.file(name, |artifact| Some(artifact.executable.as_ref()?.as_std_path()))
    }

    pub fn library(&self) -> Result<&Path> {
        self.file(PACKAGE, |artifact| {
            let mut files = artifact.filenames.iter();
            let shared =
                files.find(|file| matches!(file.extension(), Some("so" | "dylib" | "dll")));
            Some(shared?.as_std_path())
        })
    }

    fn file(&self, name: &str, pick: fn(&Artifact) -> Option<&Path>) -> Result<&Path> {
        let mut named = self.0.iter().filter(|artifact| artifact.target.name == name);
        named.find_map(pick).with_context(|| format!("cargo did not build {name}"))
    }
}

pub fn build(cargo: &mut Command) -> Result<Built> {
    let messages = output(cargo.arg("--message-format=json-render-diagnostics"))?;
    let artifact = |message| match message {
        Ok(Message::CompilerArtifact(artifact)) => Some(artifact),
        _ => None,
    };
    Ok(Built(Message::parse_stream(messages.as_bytes()).filter_map(artifact).collect()))
}

/// Builds the command for release, without the plugin's dependencies, and gives its path.
pub fn build_command() -> Result<PathBuf> {
    let flags = ["--release", "--bin", "fold775", "--no-default-features", "--features", "cli"];
    Ok(build(cargo().arg("build").args(flags))?.program("fold775")?.into())
}

pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

pub fn run(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::inherit())).map(drop)
}

/// Runs a command and gives what it printed.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?)
}

/// Copies a file or a whole folder.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    let context = || format!("cannot copy {} to {}", from.display(), to.display());
    if !from.is_dir() {
        fs::create_dir_all(to.parent().with_context(context)?).with_context(context)?;
        return fs::copy(from, to).map(drop).with_context(context);
    }
    for entry in fs::read_dir(from).with_context(context)? {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}

/// Removes a file, a link or a whole folder, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    let removed = match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    };
    removed.with_context(|| format!("cannot remove {}", path.display()))
}
