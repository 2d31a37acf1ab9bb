//! One audio stream of a file, and how it gets into an ffmpeg.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::thread::{self, JoinHandle};

use super::log::Voices;
use super::program::{Running, command, file_name, output};
use crate::file::ac3::{Signalled, first_header};
use crate::file::error::Problem;
use crate::file::stream::Stream;
use crate::file::trailer::id3v2_bytes;

/// Formats that are nothing but coded frames, by ffmpeg's names.
const BARE_STREAMS: [&str; 5] = ["aac", "ac3", "dts", "eac3", "mp3"];
const TRANSPORT_STREAMS: [&str; 2] = ["mpeg", "mpegts"];

/// ffmpeg closes up a hole in a transport stream that is longer than this many seconds.
const KEEP_HOLES: [&str; 2] = ["-dts_delta_threshold", "90000"];

#[derive(Clone)]
pub(super) struct Source {
    pub(super) path: PathBuf,
    /// Among all streams of the file.
    pub(super) index: u32,
    pub(super) codec: String,
    pub(super) voices: Voices,
    /// Where on the file's clock it is taken up, after a change of layout.
    pub(super) from_s: Option<f64>,
}

/// An ffmpeg that decodes a source, and whatever feeds it.
pub(super) struct Decoder {
    pub(super) ffmpeg: Running,
    copier: Option<Running>,
    stripper: Option<JoinHandle<io::Result<()>>>,
}

impl Source {
    /// Whether it is of the kind that is recorded off the air: it may start anywhere, lose
    /// packets, and change its layout.
    pub(super) fn is_broadcast(&self) -> bool {
        self.is_transport_stream() || BARE_STREAMS.contains(&&*self.voices.demuxer)
    }

    pub(super) fn is_transport_stream(&self) -> bool {
        TRANSPORT_STREAMS.contains(&&*self.voices.demuxer)
    }

    /// Starts to decode it, with `before` ahead of the input and `after` behind it.
    pub(super) fn decode(&self, before: &[&str], after: &[&str]) -> Result<Decoder, Problem> {
        let mut ffmpeg = command("ffmpeg");
        // A damaged frame is dropped, which leaves a hole. A change of layout or rate must fail,
        // or ffmpeg would convert it.
        ffmpeg.args(["-err_detect", "crccheck+explode", "-reinit_filter", "0"]);
        ffmpeg.args(["-guess_layout_max", "0"]).args(KEEP_HOLES).args(before);
        if self.codec.ends_with("ac3") {
            // By default AC-3 is decoded with its dynamic range reduced.
            ffmpeg.args(["-drc_scale", "0"]);
        }
        let (mut copier, mut segments) = (None, None);
        let piped = |format| ["-f", format, "-i", "pipe:0", "-map", "0:a:0"];
        if let Some(seconds) = self.from_s {
            let copy = copier.insert(Running::start(&mut self.copy_from(seconds))?);
            ffmpeg.stdin(copy.0.stdout.take().expect("piped")).args(piped("nut"));
        } else if self.has_segments()? {
            segments = Some(Stream::open(&self.path)?);
            ffmpeg.stdin(Stdio::piped()).args(piped(&self.voices.demuxer));
        } else {
            self.name_in(&mut ffmpeg);
        }
        let mut ffmpeg = Running::start(ffmpeg.args(after).arg("pipe:1"))?;
        let pipe = segments.zip(ffmpeg.0.stdin.take());
        let stripper =
            pipe.map(|(from, to)| thread::spawn(|| strip_tags(from, BufWriter::new(to))));
        Ok(Decoder { ffmpeg, copier, stripper })
    }

    /// What an AC-3 or E-AC-3 stream signals at `from_s` on the file's clock, or at its start. No
    /// ffprobe tells dialnorm.
    pub(super) fn signalled(&self, from_s: Option<f64>) -> Option<Signalled> {
        if !self.codec.ends_with("ac3") {
            return None;
        }
        let mut ffmpeg = command("ffmpeg");
        self.name_in(ffmpeg.arg("-copyts"));
        ffmpeg.args(from_s.iter().flat_map(|seconds| ["-ss".into(), format!("{seconds:.6}")]));
        ffmpeg.args(["-c", "copy", "-frames:a", "32", "-f", "data", "pipe:1"]);
        first_header(&output(&mut ffmpeg).ok()?.stdout)
    }

    fn name_in(&self, ffmpeg: &mut Command) {
        ffmpeg.arg("-i").arg(file_name(&self.path)).args(["-map", &format!("0:{}", self.index)]);
    }

    /// Unlike a seek, this lets no earlier frame through.
    fn copy_from(&self, seconds: f64) -> Command {
        let mut ffmpeg = command("ffmpeg");
        self.name_in(ffmpeg.arg("-copyts"));
        ffmpeg.args(["-c", "copy", "-ss", &format!("{:.6}", seconds - 0.001)]);
        ffmpeg.args(["-f", "nut", "pipe:1"]).stderr(Stdio::null());
        ffmpeg
    }

    /// Each segment of HLS audio starts with an ID3 tag. ffmpeg loses a frame to each but the first.
    fn has_segments(&self) -> io::Result<bool> {
        let mut start = Vec::new();
        if matches!(&*self.voices.demuxer, "ac3" | "eac3") {
            File::open(&self.path)?.take(10).read_to_end(&mut start)?;
        }
        Ok(id3v2_bytes(&start).is_some())
    }
}

impl Decoder {
    /// Once its output has ended: whether it and its feed came to a good end.
    pub(super) fn succeeded(&mut self) -> io::Result<bool> {
        let is_fed = |stripper: JoinHandle<io::Result<()>>| matches!(stripper.join(), Ok(Ok(())));
        Ok(self.ffmpeg.0.wait()?.success()
            && self.copier.as_mut().map_or(Ok(true), |it| it.0.wait().map(|end| end.success()))?
            && self.stripper.take().is_none_or(is_fed))
    }
}

/// Copies coded frames without the ID3 tags among them.
fn strip_tags(mut from: Stream, mut to: impl Write) -> io::Result<()> {
    const SEARCHED: usize = 1 << 16;
    // A tag's header and the name of its first frame, which coded audio will not hold by chance.
    const SIGNATURE: usize = 14;
    let is_tag = |bytes: &[u8]| {
        matches!(bytes, [b'I', b'D', b'3', 3 | 4, 0, ..])
            && bytes[6..10].is_ascii()
            && bytes[10..].iter().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
    };
    loop {
        let ahead = from.peek(SEARCHED + SIGNATURE - 1)?;
        let audio = ahead.windows(SIGNATURE).position(is_tag).unwrap_or(ahead.len().min(SEARCHED));
        to.write_all(&ahead[..audio])?;
        let used = if audio == 0 { id3v2_bytes(ahead) } else { Some(audio as u64) };
        match used {
            Some(bytes) => from.skip(bytes)?,
            None => return to.flush(),
        };
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn only_the_tags_are_stripped(
            segments in vec((prop_oneof![0..40_usize, 65_500..65_560_usize], any::<u8>()), 0..4),
        ) {
            let (mut file, mut audio, mut found) = (Vec::new(), Vec::new(), Vec::new());
            for (length, byte) in segments {
                let frames: Vec<_> = [b'I', b'D', b'3', byte].into_iter().cycle().take(length).collect();
                file.extend([&b"ID3\x04\0\0\0\0\0\x0CPRIV\0\0\0\x02\0\0ab"[..], &frames].concat());
                audio.extend(frames);
            }
            let length = Some(file.len() as u64);
            strip_tags(Stream::new(io::Cursor::new(file), length), &mut found)?;
            prop_assert!(found == audio);
        }
    }
}
