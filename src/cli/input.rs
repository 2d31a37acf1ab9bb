//! From a command line to an engine with something to process.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::flags::Flags;
use super::message::warn;
use super::setup::{open_files, refuse_shared_pipe, review};
use super::stream::Supply;
use super::{Error, Result};
use crate::engine::{ChunkedEngine, Plan};
use crate::file::{Destination, Metadata, Reader};
use crate::settings::{Choice, Service, Settings};

/// What `render` and `check` read.
#[derive(clap::Args)]
pub(super) struct InputArgs {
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
pub(super) struct Input {
    /// For messages.
    pub(super) name: String,
    pub(super) sample_rate: u32,
    /// `None` where only the end of a pipe will tell.
    pub(super) frames: Option<u64>,
    pub(super) metadata: Metadata,
    pub(super) engine: ChunkedEngine,
    pub(super) supply: Supply,
}

impl InputArgs {
    /// Prints what it assumes and obeys, and refuses what makes no sense.
    pub(super) fn open(&self) -> Result<Input> {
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
    pub(super) fn create_output(&self, path: &Path, force: bool) -> Result<Destination> {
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
    pub(super) fn plan(&self) -> &Plan {
        self.engine.plan()
    }
}
