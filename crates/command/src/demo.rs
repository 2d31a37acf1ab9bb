//! `fold775 demo`: the main job, with no input file.

use std::ffi::OsStr;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use bs775_core::dsp::gain_to_db;
use clap::{Parser, ValueHint};

use crate::error::{Error, Result};
use crate::file::{BLOCK, Reader};
use crate::message::{print, printable};
use crate::{generate, matrix, render};

/// In the data channel, this marks a file that the demo may replace.
const MARK: &str = "BLITS line-up, made by fold775 demo";

/// Within the last part of BLITS, which has the same tone at −24 dBFS on all six channels.
const IN_PHASE_SECONDS: Range<f64> = 10.5..13.0;
/// Within the LFE's tone, of 82.5 Hz at −18 dBFS.
const LFE_SECONDS: Range<f64> = 2.6..2.9;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder for the files
    #[arg(short, long, value_name = "FOLDER", default_value = "fold775-demo")]
    #[arg(value_hint = ValueHint::DirPath)]
    output: PathBuf,
    /// Replace files there that the demo did not make
    #[arg(short, long)]
    force: bool,
}

/// The subcommands that the demo shows.
#[derive(Parser)]
enum Step {
    Generate(generate::Args),
    Render(Box<render::Args>),
    Matrix(matrix::Args),
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let files = ["line-up-5.1.wav", "stereo.wav", "feeds.wav"].map(|name| args.output.join(name));
    for path in &files {
        if !args.force && path.symlink_metadata().is_ok() && !is_ours(path) {
            return Err(Error::about(path, "the demo did not make it; add --force to replace it"));
        }
    }
    fs::create_dir_all(&args.output).map_err(|error| Error::about(&args.output, error))?;

    let (word, [line_up, stereo, feeds]) = (OsStr::new, files.each_ref().map(|it| it.as_os_str()));
    step(
        "1. Make a 5.1 line-up: BLITS, which has a tone of its own for each channel.",
        &[word("generate"), word("blits"), word("-o"), line_up],
        &["--force", "--text", MARK],
    )?;
    let fold = [word("render"), line_up, word("-o"), stereo];
    step("\n2. Fold it to stereo.", &fold, &["--force"])?;
    step("\n3. Show the gains: BS.775, Annex 4, Table 2.", &[word("matrix")], &[])?;
    let room = "--to source --room 5.1 --crossover 80".split(' ').map(word);
    let manage: Vec<_> =
        [word("render"), line_up, word("-o"), feeds].into_iter().chain(room).collect();
    step(
        "\n4. Manage its bass for five small loudspeakers and a subwoofer.",
        &manage,
        &["--force"],
    )?;
    print(&format!(
        "\nThe line-up ends with all channels in phase at -24 dBFS.\n\
         In the stereo file that part measures {:.2} dBFS.\n\
         The fold drops the LFE's tone, which is at -18 dBFS. After the 120 Hz low-pass and +10 dB\n\
         it measures {:.2} dBFS in the subwoofer's feed.\n\n\
         Next, try a mix of your own: fold775 check MIX.wav\n",
        peak_db::<2>(stereo.as_ref(), 0, IN_PHASE_SECONDS)?,
        peak_db::<6>(feeds.as_ref(), 3, LFE_SECONDS)?
    ))
}

fn is_ours(path: &Path) -> bool {
    let data = path.is_file().then(|| Reader::open(path).ok()?.metadata.data_channel).flatten();
    data.is_some_and(|data| data.text.as_deref() == Some(MARK))
}

/// Runs a command line as the user could, and shows it without the demo's own bookkeeping.
fn step(title: &str, words: &[&OsStr], bookkeeping: &[&str]) -> Result<()> {
    let shown = printable(&words.join(OsStr::new(" ")).to_string_lossy());
    print(&format!("{title}\n$ fold775 {shown}\n"))?;
    let words = [OsStr::new("fold775")].into_iter().chain(words.iter().copied());
    let words = words.chain(bookkeeping.iter().map(OsStr::new));
    match Step::try_parse_from(words).map_err(Error::new)? {
        Step::Generate(args) => generate::run(&args),
        Step::Render(args) => render::run(&args).map(drop),
        Step::Matrix(args) => matrix::run(&args),
    }
}

fn peak_db<const CHANNELS: usize>(file: &Path, channel: usize, seconds: Range<f64>) -> Result<f64> {
    let mut reader = Reader::open(file)?;
    let (mut rows, mut samples) = ([(); CHANNELS].map(|()| vec![0.0; BLOCK]), Vec::new());
    while let frames @ 1.. = reader.read(&mut rows.each_mut().map(|row| &mut row[..]))? {
        samples.extend_from_slice(&rows[channel][..frames]);
    }
    let frame = |seconds| (seconds * f64::from(reader.sample_rate())) as usize;
    let part = &samples[frame(seconds.start)..frame(seconds.end)];
    Ok(gain_to_db(part.iter().fold(0.0, |peak, sample: &f64| sample.abs().max(peak))))
}
