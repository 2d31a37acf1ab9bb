//! `--start` and `--end`.

use crate::levelling::{LEADER_S, episode};
use crate::support::*;
use crate::wav::*;

const STARTS_AT: u64 = 48_000 * (10 * 3600 - 1);

/// Three seconds of stereo from 09:59:59:00, with cue points at 0.5 and 1.5 s.
fn timed() -> Wav {
    let mut bext = vec![0; 602];
    bext[338..346].copy_from_slice(&STARTS_AT.to_le_bytes());
    let ixml = "<BWFXML><SPEED><TIMECODE_RATE>25/1</TIMECODE_RATE>\
                <TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO>1</TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO></SPEED></BWFXML>";
    let chunks = vec![
        (*b"bext", bext),
        (*b"iXML", ixml.into()),
        (*b"cue ", cue(&[(1, 24_000), (2, 72_000)])),
    ];
    Wav { chunks, ..Wav::noise(0x3, frame_at(3.0)).stored_as(Format::Float(64)) }
}

fn cue(points: &[(u32, u32)]) -> Vec<u8> {
    let words = points.iter().flat_map(|&(id, frame)| [id, frame, 0, 0, 0, frame]);
    [points.len() as u32].into_iter().chain(words).flat_map(u32::to_le_bytes).collect()
}

fn part(wav: &Wav, start: f64, end: f64) -> Vec<Vec<f64>> {
    wav.channels.iter().map(|channel| channel[frame_at(start)..frame_at(end)].into()).collect()
}

#[test]
fn a_range_is_cut_to_the_sample_and_takes_its_timecode_and_markers_along() {
    let folder = Folder::with(&timed());
    for flags in
        ["--start 1.04 --end 0:02,2", "--start 10:00:00:01 --end 10:00:01:05 --overload limit"]
    {
        let out = folder.render(flags);
        assert!(out.channels == part(&timed(), 1.04, 2.2), "{flags}");
        assert_eq!(out.chunk(b"bext").unwrap()[338..346], (STARTS_AT + 49_920).to_le_bytes());
        assert_eq!(out.chunk(b"cue "), Some(&cue(&[(2, 72_000 - 49_920)])[..]));
        assert!(out.ixml().contains("25/1") && !out.ixml().contains("TIMESTAMP"));
    }
    let piped = folder.pipe(&timed().to_bytes(), "render - -o - --start 1.04 --end 2.2").succeeds();
    assert!(Wav::parse(&piped.stdout).channels == part(&timed(), 1.04, 2.2));
}

#[test]
fn a_service_is_cut_with_the_programme() {
    let folder = Folder::with(&timed());
    let service = Wav::noise(0x33, frame_at(3.0)).channels.split_off(2);
    let service = Wav { channels: service, ..timed() };
    folder.write("sap.wav", service.to_bytes());
    let out = folder.render("--service sap --service-file sap.wav --start 0.7 --end 1");
    assert!(out.channels == part(&service, 0.7, 1.0));
}

#[test]
fn a_range_outside_the_file_is_refused() {
    let folder = Folder::with(&timed());
    for (flags, message) in [
        ("--start 3", "past its end"),
        ("--end 1:00", "it lasts 0:03.000"),
        ("--start 2 --end 1", "--end must be later"),
        ("--start 09:00:00:00", "before the start, 09:59:59:00"),
        ("--start soon", "or auto"),
    ] {
        folder.refuses(&format!("render in.wav -o out.wav {flags}"), &[message]);
    }
    Folder::with(&Wav::noise(0x3, 100))
        .refuses("check in.wav --start 10:00:00:00", &["no timecode"]);
}

#[test]
fn auto_starts_after_the_line_up_also_in_a_pipe() {
    let wav = episode(-18.0);
    let folder = Folder::with(&wav);
    let (out, run) = folder.make("render in.wav --start auto");
    run.says(&["tone at", "sync pop"]);
    assert!(out.channels == folder.render(&format!("--start {LEADER_S}")).channels);
    folder.pipe(&wav.to_bytes(), "render - -o piped.wav --start auto").succeeds();
    assert!(folder.bytes("piped.wav") == folder.bytes("out.wav"));

    let (out, run) = Folder::with(&timed()).make("render in.wav --start auto");
    assert!(out.channels == timed().channels);
    run.says(&["no line-up"]);
}
