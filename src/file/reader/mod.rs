//! Reads one file, or a set of mono stems as if they were one.

mod join;

use std::path::Path;

use super::background::ReadAhead;
use super::error::{Error, Problem};
use super::pcm::Decoder;
use super::source::Source;
use super::stream::Stream;
use super::{Metadata, SampleFormat, Speakers, is_standard_stream};

pub(crate) struct Reader {
    /// For messages.
    pub(crate) name: String,
    pub(crate) sample_rate: u32,
    pub(crate) channels: usize,
    pub(crate) format: SampleFormat,
    /// `None` where only the end of the stream will tell.
    pub(crate) frames: Option<u64>,
    pub(crate) speakers: Speakers,
    pub(crate) metadata: Metadata,
    parts: Vec<Part>,
    warnings: Vec<String>,
}

struct Part {
    name: String,
    channels: usize,
    decoder: Decoder,
    ahead: ReadAhead,
}

impl Reader {
    pub(crate) fn open(path: &Path) -> Result<Reader, Error> {
        Reader::open_one_of(path, 1)
    }

    /// `share` is the number of files that are read side by side.
    fn open_one_of(path: &Path, share: usize) -> Result<Reader, Error> {
        let name = match is_standard_stream(path) {
            true => "standard input".into(),
            false => path.display().to_string(),
        };
        let stream = Stream::open(path).map_err(|problem| problem.of(&name))?;
        Reader::of_stream(stream, name, share)
    }

    pub(super) fn of_stream(stream: Stream, name: String, share: usize) -> Result<Reader, Error> {
        let Source { format, frames, speakers, metadata, warnings, samples } =
            Source::open(stream).map_err(|problem| problem.of(&name))?;
        let part = Part {
            name: name.clone(),
            channels: format.channels,
            decoder: Decoder::new(format.coding),
            ahead: ReadAhead::new(samples, format.frame_bytes(), share),
        };
        Ok(Reader {
            sample_rate: format.sample_rate,
            channels: format.channels,
            format: format.coding.format,
            frames,
            speakers,
            metadata,
            parts: vec![part],
            warnings: warnings.iter().map(|warning| format!("{name}: {warning}")).collect(),
            name,
        })
    }

    /// Fills the first [`BLOCK`](super::BLOCK) frames of a plane for each channel, and returns how
    /// many there were: fewer, and then none, at the end.
    pub(crate) fn read(&mut self, planes: &mut [&mut [f64]]) -> Result<usize, Error> {
        let mut planes = planes;
        let mut first: Option<(usize, &str)> = None;
        for Part { name, channels, decoder, ahead } in &mut self.parts {
            let own = planes.split_off_mut(..*channels).expect("a plane for each channel");
            let bytes = ahead.next_block().map_err(|problem| problem.of(name))?;
            let this = (decoder.decode(bytes, own), name.as_str());
            self.warnings.extend(ahead.warning.take().map(|text| format!("{name}: {text}")));
            let other = *first.get_or_insert(this);
            if other.0 != this.0 {
                let (shorter, longer) = (this.min(other).1, this.max(other).1);
                return Err(stems_error(format!(
                    "unequal lengths: {shorter} ends before {longer}"
                )));
            }
        }
        Ok(first.map_or(0, |(frames, _)| frames))
    }

    /// The warnings since the last call, each with the name of its file.
    pub(crate) fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}

fn stems_error(reason: String) -> Error {
    Problem::Stems(reason).of("stems")
}
