//! `cargo xtask package`: one archive with everything that a user needs.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::licences;
use crate::workspace::{PACKAGE, Workspace, copy, output, remove, run};

const DOCUMENTS: [&str; 6] = [
    "README.md",
    "LICENSE-MIT",
    "LICENSE-APACHE",
    "docs",
    "assets/presets",
    "assets/screenshot.png",
];

/// Each shell, and the name under which it looks for completions.
const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "fold775.bash"),
    ("zsh", "_fold775"),
    ("fish", "fold775.fish"),
    ("powershell", "_fold775.ps1"),
];

pub fn package(workspace: &Workspace) -> Result<()> {
    let mut packages = workspace.metadata.packages.iter();
    let version = &packages.find(|package| package.name == PACKAGE).context("no package")?.version;
    let name = format!("fold775-{version}-{OS}-{ARCH}");
    let folder = workspace.target().join("package");
    let root = folder.join(&name);
    remove(&root)?;

    let bundles = workspace.bundle(&["--release"])?;
    let command = workspace.build_command()?;
    copy(&bundles.vst3, &root.join("Fold775.vst3"))?;
    copy(&bundles.clap, &root.join("Fold775.clap"))?;
    copy(&command, &root.join(format!("fold775{EXE_SUFFIX}")))?;
    for document in DOCUMENTS {
        copy(Path::new(document), &root.join(document))?;
    }
    fs::create_dir_all(root.join("completions"))?;
    for (shell, file) in COMPLETIONS {
        let script = output(Command::new(&command).args(["completions", shell]))?;
        fs::write(root.join("completions").join(file), script)?;
    }
    fs::write(root.join("fold775.1"), output(Command::new(&command).arg("manual"))?)?;
    fs::write(root.join("THIRD-PARTY-LICENSES.txt"), licences::of_linked_crates()?)?;

    let archive = format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" });
    // Windows' own tar writes zip files; another one earlier on the path may not.
    let tar = match std::env::var_os("SystemRoot") {
        Some(windows) if cfg!(windows) => Path::new(&windows).join(r"System32\tar.exe"),
        _ => "tar".into(),
    };
    run(Command::new(tar).current_dir(&folder).args(["-acf", &archive, &name]))?;
    println!("Created {}", folder.join(archive).display());
    Ok(())
}
