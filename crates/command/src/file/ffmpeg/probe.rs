//! What `ffprobe` says of a file: its audio tracks, their names, and its timecode.

use std::collections::BTreeMap;
use std::path::Path;

use bs775_measure::position::{TimecodeLabel, frame_rate};
use serde::Deserialize;

use super::decode::Track;
use super::layouts::labels;
use super::program::{cannot_start, command, complaint};
use crate::file::audio::Format;
use crate::file::error::Problem;
use crate::file::limits::MAX_INPUT_CHANNELS;
use crate::file::metadata::Metadata;
use crate::file::pcm::{Coding, SampleFormat};
use crate::file::programmes::{self, ChannelGroup};
use crate::file::speakers::Speakers;

/// These hold no audio, only the names of other files.
const PLAYLISTS: [&str; 3] = ["concat", "dash", "hls"];

pub(in crate::file) struct Container {
    pub(in crate::file) tracks: Vec<Track>,
    pub(in crate::file) speakers: Speakers,
    pub(in crate::file) metadata: Metadata,
    pub(in crate::file) warnings: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Report {
    streams: Vec<Entry>,
    format: Entry,
}

/// A stream, or the file as a whole.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Entry {
    index: u32,
    format_name: String,
    codec_type: String,
    codec_name: String,
    sample_fmt: String,
    sample_rate: String,
    channels: usize,
    channel_layout: String,
    bits_per_raw_sample: String,
    avg_frame_rate: String,
    r_frame_rate: String,
    start_time: String,
    duration: String,
    tags: BTreeMap<String, String>,
}

impl Entry {
    fn tag(&self, name: &str) -> Option<&str> {
        self.tags.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, text)| &**text)
    }

    fn start_seconds(&self) -> f64 {
        self.start_time.parse().ok().filter(|start: &f64| start.abs() < 1e9).unwrap_or(0.0)
    }

    fn format(&self) -> Result<Format, Problem> {
        let format = match self.sample_fmt.trim_end_matches('p') {
            "u8" | "s16" => SampleFormat::S16,
            "s32" if matches!(self.bits_per_raw_sample.parse(), Ok(1..=24)) => SampleFormat::S24,
            "s32" => SampleFormat::S32,
            "dbl" | "s64" => SampleFormat::F64,
            _ => SampleFormat::F32,
        };
        Format::new(self.sample_rate.parse().unwrap_or(0), self.channels, Coding::wav(format))
    }

    /// For a mono track. Any such track may be marked `mono`, so its title counts for more.
    fn name(&self) -> &str {
        let title = ["title", "name", "track_name"].into_iter().find_map(|key| self.tag(key));
        match title.filter(|title| programmes::layout(&[title]).is_some()) {
            Some(title) if matches!(&*self.channel_layout, "mono" | "") => title,
            _ => labels(&self.channel_layout)[0],
        }
    }

    fn speakers(&self) -> Speakers {
        let (labels, channels) = (labels(&self.channel_layout), self.channels);
        match Speakers::of_labels(&labels).filter(|_| labels.len() == channels && channels > 1) {
            Some(speakers) => speakers,
            None if channels <= 2 => Speakers::of_mask(channels, 0),
            None => match &*self.channel_layout {
                "" | "unknown" => {
                    Speakers::of_count(channels, &format!("its {channels} channels have no names"))
                }
                layout if layout.starts_with("ambisonic") => Speakers::ambisonic(),
                layout => Speakers::Unknown(format!("its layout, {layout}, is not known here")),
            },
        }
    }
}

/// `refusal` is why the file could not be read without ffmpeg.
pub(in crate::file) fn probe(path: &Path, refusal: &Problem) -> Result<Container, Problem> {
    let refuse = |reason: String| Problem::Decoder(format!("{refusal}, and {reason}"));
    let options = ["-of", "json", "-show_streams", "-show_format"];
    let output = command("ffprobe", &options, path).output();
    let output = output.map_err(|error| refuse(cannot_start("ffprobe", &error)))?;
    if !output.status.success() {
        return Err(refuse(format!("ffmpeg cannot read it: {}", complaint(&output.stderr, path))));
    }
    parse_probe(&String::from_utf8_lossy(&output.stdout), path)?
        .ok_or_else(|| refuse("ffmpeg finds no audio in it".into()))
}

/// `None` for a file without audio.
pub(in crate::file) fn parse_probe(json: &str, path: &Path) -> Result<Option<Container>, Problem> {
    let report: Report = serde_json::from_str(json).map_err(|error| {
        Problem::Decoder(format!("ffprobe's answer is not understood: {error}"))
    })?;
    let audio: Vec<_> = report.streams.iter().filter(|it| it.codec_type == "audio").collect();
    if audio.is_empty() || PLAYLISTS.contains(&&*report.format.format_name) {
        return Ok(None);
    }
    // Other containers only estimate a length, from the bit rate.
    let has_lengths =
        report.format.format_name.split(',').any(|name| matches!(name, "mov" | "mxf"));
    let track = |(entry, number): (&&Entry, usize)| {
        Ok(Track {
            path: path.into(),
            index: entry.index,
            is_ac3: entry.codec_name.ends_with("ac3"),
            promised_seconds: entry.duration.parse().ok().filter(|_| has_lengths),
            format: entry
                .format()
                .map_err(|cause| Problem::Decoder(format!("track {number}: {cause}")))?,
            start_seconds: entry.start_seconds(),
        })
    };
    let tracks = audio.iter().zip(1..).map(track).collect::<Result<Vec<_>, Problem>>()?;
    let channels = audio.iter().map(|entry| entry.channels).sum();
    if channels > MAX_INPUT_CHANNELS {
        return Err(Problem::Channels(channels));
    }
    let (metadata, warnings) = match timecode(&report, &tracks[0]) {
        Ok(metadata) => (metadata, Vec::new()),
        Err(reason) => (Metadata::default(), vec![format!("its timecode is ignored: {reason}")]),
    };
    Ok(Some(Container { speakers: speakers(&audio, channels), tracks, metadata, warnings }))
}

/// A track of several channels is a programme. Mono tracks make programmes by their names.
fn speakers(tracks: &[&Entry], channels: usize) -> Speakers {
    if let [only] = tracks {
        return only.speakers();
    }
    let (mut found, mut first) = (Vec::new(), 0);
    for run in tracks.chunk_by(|one, next| one.channels == 1 && next.channels == 1) {
        let own = match run[0].speakers() {
            _ if run[0].channels == 1 => {
                programmes::find(&run.iter().map(|it| it.name()).collect::<Vec<_>>())
            }
            Speakers::Known(layout, _) => vec![ChannelGroup { first: 0, layout }],
            Speakers::Several(programmes) => programmes,
            Speakers::Assumed(..) | Speakers::Unknown(_) => Vec::new(),
        };
        found.extend(own.into_iter().map(|it| ChannelGroup { first: first + it.first, ..it }));
        first += run.iter().map(|track| track.channels).sum::<usize>();
    }
    let count = tracks.len();
    match &found[..] {
        [only] if only.layout.channels() == channels => {
            Speakers::read_as(only.layout, &format!("the names of its {count} tracks say so"))
        }
        [] if count == channels => {
            Speakers::of_count(channels, &format!("its {count} mono tracks have no names"))
        }
        _ => Speakers::Several(found),
    }
}

/// MOV has it on a stream, and MXF on the file. It belongs to the start of the picture.
fn timecode(report: &Report, audio: &Track) -> Result<Metadata, String> {
    let sample_rate = audio.format.sample_rate;
    let Some(text) =
        report.streams.iter().chain([&report.format]).find_map(|it| it.tag("timecode"))
    else {
        let reference = report.format.tag("time_reference").and_then(|text| text.parse().ok());
        return Ok(reference
            .map(|samples| Metadata::starting_at(samples, None))
            .unwrap_or_default());
    };
    let label = TimecodeLabel::parse(text).ok_or("it is not hours, minutes, seconds and frames")?;
    let of_type = |kind| report.streams.iter().filter(move |it| it.codec_type == kind);
    // The nominal rate of interlaced video is that of its fields, so the average comes first.
    let rates = of_type("data")
        .chain(of_type("video"))
        .flat_map(|it| [&it.avg_frame_rate, &it.r_frame_rate]);
    let rate = rates.filter_map(|text| frame_rate(text, label.drop_frame)).next();
    let late =
        of_type("video").next().map_or(0.0, |video| audio.start_seconds - video.start_seconds());
    let late = (late * f64::from(sample_rate)).round() as i64;
    Ok(Metadata::starting_at(label.samples(rate, sample_rate)?.saturating_add_signed(late), rate))
}
