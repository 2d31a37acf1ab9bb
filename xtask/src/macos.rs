//! What Apple asks of a download: one file for both processors, a signature and a notary's ticket.

use std::env::var_os;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::workspace::{Product, output, remove, run};

/// The first system for Apple's own processors.
pub const OLDEST_SYSTEM: &str = "11.0";

/// The name of a Developer ID Application certificate in the keychain.
const IDENTITY: &str = "FOLD775_SIGNING_IDENTITY";
/// The name under which `xcrun notarytool store-credentials` has saved an account.
const NOTARY_PROFILE: &str = "FOLD775_NOTARY_PROFILE";

pub fn property_list(product: &Product, format: &str) -> String {
    let Product { name, identifier, version } = product;
    let entries = [
        ("CFBundleExecutable", name.as_str()),
        ("CFBundleIdentifier", &format!("{identifier}.{format}")),
        ("CFBundleInfoDictionaryVersion", "6.0"),
        ("CFBundleName", name),
        ("CFBundlePackageType", "BNDL"),
        ("CFBundleShortVersionString", version),
        ("CFBundleVersion", version),
        ("LSMinimumSystemVersion", OLDEST_SYSTEM),
    ]
    .map(|(key, value)| format!("  <key>{key}</key><string>{value}</string>\n"))
    .concat();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <plist version=\"1.0\">\n<dict>\n{entries}</dict>\n</plist>\n"
    )
}

/// Joins the builds for each processor into one file.
pub fn join(parts: &[&Path], universal: &Path) -> Result<()> {
    run(Command::new("lipo").arg("-create").args(parts).arg("-output").arg(universal))
}

/// Without an identity the signature is ad hoc, which is enough for code to run once it is let in.
pub fn sign(path: &Path) -> Result<()> {
    let mut codesign = Command::new("codesign");
    match var_os(IDENTITY) {
        Some(identity) => codesign.args(["--timestamp", "--options=runtime", "-s"]).arg(identity),
        None => codesign.args(["-s", "-"]),
    };
    run(codesign.arg("--force").arg(path))
}

/// Zips `folder`, and has it notarised if there is an account to do that with.
pub fn archive(folder: &Path, bundles: &[PathBuf], archive: &Path) -> Result<()> {
    let zip =
        || run(Command::new("ditto").args(["-c", "-k", "--keepParent"]).args([folder, archive]));
    zip()?;
    let Some(profile) = var_os(NOTARY_PROFILE) else {
        println!("Not notarised, because {NOTARY_PROFILE} is not set: see docs/architecture.md");
        return Ok(());
    };
    let submit = ["notarytool", "submit", "--wait", "--timeout", "30m", "--keychain-profile"];
    let verdict = output(Command::new("xcrun").args(submit).arg(profile).arg(archive))?;
    // A rejection is not an error to notarytool.
    ensure!(verdict.contains("status: Accepted"), "Apple did not notarise it:\n{verdict}");
    // With its ticket inside, a plugin also loads on a machine that has no network.
    for bundle in bundles {
        run(Command::new("xcrun").args(["stapler", "staple"]).arg(bundle))?;
    }
    remove(archive)?;
    zip()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_has_our_identifier_and_version() {
        let [name, identifier, version] = ["F", "our.f", "2.3.4"].map(String::from);
        let list = property_list(&Product { name, identifier, version }, "clap");
        assert!(list.contains("<key>CFBundleIdentifier</key><string>our.f.clap</string>"));
        assert!(list.contains("<key>CFBundleVersion</key><string>2.3.4</string>"));
    }
}
