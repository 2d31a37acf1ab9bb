//! Takes a source into its files, and says what was written.

use std::iter::zip;
use std::path::PathBuf;

use bs775_core::text::{clock, listed};
use clap::ValueHint;

use super::headroom::Headroom;
use super::levelling::Levelling;
use super::tracks::TrackArgs;
use super::write::Write;
use crate::error::{Error, Result};
use crate::file::{Destination, SampleFormat, Writer};
use crate::message::{report, telling, warn};
use crate::source::Source;

/// Names that would mislead whoever opens the file.
const OTHER_FORMATS: [&str; 27] = [
    "avi", "dts", "ec3", "m2ts", "m4v", "mka", "mkv", "mov", "mpg", "mxf", "ts", "webm", "wv",
    "aac", "ac3", "aif", "aifc", "aiff", "caf", "eac3", "flac", "m4a", "mp3", "mp4", "ogg", "opus",
    "w64",
];

#[derive(clap::Args)]
pub(crate) struct OutputArgs {
    /// The WAV file to write, or - for standard output
    #[arg(short = 'o', long = "output", value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub(crate) path: PathBuf,
    /// The sample format; by default the input's, or s24 for a generated signal
    #[arg(long, ignore_case = true)]
    format: Option<SampleFormat>,
    /// Replace OUT if it exists
    #[arg(short, long)]
    pub(crate) force: bool,
    /// A text to record in the file's data channel
    #[arg(long, allow_hyphen_values = true, hide_short_help = true)]
    text: Option<String>,
}

impl OutputArgs {
    /// Processes all of `source` into one file.
    pub(crate) fn write(&self, mut source: Source, destination: Destination) -> Result<()> {
        self.check()?;
        destination.refuse_terminal()?;
        source.shows_progress = true;
        self.write_tracks(source, &TrackArgs::default(), None, vec![destination])
    }

    /// There is a destination for each file that `tracks` asks for.
    pub(super) fn write_tracks(
        &self,
        mut source: Source,
        tracks: &TrackArgs,
        levelling: Option<Levelling>,
        destinations: Vec<Destination>,
    ) -> Result<()> {
        let name = listed(destinations.iter().map(Destination::name));
        let (plan, sample_rate) = (source.plan.clone(), source.sample_rate);
        let format = self.format.unwrap_or(source.format);
        let tracks = tracks.arrange(&source, self.text.as_deref());
        let mut metadata = source.metadata.clone();
        if source.start > 0 || source.end.is_some() {
            let dropped = metadata.cut(&(source.start..source.end.unwrap_or(u64::MAX)));
            dropped.into_iter().for_each(|remark| warn(format!("{}: {remark}", source.name)));
        }
        let files = zip(destinations, tracks.headers(&metadata, sample_rate, format));
        let writers =
            files.map(|(destination, header)| Writer::new(destination, header, source.frames()));
        let writers = writers.collect::<std::result::Result<_, _>>()?;

        let headroom = Headroom {
            plan: &plan,
            format,
            sample_rate,
            output_name: &name,
            channel_names: &tracks.names,
        };
        let mut job =
            Write::new(&source, &tracks, writers, levelling.as_ref(), headroom.refuses())?;
        let reading = telling(|diagnostics| source.feed(&mut [&mut job], diagnostics))?;
        source.refuse_hidden_fold(&reading)?;
        let Write { writers, mut output, programme, loudness, .. } = job;
        telling(|diagnostics| headroom.judge(&mut output, &programme, diagnostics))?;
        let dither = if writers.iter().any(Writer::has_dithered) { " with dither" } else { "" };
        Destination::commit_all(
            writers.into_iter().map(Writer::close).collect::<std::result::Result<_, _>>()?,
        )?;

        let origin = match tracks.source_channels.len() {
            _ if source.is_silence() => format!("{} in", source.name),
            0 => plan.source_name() + " to",
            _ => plan.source_name() + " and its fold to",
        };
        report(format!(
            "wrote {name}: {origin} {}{}, {} kHz, {format}{dither}, {}",
            tracks.data.encoding.format_name(tracks.data.layout),
            match tracks.data.is_feeds {
                _ if plan.monitor.virtual_speakers.is_some() => " for headphones",
                true => " loudspeaker feeds",
                false => "",
            },
            f64::from(sample_rate) / 1000.0,
            clock(source.seconds(reading.frames), 3),
        ));
        if let Some((levelling, loudness)) = levelling.zip(loudness) {
            report(telling(|diagnostics| {
                levelling.reached(&loudness.finish(), programme.limiter_db, &plan, diagnostics)
            }));
        }
        Ok(())
    }

    pub(super) fn check(&self) -> Result<()> {
        let name = self.path.display();
        let extension = self.path.extension().unwrap_or_default();
        if OTHER_FORMATS.iter().any(|other| extension.eq_ignore_ascii_case(other)) {
            return Err(Error::new(format!(
                "{name}: only WAV is written; for another format, end with: -o - | ffmpeg -i - FILE"
            )));
        }
        // XML has no way to write these.
        let is_barred = |character| matches!(character, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}');
        match self.text.as_ref().and_then(|text| text.chars().find(|&found| is_barred(found))) {
            Some(found) => {
                Err(Error::new(format!("--text cannot hold the control character {found:?}")))
            }
            None => Ok(()),
        }
    }
}
