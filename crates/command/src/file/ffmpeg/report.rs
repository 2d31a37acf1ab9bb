//! What `ffprobe` says of a file and its streams.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::layouts::labels;
use crate::file::audio::Format;
use crate::file::error::Problem;
use crate::file::pcm::{Coding, SampleFormat};
use crate::file::programmes;
use crate::file::speakers::Speakers;
use crate::file::tracks::Role;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Report {
    pub(super) streams: Vec<Entry>,
    pub(super) format: Entry,
}

/// A stream, or the file as a whole.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Entry {
    pub(super) index: u32,
    pub(super) format_name: String,
    pub(super) codec_type: String,
    pub(super) codec_name: String,
    pub(super) codec_tag_string: String,
    sample_fmt: String,
    pub(super) sample_rate: String,
    pub(super) channels: usize,
    pub(super) channel_layout: String,
    bits_per_raw_sample: String,
    pub(super) avg_frame_rate: String,
    pub(super) r_frame_rate: String,
    /// Absent before ffmpeg 6.
    pub(super) initial_padding: Option<i64>,
    start_time: String,
    pub(super) duration: String,
    disposition: BTreeMap<String, u8>,
    tags: BTreeMap<String, String>,
}

impl Report {
    pub(super) fn parse(json: &[u8]) -> Result<Report, Problem> {
        serde_json::from_str(&String::from_utf8_lossy(json)).map_err(|error| {
            Problem::Decoder(format!("ffprobe's answer is not understood: {error}"))
        })
    }

    pub(super) fn of_type(&self, kind: &str) -> impl Iterator<Item = &Entry> {
        self.streams.iter().filter(move |it| it.codec_type == kind)
    }

    /// Cover art is no picture.
    pub(super) fn pictures(&self) -> impl Iterator<Item = &Entry> {
        self.of_type("video").filter(|it| !it.is("attached_pic"))
    }
}

impl Entry {
    pub(super) fn tag(&self, name: &str) -> Option<&str> {
        self.tags.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, text)| &**text)
    }

    pub(super) fn is(&self, disposition: &str) -> bool {
        self.disposition.get(disposition) == Some(&1)
    }

    pub(super) fn start_seconds(&self) -> Option<f64> {
        self.start_time.parse().ok().filter(|start: &f64| start.abs() < 1e9)
    }

    pub(super) fn title(&self) -> Option<&str> {
        // In MP4 the handler's name serves, unless it is a program's own "SoundHandler".
        let is_own = |name: &&str| !name.to_lowercase().contains("handler");
        let title = ["title", "name", "track_name"].into_iter().find_map(|key| self.tag(key));
        title.or(self.tag("handler_name").filter(is_own)).filter(|title| !title.trim().is_empty())
    }

    pub(super) fn language(&self) -> Option<&str> {
        self.tag("language").filter(|code| !["", "und", "unk"].contains(code))
    }

    pub(super) fn role(&self) -> Role {
        match () {
            _ if self.is("comment") => Role::Commentary,
            _ if self.is("visual_impaired") || self.is("descriptions") => Role::Description,
            _ => self.title().map_or(Role::Programme, Role::of_title),
        }
    }

    pub(super) fn format(&self) -> Result<Format, Problem> {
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
    pub(super) fn channel_name(&self) -> &str {
        match self.title().filter(|title| programmes::layout(&[title]).is_some()) {
            Some(title) if matches!(&*self.channel_layout, "mono" | "") => title,
            _ => labels(&self.channel_layout)[0],
        }
    }

    pub(super) fn speakers(&self) -> Speakers {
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
