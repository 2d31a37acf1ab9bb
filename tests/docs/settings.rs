//! The page of settings is generated from the code.

use std::fs;

use bs775::{Preset, Setting, Speaker};

use crate::pages::{read, root};

const SETTINGS_INTRODUCTION: &str = "\
# Settings

<!-- Generated from the code by: FOLD775_UPDATE_DOCS=1 cargo test --no-default-features --test docs -->

Each setting is a plugin parameter, a flag (`--lfe-gain 0`) and a key in a preset (`lfe-gain = 0`).
Values take any letter case, a decimal point or comma, and an optional unit. A coefficient is `off`,
a gain of 0 to 1.414, or up to +3 dB (`-6dB`, `-6`). `crossover` sets all four crossovers.
[Formats](formats.md) and [Processing](processing.md) give details.

| Id | Values | Default | Meaning |
|---|---|---|---|
";

const PRESETS_INTRODUCTION: &str = "
## Presets

A preset is a TOML file of at most 1 MiB, in UTF-8, that names some of the settings:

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
        let shortened = [("1/0", "a layout"), ("0 to 1.414", "a coefficient"), ("l, r, c,", "X")]
            .into_iter()
            .find_map(|(start, name)| Some(format!("{}{name}", takes.split_once(start)?.0)));
        let takes = shortened.unwrap_or(takes);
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
