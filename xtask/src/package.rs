//! `cargo xtask package`: one archive with everything that a user needs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::target::{System, Target};
use crate::workspace::{
    Built, SHIPPED, Workspace, build, build_command, cargo, copy, output, remove, run,
};
use crate::{bundle, licences, macos};

/// That of Rocky Linux 8, which post-production still uses.
const OLDEST_GLIBC: &str = "2.28";

const DOCUMENTS: [&str; 10] = [
    "README.md",
    "CHANGELOG.md",
    "LICENSE-MIT",
    "LICENSE-APACHE",
    "docs",
    "assets/presets",
    "assets/screenshot.png",
    "assets/speech/CREDITS.md",
    "examples/test_render.py",
    "xtask/training/README.md",
];

/// Each shell, and the name under which it looks for completions.
const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "fold775.bash"),
    ("zsh", "_fold775"),
    ("fish", "fold775.fish"),
    ("powershell", "_fold775.ps1"),
];

pub fn package(workspace: &Workspace, target: &Target) -> Result<()> {
    let product = workspace.product()?;
    let name = format!("fold775-{}-{}", product.version, target.label());
    let folder = workspace.target().join("package");
    let root = folder.join(&name);
    let command = root.join(target.command_name());
    remove(&root)?;
    fs::create_dir_all(&root)?;

    let builds = target.parts().into_iter().map(|triple| build_for(target.system, triple));
    let builds = builds.collect::<Result<Vec<_>>>()?;
    let library = folder.join("library");
    join(&builds, Built::library, &library)?;
    let bundles = bundle::lay_out(&product, target, &library, &root)?;
    remove(&library)?;
    join(&builds, |built| built.program("fold775"), &command)?;
    if target.system == System::MacOs {
        macos::sign(&command)?;
    }

    for document in DOCUMENTS {
        copy(Path::new(document), &root.join(document))?;
    }
    let launch = launcher(target, command)?;
    let print = |words: &[&str]| output(Command::new(&launch[0]).args(&launch[1..]).args(words));
    fs::create_dir_all(root.join("completions"))?;
    for (shell, file) in COMPLETIONS {
        fs::write(root.join("completions").join(file), print(&["completions", shell])?)?;
    }
    fs::write(root.join("fold775.1"), print(&["manual"])?)?;
    fs::write(root.join("THIRD-PARTY-LICENSES.txt"), licences::of_linked_crates(&target.parts())?)?;

    let extension = if target.system == System::Linux { "tar.gz" } else { "zip" };
    let archive = folder.join(format!("{name}.{extension}"));
    remove(&archive)?;
    match target.system {
        System::MacOs => macos::archive(&root, &bundles, &archive)?,
        system => run(archiver(system).current_dir(&folder).arg(&archive).arg(&name))?,
    }
    println!("Created {}", archive.display());
    Ok(())
}

fn build_for(system: System, triple: &str) -> Result<Built> {
    let mut builder =
        if system == System::Linux { Command::new("cargo-zigbuild") } else { cargo() };
    match system {
        // Zig's linker can link against an older glibc than this machine has.
        System::Linux => {
            output(Command::new(builder.get_program()).arg("--version"))
                .context("an archive for Linux needs: pip install -r xtask/requirements.txt")?;
            builder.args(["zigbuild", "--target", &format!("{triple}.{OLDEST_GLIBC}")])
        }
        System::MacOs => builder
            .args(["build", "--target", triple])
            .env("MACOSX_DEPLOYMENT_TARGET", macos::OLDEST_SYSTEM),
        System::Windows => builder.args(["build", "--target", triple]),
    };
    build(builder.args(["--release", "--locked"]).args(SHIPPED))
}

/// Copies one file of a build, or joins that of each processor's build.
fn join(builds: &[Built], file: fn(&Built) -> Result<&Path>, to: &Path) -> Result<()> {
    match builds.iter().map(file).collect::<Result<Vec<_>>>()?[..] {
        [only] => copy(only, to),
        ref several => macos::join(several, to),
    }
}

/// The words that run the command here: itself, itself in cargo's runner, or this machine's build.
fn launcher(target: &Target, command: PathBuf) -> Result<Vec<PathBuf>> {
    let variable =
        format!("CARGO_TARGET_{}_RUNNER", target.triple.to_uppercase().replace('-', "_"));
    Ok(match std::env::var(variable) {
        Ok(runner) => runner.split_whitespace().map(PathBuf::from).chain([command]).collect(),
        Err(_) if target.runs_here()? => vec![command],
        Err(_) => vec![build_command()?],
    })
}

/// Takes the archive, and then the folder to put in it.
fn archiver(system: System) -> Command {
    let (program, flags) = match std::env::var_os("SystemRoot") {
        // Windows' own tar writes zip files; another one earlier on the path may not.
        Some(windows) if cfg!(windows) => (Path::new(&windows).join(r"System32\tar.exe"), "-acf"),
        _ if system == System::Windows => ("zip".into(), "-qr"),
        _ => ("tar".into(), "-czf"),
    };
    let mut command = Command::new(program);
    command.arg(flags);
    command
}
