//! Flags, presets and help.

use bs775::{Preset, Setting};

use crate::support::*;

fn matrix(folder: &Folder, flags: &str) -> String {
    folder.run(&format!("matrix --json {flags}")).succeeds().text().into()
}

#[test]
fn every_setting_is_a_flag() {
    let folder = Folder::new();
    let mut command = folder.command("matrix --json");
    for setting in Setting::all() {
        command.args([format!("--{}", setting.id()), setting.text(setting.default())]);
    }
    assert_eq!(Run::of(&mut command).succeeds().text(), matrix(&folder, ""));
}

#[test]
fn values_are_taken_as_people_type_them() {
    let folder = Folder::new();
    for spellings in [
        &["--centre -6dB", "--centre -6", "--center=-6DB", "--centre 1 --centre -6,0"][..],
        &["--room 5.1 --trim-sub -2", "--room 3/2.1 --trim-lfe=-2dB"],
        &["--mute-c on", "--mute-c", "--mute-c=ON", "--mute-c --to stereo"],
        &[
            "--room 5.1 --crossover-centre 60 --crossover 100Hz",
            "--room 5.1 --crossover-front 100 --crossover-centre 60 --crossover-surround 100 \
             --crossover-top 100",
        ],
    ] {
        let expected = matrix(&folder, spellings[0]);
        assert_ne!(expected, matrix(&folder, ""));
        spellings[1..].iter().for_each(|flags| assert_eq!(matrix(&folder, flags), expected));
    }
    folder.refuses("render --dim absent.wav -o out.wav", &["absent.wav: "]);
}

#[test]
fn a_bad_flag_is_refused_with_the_range_or_the_nearest_name() {
    let folder = Folder::new();
    folder.refuses("matrix --lfe-gain 13", &["--lfe-gain", "0 to 12 dB"]);
    folder.refuses("matrix --crossover 20", &["40 to 200 Hz"]);
    folder.refuses("matrix --suround 0.5", &["--surround"]);
    folder.refuses("matrix --preset musik", &["\"music\""]);
    folder.refuses("matrix --preset absent.toml", &["preset absent.toml"]);
    folder.refuses("", &["Usage"]);
}

#[test]
fn flags_override_presets_and_later_presets_earlier_ones() {
    let folder = Folder::new();
    folder.write("house.toml", "centre = 0.5\nsurround = 'off'\nsignal = 'pink'\n");
    let with = |flags| matrix(&folder, flags);
    assert_eq!(with("--centre 1 --preset house.toml"), with("--centre 1 --surround 0"));
    assert_eq!(with("--preset house.toml --preset bs775"), with(""));
}

#[test]
fn a_preset_from_windows_reads_the_same_and_a_bad_one_is_explained() {
    let folder = Folder::new();
    let text = "\u{FEFF}# Caf\u{E9}\r\ncentre = \"-6 dB\"\r\n";
    folder.write("8.toml", text);
    folder.write("16.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    for name in ["8.toml", "16.toml"] {
        assert_eq!(matrix(&folder, &format!("--preset {name}")), matrix(&folder, "--centre -6"));
    }
    folder.write("typo.toml", "\nsuround = 0.5");
    folder.refuses("matrix --preset typo.toml", &["typo.toml", "line 2", "\"surround\""]);
    folder.write("empty.toml", "");
    folder.run("matrix --preset empty.toml").succeeds().says(&["warning", "names no setting"]);
    folder.write("huge.toml", vec![b'#'; (1 << 20) + 1]);
    folder.refuses("matrix --preset huge.toml", &["1 MiB"]);
}

#[test]
fn presets_are_listed_and_print_as_files_that_do_the_same() {
    let folder = Folder::new();
    let list = folder.run("presets").succeeds();
    for (name, description) in Preset::list() {
        assert_has(list.text(), &[name, description]);
        let printed = folder.run(&format!("presets {name}")).succeeds().stdout;
        assert_eq!(Preset::parse(&printed).unwrap(), Preset::built_in(name).unwrap());
    }
}

#[test]
fn help_gives_each_family_of_speaker_flags_once() {
    let folder = Folder::new();
    let help = folder.run("render --help").succeeds();
    assert_has(help.text(), &["--lfe-gain <dB>", "0 to 12 dB", "--trim-X", "--solo-X", "3/2.1"]);
    assert!(!help.text().contains("--trim-ls"));
    assert!(folder.run("render -h").succeeds().text().lines().count() < 50);
}

#[test]
fn completions_and_the_manual_cover_the_subcommands_and_flags() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = folder.run(&format!("completions {shell}")).succeeds();
        assert_has(script.text(), &["fold775", "generate", "lfe-filter"]);
    }
    let manual = folder.run("manual").succeeds();
    assert_has(
        manual.text(),
        &[".TH", "fold775 render", "service\\-file", "trim\\-X", "EXIT STATUS"],
    );
    assert_eq!(manual.text().matches("\\fB\\-\\-lfe\\-gain").count(), 1);
}
