//! From a command line to a source.

use std::path::{Path, PathBuf};

use bs775_core::settings::{Choice, Service, Settings, SideChain};
use clap::ValueHint;

use crate::channels::{ChannelArgs, ChannelList};
use crate::companion::{Companion, Role};
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::{Destination, Programme, Reader, Wanted, channel_list};
use crate::flags::Flags;
use crate::range::RangeArgs;
use crate::setup::{Opened, make_plan, open_files, refuse_shared_pipe, review, stated_layout};
use crate::source::{Source, StereoMix};

/// What `render` and `check` read.
#[derive(clap::Args)]
pub(crate) struct InputArgs {
    /// An audio or video file, a set of mono stems, or - for standard input
    #[arg(value_name = "IN", required = true, value_hint = ValueHint::FilePath)]
    pub(crate) inputs: Vec<PathBuf>,
    #[command(flatten)]
    channels: ChannelArgs,
    #[command(flatten)]
    pub(crate) range: RangeArgs,
    /// The mono or stereo file that --service uses
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, display_order = 51)]
    service_file: Option<PathBuf>,
    /// The dialogue stem, to measure dialogue by it and not by detection
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, display_order = 52)]
    #[arg(conflicts_with = "service_file")]
    dialogue_file: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

/// What `check` wants of an input besides its programme.
#[derive(Default)]
pub(crate) struct Extras<'a> {
    /// Whether to read the stereo mix that the input names beside its programme, if it does.
    pub(crate) finds_stereo_mix: bool,
    /// A file, or two of the input's channels, in place of that.
    pub(crate) stereo_mix: Option<&'a Path>,
    /// Whether no `--start` means `--start auto`.
    pub(crate) skips_line_up: bool,
    /// One of several that the input has.
    pub(crate) programme: Option<&'a Programme>,
}

impl InputArgs {
    /// Opens one file or a set of stems as these flags say, and refuses what makes no sense.
    pub(crate) fn open(&self, paths: &[PathBuf], diagnostics: &mut Diagnostics) -> Result<Source> {
        self.open_with(paths, &Extras::default(), diagnostics)
    }

    pub(crate) fn open_with(
        &self,
        paths: &[PathBuf],
        extras: &Extras<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Source> {
        let listed = extras.stereo_mix.filter(|path| !path.exists()).and_then(Path::to_str);
        let listed = listed.and_then(|text| ChannelList::parse(text).ok()).map(|list| list.0);
        let stereo_file = extras.stereo_mix.filter(|_| listed.is_none());
        refuse_shared_pipe(
            paths.iter().chain(self.side_chain_file()).map(PathBuf::as_path).chain(stereo_file),
        )?;

        let spare = listed.as_deref().unwrap_or_default();
        let Opened {
            mut reader,
            layout,
            mut settings,
            channels,
            stereo_mix,
            stream,
            remarks,
            may_hide_a_fold,
            is_order_assumed,
        } = open_files(
            paths,
            extras.programme.map_or(self.channels.wanted(), Programme::wanted),
            spare,
            self.range.start_seconds(),
            &self.flags,
            diagnostics,
        )?;
        let side_chain = self.open_side_chain(&reader, &mut settings, diagnostics)?;
        let mut named = stereo_mix.filter(|_| extras.finds_stereo_mix).map(Vec::from);
        let is_at_other_rate =
            |pair: &mut Vec<_>| reader.rate_of(pair[0]) != Some(reader.sample_rate());
        if let Some(pair) = named.take_if(is_at_other_rate).filter(|_| extras.stereo_mix.is_none())
        {
            let (name, pair) = (&reader.name, channel_list(&pair));
            diagnostics.warn(format!(
                "{name}: the stereo on channels {pair} has another sample rate, and is not compared"
            ));
        }
        let stereo_mix = match (stereo_file, listed.or(named)) {
            (Some(path), _) => Some(StereoMix::File(Box::new(Companion::open(
                path,
                Role::StereoMix,
                &reader,
                diagnostics,
            )?))),
            (None, Some(pair)) => Some(choose_stereo_mix(&mut reader, &channels, &pair)?),
            (None, None) => None,
        };
        let plan = make_plan(layout, &settings, &self.flags, diagnostics)?;
        review(&plan, Some(&reader), diagnostics)?;

        let timing_note = reader.timing_note.take();
        let is_order_assumed = is_order_assumed && !reader.is_pipe();
        let mut source = Source::of_reader(reader, plan);
        (source.side_chain, source.stereo_mix, source.stream) = (side_chain, stereo_mix, stream);
        (source.may_hide_a_fold, source.is_order_assumed) = (may_hide_a_fold, is_order_assumed);
        let warnings = diagnostics.warnings_for(&source.name);
        remarks
            .iter()
            .map(String::as_str)
            .chain(warnings)
            .for_each(|remark| source.rests_on(remark));
        timing_note.into_iter().for_each(|note| source.note(note, diagnostics));
        self.range.apply(&mut source, extras.skips_line_up, diagnostics)?;
        Ok(source)
    }

    /// The programmes of one file, unless the flags choose among them.
    pub(crate) fn programmes(&self, paths: &[PathBuf]) -> Option<Vec<Programme>> {
        let ([path], Wanted::Main) = (paths, self.channels.wanted()) else { return None };
        let mut settings = Settings::default();
        self.flags.resolve(&mut Diagnostics::default()).ok()?.apply_to(&mut settings);
        let reader = Reader::open_at(path, self.range.start_seconds()).ok()?;
        Some(reader.programmes(stated_layout(settings.choice(), reader.channels)))
    }

    /// A file that is none of those that this command line reads, among which are `others`.
    pub(crate) fn create_output<'a>(
        &'a self,
        path: &Path,
        force: bool,
        others: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Destination> {
        let audio = self.inputs.iter().chain(self.side_chain_file()).map(PathBuf::as_path);
        let read: Vec<_> = audio.chain(self.flags.preset_paths()).chain(others).collect();
        Ok(Destination::create(path, force, &read)?)
    }

    fn side_chain_file(&self) -> Option<&PathBuf> {
        self.service_file.as_ref().or(self.dialogue_file.as_ref())
    }

    fn open_side_chain(
        &self,
        programme: &Reader,
        settings: &mut Settings,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Companion>> {
        let (role, carries) = match (&self.service_file, settings.choice()) {
            (None, Service::Off) => (Role::Dialogue, SideChain::Dialogue),
            (None, service) => {
                return Err(Error::new(format!("service {} needs --service-file", service.name())));
            }
            (Some(_), Service::Off) => {
                return Err(Error::new(
                    "--service-file needs --service description, language or sap",
                ));
            }
            (Some(_), _) => (Role::Service, SideChain::Service),
        };
        // The flag that names the file says what it is, whatever a preset from the plugin says.
        let path = self.side_chain_file();
        settings.choose(if path.is_some() { carries } else { SideChain::Service });
        path.map(|path| Companion::open(path, role, programme, diagnostics)).transpose()
    }
}

fn choose_stereo_mix(
    reader: &mut Reader,
    programme: &[usize],
    pair: &[usize],
) -> Result<StereoMix> {
    let problem = match pair {
        _ if pair.len() != 2 => "a stereo mix has two channels".into(),
        _ if pair.iter().any(|&it| it >= reader.channels) => {
            format!("the input has only {} channels", reader.channels)
        }
        _ if pair.iter().any(|it| programme.contains(it)) => {
            format!(
                "the programme is on channels {}; choose it with --channels",
                channel_list(programme)
            )
        }
        _ => {
            reader.choose(programme, pair)?;
            return Ok(StereoMix::Channels(channel_list(pair)));
        }
    };
    Err(Error::new(format!("{}: --stereo-mix {}: {problem}", reader.name, channel_list(pair))))
}
