//! The project's build tasks: `cargo xtask TASK`.

mod bench;
mod install;
mod licences;
mod package;
mod workspace;

use anyhow::{Result, bail};

use workspace::{PACKAGE, Workspace};

const USAGE: &str = "\
Usage: cargo xtask TASK

  bundle bs775 [CARGO FLAGS]  build Fold775.vst3 and Fold775.clap into target/bundled
  install                     build both plugins and put them in your plugin folders
  package                     make an archive of the plugins, the command and the manual
  bench [MINUTES]             time the command beside ffmpeg, sox and CamillaDSP";

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = args.iter().map(String::as_str).collect();
    let workspace = Workspace::enter()?;
    match words[..] {
        ["bundle", PACKAGE, ref flags @ ..] => workspace.bundle(flags).map(drop),
        ["install"] => install::install(&workspace),
        ["package"] => package::package(&workspace),
        ["bench"] => bench::compare(&workspace, "10"),
        ["bench", minutes] => bench::compare(&workspace, minutes),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("there is no task {:?}\n\n{USAGE}", words.join(" ")),
    }
}
