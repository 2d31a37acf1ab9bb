//! What a file says about itself, and what of that stays true in a render.

mod bext;
mod data_channel;
mod ixml;
mod markers;
mod share;
mod xml;

use std::ops::Range;

pub(crate) use bext::Loudness;
use bs775_measure::report::TimecodeRate;
pub(crate) use data_channel::DataChannel;
pub(crate) use share::Share;

use super::chunks::{Id, push_chunk};
use super::pcm::SampleFormat;

/// Time, markers, loops and descriptions. Other chunks speak of tracks or levels, or are private
/// to a program, so that nobody can tell whether a fold leaves them true.
const KEPT: [&Id; 7] = [b"bext", b"iXML", b"cue ", b"r64m", b"plst", b"smpl", b"LIST"];
/// ADM, Dolby's metadata and radio's cart data.
const MISSED: [&str; 3] = ["axml", "dbmd", "cart"];
const KEPT_LISTS: [&Id; 2] = [b"adtl", b"INFO"];

#[derive(Clone, Default)]
pub(crate) struct Metadata {
    chunks: Vec<(Id, Vec<u8>)>,
    /// A well-formed iXML document.
    ixml: Option<String>,
    /// In channel order; empty unless the file names every channel.
    pub(super) track_names: Vec<String>,
    pub(crate) data_channel: Option<DataChannel>,
    /// In place of a data channel, where that would not be about exactly this file's channels.
    pub(crate) share: Option<Share>,
    pub(crate) timecode_rate: Option<TimecodeRate>,
    /// The names of the chunks that people would miss in a render.
    pub(crate) dropped: Vec<&'static str>,
}

impl Metadata {
    /// For a file whose first sample is so many after midnight.
    pub(super) fn starting_at(samples: u64, timecode_rate: Option<TimecodeRate>) -> Metadata {
        let mut bext = Vec::new();
        bext::set_time_reference(&mut bext, samples);
        let ixml = timecode_rate.map(ixml::of_timecode_rate);
        Metadata { chunks: vec![(*b"bext", bext)], ixml, timecode_rate, ..Metadata::default() }
    }

    pub(super) fn keeps(id: &Id) -> bool {
        KEPT.contains(&id)
    }

    /// Adds a `bext`, unless there is one.
    pub(crate) fn make_room_for_loudness(&mut self) {
        self.add(*b"bext", Vec::new());
    }

    /// Whether it has a time, markers or descriptions.
    pub(crate) fn has_chunks(&self) -> bool {
        !self.chunks.is_empty()
    }

    /// Keeps the first chunk of each kind that is kept at all.
    pub(super) fn add(&mut self, id: Id, body: Vec<u8>) {
        fn kind<'a>(id: &'a Id, body: &'a [u8]) -> Option<&'a Id> {
            match id {
                b"LIST" => body.first_chunk().filter(|list| KEPT_LISTS.contains(list)),
                _ => Some(id).filter(|id| Metadata::keeps(id)),
            }
        }
        let is_missed = |name: &&str| name.as_bytes() == id && !self.dropped.contains(name);
        let missed = MISSED.into_iter().find(is_missed);
        self.dropped.extend(missed);
        let new = kind(&id, &body);
        if new.is_some() && self.chunks.iter().all(|(id, body)| kind(id, body) != new) {
            self.chunks.push((id, body));
        }
    }

    /// Reads the iXML, once all chunks are in. Returns a warning if any of it has to be ignored.
    pub(super) fn interpret(&mut self, channels: usize, mask: u32) -> Option<String> {
        let index = self.chunks.iter().position(|(id, _)| id == b"iXML")?;
        let text = xml::decode(&self.chunks.remove(index).1);
        if text.trim().is_empty() {
            return None;
        }
        let Some(root) = ixml::root(&text) else {
            return Some("its iXML is damaged; that and any data channel in it are ignored".into());
        };
        self.track_names = ixml::track_names(&root, channels).unwrap_or_default();
        self.timecode_rate = ixml::timecode_rate(&root);
        let data = root.child(data_channel::ELEMENT);
        let data = data.map(|data| DataChannel::parse(&data, channels, mask)).transpose();
        let share = root.child(share::ELEMENT).map(|it| Share::parse(&it, channels)).transpose();
        self.ixml = Some(text);
        match data.and_then(|data| Ok((data, share?))) {
            Ok(found) => (self.data_channel, self.share) = found,
            Err(reason) => return Some(format!("its data channel is ignored: {reason}")),
        }
        None
    }

    /// The first sample's time, in samples since midnight.
    pub(crate) fn time_reference(&self) -> Option<u64> {
        self.chunks.iter().find(|(id, _)| id == b"bext").map(|(_, body)| bext::time_reference(body))
    }

    /// Makes this the metadata of `frames` alone. Returns a warning if any has to be dropped.
    pub(crate) fn cut(&mut self, frames: &Range<u64>) -> Option<&'static str> {
        for (id, body) in &mut self.chunks {
            match &*id {
                b"bext" if frames.start > 0 => {
                    let start = bext::time_reference(body).saturating_add(frames.start);
                    bext::set_time_reference(body, start);
                }
                b"cue " => *body = markers::cut(body, frames),
                _ => {}
            }
        }
        if frames.start > 0 {
            self.ixml = self.ixml.as_deref().and_then(ixml::started_later);
        }
        let before = self.chunks.len();
        self.chunks.retain(|(id, _)| !matches!(id, b"r64m" | b"plst" | b"smpl"));
        (self.chunks.len() < before)
            .then_some("its loops, playlist and RF64 markers are not kept in a part of it")
    }

    /// The chunks for a render whose tracks have these `names`, and hold this `share` of a programme.
    pub(crate) fn for_render(
        &self,
        names: &[&str],
        share: &Share,
        sample_rate: u32,
        format: SampleFormat,
    ) -> Vec<u8> {
        let mut chunks = Vec::new();
        for (id, body) in &self.chunks {
            match id {
                b"bext" => {
                    let body = bext::for_render(body, names.len(), sample_rate, format);
                    push_chunk(&mut chunks, id, &body);
                }
                _ => push_chunk(&mut chunks, id, body),
            }
        }
        let mut ixml = ixml::for_render(self.ixml.as_deref(), names, &share.to_xml(names.len()));
        // Some readers stumble over the padding of an odd chunk.
        ixml.extend((ixml.len() % 2 == 1).then_some('\n'));
        push_chunk(&mut chunks, b"iXML", ixml.as_bytes());
        chunks
    }
}
