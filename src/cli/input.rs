//! From a command line to an engine with something to process.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::flags::Flags;
use super::message::{note, warn};
use super::stream::Supply;
use super::{Error, Result, data_channel};
use crate::engine::{ChunkedEngine, Plan};
use crate::file::{Destination, Metadata, Reader, Speakers, is_standard_stream};
use crate::layout::{Layout, NamedLayout, Order, Speaker};
use crate::matrix::{Encoding, abtq_layout};
use crate::settings::*;

/// What `render` and `check` read.
#[derive(clap::Args)]
pub(crate) struct InputArgs {
    /// A WAV, RF64, BW64, AIFF or FLAC file, a set of mono stems, or - for standard input
    #[arg(value_name = "IN", required = true, value_hint = ValueHint::FilePath)]
    inputs: Vec<PathBuf>,
    /// The mono or stereo file that --service uses
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, display_order = 51)]
    service_file: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

/// An opened input, and the engine that is set up for it.
pub(crate) struct Input {
    /// For messages.
    pub(crate) name: String,
    pub(crate) sample_rate: u32,
    /// `None` where only the end of a pipe will tell.
    pub(crate) frames: Option<u64>,
    pub(crate) metadata: Metadata,
    pub(super) engine: ChunkedEngine,
    pub(super) supply: Supply,
}

impl InputArgs {
    /// Prints what it assumes and obeys, and refuses what makes no sense.
    pub(crate) fn open(&self) -> Result<Input> {
        let (mut reader, layout, settings) = open_files(&self.inputs, &self.flags)?;
        let service = self.open_service(&reader, &settings)?;
        let engine = ChunkedEngine::new(reader.sample_rate.into(), layout, &settings);
        let engine = engine.map_err(Error::new)?;
        review(engine.plan(), Some(&reader))?;
        Ok(Input {
            name: reader.name.clone(),
            sample_rate: reader.sample_rate,
            frames: reader.frames,
            metadata: std::mem::take(&mut reader.metadata),
            engine,
            supply: Supply::Files { programme: Box::new(reader), service },
        })
    }

    /// A file that is none of those that this command line reads.
    pub(crate) fn create_output(&self, path: &Path, force: bool) -> Result<Destination> {
        let audio = self.inputs.iter().chain(&self.service_file).map(PathBuf::as_path);
        let read: Vec<_> = audio.chain(self.flags.preset_paths()).collect();
        Ok(Destination::create(path, force, &read)?)
    }

    fn open_service(&self, programme: &Reader, settings: &Settings) -> Result<Option<Box<Reader>>> {
        let path = match (&self.service_file, settings.choice()) {
            (None, Service::Off) => return Ok(None),
            (None, service) => {
                return Err(Error::new(format!("service {} needs --service-file", service.name())));
            }
            (Some(_), Service::Off) => {
                return Err(Error::new(
                    "--service-file needs --service description, language or sap",
                ));
            }
            (Some(path), _) => path,
        };
        refuse_shared_pipe(self.inputs.iter().chain([path]))?;
        let mut service = Reader::open(path)?;
        service.take_warnings().into_iter().for_each(warn);
        let Reader { name, channels, sample_rate, .. } = &service;
        if *channels > 2 {
            let problem = format!("it has {channels} channels, but a service is mono or stereo");
            return Err(Error::new(format!("{name}: {problem}")));
        }
        if *sample_rate != programme.sample_rate {
            return Err(Error::new(format!(
                "{name}: it is at {sample_rate} Hz, but {} is at {} Hz; resample it first",
                programme.name, programme.sample_rate
            )));
        }
        Ok(Some(Box::new(service)))
    }
}

impl Input {
    pub(crate) fn plan(&self) -> &Plan {
        self.engine.plan()
    }
}

/// The reader, what its channels are called, and the settings: the defaults, then the file's data
/// channel, then what the user chose.
pub(super) fn open_files(paths: &[PathBuf], flags: &Flags) -> Result<(Reader, Layout, Settings)> {
    let mut settings = Settings::default();
    let chosen = flags.resolve()?;
    chosen.apply_to(&mut settings);
    let (from, order) = (settings.choice(), settings.choice::<Order>());

    refuse_shared_pipe(paths)?;
    let mut reader = match paths {
        [path] => Reader::open(path)?,
        _ => {
            let stems: Vec<_> = paths.iter().map(PathBuf::as_path).collect();
            Reader::open_stems(&stems, stated_layout(from, stems.len()))?
        }
    };
    reader.take_warnings().into_iter().for_each(warn);
    let Reader { name, channels, .. } = &reader;

    let layout = match (&reader.speakers, stated_layout(from, *channels)) {
        (Speakers::Known(..), _) if paths.len() > 1 && order != Order::Auto => {
            return Err(Error::new(
                "--order does not apply to stems whose names tell their channels",
            ));
        }
        (Speakers::Known(layout, remark), stated) => {
            if let Some(remark) = remark.as_ref().filter(|_| stated.is_none()) {
                let reordered = if order == Order::Auto { "" } else { ", ahead of --order" };
                note(format!("{name}: {remark}{reordered}"));
            }
            *layout
        }
        (Speakers::Unknown(_), Some(stated)) if stated.channels() == *channels => stated,
        // Any layout of this width will do for the plan to refuse.
        (Speakers::Unknown(_), Some(_)) => Layout::of(&Speaker::ALL[..*channels]),
        (Speakers::Unknown(reason), None) => {
            let fitting = NamedLayout::all().filter(|named| named.layout().channels() == *channels);
            let mut fitting: Vec<_> =
                fitting.map(|named| named.usual_name().to_lowercase()).collect();
            fitting.sort_by_key(|name| name.contains('/'));
            let remedy = match fitting.is_empty() {
                true => format!("no layout that --from takes has {channels} channels"),
                false => format!("name its layout with --from ({})", fitting.join(", ")),
            };
            return Err(Error::new(format!("{name}: {reason}; {remedy}")));
        }
    };

    let data = reader.metadata.data_channel.as_ref();
    if let Some(data) = data {
        data_channel::obey(data, name, &chosen, &mut settings);
    }
    // The places of A B T Q1 Q2 are no order of speakers that `--from` could go by.
    let is_matrixed = data.is_some_and(|data| data.encoding == Encoding::Abtq);
    let layout = if is_matrixed { layout.in_wav_order() } else { layout };
    Ok((reader, layout, as_bounced(&settings)))
}

/// A preset from the plugin can carry a `bounce` that the user has long forgotten.
pub(super) fn as_bounced(settings: &Settings) -> Settings {
    let bounced = settings.for_bounce();
    if bounced != *settings {
        let changed =
            Setting::all().filter(|&setting| bounced.get(setting) != settings.get(setting));
        let changed: Vec<_> = changed.map(Setting::id).collect();
        note(format!(
            "bounce {} overrides {}",
            settings.choice::<Bounce>().name(),
            changed.join(", ")
        ));
    }
    bounced
}

/// The layout, in WAV order, that `from` gives an input of this width.
pub(super) fn stated_layout(from: InputFormat, channels: usize) -> Option<Layout> {
    match from {
        InputFormat::Auto => None,
        InputFormat::Abtq => Some(abtq_layout(channels > 5).in_wav_order()),
        InputFormat::Layout(named) => Some(named.layout()),
    }
}

/// Refuses the plan's conflicts, and warns of all else that it or the data channel has to say.
pub(super) fn review(plan: &Plan, reader: Option<&Reader>) -> Result<()> {
    if let Some(conflict) = plan.notices().iter().find(|notice| notice.is_conflict()) {
        return Err(match reader {
            Some(reader) => Error::new(format!("{}: {conflict}", reader.name)),
            None => Error::new(conflict),
        });
    }
    plan.notices().iter().for_each(warn);
    if let Some(reader) = reader
        && let Some(data) = &reader.metadata.data_channel
    {
        data_channel::warn_of_repeats(data, &reader.name, plan);
    }
    Ok(())
}

fn refuse_shared_pipe<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    match paths.into_iter().filter(|path| is_standard_stream(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Error::new("standard input can carry only one of the inputs")),
    }
}
