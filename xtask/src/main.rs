//! The project's build tasks: `cargo xtask TASK`.

mod bench;
mod bundle;
mod licences;
mod macos;
mod package;
mod target;
mod workspace;

use anyhow::{Result, bail};
use target::Target;
use workspace::{PACKAGE, Workspace, cargo, run};

const USAGE: &str = "\
Usage: cargo xtask TASK

  bundle bs775 [CARGO FLAGS]  build Fold775.vst3 and Fold775.clap into target/bundled
  install [--user|--system]   build both plugins and put them in your plugin folders
  package [--target TRIPLE]   make an archive of the plugins, the command and the manual
  bench [MINUTES]             time the command beside ffmpeg, sox and CamillaDSP
  bench-editor                measure what the window costs when playing, idle and hidden
  screenshot                  remake assets/screenshot.png
  screenshot-views FOLDER [SCALE [LAYOUT...]]
                              save every view of the editor at its smallest size
  check-editor                open, work, resize, close and reopen the editor while audio runs";

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = args.iter().map(String::as_str).collect();
    let started_in = std::env::current_dir()?;
    let workspace = Workspace::enter()?;
    match words[..] {
        ["bundle", PACKAGE, ref flags @ ..] => bundle::bundle(&workspace, flags).map(drop),
        ["install", ref flags @ ..] => bundle::install(&workspace, flags),
        ["package"] => package::package(&workspace, &Target::usual()?),
        ["package", "--target", triple] => package::package(&workspace, &Target::named(triple)?),
        ["bench"] => bench::compare(&workspace, "10"),
        ["bench", minutes] => bench::compare(&workspace, minutes),
        ["screenshot"] => editor_task(&["screenshot", "assets/screenshot.png"]),
        [task @ "screenshot-views", folder, ref rest @ ..] => {
            editor_task(&[&[task, &started_in.join(folder).to_string_lossy()], rest].concat())
        }
        ["check-editor"] => editor_task(&words),
        ["bench-editor"] => {
            run(cargo().args(["run", "--release", "--example", "editor_host", "bench-editor"]))
        }
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("there is no task {:?}\n\n{USAGE}", words.join(" ")),
    }
}

/// With the tests' features, so that it shares their build.
fn editor_task(words: &[&str]) -> Result<()> {
    run(cargo().args("run --example editor_host --features editor-tests --".split(' ')).args(words))
}
