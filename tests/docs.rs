//! The manual stays true to the code.

use std::fs;
use std::path::{Path, PathBuf};

use bs775::{Preset, Setting, Speaker};

const SETTINGS_INTRODUCTION: &str = "\
# Settings

<!-- Generated from the code by: FOLD775_UPDATE_DOCS=1 cargo test --no-default-features --test docs -->

Each id is at once a plugin parameter, a flag (`--lfe-gain 0`) and a key in a preset
(`lfe-gain = 0`). Values read alike everywhere: in any letter case, with a decimal point or comma,
with or without the unit. A coefficient is linear when bare (`0.5`), and in dB with the unit or a
minus sign (`-6dB`, `-6`). `crossover` sets all four crossovers. [Formats](formats.md) lists the
layouts.

| Id | Values | Default | Meaning |
|---|---|---|---|
";

const PRESETS_INTRODUCTION: &str = "
## Presets

A preset is a TOML file of at most 1 MiB, in UTF-8 or UTF-16, that names some of the settings:

```toml
to = \"stereo\"
centre = \"-4.5 dB\"
crossover = 100
```

The command takes `--preset NAME` or `--preset FILE`, and the editor saves and loads the same
files. The levels of A/52, Dolby and MPEG-4 come from secondary sources; no conformance to those
is claimed.

| Built in | What it sets |
|---|---|
";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

fn files_under(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let expand = |path: PathBuf| match path.extension() {
        _ if path.is_dir() => files_under(&path, extensions),
        Some(found) if extensions.iter().any(|&wanted| found == wanted) => vec![path],
        _ => Vec::new(),
    };
    paths.flat_map(expand).collect()
}

fn settings_page() -> String {
    let mut page = String::from(SETTINGS_INTRODUCTION);
    let mut previous_help = "";
    for setting in Setting::all() {
        if std::mem::replace(&mut previous_help, setting.help()) == setting.help() {
            continue;
        }
        let id = setting
            .id()
            .strip_suffix("-l")
            .map_or(setting.id().into(), |family| format!("{family}-X"));
        let takes = setting.takes();
        let takes =
            takes.split_once("1/0").map_or(takes.clone(), |(first, _)| format!("{first}a layout"));
        let fixed = if setting.is_automatable() { "" } else { " Not automatable." };
        let default = setting.text(setting.default());
        page += &format!("| `{id}` | {takes} | {default} | {}{fixed} |\n", setting.help());
    }
    let speakers = Speaker::ALL.map(|speaker| format!("`{}`", speaker.label().to_lowercase()));
    page += &format!(
        "\nX is one of {}. For a loudspeaker the id has `sub` in place of `lfe`; flags and presets take either.\n",
        speakers.join(" ")
    );
    page += PRESETS_INTRODUCTION;
    page.extend(
        Preset::list().map(|(name, description)| format!("| `{name}` | {description} |\n")),
    );
    page
}

#[test]
fn the_settings_page_is_what_the_code_says() {
    let path = root().join("docs/settings.md");
    if std::env::var_os("FOLD775_UPDATE_DOCS").is_some() {
        fs::write(&path, settings_page()).unwrap();
    }
    assert!(read(&path) == settings_page(), "run the command at the top of docs/settings.md");
}

#[test]
fn every_link_leads_to_a_file() {
    for page in
        files_under(&root().join("docs"), &["md"]).into_iter().chain([root().join("README.md")])
    {
        for rest in read(&page).split("](").skip(1) {
            let target = rest.split([')', '#']).next().unwrap();
            let is_elsewhere = target.is_empty() || target.contains("://");
            assert!(
                is_elsewhere || page.with_file_name(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}

#[test]
fn every_test_that_the_clause_table_names_exists() {
    let sources = ["src", "tests"]
        .into_iter()
        .flat_map(|folder| files_under(&root().join(folder), &["rs", "py"]));
    let code: String = sources.map(|path| read(&path)).collect();
    let page = read(&root().join("docs/conformance.md"));
    let last_cells = page.lines().filter_map(|line| line.strip_suffix('|')?.rsplit('|').next());
    let names: Vec<_> = last_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    assert!(!names.is_empty());
    for name in names {
        assert!(code.contains(&format!(" {name}(")), "there is no test {name}");
    }
}
