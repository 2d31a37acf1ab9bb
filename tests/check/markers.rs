//! `--markers`.

use std::fs;

use midly::{MetaMessage, Smf, Timing, TrackEventKind};

use crate::support::*;

/// The markers of a mix with one fault, and that fault's start and end.
fn markers(name: &str) -> (Vec<u8>, f64, f64) {
    let delivery = Mix::tones(4.0).with(LFE, &tone(2000, -20.0, 1.0), 1.0, 2.0).saved();
    let finding = delivery.one(&format!("--markers {name}"), "lfe-wideband");
    let [start_s, end_s] = ["start_s", "end_s"].map(|key| finding[key].as_f64().unwrap());
    (fs::read(delivery.path(name)).unwrap(), start_s, end_s)
}

#[test]
fn reaper_gets_regions_and_audacity_labels() {
    let (bytes, start_s, end_s) = markers("m.CSV");
    let mut reader = csv::Reader::from_reader(&bytes[..]);
    assert_eq!(reader.headers().unwrap(), vec!["#", "Name", "Start", "End", "Length"]);
    let row = reader.records().next().unwrap().unwrap();
    assert_eq!(
        [&row[0], &row[2], &row[3]],
        ["R1", &format!("0:{start_s:06.3}"), &format!("0:{end_s:06.3}")]
    );
    assert!(row[1].starts_with("warning lfe-wideband: "), "{row:?}");

    let text = String::from_utf8(markers("m.txt").0).unwrap();
    let [start, end, label] = text.trim_end().split('\t').collect::<Vec<_>>()[..] else {
        panic!("{text}")
    };
    assert_near(&start.parse().unwrap(), start_s, 0.001);
    assert_near(&end.parse().unwrap(), end_s, 0.001);
    assert_eq!(label, &row[1]);
}

#[test]
fn resolve_gets_an_event_in_timecode() {
    let (bytes, start_s, end_s) = markers("m.edl");
    let (text, frame) = (String::from_utf8(bytes).unwrap(), (25.0 * start_s) as u32);
    let event = format!("001  001      V     C        01:00:{:02}:{:02} ", frame / 25, frame % 25);
    let length = format!(" |D:{}\r\n", (25.0 * (end_s - start_s)).round());
    for part in [&event, " |C:ResolveColorYellow |M:warning lfe-wideband: ", &length] {
        assert!(text.contains(part), "{part} in {text}");
    }
}

#[test]
fn a_midi_file_has_a_marker_at_the_start() {
    let (bytes, start_s, _) = markers("m.mid");
    let file = Smf::parse(&bytes).unwrap();
    let [tempo, marker, _end] = file.tracks[0][..] else { panic!("{file:?}") };
    let (Timing::Metrical(ticks), TrackEventKind::Meta(MetaMessage::Tempo(microseconds))) =
        (file.header.timing, tempo.kind)
    else {
        panic!("{file:?}")
    };
    let tick_s = 1e-6 * f64::from(microseconds.as_int()) / f64::from(ticks.as_int());
    assert_near(&(tick_s * f64::from(marker.delta.as_int())).into(), start_s, 0.001);
    assert!(
        matches!(marker.kind, TrackEventKind::Meta(MetaMessage::Marker(text)) if text.starts_with(b"warning"))
    );
}

#[test]
fn a_name_that_says_no_format_or_is_taken_is_refused() {
    let delivery = Mix::tones(0.5).saved();
    fs::write(delivery.path("notes.txt"), "mine").unwrap();
    for flags in
        ["--markers m.xml", "--markers -", "--markers notes.txt", "--markers m.txt --html m.txt"]
    {
        assert_eq!(delivery.check(flags).status.code(), Some(2), "{flags}");
    }
    assert_eq!(fs::read(delivery.path("notes.txt")).unwrap(), b"mine");
}
