//! The ffmpeg commands that copy a film and add a track, in time with the one that it is made from.

use std::io;
use std::process::Command;

use bs775_core::save::Draft;
use bs775_core::text::listed;

use super::decode::pcm_codec;
use super::first_frame::first_packet_s;
use super::log::complaint;
use super::probe::Container;
use super::program::{command, file_name, output};
use super::report::Entry;
use super::source::Source;
use crate::file::destination::Destination;
use crate::file::error::Error;
use crate::file::tracks::Role;
use crate::file::wav::Header;

const AAC_BITS_A_CHANNEL: usize = 128_000;
/// Between two ffmpegs everything is this much later, because Matroska has no time before 0.
const LEAD_S: f64 = 100.0;
/// Before version 6, ffmpeg makes Opus earlier by its delay each time that it writes Matroska.
const OPUS_DELAY_S: f64 = 0.007;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FilmType {
    Mkv,
    Mov,
    Mp4,
}

/// A container, and what its new track is to be.
pub(crate) struct Film<'a> {
    pub(in crate::file) container: &'a Container,
    /// Among its readable tracks, the one that is folded.
    pub(in crate::file) folded: usize,
    pub(in crate::file) kind: FilmType,
    /// Of the new track's first sample, on the container's clock.
    pub(in crate::file) start_s: f64,
    pub(crate) title: String,
}

impl Film<'_> {
    /// Among the audio tracks, from 1.
    pub(crate) fn track_number(&self) -> usize {
        self.container.tracks.len() + 1
    }

    /// A warning that lists the streams which the copy cannot hold.
    pub(crate) fn left_out(&self) -> Option<String> {
        let has_picture = self.container.report.pictures().next().is_some();
        // ffmpeg makes the tracks of timecode and chapters anew.
        let is_remade = |it: &Entry| match &*it.codec_tag_string {
            "tmcd" => has_picture,
            tag => tag == "text",
        };
        let lost = self.streams().filter(|it| !self.holds(it) && !is_remade(it));
        let describe = |it: &Entry| format!("{} ({})", it.index, it.codec_type);
        let lost: Vec<_> = lost.map(describe).collect();
        let plural = if lost.len() == 1 { "" } else { "s" };
        (!lost.is_empty()).then(|| format!("it cannot hold stream{plural} {}", listed(lost)))
    }

    pub(super) fn source(&self) -> &Source {
        &self.container.coded[self.folded].source
    }

    fn streams(&self) -> impl Iterator<Item = &Entry> {
        self.container.report.streams.iter()
    }

    fn folded_stream(&self) -> &Entry {
        self.streams().find(|it| it.index == self.source().index).expect("its own")
    }

    fn holds(&self, stream: &Entry) -> bool {
        match &*stream.codec_type {
            "attachment" => self.kind == FilmType::Mkv,
            kind => ["video", "audio", "subtitle"].contains(&kind),
        }
    }

    /// An ffmpeg that leaves every time as it is.
    fn ffmpeg() -> Command {
        let mut ffmpeg = command("ffmpeg");
        ffmpeg.args(["-y", "-copyts"]);
        ffmpeg
    }

    fn name_in(&self, ffmpeg: &mut Command) {
        ffmpeg.args(["-fflags", "+genpts", "-i"]).arg(file_name(&self.source().path));
    }

    /// A transport stream's clock starts anywhere, and the copy's at 0.
    fn origin_s(&self) -> f64 {
        let start_s = self.container.report.format.start_seconds();
        start_s.filter(|_| self.source().is_transport_stream()).unwrap_or(0.0)
    }

    /// The options that copy every stream but the new track, and say what that is.
    fn describe_track(&self, ffmpeg: &mut Command, header: &Header, codec: &str, filter: &str) {
        let track = |option: &str| format!("{option}:a:{}", self.track_number() - 1);
        let folded = self.folded_stream();
        let (disposition, role) = match folded.role() {
            Role::Programme => ("0", ""),
            Role::Commentary => ("comment", ", commentary"),
            Role::Description => ("visual_impaired", ", audio description"),
        };
        let layout = format!("{filter},channelmap=channel_layout={:#x}", header.mask);
        ffmpeg.args(["-c", "copy", &track("-c"), codec, &track("-filter"), &layout]);
        ffmpeg.args([&track("-b"), &(AAC_BITS_A_CHANNEL * header.channels).to_string()]);
        ffmpeg.args([&track("-disposition"), disposition]);
        let mut tag = |key: &str, text: &str| {
            ffmpeg.args([track("-metadata:s"), format!("{key}={text}")]);
        };
        let title = format!("{}{role}", self.title);
        tag("language", folded.language().unwrap_or("und"));
        tag("title", &title);
        if self.kind != FilmType::Mkv {
            tag("handler_name", &title);
        }
    }

    /// Where the folded track's priming ends, counted in samples from its first packet.
    fn primed_s(&self) -> f64 {
        let rate = f64::from(self.container.coded[self.folded].format.sample_rate);
        let priming = self.folded_stream().initial_padding.unwrap_or(0);
        first_packet_s(self.source()).unwrap_or(0.0) + priming as f64 / rate
    }

    /// The same as its container gives it, which Matroska does only to a millisecond.
    fn stated_s(&self, primed_s: f64) -> f64 {
        let start_s = self.container.coded[self.folded].start_seconds;
        if (start_s - primed_s).abs() < 1e-3 { start_s } else { primed_s }
    }

    /// These have an index, so it does no harm where in the file a subtitle lies.
    pub(super) fn quicktime(&self, header: &Header) -> Command {
        let (mut ffmpeg, pcm) = (Film::ffmpeg(), pcm_codec(header.format));
        let (rate, channels) = (header.sample_rate.to_string(), header.channels.to_string());
        self.name_in(&mut ffmpeg);
        ffmpeg.args(["-f", &pcm["pcm_".len()..], "-ar", &rate, "-ac", &channels]);
        ffmpeg.args(["-i", "pipe:0"]);
        // From an input of their own, streams with few packets do not make ffmpeg read ahead.
        self.name_in(&mut ffmpeg);
        for (place, stream) in self.streams().filter(|it| self.holds(it)).enumerate() {
            let is_sparse = stream.codec_type == "subtitle" || stream.is("attached_pic");
            ffmpeg.args(["-map", &format!("{}:{}", if is_sparse { 2 } else { 0 }, stream.index)]);
            // ffmpeg reads a track's name under one key, and writes it from another.
            if let Some(name) = stream.tag("name") {
                ffmpeg.args([format!("-metadata:s:{place}"), format!("title={name}")]);
            }
        }
        ffmpeg.args(["-map", "1"]);
        let (format, codec) =
            if self.kind == FilmType::Mov { ("mov", pcm) } else { ("mp4", "aac") };
        // Newer versions ignore `-itsoffset` for raw audio.
        let primed_s = self.primed_s();
        let start_s = self.start_s + primed_s - self.stated_s(primed_s);
        self.describe_track(
            &mut ffmpeg,
            header,
            codec,
            &format!("asetpts=PTS+round({start_s:.6}/TB)"),
        );
        // An edit list counts in this scale, which by default is milliseconds.
        ffmpeg.args(["-movie_timescale", &rate, "-strict", "experimental", "-f", format]);
        ffmpeg.args(["-output_ts_offset", &format!("{:.6}", -self.origin_s())]);
        ffmpeg
    }

    /// The ffmpeg that sends the film, and the time of the new track's start in what it sends.
    pub(super) fn matroska_sender(&self) -> (Command, f64) {
        // Matroska counts milliseconds, so the folded track is moved to start on one.
        let own_s = self.stated_s(self.primed_s());
        let copied_s = ((own_s - self.origin_s()) * 1e3).round() / 1e3;
        let (mut ffmpeg, later_s) = (Film::ffmpeg(), LEAD_S + copied_s - own_s);
        self.name_in(&mut ffmpeg);
        let sent = self.streams().filter(|it| self.holds(it) && !it.is("attached_pic"));
        for (place, stream) in sent.enumerate() {
            ffmpeg.args(["-map", &format!("0:{}", stream.index)]);
            if stream.codec_name == "opus" && stream.initial_padding.is_none() {
                let later = format!("setts=ts=TS+round({}/TB)", 2.0 * OPUS_DELAY_S);
                ffmpeg.args([format!("-bsf:{place}"), later]);
            }
        }
        // Once one is given, ffmpeg makes no track the default that was not.
        let is_default = self.container.tracks[0].is_default;
        ffmpeg.args(["-disposition:a:0", if is_default { "+default" } else { "-default" }]);
        ffmpeg.args(["-c", "copy", "-output_ts_offset", &format!("{later_s:.6}")]);
        ffmpeg.args(["-default_mode", "passthrough", "-write_crc32", "0", "-f", "matroska"]);
        ffmpeg.arg("pipe:1");
        (ffmpeg, self.start_s + later_s)
    }

    /// The ffmpeg that takes the spliced film, and the files of the covers that it attaches.
    pub(super) fn matroska(
        &self,
        header: &Header,
        to: &Destination,
    ) -> Result<(Command, Vec<Draft>), Error> {
        let mut ffmpeg = Film::ffmpeg();
        ffmpeg.args(["-guess_layout_max", "0", "-f", "matroska", "-i", "pipe:0", "-map", "0"]);
        self.describe_track(&mut ffmpeg, header, "flac", "anull");
        ffmpeg.args(["-output_ts_offset", &format!("{}", -LEAD_S)]);
        ffmpeg.args(["-default_mode", "passthrough", "-f", "matroska"]);
        // ffmpeg would copy a cover as a video track.
        let attached = self.streams().filter(|it| it.codec_type == "attachment").count();
        let mut covers = Vec::new();
        for (cover, place) in self.streams().filter(|it| it.is("attached_pic")).zip(attached..) {
            let draft = self.extract(cover, to)?;
            let kind = if cover.codec_name == "mjpeg" { "jpeg" } else { &cover.codec_name };
            let name = cover.tag("filename").map_or(format!("cover.{kind}"), String::from);
            ffmpeg.arg("-attach").arg(file_name(draft.path()));
            for tag in [format!("filename={name}"), format!("mimetype=image/{kind}")] {
                ffmpeg.args([format!("-metadata:s:t:{place}"), tag]);
            }
            covers.push(draft);
        }
        Ok((ffmpeg, covers))
    }

    /// Into a hidden file beside the output.
    fn extract(&self, cover: &Entry, to: &Destination) -> Result<Draft, Error> {
        let (draft, file) = Draft::create(to.hidden_path()?, true).map_err(|it| to.failure(it))?;
        let mut ffmpeg = Film::ffmpeg();
        self.name_in(&mut ffmpeg);
        ffmpeg.args(["-map", &format!("0:{}", cover.index), "-c", "copy", "-frames:v", "1"]);
        let run = output(ffmpeg.args(["-f", "data", "pipe:1"]).stdout(file));
        let run = run.map_err(|problem| problem.of(to.name()))?;
        let failure = || to.failure(io::Error::other(complaint(&run.stderr, &self.source().path)));
        run.status.success().then_some(draft).ok_or_else(failure)
    }
}
