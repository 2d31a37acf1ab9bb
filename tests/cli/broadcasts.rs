//! Recordings off the air: they start anywhere, lose packets, and change their layout.

use serde_json::Value;

use crate::containers::{picture, read};
use crate::ffmpeg::{decoded, ffmpeg};
use crate::support::*;
use crate::wav::*;

const PACKET_BYTES: usize = 188;

/// Four seconds of noise as `in.wav`, and with a picture as `whole.ts`.
fn broadcast(options: &str) -> Folder {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 192_000));
    ffmpeg(&folder, &format!("-i in.wav {} {options} whole.ts", picture(4)));
    folder
}

/// The error of a lossy codec, or of noise that a decoder fills in, is far below a slip in time.
#[track_caller]
fn assert_in_time(found: &[f64], expected: &[f64]) {
    let energy = |samples: &[f64]| samples.iter().map(|it| it * it).sum::<f64>();
    let errors: Vec<_> = found.iter().zip(expected).map(|(one, other)| one - other).collect();
    assert!(found.len() == expected.len() && energy(&errors) < 0.2 * energy(expected));
}

fn holes(run: &Run) -> Vec<[f64; 2]> {
    let report: Value = serde_json::from_slice(&run.stdout).unwrap();
    let findings = report["findings"].as_array().unwrap().iter();
    let holes = findings.filter(|finding| finding["code"] == "missing-audio");
    holes.map(|hole| ["start_s", "end_s"].map(|key| hole[key].as_f64().unwrap())).collect()
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_hole_in_the_timestamps_is_silence_and_an_error() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 96_000).stored_as(Format::Int(16)));
    let source = folder.wav("in.wav").channels;
    // Left to itself, ffmpeg closes up a hole of over ten seconds in a transport stream.
    let late = |frames| format!("asetnsamples=1536:p=0,asetpts=PTS+gte(N\\,46080)*{frames}");
    ffmpeg(&folder, &format!("-i in.wav -af {} -c:a pcm_s16le a.mka", late(24_000)));
    let (out, run) = read(&folder, "a.mka");
    assert!(
        out.channels[2] == [&source[2][..46_080], &[0.0; 24_000], &source[2][46_080..]].concat()
    );
    run.says(&["warning", "missing from 0:00.960 to 0:01.460"]);
    let run = folder.run("check a.mka --json");
    assert_eq!((run.status, holes(&run)), (Some(1), vec![[0.96, 1.46]]));
    assert!(holes(&folder.run("check a.mka --json --end 0.9")).is_empty());
    assert!(holes(&folder.run("check a.mka --json --start 1.5")).is_empty());

    ffmpeg(&folder, "-i in.wav -c:a ac3 whole.ts");
    ffmpeg(&folder, &format!("-i in.wav -af {} -c:a ac3 a.ts", late(768_000)));
    let (out, whole) = (read(&folder, "a.ts").0, decoded(&folder, "whole.ts"));
    assert_in_time(&out.channels[0][768_000 + 50_000..], &whole[0][50_000..]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_hole_is_found_in_audio_that_outlasts_the_programme() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 96_000));
    folder.write("long.wav", Wav::noise(0x3, 192_000).to_bytes());
    // The second hole lies after the programme's end.
    let late = "asetnsamples=1536:p=0,asetpts=PTS+(gte(N\\,46080)+gte(N\\,153600))*24000";
    ffmpeg(&folder, &format!("-i long.wav -af {late} -c:a pcm_s16le long.mka"));
    ffmpeg(&folder, "-i in.wav -i long.mka -map 0 -map 1 -c:a:0 flac -c:a:1 copy both.mka");
    for words in [
        "in.wav --stereo-mix long.mka",
        "in.wav --dialogue-file long.mka",
        "both.mka --stereo-mix 7-8",
    ] {
        assert_eq!(holes(&folder.run(&format!("check {words} --json"))), [[0.96, 1.46]], "{words}");
    }
    let (_, run) = folder.make("render in.wav --service description --service-file long.mka");
    run.says(&["long.mka: audio is missing from 0:00.960 to 0:01.460, and"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_service_that_starts_after_its_picture_gets_a_note() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 96_000));
    let options = "-ac 2 -af asetpts=PTS+24000 -c:a pcm_s16le";
    ffmpeg(&folder, &format!("-i in.wav {} {options} late.mkv", picture(2)));
    let (_, run) = folder.make("render in.wav --service description --service-file late.mkv");
    run.says(&["late.mkv: its audio starts 0:00.500 after the picture"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_lost_packet_costs_only_its_own_audio() {
    // The noise that AAC's decoder fills in would be another after the hole.
    for codec in ["ac3", "aac -aac_pns 0", "mp2 -ac 2 -b:a 384k"] {
        let folder = broadcast(&format!("-c:a {codec}"));
        let (mut bytes, whole) = (folder.bytes("whole.ts"), decoded(&folder, "whole.ts"));
        let is_audio = |packet: &usize| bytes[packet * PACKET_BYTES + 1..][..2] == [0x01, 0x01];
        let lost = (bytes.len() / PACKET_BYTES / 2..).find(is_audio).unwrap() * PACKET_BYTES;
        bytes.drain(lost..lost + PACKET_BYTES);
        folder.write("lost.ts", bytes);
        let (out, run) = read(&folder, "lost.ts");
        run.says(&["warning", "audio is missing"]);
        assert_in_time(&out.channels[0][144_000..], &whole[0][144_000..]);
        assert!(!holes(&folder.run("check lost.ts --json")).is_empty(), "{codec}");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn what_is_wrong_with_the_picture_is_nothing_to_the_audio() {
    let folder = broadcast("-c:a ac3 -c:v mpeg2video -g 50");
    let (bytes, whole) = (folder.bytes("whole.ts"), decoded(&folder, "whole.ts"));
    let middle = bytes.len() / PACKET_BYTES / 4 * PACKET_BYTES;
    folder.write("late.ts", &bytes[middle..]);
    let (out, run) = read(&folder, "late.ts");
    run.has_no_warning();
    assert_in_time(
        &out.channels[0][out.frames() - 120_000..],
        &whole[0][whole[0].len() - 120_000..],
    );
    // Its other end is a cut in the audio itself.
    folder.write("early.ts", &bytes[..bytes.len() - 3 * PACKET_BYTES]);
    folder.refuses("render early.ts -o new.wav", &["early.ts", "failed to decode"]);

    let cover = "-map 0 -map 1 -frames:v 1 -c:v mjpeg -ac 2";
    ffmpeg(&folder, &format!("-i in.wav {} {cover} a.mp3", picture(1)));
    ffmpeg(&folder, "-i in.wav -ac 2 plain.mp3");
    let mut bytes = folder.bytes("a.mp3");
    let kind = bytes.windows(10).position(|it| it == b"image/jpeg").unwrap();
    bytes[kind..kind + 10].copy_from_slice(b"image/png\0");
    folder.write("a.mp3", bytes);
    let (out, run) = read(&folder, "a.mp3");
    run.has_no_warning();
    assert!(out.channels == decoded(&folder, "a.mp3 -v quiet"));
}

#[test]
#[ignore = "needs ffmpeg"]
fn each_layout_of_a_stream_is_read_as_what_it_is() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 61_440 - 256));
    let [wide, stereo] = ["", "-ac 2"].map(|options| {
        ffmpeg(&folder, &format!("-i in.wav {options} part.ac3"));
        (folder.bytes("part.ac3"), decoded(&folder, "part.ac3"))
    });
    folder.write("a.ac3", [&wide.0[..], &stereo.0, &wide.0, &stereo.0].concat());
    ffmpeg(&folder, "-i a.ac3 -c copy a.ts");
    for name in ["a.ac3", "a.ts"] {
        folder.refuses(&format!("check {name}"), &["layout", "changes at 0:01.280"]);
        for (range, part) in [
            ("--end 0:01.280", &wide.1),
            ("--start 1.28 --end 2.56", &stereo.1),
            ("--start 2.56 --end 3.84", &wide.1),
            ("--start 3.84", &stereo.1),
        ] {
            let (out, run) = read(&folder, &format!("{name} {range}"));
            run.has_no_warning();
            assert_eq!((out.channels.len(), out.frames()), (part.len(), 61_440), "{name} {range}");
            // Some versions of ffmpeg leave out the encoder's delay of a file that stands alone.
            let frames = 60_000;
            assert_in_time(&out.channels[1][61_440 - frames..], &part[1][part[1].len() - frames..]);
        }
        folder.refuses(&format!("check {name} --start 1.5"), &["changes at 0:02.560"]);
        folder.make(&format!("render {name} --end 1.2 --loudness -30"));
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn joined_segments_of_hls_lose_nothing_to_their_tags() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 48_000));
    let tag = b"ID3\x04\0\0\0\0\0\x3FPRIV\0\0\0\x35\0\0com.apple.streaming.transportStreamTimestamp\0\0\0\0\0\0\0\0\0";
    for codec in ["ac3", "eac3"] {
        let segment = ffmpeg(&folder, &format!("-i in.wav -f {codec} -"));
        folder.write(&format!("plain.{codec}"), segment.repeat(3));
        folder.write(&format!("a.{codec}"), [&tag[..], &segment].concat().repeat(3));
        let (out, run) = read(&folder, &format!("a.{codec}"));
        run.has_no_warning();
        assert!(out.channels == decoded(&folder, &format!("plain.{codec}")), "{codec}");
    }
}
