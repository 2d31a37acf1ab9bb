//! What a coded track is where it is taken up. ffprobe reports the layout of whichever frame it saw
//! last, and a start that may or may not count the codec's priming.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use super::program::{Running, command, file_name, output};
use super::source::Source;

pub(super) struct FirstFrame {
    /// On the file's clock.
    pub(super) start_s: f64,
    pub(super) sample_rate: u32,
    pub(super) channels: usize,
    /// Empty if the channels have no names.
    pub(super) layout: String,
}

impl FirstFrame {
    /// `None` if none can be decoded.
    pub(super) fn of(source: &Source) -> Option<FirstFrame> {
        let options = ["-frames:a", "1", "-c:a", "pcm_u8", "-f", "framecrc"];
        let (mut decoder, mut text) = (source.decode(&["-copyts"], &options).ok()?, String::new());
        source.voices.clone().listen(decoder.ffmpeg.0.stderr.take()?);
        decoder.ffmpeg.0.stdout.take()?.read_to_string(&mut text).ok()?;
        FirstFrame::parse(&text)
    }

    /// After its headers, `framecrc` lists stream, dts, pts, duration, size and checksum.
    fn parse(text: &str) -> Option<FirstFrame> {
        let header = |name| text.lines().find_map(|line| line.strip_prefix(name)).map(str::trim);
        let sample_rate: u32 = header("#sample_rate 0:")?.parse().ok().filter(|&rate| rate > 0)?;
        let layout = header("#channel_layout_name 0:").filter(|name| !name.ends_with("channels"));
        let fields = text.lines().find(|line| !line.starts_with('#'))?.split(',').skip(2).take(3);
        let numbers: Vec<i64> = fields.map(|it| it.trim().parse().ok()).collect::<Option<_>>()?;
        let [pts, frames @ (1..), bytes @ (1..)] = numbers[..] else { return None };
        Some(FirstFrame {
            start_s: pts as f64 / f64::from(sample_rate),
            sample_rate,
            channels: (bytes / frames) as usize,
            layout: layout.unwrap_or_default().into(),
        })
    }
}

/// The time of the first packet on the file's clock. It lies ahead of any priming.
pub(super) fn first_packet_s(source: &Source) -> Option<f64> {
    let mut ffprobe = command("ffprobe");
    ffprobe.args(["-select_streams", &source.index.to_string(), "-of", "default=nw=1:nk=1"]);
    ffprobe.args(["-show_entries", "packet=pts_time", "-read_intervals", "%+#1"]);
    let text = output(ffprobe.arg("-i").arg(file_name(&source.path))).ok()?.stdout;
    str::from_utf8(&text).ok()?.lines().next()?.parse().ok()
}

/// When the layout last changes, up to `until_s` on the file's clock.
pub(super) fn last_change(source: &Source, until_s: f64) -> Option<f64> {
    let mut ffprobe = command("ffprobe");
    ffprobe.args(["-select_streams", &source.index.to_string(), "-of", "csv=p=0"]);
    ffprobe.args(["-show_entries", "frame=best_effort_timestamp_time,channels,channel_layout"]);
    ffprobe.arg("-i").arg(file_name(&source.path)).stderr(Stdio::null());
    let mut ffprobe = Running::start(&mut ffprobe).ok()?;
    let (mut before, mut change) = (None, None);
    for line in BufReader::new(ffprobe.0.stdout.take()?).lines().map_while(Result::ok) {
        let mut fields = line.split(',');
        let Some(Ok(seconds)) = fields.next().map(str::parse::<f64>) else { continue };
        if seconds > until_s {
            break;
        }
        let layout: String = fields.take(2).collect();
        if before.replace(layout.clone()).is_some_and(|before| before != layout) {
            change = Some(seconds);
        }
    }
    change
}
