//! Opens one file: by our own readers where they can, and otherwise through ffmpeg.

use std::path::Path;

use super::Reader;
use super::part::Part;
use crate::file::audio::{Audio, Samples};
use crate::file::error::{Error, Problem};
use crate::file::ffmpeg::{self, Decoding, Track};
use crate::file::open::open;
use crate::file::replay::{Reopen, Replay};
use crate::file::stream::{Stream, is_standard_stream};

impl Reader {
    pub(crate) fn open(path: &Path) -> Result<Reader, Error> {
        let is_standard = is_standard_stream(path);
        let name = if is_standard { "standard input".into() } else { path.display().to_string() };
        let stream = Stream::open(path).map_err(|problem| problem.of(&name))?;
        let can_reopen = !is_standard && stream.remaining().is_some();
        match open(stream) {
            Ok(audio) => {
                let path = path.to_owned();
                let reopen: Reopen = Box::new(move || Ok(open(Stream::open(&path)?)?.samples));
                Ok(Reader::of_audio(audio, name, can_reopen.then_some(reopen)))
            }
            Err(problem) if !problem.is_for_ffmpeg() => Err(problem.of(&name)),
            Err(problem) if can_reopen => Reader::through_ffmpeg(path, &name, &problem),
            Err(problem) => Err(Problem::Decoder(format!(
                "{problem}; ffmpeg can decode other formats if you give the file's name"
            ))
            .of(&name)),
        }
    }

    pub(in crate::file) fn of_audio(audio: Audio, name: String, reopen: Option<Reopen>) -> Reader {
        let Audio { format, frames, speakers, metadata, warnings, samples } = audio;
        let part = Part::new(name.clone(), format, frames, Replay::new(samples, format, reopen));
        Reader::new(name, vec![part], speakers, metadata).with_warnings(&warnings)
    }

    fn through_ffmpeg(path: &Path, name: &str, refusal: &Problem) -> Result<Reader, Error> {
        let container = ffmpeg::probe(path, refusal).map_err(|problem| problem.of(name))?;
        let has_one_track = container.tracks.len() == 1;
        let part = |(track, number): (Track, usize)| {
            let name = if has_one_track { name.into() } else { format!("{name}, track {number}") };
            let (format, start_seconds) = (track.format, track.start_seconds);
            let decode = move || Box::new(Decoding::new(track.clone())) as Box<dyn Samples>;
            let replay = Replay::new(decode(), format, Some(Box::new(move || Ok(decode()))));
            let mut part = Part::new(name, format, None, replay);
            part.start_seconds = start_seconds;
            part
        };
        let parts = container.tracks.into_iter().zip(1..).map(part).collect();
        let reader = Reader::new(name.into(), parts, container.speakers, container.metadata);
        Ok(reader.with_warnings(&container.warnings))
    }

    fn with_warnings(mut self, warnings: &[String]) -> Reader {
        self.warnings.extend(warnings.iter().map(|warning| format!("{}: {warning}", self.name)));
        self
    }
}
