//! Building the command and the plugins, and the chores that every task shares.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use cargo_metadata::{Metadata, MetadataCommand};

pub const PACKAGE: &str = "bs775";

pub struct Workspace {
    pub metadata: Metadata,
}

pub struct Bundles {
    pub vst3: PathBuf,
    pub clap: PathBuf,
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

    pub fn bundle(&self, flags: &[&str]) -> Result<Bundles> {
        run(cargo()
            .args(["rustc", "--package", PACKAGE, "--lib", "--crate-type", "cdylib"])
            .args(flags))?;
        let flags: Vec<String> = flags.iter().map(|&flag| flag.into()).collect();
        nice_plug_xtask::bundle(self.target(), PACKAGE, &flags, false)?;
        let folder = self.target().join("bundled");
        Ok(Bundles { vst3: folder.join("Fold775.vst3"), clap: folder.join("Fold775.clap") })
    }

    /// Builds the command for release, without the plugin's dependencies, and gives its path.
    pub fn build_command(&self) -> Result<PathBuf> {
        let flags = ["--release", "--bin", "fold775", "--no-default-features", "--features", "cli"];
        run(cargo().arg("build").args(flags))?;
        Ok(self.target().join("release").join(format!("fold775{EXE_SUFFIX}")))
    }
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
