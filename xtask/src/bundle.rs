//! `cargo xtask bundle`: the shared library, laid out as each plugin format asks on each system.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::target::{System, Target};
use crate::workspace::{PACKAGE, Product, Workspace, build, cargo, copy, remove};
use crate::{macos, workspace};

const FORMATS: [&str; 2] = ["vst3", "clap"];

/// Builds both plugins into `target/bundled`, and gives that folder.
pub fn bundle(workspace: &Workspace, flags: &[&str]) -> Result<PathBuf> {
    let mut words = flags.iter().flat_map(|flag| flag.split('='));
    let triple = words.find(|&word| word == "--target").and_then(|_| words.next());
    let target = triple.map_or_else(Target::host, Target::named)?;
    let built = build(cargo().args(["build", "--package", PACKAGE, "--lib"]).args(flags))?;
    let folder = workspace.target().join("bundled");
    for bundle in lay_out(&workspace.product()?, &target, built.library()?, &folder)? {
        println!("Created {}", bundle.display());
    }
    Ok(folder)
}

/// `cargo xtask install`: puts the command beside the plugins, as in an archive, and lets it install.
pub fn install(workspace: &Workspace, flags: &[&str]) -> Result<()> {
    let built = build(cargo().args(["build", "--release"]).args(workspace::SHIPPED))?;
    let command = bundle(workspace, &["--release"])?.join(Target::host()?.command_name());
    copy(built.program("fold775")?, &command)?;
    workspace::run(std::process::Command::new(command).arg("install").args(flags))
}

/// Makes both plugins in `folder`, and gives their paths.
pub fn lay_out(
    product: &Product,
    target: &Target,
    library: &Path,
    folder: &Path,
) -> Result<Vec<PathBuf>> {
    let make = |format| {
        let bundle = folder.join(format!("{}.{format}", product.name));
        remove(&bundle)?;
        copy(library, &folder.join(library_path(&product.name, format, target)))?;
        if target.system == System::MacOs {
            fs::write(bundle.join("Contents/PkgInfo"), "BNDL????")?;
            fs::write(bundle.join("Contents/Info.plist"), macos::property_list(product, format))?;
            macos::sign(&bundle)?;
        }
        Ok(bundle)
    };
    FORMATS.into_iter().map(make).collect()
}

/// As the VST3 SDK's "Plug-in Format Structure" and CLAP's `entry.h` give it.
fn library_path(name: &str, format: &str, target: &Target) -> String {
    let inside = match (target.system, format, target.processor()) {
        (System::MacOs, ..) => format!("MacOS/{name}"),
        (_, "clap", _) => return format!("{name}.clap"),
        (System::Linux, _, "i686") => format!("i386-linux/{name}.so"),
        (System::Linux, _, processor) => format!("{processor}-linux/{name}.so"),
        (System::Windows, _, "i686") => format!("x86-win/{name}.vst3"),
        (System::Windows, _, "aarch64") => format!("arm64-win/{name}.vst3"),
        (System::Windows, _, processor) => format!("{processor}-win/{name}.vst3"),
    };
    format!("{name}.{format}/Contents/{inside}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_library_is_where_each_system_looks() {
        for (triple, format, path) in [
            ("x86_64-unknown-linux-gnu", "vst3", "F.vst3/Contents/x86_64-linux/F.so"),
            ("x86_64-pc-windows-gnu", "vst3", "F.vst3/Contents/x86_64-win/F.vst3"),
            ("aarch64-pc-windows-msvc", "vst3", "F.vst3/Contents/arm64-win/F.vst3"),
            ("aarch64-pc-windows-msvc", "clap", "F.clap"),
            ("universal-apple-darwin", "vst3", "F.vst3/Contents/MacOS/F"),
            ("universal-apple-darwin", "clap", "F.clap/Contents/MacOS/F"),
        ] {
            assert_eq!(library_path("F", format, &Target::named(triple).unwrap()), path);
        }
    }
}
