//! The licence texts of the crates that end up in the plugins and the command.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::Result;
use cargo_metadata::MetadataCommand;

use crate::workspace::{PACKAGE, cargo, output};

const FILE_NAMES: [&str; 6] = ["licen", "copying", "copyright", "notice", "unlicense", "ofl"];

/// `build.rs` copies this data into the product, from a crate that is not linked.
const BUILT_IN_HEAD: &str = "\
The built-in head is subject 1040 of the Listen HRTF database, Copyright (c) 2002 IRCAM (Institut de
Recherche et Coordination Acoustique/Musique), http://recherche.ircam.fr/equipes/salles/listen/,
which is public and available for any use. It is taken from the crate firewheel-ircam-hrtf
(MIT OR Apache-2.0).";

/// A list of the crates, then each distinct text once with the crates that carry it.
pub fn of_linked_crates(triples: &[&str]) -> Result<String> {
    let flags = ["--package", PACKAGE, "--edges", "normal,no-proc-macro", "--prefix", "none"];
    let targets = triples.iter().flat_map(|triple| ["--target", triple]);
    let tree = output(cargo().arg("tree").args(flags).args(targets))?;
    let linked: BTreeSet<_> = tree.lines().map(|line| line.trim_end_matches(" (*)")).collect();

    let mut notice = format!(
        "{BUILT_IN_HEAD}\n\nFold775 contains these crates. Their source is at the addresses given.\n\n"
    );
    let mut carriers = BTreeMap::<String, BTreeSet<String>>::new();
    for package in MetadataCommand::new().exec()?.packages {
        let name = format!("{} v{}", package.name, package.version);
        if !linked.contains(name.as_str()) {
            continue;
        }
        let licence = package.license.as_deref().unwrap_or("see its text below");
        let source = package.repository.unwrap_or_else(|| format!("the crate {}", package.name));
        let authors =
            package.authors.iter().map(|author| format!(", {author}")).collect::<String>();
        notice += &format!("{name}: {licence}, {source}{authors}\n");
        for text in licence_texts(package.manifest_path.with_file_name("").as_std_path(), 1)? {
            carriers.entry(text).or_default().insert(name.clone());
        }
    }
    for (text, names) in carriers {
        notice +=
            &format!("\n{}\n{}\n\n{text}\n", "=".repeat(80), Vec::from_iter(names).join(", "));
    }
    Ok(notice)
}

/// Looks `depth` folders down too, where crates keep the licences of their fonts.
fn licence_texts(folder: &Path, depth: usize) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if entry.path().is_dir() {
            if depth > 0 {
                texts.extend(licence_texts(&entry.path(), depth - 1)?);
            }
        } else if FILE_NAMES.iter().any(|known| name.contains(known)) && !name.ends_with(".rs") {
            texts.push(String::from_utf8_lossy(&fs::read(entry.path())?).trim().to_owned());
        }
    }
    Ok(texts)
}
