//! `fold775 calibrate`: from recordings of the sweeps to a monitor set.

use std::path::{Path, PathBuf};

use bs775_core::dsp::SILENCE;
use bs775_core::engine::sanitise;
use bs775_core::layout::Layout;
use bs775_core::monitor_set::{MonitorSet, save_set};
use bs775_core::settings::{CROSSOVER_OFF, Choice, CrossoverSlope, Setting, SettingError};
use bs775_measure::calibration::{Calibration, Microphone, Sweep, Take};
use clap::ValueHint;

use crate::calibration_report::{json, table};
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::Reader;
use crate::message::{print, report, telling};
use crate::values::parse_layout;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// A recording of `fold775 sweep` for each position of the microphone, the listening seat first
    #[arg(value_name = "RECORDING", required = true, num_args = 1..=Take::MOST, value_hint = ValueHint::FilePath)]
    recordings: Vec<PathBuf>,
    /// The loudspeakers, as given to `fold775 sweep`
    #[arg(long, value_name = "LAYOUT", value_parser = parse_layout)]
    room: Layout,
    /// The microphone's calibration file: rows of Hz and dB
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    mic: Option<PathBuf>,
    /// Where the subwoofer takes over
    #[arg(long, value_name = "Hz", default_value = "80", value_parser = parse_crossover)]
    crossover: f64,
    /// The crossover's slope: 12, 24 or 48 [default: that of the set, or 24]
    #[arg(long, value_name = "dB", value_parser = parse_slope)]
    crossover_slope: Option<CrossoverSlope>,
    /// The monitor set to write
    #[arg(short, long, value_name = "SET.toml", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Replace the set if it exists; its name, outputs and lip-sync stay
    #[arg(short, long)]
    force: bool,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut set = args.set_to_change()?;
    let read = |path| Microphone::read(path).map_err(|error| Error::about(path, error));
    let microphone = args.mic.as_deref().map(read).transpose()?.unwrap_or_default();
    let sweep = Sweep::new(args.room);
    let takes = telling(|diagnostics| {
        let take = |path: &PathBuf| read_take(path, &sweep, diagnostics);
        args.recordings.iter().map(take).collect::<Result<Vec<_>>>()
    })?;
    let slope = args.crossover_slope.unwrap_or(set.settings.choice());
    let calibration = Calibration::new(sweep.room(), &takes, &microphone, args.crossover, slope)
        .map_err(Error::new)?;
    telling(|diagnostics| {
        diagnostics.warn_of_each(calibration.warning());
        if set.reference_spl.is_some() {
            diagnostics
                .note("the set's reference level is dropped, because the trims have changed");
        }
    });
    calibration.apply_to(&mut set);
    save_set(&args.output, &set, args.force).map_err(|error| Error::about(&args.output, error))?;
    print(&if args.json { json(&calibration, &takes) } else { table(&calibration) })?;
    report(format!("wrote {}", args.output.display()));
    Ok(())
}

impl Args {
    /// Only a monitor set is ever replaced, so a slip of the hand cannot cost a recording.
    fn set_to_change(&self) -> Result<MonitorSet> {
        match self.output.exists() {
            false => Ok(MonitorSet::default()),
            true if !self.force => {
                Err(Error::about(&self.output, "it exists; --force replaces it"))
            }
            true => MonitorSet::read(&self.output).map_err(|error| {
                Error::about(
                    &self.output,
                    format!("it is left alone, since it is no monitor set: {error}"),
                )
            }),
        }
    }
}

fn read_take(path: &Path, sweep: &Sweep, diagnostics: &mut Diagnostics) -> Result<Take> {
    let mut reader = Reader::open(path)?;
    if reader.channels > 2 {
        let channels = reader.channels;
        return Err(Error::about(
            path,
            format!("it has {channels} channels, but a microphone's recording is mono or stereo"),
        ));
    }
    let rate = f64::from(reader.sample_rate());
    let admit =
        |frames| Take::admit(sweep, rate, frames).map_err(|error| Error::about(path, error));
    admit(reader.frames().unwrap_or(0))?;
    let (mut rows, mut channels) =
        (vec![SILENCE; reader.channels], vec![Vec::<f32>::new(); reader.channels]);
    while let frames @ 1.. =
        reader.read(&mut rows.iter_mut().map(|row| &mut row[..]).collect::<Vec<_>>())?
    {
        for (row, channel) in rows.iter_mut().zip(&mut channels) {
            if sanitise(&mut row[..frames]) > 0 {
                return Err(Error::about(
                    path,
                    "it holds samples that are NaN, infinite or absurdly large",
                ));
            }
            channel.extend(row[..frames].iter().map(|&sample| sample as f32));
        }
        admit(channels[0].len() as u64)?;
    }
    diagnostics.warn_of_each(reader.take_warnings());

    // A USB microphone records on both channels, and an interface on either.
    let energy =
        |channel: &Vec<f32>| channel.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>();
    let chosen = usize::from(
        channels.get(1).is_some_and(|right| energy(right) > 2.0 * energy(&channels[0])),
    );
    if channels.len() > 1 {
        diagnostics.note(format!(
            "{}: channel {} is taken as the microphone",
            path.display(),
            chosen + 1
        ));
    }
    Take::new(sweep, &channels[chosen], rate).map_err(|error| Error::about(path, error))
}

fn parse_crossover(text: &str) -> std::result::Result<f64, &'static str> {
    Setting::CrossoverFront
        .parse(text)
        .ok()
        .filter(|&hz| hz != CROSSOVER_OFF)
        .ok_or("it takes 40 to 200 Hz")
}

fn parse_slope(text: &str) -> std::result::Result<CrossoverSlope, SettingError> {
    Setting::CrossoverSlope.parse(text).map(|index| CrossoverSlope::at(index as usize))
}
