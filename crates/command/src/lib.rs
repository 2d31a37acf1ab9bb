//! The `fold775` command.
//!
//! [`main`] parses the flags and calls the module of the subcommand, such as `render` or `check`.
//! `file` reads and writes audio, `source` and `setup` turn an input and its flags into a plan, and
//! a `pass` gives its blocks to each `job`.

mod calibrate;
mod calibration_report;
mod channels;
mod check;
mod coded_data;
mod companion;
mod data_channel;
mod deliveries;
mod demo;
mod diagnostics;
mod error;
mod file;
mod flags;
#[cfg(feature = "fuzzing")]
mod fuzz_harness;
mod generate;
mod help;
mod hidden_fold;
mod input;
mod install;
mod interrupt;
mod job;
mod manual;
mod matrix;
mod message;
mod parallel;
mod pass;
mod presets;
mod range;
mod reading;
mod render;
mod setup;
mod source;
mod specs;
mod state;
mod stereo_mix;
mod stream_levels;
mod sweep;
#[cfg(test)]
#[path = "../../core/src/testing.rs"]
pub mod testing;
mod values;
#[cfg(windows)]
mod wildcards;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use error::Result;
#[cfg(feature = "fuzzing")]
pub use fuzz_harness::{read_any_head, read_any_monitor_text, read_any_spec};
use manual::EXIT_STATUS;

#[cfg(feature = "fuzzing")]
pub use crate::file::read_any_bytes;

pub(crate) const REFUSED: u8 = 2;

/// Folds surround sound down and manages its bass as ITU-R BS.775 says, and checks what is lost
#[derive(Parser)]
#[command(name = "fold775", version, max_term_width = 100)]
#[command(after_help = format!("Exit status: {EXIT_STATUS}."))]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print no notes and no progress; warnings and errors remain
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Make a 5.1 line-up, fold it to stereo, and print what was done
    Demo(demo::Args),
    /// Fold a file or a set of stems to another format, or to the loudspeakers of a room
    Render(Box<render::Args>),
    /// Measure a mix and its folds, and report what a viewer would lose
    Check(Box<check::Args>),
    /// Print the gains that the settings give: as a table, as JSON or as an ffmpeg filter
    Matrix(matrix::Args),
    /// Write a line-up signal, unfolded
    #[command(mut_arg("signal", |flag| flag.hide(true).conflicts_with("kind")))]
    Generate(generate::Args),
    /// Write the sweeps that `calibrate` needs a recording of
    Sweep(sweep::Args),
    /// Make a monitor set from a microphone's recordings of the sweeps
    Calibrate(calibrate::Args),
    /// List the built-in presets, or print one as a file to start from
    Presets(presets::Args),
    /// Write the settings as a VST3 preset with exact values, for render tests of the plugin
    State(state::Args),
    /// List the delivery specs, or print one as a file to start from
    Specs(specs::Args),
    /// Copy the plugins from beside this command to the folders where hosts look for them
    Install(install::Args),
    /// Take the plugins out of those folders, and keep your presets
    Uninstall(install::Args),
    /// Print the completion script for a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Manual,
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let words = std::env::args_os();
    #[cfg(windows)]
    let words = words.flat_map(wildcards::expand);
    let cli = Cli::parse_from(flags::complete_switches(words));
    message::set_quiet(cli.quiet);
    interrupt::clean_up_on_signals();
    cli.command.run().unwrap_or_else(|error| {
        message::error(error);
        ExitCode::from(REFUSED)
    })
}

impl Command {
    fn run(self) -> Result<ExitCode> {
        match self {
            Command::Demo(args) => demo::run(&args)?,
            Command::Render(args) => return render::run(&args),
            Command::Check(args) => return check::run(&args),
            Command::Matrix(args) => matrix::run(&args)?,
            Command::Generate(args) => generate::run(&args)?,
            Command::Sweep(args) => sweep::run(&args)?,
            Command::Calibrate(args) => calibrate::run(&args)?,
            Command::Presets(args) => presets::run(&args)?,
            Command::State(args) => state::run(&args)?,
            Command::Specs(args) => specs::run(&args)?,
            Command::Install(args) => install::install(&args)?,
            Command::Uninstall(args) => install::uninstall(&args)?,
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "fold775", &mut script);
                message::print(&String::from_utf8_lossy(&script))?;
            }
            Command::Manual => message::print(&manual::page(Cli::command()))?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
