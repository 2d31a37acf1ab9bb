//! From a command line to a source.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::diagnostics::Diagnostics;
use super::error::{Error, Result};
use super::flags::Flags;
use super::setup::{open_files, refuse_shared_pipe, review};
use super::source::Source;
use crate::engine::Plan;
use crate::file::{Destination, Reader};
use crate::settings::{Choice, Service, Settings};

/// What `render` and `check` read.
#[derive(clap::Args)]
pub(super) struct InputArgs {
    /// A WAV, RF64, BW64, AIFF or FLAC file, a set of mono stems, or - for standard input
    #[arg(value_name = "IN", required = true, value_hint = ValueHint::FilePath)]
    pub(super) inputs: Vec<PathBuf>,
    /// The mono or stereo file that --service uses
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, display_order = 51)]
    service_file: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

impl InputArgs {
    /// Opens one file or a set of stems as these flags say, and refuses what makes no sense.
    pub(super) fn open(&self, paths: &[PathBuf], diagnostics: &mut Diagnostics) -> Result<Source> {
        let (reader, layout, settings) = open_files(paths, &self.flags, diagnostics)?;
        let service = self.open_service(&reader, &settings, diagnostics)?;
        let plan = Plan::new(layout, None, &settings);
        review(&plan, Some(&reader), diagnostics)?;
        Ok(Source::of_files(reader, service, plan))
    }

    /// A file that is none of those that this command line reads.
    pub(super) fn create_output(&self, path: &Path, force: bool) -> Result<Destination> {
        let audio = self.inputs.iter().chain(&self.service_file).map(PathBuf::as_path);
        let read: Vec<_> = audio.chain(self.flags.preset_paths()).collect();
        Ok(Destination::create(path, force, &read)?)
    }

    fn open_service(
        &self,
        programme: &Reader,
        settings: &Settings,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Reader>> {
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
        diagnostics.warn_of_each(service.take_warnings());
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
        Ok(Some(service))
    }
}
