//! Nothing is lost, and nothing unfinished looks finished.

use std::fs::{self, File};

use crate::support::*;
use crate::wav::*;

fn folder() -> Folder {
    Folder::with(&Wav::noise(FIVE_ONE, 100_000))
}

#[test]
fn an_existing_file_needs_force_and_outlives_a_failed_render() {
    let folder = folder();
    folder.write("out.wav", "precious");
    folder.refuses("render in.wav -o out.wav", &["out.wav", "--force"]);
    folder.refuses("generate pink -o out.wav", &["out.wav", "--force"]);
    folder
        .pipe(&folder.bytes("in.wav")[..2_000_000], "render - -o out.wav --force")
        .is_refused(&[]);
    assert_eq!(folder.bytes("out.wav"), b"precious");
    assert_eq!(folder.render("").frames(), 100_000);
    assert_eq!(folder.names(), ["in.wav", "out.wav"]);
}

#[test]
fn no_input_is_overwritten_under_any_name() {
    let folder = folder();
    let before = folder.bytes("in.wav");
    folder.write("voice.wav", Wav::noise(0x4, 10).to_bytes());
    folder.write("preset", "service = 'sap'");
    fs::hard_link(folder.path("in.wav"), folder.path("hard.wav")).unwrap();
    let mut names = vec!["in.wav", "./in.wav", "hard.wav", "voice.wav", "preset"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("in.wav", folder.path("soft.wav")).unwrap();
        names.push("soft.wav");
    }
    for name in names.drain(..) {
        let words =
            format!("render in.wav --preset preset --service-file voice.wav --force -o {name}");
        folder.refuses(&words, &["never overwritten"]);
    }
    let open = || File::options().read(true).append(true).open(folder.path("in.wav")).unwrap();
    Run::of(folder.command("render - -o in.wav --force").stdin(open())).is_refused(&["never"]);
    Run::of(folder.command("render in.wav -o -").stdout(open())).is_refused(&["never"]);
    assert!(folder.bytes("in.wav") == before);
}

#[test]
fn a_target_that_cannot_hold_a_wav_file_is_refused() {
    let folder = folder();
    folder.refuses("render in.wav -o absent/out.wav", &["absent", "folder does not exist"]);
    folder.refuses("render in.wav -o . --force", &["it is a folder"]);
    folder.refuses("render in.wav -o new/", &["it is a folder"]);
    folder.refuses("render in.wav -o out.mp3", &["out.mp3", "WAV", "ffmpeg"]);
}

#[cfg(unix)]
mod unix {
    use std::io::Write;
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};

    use super::*;

    #[test]
    fn a_failed_write_leaves_nothing() {
        let folder = folder();
        // A limit on the size of files fails a write as a full disk does.
        let script = "trap '' XFSZ; ulimit -f 100; exec \"$0\" render in.wav -o out.wav";
        let mut shell = folder.program("sh", "-c");
        Run::of(shell.args([script, env!("CARGO_BIN_EXE_fold775")]))
            .is_refused(&["out.wav: cannot write"]);
        assert_eq!(folder.names(), ["in.wav"]);
    }

    /// Undoes what `&` and `nohup` do to the tests' own process, which a child would inherit.
    #[expect(unsafe_code, reason = "the standard library cannot reset a signal")]
    fn hear_signals(command: &mut Command) {
        unsafe extern "C" {
            safe fn signal(number: i32, handler: usize) -> usize;
        }
        const HUP_INT_TERM: [i32; 3] = [1, 2, 15];
        const DEFAULT: usize = 0;
        let reset = || {
            for number in HUP_INT_TERM {
                signal(number, DEFAULT);
            }
            Ok(())
        };
        // SAFETY: `signal` may be called between fork and exec.
        unsafe { command.pre_exec(reset) };
    }

    /// Sends `signal` to a render that has begun its file and waits for the rest of its input.
    fn signal_a_render(folder: &Folder, mut command: Command, signal: &str) -> Child {
        hear_signals(&mut command);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        child.stdin.as_ref().unwrap().write_all(&folder.bytes("in.wav")[..2_000_000]).unwrap();
        while folder.names().len() < 2 {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        assert!(folder.names()[0].ends_with(".part"));
        let kill = format!("kill -{signal} {}", child.id());
        Run::of(folder.program("sh", "-c").arg(kill)).succeeds();
        child
    }

    #[test]
    fn an_interrupt_leaves_nothing() {
        for signal in ["INT", "TERM", "HUP"] {
            let folder = folder();
            let mut child = signal_a_render(&folder, folder.command("render - -o out.wav"), signal);
            // `wait` would close it, and the render would end by itself.
            let _input = child.stdin.take();
            assert_eq!(child.wait().unwrap().code(), Some(130));
            assert_eq!(folder.names(), ["in.wav"]);
        }
    }

    #[test]
    fn a_render_under_nohup_outlives_its_terminal_and_cleans_up_when_killed() {
        let folder = folder();
        let nohup = || {
            let mut nohup = folder.program("nohup", "");
            nohup.arg(env!("CARGO_BIN_EXE_fold775")).args(["render", "-", "-o", "out.wav"]);
            nohup
        };
        let mut killed = signal_a_render(&folder, nohup(), "TERM");
        let _input = killed.stdin.take();
        assert_eq!(killed.wait().unwrap().code(), Some(130));
        assert_eq!(folder.names(), ["in.wav"]);

        let mut child = signal_a_render(&folder, nohup(), "HUP");
        child.stdin.take().unwrap().write_all(&folder.bytes("in.wav")[2_000_000..]).unwrap();
        assert!(child.wait().unwrap().success());
        assert_eq!(folder.wav("out.wav").frames(), 100_000);
    }

    #[test]
    fn links_permissions_and_named_pipes_stay_what_they_are() {
        let folder = folder();
        let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode();
        folder.run("render in.wav -o real.wav --to mono").succeeds();
        assert_eq!(mode("real.wav"), mode("in.wav"));

        fs::set_permissions(folder.path("real.wav"), fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real.wav", folder.path("out.wav")).unwrap();
        let expected = folder.render("");
        assert!(folder.path("out.wav").is_symlink());
        assert_eq!((mode("real.wav") & 0o777, expected.mask), (0o640, 0x3));

        Run::of(&mut folder.program("mkfifo", "pipe")).succeeds();
        let mut child = folder.command("render in.wav -o pipe --quiet").spawn().unwrap();
        assert!(folder.wav("pipe") == expected);
        assert!(child.wait().unwrap().success());
    }

    #[test]
    fn a_file_name_cannot_steer_the_terminal() {
        let run = Run::of(folder().command("render -o out.wav").arg("a\x1b[2J\nb.wav"));
        run.is_refused(&["a\\u{1b}[2J\\nb.wav"]);
    }
}
