//! `fold775 sweep`: the signal that `calibrate` needs a recording of.

use std::path::PathBuf;

use bs775_core::dsp::{SILENCE, db_to_gain};
use bs775_core::layout::Layout;
use bs775_core::text::{clock, listed};
use bs775_measure::calibration::{Player, Sweep};
use clap::ValueHint;

use crate::error::{Error, Result};
use crate::file::{BLOCK, Destination, FileType, Header, SampleFormat, Writer};
use crate::message::report;
use crate::values::{number, parse_layout, parse_rate};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// The loudspeakers; its .1 is the subwoofer
    #[arg(long, value_name = "LAYOUT", value_parser = parse_layout)]
    room: Layout,
    /// The WAV file to write, or - for standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// The sweep's peak level
    #[arg(long, value_name = "dBFS", default_value = "-30", value_parser = parse_level, allow_hyphen_values = true)]
    level: f64,
    /// The sample rate
    #[arg(long, value_name = "Hz", default_value = "48000", value_parser = parse_rate)]
    rate: u32,
    /// Replace OUT if it exists
    #[arg(short, long)]
    force: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let (sweep, rate) = (Sweep::new(args.room), f64::from(args.rate));
    if rate < Sweep::LOWEST_RATE {
        return Err(Error::new("the sweep needs a --rate of 44.1 kHz or more"));
    }
    if FileType::of(&args.output) != Some(FileType::Wav) {
        return Err(Error::about(&args.output, "the sweep is written as WAV; name it .wav"));
    }
    let destination = Destination::create(&args.output, args.force, &[])?;
    destination.refuse_terminal()?;
    let (name, room) = (destination.name().to_owned(), sweep.room());
    let (channels, frames) = (room.channels(), (sweep.seconds() * rate).round() as usize);
    let (mask, format) = (room.mask(), SampleFormat::S24);
    let header =
        Header { sample_rate: args.rate, channels, mask, format, metadata: Default::default() };
    let mut writer = Writer::new(destination, header, Some(frames as u64))?;

    let (player, gain) = (Player::new(&sweep, rate), db_to_gain(args.level));
    for start in (0..frames).step_by(BLOCK) {
        let mut rows = vec![SILENCE; channels];
        for (offset, frame) in (start..start + BLOCK).enumerate() {
            if let Some((channel, sample)) = player.at(frame) {
                rows[channel][offset] = gain * sample;
            }
        }
        let planes: Vec<_> = rows.iter().map(|row| &row[..BLOCK.min(frames - start)]).collect();
        writer.write(&planes)?;
    }
    writer.finish()?;
    report(format!(
        "wrote {name}: sweeps for {}, {}. Start with the volume low, and play it straight to the loudspeakers, with no fold, bass management or EQ",
        listed(room.speakers().iter().map(|speaker| speaker.room_label())),
        clock(sweep.seconds(), 0),
    ));
    Ok(())
}

fn parse_level(text: &str) -> std::result::Result<f64, String> {
    let (lowest, highest) = Sweep::LEVELS_DBFS.into_inner();
    number(text, &[("dbfs", 1.0), ("db", 1.0)])
        .filter(|level| Sweep::LEVELS_DBFS.contains(level))
        .ok_or_else(|| format!("it takes {lowest} to {highest} dBFS"))
}
