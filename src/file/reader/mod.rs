//! Reads one file, or a set of mono stems as if they were one.

use std::path::Path;

use super::background::ReadAhead;
use super::error::{Error, Problem};
use super::pcm::Decoder;
use super::source::Source;
use super::stream::Stream;
use super::{Metadata, SampleFormat, Speakers, is_standard_stream, stems};
use crate::layout::{Layout, MAX_CHANNELS};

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
        let name = name_of(path);
        let stream = Stream::open(path).map_err(|problem| problem.of(&name))?;
        Reader::of_stream(stream, name, 1)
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

    /// Named stems come out in WAV order, others as given. The metadata is the first channel's.
    pub(crate) fn open_stems(paths: &[&Path], expected: Option<Layout>) -> Result<Reader, Error> {
        if paths.len() > MAX_CHANNELS {
            return Err(Problem::Channels(paths.len()).of("the set of stems"));
        }
        let mut stems = Vec::new();
        for path in paths {
            let name = name_of(path);
            let stream = Stream::open(path).map_err(|problem| problem.of(&name))?;
            let stem = Reader::of_stream(stream, name, paths.len())?;
            if stem.channels != 1 {
                return Err(stems_error(format!(
                    "{} has {} channels, but several inputs must all be mono",
                    stem.name, stem.channels
                )));
            }
            stems.push(stem);
        }
        refuse_unequal(&stems, "sample rates", "Hz", |stem| Some(stem.sample_rate.into()))?;
        refuse_unequal(&stems, "lengths", "frames", |stem| stem.frames)?;

        let mut speakers = Speakers::Unknown("the names of the stems tell no channels".into());
        if let Some(given) = stems::layout(paths, expected).map_err(stems_error)? {
            let layout = given.in_wav_order();
            let mut named: Vec<_> = given.speakers().iter().zip(stems).collect();
            named.sort_by_key(|(speaker, _)| layout.index_of(**speaker));
            stems = named.into_iter().map(|(_, stem)| stem).collect();
            let lfe = if layout.has_lfe() || layout.channels() < 5 { "" } else { ", with no LFE" };
            let note = format!("read as {} ({layout:?}){lfe}", layout.usual_name());
            speakers = Speakers::Known(layout, Some(note));
        }

        let mut whole = stems.remove(0);
        for stem in stems {
            let starts = [&whole, &stem].map(|reader| reader.metadata.time_reference());
            if let [Some(first), Some(own)] = starts
                && first != own
            {
                whole.warnings.push(format!(
                    "{}: its time reference is {own}, but that of {} is {first}; they start together",
                    stem.name, whole.name
                ));
            }
            whole.format = whole.format.holding(stem.format);
            whole.frames = whole.frames.or(stem.frames);
            whole.parts.extend(stem.parts);
            whole.warnings.extend(stem.warnings);
        }
        whole.name = format!("{} and {} more stems", whole.name, paths.len() - 1);
        whole.metadata.data_channel = None;
        Ok(Reader { channels: paths.len(), speakers, ..whole })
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

fn name_of(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}

fn stems_error(reason: String) -> Error {
    Problem::Stems(reason).of("stems")
}

/// Names the stem that differs from most of the others.
fn refuse_unequal(
    stems: &[Reader],
    what: &str,
    unit: &str,
    measure: impl Fn(&Reader) -> Option<u64>,
) -> Result<(), Error> {
    let known: Vec<_> =
        stems.iter().filter_map(|stem| Some((measure(stem)?, &stem.name))).collect();
    let votes = |value: u64| known.iter().filter(|(other, _)| *other == value).count();
    let Some((usual, usual_name)) = known.iter().max_by_key(|(value, _)| votes(*value)) else {
        return Ok(());
    };
    match known.iter().find(|(value, _)| value != usual) {
        Some((odd, odd_name)) => Err(stems_error(format!(
            "unequal {what}: {odd_name} has {odd} {unit}, but {usual_name} has {usual} {unit}"
        ))),
        None => Ok(()),
    }
}
