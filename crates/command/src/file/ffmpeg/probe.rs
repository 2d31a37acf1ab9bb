//! A file's audio tracks: what each holds, where it stands in time, and the file's timecode.

use std::iter::zip;
use std::path::Path;
use std::thread;

use bs775_core::text::clock;
use bs775_measure::position::{TimecodeLabel, frame_rate};

use super::decode::Coded;
use super::first_frame::{FirstFrame, last_change};
use super::log::{Voices, complaint};
use super::placing::{LONGEST_HOLE_S, USUAL_JITTER_S};
use super::program::{command, file_name, output};
use super::report::{Entry, Report};
use super::source::Source;
use crate::file::error::Problem;
use crate::file::limits::MAX_TRACKS;
use crate::file::metadata::Metadata;
use crate::file::programmes::{self, ChannelGroup};
use crate::file::speakers::Speakers;
use crate::file::tracks::Track;

/// These hold no audio, only the names of other files.
const PLAYLISTS: [&str; 3] = ["concat", "dash", "hls"];
/// Messages give times to the millisecond.
const TYPED_TIME_S: f64 = 0.0011;

pub(in crate::file) struct Container {
    pub(super) report: Report,
    pub(in crate::file) tracks: Vec<Track>,
    /// For each of the tracks that has channels.
    pub(in crate::file) coded: Vec<Coded>,
    pub(in crate::file) speakers: Speakers,
    /// Where the picture starts on the file's clock, or else the first audio.
    origin_s: f64,
}

/// `refusal` is why the file could not be read without ffmpeg. A track whose layout changes has the
/// one that it has `start_s` into the file.
pub(in crate::file) fn probe(
    path: &Path,
    refusal: &Problem,
    start_s: f64,
) -> Result<Container, Problem> {
    let refuse = |reason: String| Problem::Decoder(format!("{refusal}, and {reason}"));
    let mut ffprobe = command("ffprobe");
    ffprobe.args(["-of", "json", "-show_streams", "-show_format", "-i"]).arg(file_name(path));
    let output = output(&mut ffprobe).map_err(|problem| refuse(problem.to_string()))?;
    if !output.status.success() {
        return Err(refuse(format!("ffmpeg cannot read it: {}", complaint(&output.stderr, path))));
    }
    let report = Report::parse(&output.stdout)?;
    let voices = Voices::new(&report.format.format_name, &output.stderr);
    Container::new(report, path, &voices, FirstFrame::of, start_s)?
        .ok_or_else(|| refuse("ffmpeg finds no audio in it".into()))
}

/// From ffprobe's answer alone.
#[cfg(any(test, feature = "fuzzing"))]
pub(in crate::file) fn parse_probe(json: &[u8]) -> Result<Option<Container>, Problem> {
    Container::new(Report::parse(json)?, "test".as_ref(), &Voices::default(), |_| None, 0.0)
}

impl Container {
    /// `None` for a file without audio.
    fn new(
        mut report: Report,
        path: &Path,
        voices: &Voices,
        first_frame: fn(&Source) -> Option<FirstFrame>,
        start_s: f64,
    ) -> Result<Option<Container>, Problem> {
        let count = report.of_type("audio").count();
        if count == 0 || PLAYLISTS.contains(&&*report.format.format_name) {
            return Ok(None);
        } else if count > MAX_TRACKS {
            return Err(Problem::Tracks(count));
        }
        // Other containers only estimate a length, from the bit rate.
        let has_lengths = voices.demuxer.split(',').any(|name| matches!(name, "mov" | "mxf"));
        let picture_s = report.pictures().find_map(Entry::start_seconds);
        let open = |entry: &mut Entry| {
            let mut source = Source {
                path: path.into(),
                index: entry.index,
                codec: entry.codec_name.clone(),
                voices: voices.clone(),
                from_s: None,
            };
            let is_coded = !source.codec.starts_with("pcm_") && entry.channels > 0;
            let mut first = is_coded.then(|| first_frame(&source)).flatten();
            let stated_s = entry.start_seconds().unwrap_or(0.0);
            let own_s = first.as_ref().map_or(stated_s, |first| first.start_s);
            if start_s > 0.0 && first.is_some() && source.is_broadcast() {
                let zero_s = picture_s.map_or(own_s, |picture_s| picture_s.min(own_s));
                source.from_s = last_change(&source, zero_s + start_s + TYPED_TIME_S);
                first = source.from_s.map_or(first, |_| first_frame(&source));
            }
            if let Some(FirstFrame { sample_rate, channels, layout, .. }) = first {
                if channels != entry.channels || (channels > 2 && !layout.is_empty()) {
                    (entry.channels, entry.channel_layout) = (channels, layout);
                }
                entry.sample_rate = sample_rate.to_string();
            }
            Ok(Coded {
                promised_seconds: entry.duration.parse().ok().filter(|_| has_lengths),
                starts_ragged: source.is_transport_stream() && own_s > stated_s + USUAL_JITTER_S,
                format: entry.format()?,
                start_seconds: own_s,
                source,
            })
        };
        let opened: Vec<Result<Coded, Problem>> = thread::scope(|scope| {
            let audio = report.streams.iter_mut().filter(|it| it.codec_type == "audio");
            let threads: Vec<_> = audio.map(|entry| scope.spawn(|| open(entry))).collect();
            threads.into_iter().map(|thread| thread.join().expect("no panic")).collect()
        });

        let (mut tracks, mut readable, mut first) = (Vec::new(), Vec::new(), 0);
        for (entry, opened) in zip(report.of_type("audio"), &opened) {
            let format = match (opened, opened.is_ok().then(|| entry.speakers())) {
                (Err(problem), _) => format!("not readable: {problem}"),
                (_, Some(Speakers::Known(layout, _))) => layout.usual_name(),
                _ => format!("{} channels", entry.channels),
            };
            let channels = first..first + if opened.is_ok() { entry.channels } else { 0 };
            first = channels.end;
            readable.extend(opened.is_ok().then_some(entry));
            tracks.push(Track {
                number: tracks.len() + 1,
                channels,
                format,
                language: entry.language().map(String::from),
                title: entry.title().map(String::from),
                role: entry.role(),
                is_default: entry.is("default"),
            });
        }
        if let (true, Some(Err(cause))) = (readable.is_empty(), opened.first()) {
            return Err(Problem::Decoder(format!("track 1: {cause}")));
        }
        let speakers = speakers(&readable, first);
        let coded: Vec<_> = opened.into_iter().flatten().collect();
        // Before 0 there is only a codec's priming.
        let earliest_s = coded.iter().map(|it| it.start_seconds).fold(f64::MAX, f64::min).max(0.0);
        let origin_s = picture_s.unwrap_or(earliest_s);
        Ok(Some(Container { report, tracks, coded, speakers, origin_s }))
    }

    /// Where on the file's clock a programme is read from, whose audio starts at `audio_s`: in time
    /// with the picture, unless that would leave some of it out. With a note if the two differ.
    pub(in crate::file) fn zero(&self, audio_s: f64) -> Result<(f64, Option<String>), Problem> {
        let has_picture = self.report.pictures().next().is_some();
        let other = if has_picture { "the picture" } else { "its first track" };
        let (late_s, by) = (audio_s - self.origin_s, clock((audio_s - self.origin_s).abs(), 3));
        let note = match late_s {
            // Its clock is another one.
            _ if late_s.abs() > LONGEST_HOLE_S => {
                return Err(Problem::Decoder(format!("its audio starts {by} away from {other}")));
            }
            0.001.. => Some(format!("its audio starts {by} after {other}, so silence comes first")),
            ..=-0.001 if has_picture => Some(format!("its audio starts {by} before the picture")),
            _ => None,
        };
        Ok((audio_s.min(self.origin_s), note))
    }

    /// The timecode at `zero_s` on the file's clock, with any warning.
    pub(in crate::file) fn metadata(
        &self,
        zero_s: f64,
        sample_rate: u32,
    ) -> (Metadata, Option<String>) {
        self.timecode(zero_s, sample_rate).unwrap_or_else(|reason| {
            (Metadata::default(), Some(format!("its timecode is ignored: {reason}")))
        })
    }

    /// MOV has it on a stream, and MXF on the file. It belongs to the start of the picture.
    fn timecode(
        &self,
        zero_s: f64,
        sample_rate: u32,
    ) -> Result<(Metadata, Option<String>), String> {
        let report = &self.report;
        let mut entries = report.streams.iter().chain([&report.format]);
        let Some(text) = entries.find_map(|it| it.tag("timecode")) else {
            let reference = report.format.tag("time_reference").and_then(|text| text.parse().ok());
            let metadata = reference.map(|samples| Metadata::starting_at(samples, None));
            return Ok((metadata.unwrap_or_default(), None));
        };
        let label =
            TimecodeLabel::parse(text).ok_or("it is not hours, minutes, seconds and frames")?;
        // The nominal rate of interlaced video is that of its fields, so the average comes first.
        let timed = || report.of_type("data").chain(report.pictures());
        let rates = timed().flat_map(|it| [&it.avg_frame_rate, &it.r_frame_rate]);
        let rate = rates.filter_map(|text| frame_rate(text, label.drop_frame)).next();
        let label_s = report.pictures().chain(timed()).find_map(Entry::start_seconds);
        let late = (zero_s - label_s.unwrap_or(self.origin_s)) * f64::from(sample_rate);
        let samples = label.samples(rate, sample_rate)?.saturating_add_signed(late.round() as i64);
        let warning = rate.is_none().then(|| {
            format!(
                "the frame rate of its timecode is unknown, so {text} is taken as clock time; at \
                 23.976 or 29.97 frames a second that is 3.6 s an hour too early"
            )
        });
        Ok((Metadata::starting_at(samples, rate), warning))
    }
}

/// A track of several channels is a programme. Mono tracks make programmes by their names.
fn speakers(tracks: &[&Entry], channels: usize) -> Speakers {
    if let [only] = tracks {
        return only.speakers();
    }
    let belong_together = |one: &&Entry, next: &&Entry| {
        let languages = one.language().zip(next.language());
        (one.channels, next.channels, one.role()) == (1, 1, next.role())
            && languages.is_none_or(|(one, next)| one == next)
    };
    let (mut found, mut first) = (Vec::new(), 0);
    for run in tracks.chunk_by(belong_together) {
        let own = match run[0].speakers() {
            _ if run[0].channels == 1 => {
                programmes::find(&run.iter().map(|it| it.channel_name()).collect::<Vec<_>>())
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
        [] if tracks.is_sorted_by(belong_together) => {
            Speakers::of_count(channels, &format!("its {count} mono tracks have no names"))
        }
        _ => Speakers::Several(found),
    }
}
