//! `cargo xtask install`: both plugins into the folders that hosts search for this user.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::workspace::{Workspace, copy, remove};

pub fn install(workspace: &Workspace) -> Result<()> {
    let [vst3_folder, clap_folder] = plugin_folders()?;
    let bundles = workspace.bundle(&["--release"])?;
    replace(&bundles.vst3, &vst3_folder)?;
    replace(&bundles.clap, &clap_folder)
}

/// The user's VST3 folder and CLAP folder, as each format's specification names them.
fn plugin_folders() -> Result<[PathBuf; 2]> {
    let home = || std::env::home_dir().context("cannot find your home folder");
    let (parent, names) = if cfg!(windows) {
        let local = std::env::var_os("LOCALAPPDATA").context("LOCALAPPDATA is not set")?;
        (Path::new(&local).join(r"Programs\Common"), ["VST3", "CLAP"])
    } else if cfg!(target_os = "macos") {
        (home()?.join("Library/Audio/Plug-Ins"), ["VST3", "CLAP"])
    } else {
        (home()?, [".vst3", ".clap"])
    };
    Ok(names.map(|name| parent.join(name)))
}

/// The old plugin stays until the new one is whole, and a running host keeps the file it has open.
fn replace(bundle: &Path, folder: &Path) -> Result<()> {
    let installed = folder.join(bundle.file_name().context("the bundle has no name")?);
    let partial = installed.with_extension("partial");
    remove(&partial)?;
    copy(bundle, &partial)?;
    remove(&installed)?;
    std::fs::rename(&partial, &installed)
        .with_context(|| format!("cannot create {}", installed.display()))?;
    println!("Installed {}", installed.display());
    Ok(())
}
