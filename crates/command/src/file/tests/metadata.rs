use bs775_core::layout::Layout;
use bs775_core::matrix::Encoding;
use bs775_core::settings::Setting;
use bs775_measure::report::TimecodeRate;

use super::*;

pub(super) fn stereo_data() -> DataChannel {
    DataChannel {
        layout: Layout::STEREO,
        encoding: Encoding::Discrete,
        is_feeds: false,
        is_lfe_band_limited: false,
        applied: vec![(Setting::Surround, 0.5), (Setting::Drc, 50.0), (Setting::Drc, 20.0)],
        receiver: vec![(Setting::LfeGain, 0.0)],
        text: Some(" <b>&amp; ]]> \"é\"\r\n".into()),
    }
}

/// The metadata of a stereo render of `file`.
pub(super) fn rendered(file: &[u8]) -> Vec<u8> {
    open(file, true).unwrap().metadata.for_render(
        &["L", "R"],
        &Share::whole(stereo_data()),
        48_000,
        SampleFormat::S24,
    )
}

pub(super) fn our_ixml() -> String {
    String::from_utf8(rendered(&file_with(2, 3, b"JUNK", b""))[8..].into()).unwrap()
}

#[test]
fn the_data_channel_survives_a_round_trip() {
    let reader = open(&file_with(2, 3, b"iXML", our_ixml().as_bytes()), false).unwrap();
    assert_eq!(reader.metadata.data_channel, Some(stereo_data()));
}

#[test]
fn a_bad_data_channel_is_ignored_with_the_reason() {
    let ixml = our_ixml();
    for (channels, mask, from, to, reason) in [
        (2, 3, "<VERSION>1", "<VERSION>2", "of version 2"),
        (2, 3, "<VERSION>1", "<VERSION>one", "VERSION is missing or damaged"),
        (2, 3, "0 dB</LFE_GAIN", "40 dB</LFE_GAIN", "RECEIVER is missing or damaged"),
        (2, 3, "LFE_GAIN", "VOLUME", "RECEIVER is missing or damaged"),
        (2, 3, "programme", "other", "CONTENT is missing or damaged"),
        (2, 3, "L R", "L L", "CHANNELS is missing or damaged"),
        (2, 3, "2/0", "abtq", "disagree"),
        (2, 3, "</APPLIED>", "", "iXML is damaged"),
        (6, 0x3F, "", "", "lists 2 channels, but the audio has 6"),
        (2, 0xC, "", "", "the channel mask says C LFE"),
    ] {
        let file = file_with(channels, mask, b"iXML", ixml.replace(from, to).as_bytes());
        let mut reader = open(&file, true).unwrap();
        assert_eq!(reader.metadata.data_channel, None);
        assert_has(&reader.take_warnings().concat(), reason);
    }
}

#[test]
fn ixml_keeps_what_is_still_true_and_no_more() {
    let source = b"<?xml version=\"1.0\"?><BWFXML><SCENE>Caf\xE9 Q&A</SCENE><X a='1'><Y/></X>\
        <LOUDNESS><LOUDNESS_VALUE>old</LOUDNESS_VALUE></LOUDNESS>\
        <BEXT><BWF_MAX_TRUE_PEAK_LEVEL>old</BWF_MAX_TRUE_PEAK_LEVEL><BWF_ORIGINATOR>Desk\
        </BWF_ORIGINATOR></BEXT><TRACK_LIST><TRACK><NAME>old</NAME></TRACK></TRACK_LIST>\
        <STEINBERG><ATTR_LIST><ATTR><NAME>AudioSpeakerArrangement</NAME><VALUE>old</VALUE></ATTR>\
        <ATTR><NAME>MediaStartTime</NAME></ATTR></ATTR_LIST></STEINBERG></BWFXML>\0\0";
    let chunks = rendered(&file_with(6, 0x3F, b"iXML", source));
    let ixml = str::from_utf8(&chunks[8..]).unwrap();
    for kept in ["Café Q&A", "<X a='1'><Y/></X>", "Desk", "MediaStartTime", "<TRACK_COUNT>2<"] {
        assert_has(ixml, kept);
    }
    assert!(!ixml.contains("old"), "{ixml}");
}

#[test]
fn track_names_and_the_timecode_rate_are_read() {
    let file = |names: [&str; 4]| {
        let tracks = names.map(|name| format!("<TRACK><NAME>{name}</NAME></TRACK>")).concat();
        let speed = "<TIMECODE_RATE>30000/1001</TIMECODE_RATE><TIMECODE_FLAG>DF</TIMECODE_FLAG>";
        let ixml =
            format!("<BWFXML><SPEED>{speed}</SPEED><TRACK_LIST>{tracks}</TRACK_LIST></BWFXML>");
        file_with(4, 0, b"iXML", ixml.as_bytes())
    };
    assert_eq!(speakers(&file(["L", "C", "R", "S"])), "L C R Cs, noted");
    assert_has(&speakers(&file(["ACN0", "ACN1", "ACN2", "ACN3"])), "ambisonic");
    let takes = file(["MixL", "MixR", "Boom", "Lav"]);
    assert_eq!(speakers(&takes), "1: L R");
    let rate = TimecodeRate { numerator: 30_000, denominator: 1001, drop_frame: true };
    assert_eq!(open(&takes, true).unwrap().metadata.timecode_rate, Some(rate));
}
