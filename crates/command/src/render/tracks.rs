//! The tracks that a render writes, their names, and the files that they go into.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use bs775_core::layout::{Layout, Speaker};
use bs775_core::matrix::Encoding;

use crate::data_channel;
use crate::file::{DataChannel, Header, Metadata, STEREO_MIX_BITS, SampleFormat, Share};
use crate::source::Source;

#[derive(clap::Args, Default)]
#[group(skip)]
pub(super) struct TrackArgs {
    /// Write the source's channels, unchanged, and then the fold
    #[arg(long)]
    pub(super) with_source: bool,
    /// Write a mono file for each channel: mix.L.wav and so on for mix.wav
    #[arg(long)]
    pub(super) split: bool,
}

pub(super) struct Tracks {
    /// The input's channels that come first, in WAV order.
    pub(super) source_channels: Vec<usize>,
    /// Of those, and then of the engine's output.
    pub(super) names: Vec<String>,
    /// About the engine's output.
    pub(super) data: DataChannel,
    pub(super) mask: u32,
    is_split: bool,
}

impl TrackArgs {
    pub(super) fn arrange(&self, source: &Source, text: Option<&str>) -> Tracks {
        let plan = &source.plan;
        let data = data_channel::record(plan, source.metadata.data_channel.as_ref(), text);
        let own = data.channel_names();
        if !self.with_source {
            let (names, mask) = (own.into_iter().map(String::from).collect(), data.mask());
            return Tracks { source_channels: Vec::new(), names, data, mask, is_split: self.split };
        }

        let carried = |&speaker: &Speaker| plan.input_name(speaker).unwrap_or(speaker.label());
        let mut carried: Vec<_> = plan.input.speakers().iter().map(carried).enumerate().collect();
        carried.sort_by_key(|(_, name)| {
            plan.source.speakers().iter().position(|it| it.label() == *name)
        });
        let (source_channels, names): (_, Vec<_>) = carried.into_iter().unzip();
        let mut names: Vec<String> = names.into_iter().map(String::from).collect();
        // No two names may be the same, and none may read as one more speaker of the other set.
        if plan.source == Layout::MONO {
            names = vec!["Source".into()];
        }
        match own[..] {
            ["L", "R"] => names.extend(["Lo", "Ro"].map(String::from)),
            ["Lt", "Rt"] => names.extend(["Lt", "Rt"].map(String::from)),
            [_] => names.push("M".into()),
            _ => names.extend(own.iter().map(|name| format!("Fold {name}"))),
        }
        let has_bits = plan.source_encoding == Encoding::Discrete
            && plan.source.mask().count_ones() as usize == plan.source.channels();
        let mask = match has_bits && data.layout == Layout::STEREO {
            true => plan.source.mask() | STEREO_MIX_BITS,
            false => 0,
        };
        Tracks { source_channels, names, data, mask, is_split: self.split }
    }
}

impl Tracks {
    /// `mix.wav` gives `mix.L.wav` and so on.
    pub(super) fn split_paths(&self, path: &Path) -> Vec<PathBuf> {
        let is_written = |extension: &&OsStr| {
            ["wav", "bwf", "flac"].iter().any(|it| extension.eq_ignore_ascii_case(it))
        };
        let (stem, extension) = match path.extension().filter(is_written) {
            Some(extension) => (path.with_extension(""), extension),
            None => (path.into(), "wav".as_ref()),
        };
        let named = |name: &String| {
            let mut path = OsString::from(&stem);
            path.push(format!(".{}.", name.replace(' ', "-")));
            path.push(extension);
            path.into()
        };
        self.names.iter().map(named).collect()
    }

    /// One for each file. Each file takes the next so many tracks.
    pub(super) fn headers(
        &self,
        metadata: &Metadata,
        sample_rate: u32,
        format: SampleFormat,
    ) -> Vec<Header> {
        let names: Vec<_> = self.names.iter().map(String::as_str).collect();
        let (channels, mask) =
            if self.is_split { (1, Layout::MONO.mask()) } else { (names.len(), self.mask) };
        let header = |(file, own): (usize, &[&str])| {
            let place = |track: usize| (track / channels == file).then_some(track % channels);
            let places = (self.source_channels.len()..names.len()).map(place).collect();
            let share = Share { data: self.data.clone(), places };
            let metadata = metadata.for_render(own, &share, sample_rate, format);
            Header { sample_rate, channels, mask, format, metadata }
        };
        names.chunks(channels).enumerate().map(header).collect()
    }
}
