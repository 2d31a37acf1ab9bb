//! `fold775 install` and `uninstall`, from an archive's folder into a home of the test's own.

use std::env::consts::EXE_SUFFIX;
use std::fs;

use crate::support::*;

/// The user's VST3 and CLAP folders, from each format's specification.
const FOLDERS: [&str; 2] = if cfg!(windows) {
    ["home/Programs/Common/VST3", "home/Programs/Common/CLAP"]
} else if cfg!(target_os = "macos") {
    ["home/Library/Audio/Plug-Ins/VST3", "home/Library/Audio/Plug-Ins/CLAP"]
} else {
    ["home/.vst3", "home/.clap"]
};
const LIBRARIES: [&str; 2] = ["Fold775.vst3/Contents/library", "Fold775.clap"];

struct Archive(Folder);

impl Archive {
    fn new() -> Archive {
        let archive = Archive(Folder::new());
        archive.holds("first");
        // A copy could still be open for writing in another test's child, and then cannot be run.
        let (built, command) = (env!("CARGO_BIN_EXE_fold775"), archive.command());
        if cfg!(windows) {
            fs::copy(built, command).unwrap();
        } else {
            Run::of(archive.0.program("cp", "").args([built, &command])).succeeds();
        }
        archive
    }

    fn command(&self) -> String {
        self.0.path(&format!("déballé ici/fold775{EXE_SUFFIX}")).to_str().unwrap().into()
    }

    fn put(&self, name: &str, text: &str) {
        fs::create_dir_all(self.0.path(name).parent().unwrap()).unwrap();
        self.0.write(name, text);
    }

    fn holds(&self, version: &str) {
        LIBRARIES.iter().for_each(|library| self.put(&format!("déballé ici/{library}"), version));
    }

    fn run(&self, words: &str) -> Run {
        let (mut command, home) = (self.0.program(&self.command(), words), self.0.path("home"));
        Run::of(command.env("HOME", &home).env("LOCALAPPDATA", &home))
    }

    fn library(&self, format: usize) -> String {
        format!("{}/{}", FOLDERS[format], LIBRARIES[format])
    }

    #[track_caller]
    fn has_installed(&self, version: &str) {
        for (format, folder) in FOLDERS.into_iter().enumerate() {
            assert_eq!(self.0.bytes(&self.library(format)), version.as_bytes());
            assert_eq!(fs::read_dir(self.0.path(folder)).unwrap().count(), 1);
        }
    }
}

#[test]
fn both_plugins_are_installed_and_a_new_version_replaces_them_whole() {
    let archive = Archive::new();
    let run = archive.run("install --user").succeeds();
    run.says(&["installed", "home", "Fold775.vst3", "Fold775.clap"]);
    archive.has_installed("first");

    let stale = format!("{}/Fold775.vst3/Contents/stale", FOLDERS[0]);
    archive.put(&stale, "");
    archive.holds("second");
    archive.run("install --user").succeeds();
    archive.has_installed("second");
    assert!(!archive.0.path(&stale).exists());
}

#[test]
fn uninstalling_takes_out_our_plugins_and_nothing_else() {
    let archive = Archive::new();
    let others = [&format!("{}/Other.clap", FOLDERS[1]), "home/.config/fold775/presets/mine.toml"];
    others.iter().for_each(|name| archive.put(name, "kept"));
    archive.run("install --user").succeeds();
    archive.run("uninstall --user").succeeds().says(&["removed", "Fold775.vst3", "Fold775.clap"]);
    let left = FOLDERS.map(|folder| fs::read_dir(archive.0.path(folder)).unwrap().count());
    assert_eq!(left, [0, 1]);
    assert!(others.iter().all(|name| archive.0.bytes(name) == b"kept"));
    archive.run("uninstall --user").succeeds().says(&["not in the plugin folders"]);
}

#[test]
fn half_an_archive_installs_nothing() {
    let archive = Archive::new();
    fs::remove_file(archive.0.path("déballé ici/Fold775.clap")).unwrap();
    archive.run("install --user").is_refused(&["Fold775.clap is missing", "unpack"]);
    assert!(!archive.0.path("home").exists());
}

#[test]
fn if_one_plugin_cannot_be_installed_neither_is() {
    let archive = Archive::new();
    archive.put(FOLDERS[1], "a file where the folder should be");
    archive.run("install --user").is_refused(&["Fold775.clap", "cannot install"]);
    assert_eq!(fs::read_dir(archive.0.path(FOLDERS[0])).unwrap().count(), 0);
}

#[cfg(windows)]
#[test]
fn a_plugin_that_a_host_has_loaded_is_left_as_it_is() {
    use std::os::windows::fs::OpenOptionsExt;

    let archive = Archive::new();
    archive.run("install --user").succeeds();
    // As the loader does, it lets others read and rename, but not write.
    let path = archive.0.path(&archive.library(1));
    let _loaded = fs::File::options().read(true).share_mode(1 | 4).open(path).unwrap();
    archive.holds("second");
    archive.run("install --user").is_refused(&["Fold775.clap", "close your DAW"]);
    archive.run("uninstall --user").is_refused(&["Fold775.clap", "close your DAW"]);
    archive.has_installed("first");
}
