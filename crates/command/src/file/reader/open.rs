//! Opens one file: by our own readers where they can, and otherwise through ffmpeg.

use std::path::Path;

use super::Reader;
use super::part::Part;
use crate::file::audio::{Audio, Samples};
use crate::file::error::{Error, Problem};
use crate::file::ffmpeg::{self, Container, Decoding};
use crate::file::metadata::Metadata;
use crate::file::open::open;
use crate::file::replay::{Reopen, Replay};
use crate::file::stream::{Stream, is_standard_stream};

impl Reader {
    pub(crate) fn open(path: &Path) -> Result<Reader, Error> {
        Reader::open_at(path, 0.0)
    }

    /// A broadcast whose layout changes has the one that it has `start_s` into it.
    pub(crate) fn open_at(path: &Path, start_s: f64) -> Result<Reader, Error> {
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
            Err(problem) if can_reopen => {
                let container = ffmpeg::probe(path, &problem, start_s);
                Ok(Reader::of_container(container.map_err(|problem| problem.of(&name))?, name))
            }
            Err(problem) => Err(Problem::Decoder(format!(
                "{problem}; ffmpeg can decode other formats if you give the file's name"
            ))
            .of(&name)),
        }
    }

    pub(in crate::file) fn of_audio(audio: Audio, name: String, reopen: Option<Reopen>) -> Reader {
        let Audio { format, frames, speakers, metadata, warnings, samples } = audio;
        let part = Part::new(name.clone(), format, frames, Replay::new(samples, format, reopen));
        let warnings = warnings.iter().map(|warning| format!("{name}: {warning}")).collect();
        Reader { warnings, ..Reader::new(name, vec![part], speakers, metadata) }
    }

    pub(in crate::file) fn of_container(container: Container, name: String) -> Reader {
        let readable = container.tracks.iter().filter(|track| !track.channels.is_empty());
        let parts = readable.zip(container.coded.clone()).map(|(track, coded)| {
            let name = match container.tracks.len() {
                1 => name.clone(),
                _ => format!("{name}, track {}", track.number),
            };
            let format = coded.format;
            let decode = move || Box::new(Decoding::new(coded.clone())) as Box<dyn Samples>;
            let replay = Replay::new(decode(), format, Some(Box::new(move || Ok(decode()))));
            Part::new(name, format, None, replay)
        });
        let (parts, speakers) = (parts.collect(), container.speakers.clone());
        let reader = Reader::new(name, parts, speakers, Metadata::default());
        Reader { container: Some(container), ..reader }
    }
}
