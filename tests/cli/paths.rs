//! File names that other systems treat in their own way.

use std::fs;

use crate::support::*;
use crate::wav::*;

fn folder() -> Folder {
    Folder::with(&Wav::noise(FIVE_ONE, 1000))
}

#[test]
fn names_in_any_script_are_read_written_and_shown() {
    let folder = folder();
    let expected = folder.render("");
    fs::rename(folder.path("in.wav"), folder.path("混音-é-𝄞.wav")).unwrap();
    folder.run("render 混音-é-𝄞.wav -o стерео.wav").succeeds().says(&["стерео.wav"]);
    assert!(folder.wav("стерео.wav") == expected);
}

#[test]
fn a_path_may_be_longer_than_windows_260_characters() {
    let folder = folder();
    let expected = folder.render("");
    let deep = vec!["d".repeat(100); 4].join("/");
    fs::create_dir_all(folder.path(&deep)).unwrap();
    fs::rename(folder.path("in.wav"), folder.path(&format!("{deep}/in.wav"))).unwrap();
    for force in ["", "--force"] {
        folder.run(&format!("render {deep}/in.wav -o {deep}/out.wav {force}")).succeeds();
        assert!(folder.wav(&format!("{deep}/out.wav")) == expected);
    }
}

#[test]
fn output_can_be_thrown_away() {
    let folder = folder();
    for null in if cfg!(windows) { &["NUL", "nul", r"\\.\NUL"][..] } else { &["/dev/null"] } {
        folder.run(&format!("render in.wav -o {null}")).succeeds();
        assert_eq!(folder.names(), ["in.wav"]);
    }
}

#[cfg(windows)]
mod windows {
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;

    #[test]
    fn wildcards_are_expanded_because_the_shell_does_not() {
        let folder = Folder::new();
        for (index, speaker) in ["L", "R", "C", "LFE", "Ls", "Rs"].into_iter().enumerate() {
            folder.write(&format!("Mix.{speaker}.wav"), Wav::noise(1 << index, 1000).to_bytes());
        }
        let named = "render Mix.L.wav Mix.R.wav Mix.C.wav Mix.LFE.wav Mix.Ls.wav Mix.Rs.wav";
        assert!(folder.make("render Mix.*.wav").0 == folder.make(named).0);
        folder.refuses("render Other.*.wav -o other.wav", &["Other.*.wav"]);
    }

    #[test]
    fn brackets_in_a_name_are_no_wildcard() {
        let folder = folder();
        folder.write("mix[1].wav", folder.bytes("in.wav"));
        folder.write("mix1.wav", Wav::noise(FIVE_ONE, 10).to_bytes());
        assert_eq!(folder.make("render mix[1].wav").0.frames(), 1000);
        assert_eq!(folder.make("render MIX[1].*").0.frames(), 1000);
    }

    #[test]
    fn a_target_that_another_program_holds_is_refused_and_kept() {
        const SHARE_READ_AND_WRITE: u32 = 3;
        let folder = folder();
        folder.write("out.wav", "precious");
        let mut options = fs::File::options();
        options.read(true).share_mode(SHARE_READ_AND_WRITE);
        let held = options.open(folder.path("out.wav")).unwrap();
        folder.refuses("render in.wav -o out.wav --force", &["out.wav", "another program"]);
        assert_eq!(folder.bytes("out.wav"), b"precious");
        drop(held);
        assert_eq!(folder.render("").frames(), 1000);
    }
}
