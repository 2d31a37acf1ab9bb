//! The iXML chunk, in which recorders and DAWs describe a take and its tracks.

use bs775_measure::position::frame_rate;
use bs775_measure::report::TimecodeRate;

use super::data_channel;
use super::xml::{self, Element, branch, leaf};

/// Parts of the names of entries that describe the source's channels, levels or identity. They
/// cover iXML's own, those of its copy of `bext`, and Steinberg's and Sony's (ASWG) additions.
const MADE_UNTRUE: [&str; 17] = [
    data_channel::ELEMENT,
    "TRACK_LIST",
    "FILE_SET",
    "FILE_UID",
    "CURRENT_FILENAME",
    "AUDIO_BIT_DEPTH",
    "BWF_UMID",
    "BWF_CODING_HISTORY",
    "LOUDNESS",
    "TRUE_PEAK",
    "TRUEPEAK",
    "MAXPEAK",
    "RMSPOWER",
    "CHANNELCONFIG",
    "AMBISONIC",
    "AUDIOSPEAKERARRANGEMENT",
    "AUDIOSAMPLEFORMAT",
];

/// The same for entries that count from the source's first sample.
const OF_THE_START: [&str; 4] =
    ["TIME_REFERENCE", "TIMESTAMP_SAMPLES", "SYNC_POINT_LIST", "MEDIASTARTTIME"];

/// The elements in which those entries stand, three deep at most.
const CONTAINERS: [&str; 6] = ["BEXT", "SPEED", "HISTORY", "ASWG", "STEINBERG", "ATTR_LIST"];
const DEPTH: usize = 3;

pub(super) fn root(document: &str) -> Option<Element<'_>> {
    xml::elements(document)?.into_iter().find(|element| element.name() == "BWFXML")
}

/// Each channel's function or else its name, if the list covers exactly these channels.
pub(super) fn track_names(root: &Element<'_>, channels: usize) -> Option<Vec<String>> {
    let mut tracks = root.child("TRACK_LIST")?.children();
    tracks.retain(|track| track.name() == "TRACK");
    if tracks.len() != channels {
        return None;
    }
    tracks.sort_by_cached_key(|track| track.value("INTERLEAVE_INDEX")?.parse::<u32>().ok());
    let name = |track: &Element<'_>| {
        let names = ["FUNCTION", "NAME"].into_iter().filter_map(|name| track.value(name));
        names.into_iter().find(|name| !name.is_empty())
    };
    tracks.iter().map(name).collect()
}

pub(super) fn timecode_rate(root: &Element<'_>) -> Option<TimecodeRate> {
    let speed = root.child("SPEED")?;
    let rate = speed.value("TIMECODE_RATE").or_else(|| speed.value("MASTER_SPEED"))?;
    frame_rate(&rate, speed.value("TIMECODE_FLAG").is_some_and(|flag| flag == "DF"))
}

/// A document that says no more than this.
pub(super) fn of_timecode_rate(rate: TimecodeRate) -> String {
    let speed = leaf("TIMECODE_RATE", &format!("{}/{}", rate.numerator, rate.denominator))
        + &leaf("TIMECODE_FLAG", if rate.drop_frame { "DF" } else { "NDF" });
    branch("BWFXML", &(leaf("IXML_VERSION", "2.10") + &branch("SPEED", &speed)))
}

/// The document without what a later start makes untrue.
pub(super) fn started_later(document: &str) -> Option<String> {
    let root = root(document)?;
    Some([root.start_tag, &without(&OF_THE_START, &root, DEPTH), root.end_tag].concat())
}

/// The source's document without what is no longer true, with our tracks and the element `data`.
pub(super) fn for_render(source: Option<&str>, names: &[&str], data: &str) -> String {
    let (start_tag, kept, end_tag) = match source.and_then(root) {
        Some(root) if !root.end_tag.is_empty() => {
            (root.start_tag, without(&MADE_UNTRUE, &root, DEPTH), root.end_tag)
        }
        _ => ("<BWFXML>", leaf("IXML_VERSION", "2.10"), "</BWFXML>"),
    };
    let tracks = track_list(names);
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{start_tag}\n{kept}{tracks}{data}{end_tag}\n"
    )
}

fn without(untrue: &[&str], parent: &Element<'_>, depth: usize) -> String {
    let mut kept = String::new();
    for child in parent.children() {
        let name = match child.name() {
            "ATTR" => child.value("NAME").unwrap_or_default().to_ascii_uppercase(),
            name => name.into(),
        };
        if depth > 1 && CONTAINERS.contains(&child.name()) {
            kept.extend([
                child.start_tag,
                &without(untrue, &child, depth - 1),
                child.end_tag,
                "\n",
            ]);
        } else if !untrue.iter().any(|part| name.contains(part)) {
            kept.extend([child.whole, "\n"]);
        }
    }
    kept
}

fn track_list(names: &[&str]) -> String {
    let mut list = leaf("TRACK_COUNT", &names.len().to_string());
    for (name, index) in names.iter().zip(1..) {
        let index = u32::to_string(&index);
        let fields = [("CHANNEL_INDEX", &*index), ("INTERLEAVE_INDEX", &index), ("NAME", name)];
        list += &branch("TRACK", &fields.map(|(field, text)| leaf(field, text)).concat());
    }
    branch("TRACK_LIST", &list)
}
