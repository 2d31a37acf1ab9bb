//! The fold, written back into its film.

use serde_json::Value;

use crate::containers::picture;
use crate::ffmpeg::{decoded, ffmpeg};
use crate::support::*;
use crate::wav::*;

const CLICK: usize = 30_011;

fn probe(folder: &Folder, words: &str) -> Value {
    let words = format!("-v error -of json -show_streams -show_chapters {words}");
    serde_json::from_slice(&Run::of(&mut folder.program("ffprobe", &words)).succeeds().stdout)
        .unwrap()
}

/// Two seconds of 5.1 as `in.wav`, silent but for a click on L.
fn click() -> Folder {
    let mut samples = vec![0.0; 96_000];
    samples[CLICK] = 0.5;
    Folder::with(&Wav::on(FIVE_ONE, &[0], &samples).stored_as(Format::Int(24)))
}

/// The frame on the file's clock at which ffmpeg plays the click of an audio track.
fn click_in(folder: &Folder, name: &str, track: usize) -> i64 {
    let words = format!("{name} -map 0:a:{track}");
    let frames = ffmpeg(folder, &format!("-copyts -i {words} -frames:a 1 -f framecrc -"));
    let frames = String::from_utf8(frames).unwrap();
    let first = frames.lines().find(|line| !line.starts_with('#')).unwrap();
    let start: i64 = first.split(',').nth(2).unwrap().trim().parse().unwrap();
    let left = &decoded(folder, &words)[0];
    let highest = peak(left);
    start + left.iter().position(|sample| sample.abs() == highest).unwrap() as i64
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_new_track_is_in_time_with_its_source_to_the_sample() {
    let folder = click();
    let film = |name: &str, late: &str, codec: &str| {
        let inputs = format!("{} -itsoffset {late} -i in.wav", picture(3));
        let scale =
            if name.starts_with("a.m") && name != "a.mkv" { "-movie_timescale 48000" } else { "" };
        ffmpeg(&folder, &format!("{inputs} -c:v mpeg4 -bf 2 -g 50 -c:a {codec} {scale} {name}"));
    };
    let mut misses = Vec::new();
    for (name, late, codec, flags, outputs) in [
        ("a.mkv", "0", "flac", "", "mkv"),
        ("a.mkv", "0", "aac", "", "mkv mp4"),
        ("a.mkv", "0.7", "ac3", "--start 0.8123", "mkv mov"),
        ("a.mkv", "0", "libopus -mapping_family 1 -b:a 768k", "", "mkv"),
        ("a.mov", "0.70031", "pcm_s24le", "", "mkv mov"),
        ("a.mp4", "0", "aac", "--start 0.01", "mkv mov mp4"),
        ("a.mp4", "0.70031", "aac", "--lfe-filter linear --lfe mix", "mkv mp4"),
        ("a.ts", "0.3", "eac3", "", "mkv mp4"),
        ("cut.mp4", "0", "aac", "", "mkv mov mp4"),
    ] {
        if name == "cut.mp4" {
            // An edit list hides the start of both tracks.
            film("a.mp4", late, codec);
            ffmpeg(&folder, "-ss 0.25 -i a.mp4 -c copy cut.mp4");
        } else {
            film(name, late, codec);
        }
        for out in outputs.split(' ').map(|extension| format!("out.{extension}")) {
            folder
                .run(&format!("render {name} -o {out} --force {flags}"))
                .succeeds()
                .has_no_warning();
            let [source, fold] = [0, 1].map(|track| click_in(&folder, &out, track));
            if fold != source {
                misses.push(format!(
                    "{name}, {codec}, {late} s late, to {out}: {fold}, not {source}"
                ));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
#[ignore = "needs ffmpeg"]
fn all_else_is_copied_and_the_track_is_lossless_and_named() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 48_001).stored_as(Format::Int(24)));
    folder.write("a.srt", "1\n00:00:00,200 --> 00:00:00,900\nHello\n");
    folder.write("a.txt", ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=400\ntitle=One\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=400\nEND=1000\ntitle=Two\n");
    ffmpeg(&folder, &format!("{} -frames:v 1 cover.png", picture(1)));
    let attached = "-attach a.txt -metadata:s:t:0 mimetype=font/ttf -attach cover.png -metadata:s:t:1 mimetype=image/png";
    let (fold, title) = (folder.render("").channels, "-i=$(x);\"é\",%d");
    for (extension, options) in [
        ("mkv", format!("-c:a flac -c:s srt {attached}")),
        ("mov", "-c:a pcm_s24le -c:s mov_text".into()),
    ] {
        let (name, out) = (format!("-a:b.{extension}"), format!("out.{extension}"));
        let inputs = format!("{} -i in.wav -i a.srt -i a.txt -map 0 -map 1 -map 2", picture(1));
        let tags = "-map_chapters 3 -timecode 10:00:00:00 -metadata:s:a language=ger";
        ffmpeg(&folder, &format!("{inputs} -c:v mpeg4 {options} {tags} ./{name}"));
        let run = folder.run(&format!("render ./{name} -o {out} --text {title}")).succeeds();
        run.says(&["track 2: 5.1 to stereo"]);
        run.has_no_warning();

        assert!(decoded(&folder, &format!("{out} -map 0:a:1")) == fold, "{out}");
        for stream in ["v:0", "a:0", "s:0"] {
            let [before, after] = [&name, &out].map(|file| {
                let words = format!("-show_data_hash md5 -show_entries packet=pts_time,data_hash -select_streams {stream} ./{file}");
                probe(&folder, &words)["packets"].take()
            });
            assert_eq!(before, after, "{out} {stream}");
        }
        let [before, after] = [&name, &out].map(|file| probe(&folder, &format!("./{file}")));
        let chapters = |file: &Value| {
            let facts = |it: &Value| ["start_time", "end_time", "tags"].map(|key| it[key].clone());
            file["chapters"].as_array().unwrap().iter().map(facts).collect::<Vec<_>>()
        };
        assert!(chapters(&after).len() == 2 && chapters(&after) == chapters(&before));
        let mut streams = after["streams"].as_array().unwrap().clone();
        let new = streams.remove(3);
        let facts = |stream: &Value| {
            let tags =
                ["language", "timecode", "filename", "mimetype"].map(|it| &stream["tags"][it]);
            format!("{} {} {tags:?}", stream["codec_name"], stream["disposition"])
        };
        let old: Vec<_> = before["streams"].as_array().unwrap().iter().map(facts).collect();
        assert_eq!(streams.iter().map(facts).collect::<Vec<_>>(), old);
        assert_eq!(new["tags"][if extension == "mkv" { "title" } else { "handler_name" }], title);
        assert!(new["tags"]["language"] == "ger" && new["disposition"]["default"] == 0);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_track_is_stored_beside_its_picture_however_rare_the_subtitles_are() {
    let folder = Folder::new();
    folder.write("a.srt", "1\n00:00:01,000 --> 00:00:02,000\nHello\n");
    let inputs = format!("{} -f lavfi -i sine=r=8000:d=60 -i a.srt", picture(60));
    ffmpeg(&folder, &format!("{inputs} -c:v mpeg4 -c:a flac -max_interleave_delta 0 a.mkv"));
    folder.run("render a.mkv -o out.mkv").succeeds();
    let packets = probe(&folder, "-show_entries packet=pts_time out.mkv")["packets"].take();
    let mut latest = 0.0_f64;
    for packet in packets.as_array().unwrap() {
        let time: f64 = packet["pts_time"].as_str().unwrap().parse().unwrap();
        latest = latest.max(time);
        assert!(latest - time < 1.0, "{time} is stored after {latest}");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn what_cannot_be_written_leaves_nothing() {
    let folder = click();
    folder.write("a.srt", "1\n00:00:00,200 --> 00:00:00,900\nHello\n");
    ffmpeg(&folder, &format!("{} -i in.wav -i a.srt -c:v mpeg4 -c:a ac3 a.mkv", picture(2)));
    ffmpeg(&folder, "-i a.mkv -c copy -c:s mov_text a.mp4");
    for (words, message) in [
        ("a.mkv -o out.mkv --gain 12", "would clip"),
        ("a.mp4 -o out.mp4 --gain 12", "would clip"),
        ("a.mkv -o a.mkv --force", "never overwritten"),
        ("a.mkv -o out.mp4", "not currently supported in container"),
        ("a.mp4 -o out.mkv", "Subtitle codec"),
        ("a.mkv -o out.mkv --format f32", "s16 and s24"),
        ("a.mkv -o out.mkv --with-source", "one track"),
        ("a.mkv -o out.mkv --to abtq", "no names"),
        ("a.mkv -o out.avi", "MKV, MOV and MP4"),
        ("in.wav -o out.mkv", "no film"),
    ] {
        folder.refuses(&format!("render {words}"), &[message]);
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs ffmpeg"]
fn an_interrupt_leaves_nothing() {
    let folder = Folder::new();
    ffmpeg(&folder, "-f lavfi -i anullsrc=r=8000 -t 3600 -c:a flac a.mkv");
    let mut render = folder.command("render a.mkv -o out.mkv --to 5.1").spawn().unwrap();
    let has_begun = |name: &String| folder.path(name).metadata().is_ok_and(|it| it.len() > 0);
    while !folder.names().iter().filter(|name| name.ends_with(".part")).any(has_begun) {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    Run::of(&mut folder.program("kill", &format!("-TERM {}", render.id()))).succeeds();
    assert_eq!(render.wait().unwrap().code(), Some(130));
    assert_eq!(folder.names(), ["a.mkv"]);
}
