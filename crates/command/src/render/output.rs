//! Takes a source into its files, and says what was written.

use std::iter::zip;
use std::path::PathBuf;

use bs775_core::matrix::Encoding;
use bs775_core::text::{clock, listed};
use clap::ValueHint;

use super::headroom::Headroom;
use super::levelling::Levelling;
use super::loudness::Measured;
use super::tracks::{TrackArgs, Tracks};
use super::write::{Written, write};
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::{Destination, FileType, Film, FilmType, Metadata, SampleFormat, Writer};
use crate::message::telling;
use crate::source::Source;

const MOST_CODED_CHANNELS: usize = 8;

#[derive(clap::Args)]
pub(crate) struct OutputArgs {
    /// A .wav or .flac; the film again as .mkv, .mov or .mp4; or - for a pipe
    #[arg(short = 'o', long = "output", value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub(crate) path: PathBuf,
    /// The sample format; by default the input's, or s24 for a generated signal
    #[arg(long, ignore_case = true)]
    format: Option<SampleFormat>,
    /// Replace OUT if it exists
    #[arg(short, long)]
    pub(crate) force: bool,
    /// A text to record in the file's data channel; in a film, the new track's title
    #[arg(long, allow_hyphen_values = true, hide_short_help = true)]
    text: Option<String>,
}

impl OutputArgs {
    /// Processes all of `source` into one file.
    pub(crate) fn write(&self, mut source: Source, destination: Destination) -> Result<()> {
        let (kind, tracks) = (self.file_type()?, TrackArgs::default());
        self.check_text()?;
        self.refuse_unfit(kind, &source, &tracks)?;
        destination.refuse_terminal()?;
        source.is_alone = true;
        telling(|told| self.write_tracks(kind, source, &tracks, None, vec![destination], told))
    }

    /// There is a destination for each file that `tracks` asks for.
    pub(super) fn write_tracks(
        &self,
        kind: FileType,
        mut source: Source,
        tracks: &TrackArgs,
        levelling: Option<Levelling>,
        destinations: Vec<Destination>,
        diagnostics: &mut Diagnostics,
    ) -> Result<()> {
        let mut name = listed(destinations.iter().map(Destination::name));
        let (plan, sample_rate) = (source.plan.clone(), source.sample_rate);
        let format = self.format.unwrap_or(match kind {
            FileType::Wav => source.format,
            FileType::Film(FilmType::Mp4) => SampleFormat::S24,
            _ => source.format.clamp(SampleFormat::S16, SampleFormat::S24),
        });
        // What is measured is the fold as a whole.
        let records_loudness = levelling.is_some() && !tracks.split && !tracks.with_source;
        let tracks = tracks.arrange(&source, self.text.as_deref());
        let mut metadata = carried_metadata(kind, &source, &tracks, diagnostics);
        if records_loudness {
            metadata.make_room_for_loudness();
        }
        let film = self.film(kind, &source, &tracks)?;
        if let Some(film) = &film {
            diagnostics.warn_of_each(film.left_out().map(|lost| format!("{name}: {lost}")));
            name = format!("{name}, track {}", film.track_number());
        }
        let files = zip(destinations, tracks.headers(&metadata, sample_rate, format));
        let writers = files.map(|(destination, header)| match &film {
            Some(film) => Writer::film(destination, header, film),
            None if kind == FileType::Flac => {
                Writer::flac(destination, header, self.text.as_deref())
            }
            None => Writer::new(destination, header, source.frames()),
        });
        let mut writers = writers.collect::<std::result::Result<Vec<_>, _>>()?;

        let headroom = Headroom {
            plan: &plan,
            format,
            offers_float: kind == FileType::Wav,
            sample_rate,
            output_name: &name,
            channel_names: &tracks.names,
        };
        let (levelled, refuses) = (levelling.as_ref(), headroom.refuses());
        let Written { frames, mut output, programme, measured } =
            write(&mut source, &tracks, &mut writers, levelled, refuses, diagnostics)?;
        headroom.judge(&mut output, &programme, diagnostics)?;
        let coding = match kind {
            FileType::Film(FilmType::Mp4) => "AAC".into(),
            _ if writers.iter().any(Writer::has_dithered) => format!("{format} with dither"),
            _ => format.to_string(),
        };
        let loudness = measured.as_ref().filter(|_| records_loudness).map(Measured::loudness);
        let closed = writers.into_iter().map(|writer| writer.close(loudness));
        Destination::commit_all(closed.collect::<std::result::Result<_, _>>()?)?;

        let origin = match tracks.source_channels.len() {
            _ if source.is_silence() => format!("{} in", source.name),
            0 => plan.source_name() + " to",
            _ => plan.source_name() + " and its fold to",
        };
        diagnostics.report(format!(
            "wrote {name}: {origin} {}{}, {} kHz, {coding}, {}",
            tracks.data.encoding.format_name(tracks.data.layout),
            match tracks.data.is_feeds {
                _ if plan.monitor.virtual_speakers.is_some() => " for headphones",
                true => " loudspeaker feeds",
                false => "",
            },
            f64::from(sample_rate) / 1000.0,
            clock(source.seconds(frames), 3),
        ));
        if let Some((levelling, measured)) = levelling.zip(measured) {
            let reached = levelling.reached(&measured, programme.limiter_db, &plan, diagnostics);
            diagnostics.report(reached);
        }
        Ok(())
    }

    pub(super) fn file_type(&self) -> Result<FileType> {
        let problem = "only WAV, FLAC, MKV, MOV and MP4 are written; for another format, end with: \
                       -o - | ffmpeg -i - FILE";
        FileType::of(&self.path).ok_or_else(|| Error::about(&self.path, problem))
    }

    /// Refuses what this type of file cannot hold, before any work is done.
    pub(super) fn refuse_unfit(
        &self,
        kind: FileType,
        source: &Source,
        args: &TrackArgs,
    ) -> Result<()> {
        let tracks = args.arrange(source, None);
        let (channels, is_film) = (tracks.names.len(), self.film(kind, source, &tracks)?.is_some());
        let problem = match self.format {
            _ if kind == FileType::Wav => return Ok(()),
            _ if is_film && (args.split || args.with_source) => {
                "a film gains one track, so --split and --with-source do not apply"
            }
            Some(SampleFormat::S32 | SampleFormat::F32 | SampleFormat::F64) => {
                "only WAV takes a --format other than s16 and s24"
            }
            _ if channels > MOST_CODED_CHANNELS && !args.split => "only WAV takes over 8 channels",
            _ if is_film && tracks.mask.count_ones() as usize != channels => {
                "a film has no names for these channels; write a WAV file"
            }
            _ => return Ok(()),
        };
        Err(Error::about(&self.path, problem))
    }

    fn film<'a>(
        &self,
        kind: FileType,
        source: &'a Source,
        tracks: &Tracks,
    ) -> Result<Option<Film<'a>>> {
        let FileType::Film(kind) = kind else { return Ok(None) };
        let format = tracks.data.encoding.format_name(tracks.data.layout);
        let title = self.text.clone().unwrap_or_else(|| format!("Fold775 {format}"));
        let start_s = source.seconds(source.start);
        let film = source.reader.as_ref().and_then(|reader| reader.film(kind, start_s, title));
        let problem = format!("{} is no film to add a track to; write WAV or FLAC", source.name);
        film.map(Some).ok_or_else(|| Error::about(&self.path, problem))
    }

    pub(super) fn check_text(&self) -> Result<()> {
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

/// The source's metadata for a WAV file, with a word on what does not come along.
fn carried_metadata(
    kind: FileType,
    source: &Source,
    tracks: &Tracks,
    diagnostics: &mut Diagnostics,
) -> Metadata {
    let (name, mut metadata) = (&source.name, source.metadata.clone());
    if !metadata.dropped.is_empty() {
        diagnostics
            .note(format!("{name}: a render does not keep its {}", listed(&metadata.dropped)));
    }
    if kind == FileType::Wav && (source.start > 0 || source.end.is_some()) {
        let dropped = metadata.cut(&(source.start..source.end.unwrap_or(u64::MAX)));
        diagnostics.warn_of_each(dropped.map(|remark| format!("{name}: {remark}")));
    }
    if kind == FileType::Flac && metadata.has_chunks() {
        diagnostics.note(format!("{name}: only WAV keeps its timecode, markers and descriptions"));
    }
    if kind != FileType::Wav && (tracks.data.encoding != Encoding::Discrete || tracks.data.is_feeds)
    {
        diagnostics.note("only WAV has the data channel that would say what these channels carry");
    }
    metadata
}
