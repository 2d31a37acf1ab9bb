//! A container's tracks: which one is read, and where it stands in time.

use crate::containers::{picture, read};
use crate::ffmpeg::ffmpeg;
use crate::support::*;
use crate::wav::*;

/// `film.mkv`, whose track `n` has the level `n / 16`. Each is its channels and ffmpeg's options.
pub fn film(tracks: &[(usize, &str)]) -> Folder {
    let (folder, mut inputs, mut options) = (Folder::new(), String::new(), String::new());
    for (index, (channels, own)) in tracks.iter().enumerate() {
        let mask = [0x4, 0x3, 0, 0, 0, FIVE_ONE][channels - 1];
        let samples = [(index + 1) as f64 / 16.0; 24_000];
        let wav = Wav::new(mask, &vec![&samples[..]; *channels]).stored_as(Format::Int(16));
        folder.write(&format!("{index}.wav"), wav.to_bytes());
        inputs += &format!("-i {index}.wav ");
        let own = own.replace("lang=", "-metadata:s:# language=");
        let own = own.replace("title=", "-metadata:s:# title=").replace("is=", "-disposition:# ");
        options += &format!(
            "-map {index} -disposition:{index} 0 {} ",
            own.replace('#', &index.to_string())
        );
    }
    ffmpeg(
        &folder,
        &format!("{inputs} {options} -v quiet -c:a flac -default_mode passthrough film.mkv"),
    );
    folder
}

#[track_caller]
fn track_read(folder: &Folder, flags: &str) -> f64 {
    read(folder, &format!("film.mkv {flags}")).0.channels[0][1000] * 16.0
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_track_is_chosen_by_number_by_language_or_as_the_default() {
    let folder = film(&[
        (6, "lang=ger title=Deutsch"),
        (6, "lang=eng is=default"),
        (2, "lang=eng title=Director's_commentary"),
        (2, "lang=fre"),
        (6, "lang=fre"),
        (1, "lang=jpn"),
    ]);
    for (flags, track) in [
        ("", 2),
        ("--track 1", 1),
        ("--track 3", 3),
        ("--track de", 1),
        ("--track DEU", 1),
        ("--track German", 1),
        ("--track en-GB", 2),
        ("--track fra", 5),
        ("--track ja", 6),
    ] {
        assert_eq!(track_read(&folder, flags), f64::from(track), "{flags}");
    }
    let list = ["1 (5.1, ger, \"Deutsch\")", "2 (5.1, eng, default)", "commentary\", commentary)"];
    folder.refuses("check film.mkv --track 7", &list);
    folder.refuses("check film.mkv --track spa", &list);
    folder.refuses("check film.mkv --track 0", &["a number from 1"]);
    folder.refuses("check 0.wav --track 2", &["no tracks"]);
    assert_has(folder.run("check film.mkv --track fr").text(), &["channels 15-16"]);

    let equals = film(&[(6, "title=One"), (6, "title=Other")]);
    equals.refuses("check film.mkv", &["--track", "\"One\"", "\"Other\""]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn commentary_and_description_are_neither_programme_nor_stereo_mix() {
    for role in ["is=visual_impaired", "is=comment", "title=Audio_Description", "lang=fra"] {
        assert_eq!(track_read(&film(&[(6, role), (2, "lang=eng is=default")]), ""), 2.0, "{role}");
        let run = film(&[(6, "lang=eng is=default"), (2, role)]).run("check film.mkv --json");
        assert!(run.status != Some(2) && !run.text().contains("\"channels 7-8\""), "{role}");
    }
    let run = film(&[(6, "is=default"), (2, "")]).run("check film.mkv --json");
    assert_has(run.text(), &["\"channels 7-8\""]);
    let run = film(&[(6, "is=default"), (2, "-ar:# 44100")]).run("check film.mkv");
    assert_ne!(run.status, Some(2));
    run.says(&["another sample rate"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn late_audio_keeps_its_delay_and_the_pictures_timecode() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 24_000).stored_as(Format::Int(16)));
    let expected = [&[0.0; 48_000][..], &folder.wav("in.wav").channels[0]].concat();
    let inputs = format!("{} -i in.wav -itsoffset 1 -i in.wav -map 0 -map 1 -map 2", picture(2));
    for name in ["a.mkv", "a.mov"] {
        ffmpeg(
            &folder,
            &format!("{inputs} -c:v mpeg4 -c:a pcm_s16le -timecode 10:00:00:00 {name}"),
        );
        let (out, run) = read(&folder, &format!("{name} --track 2"));
        assert!(out.channels[0] == expected, "{name}");
        assert_eq!(out.chunk(b"bext").unwrap()[338..346], (48_000 * 36_000_u64).to_le_bytes());
        run.says(&["note", "starts 0:01.000 after the picture"]);
        let out = read(&folder, &format!("{name} --track 2 --start 10:00:01:05")).0;
        assert!(out.channels[0] == expected[57_600..], "{name}");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn timecode_with_no_frame_rate_gets_a_warning() {
    let folder = Folder::with(&Wav::noise(0x4, 48_048));
    let options = "-c:a pcm_s24le -mxf_audio_edit_rate 24000/1001 -timecode 00:59:20:00";
    ffmpeg(&folder, &format!("-i in.wav {options} -f mxf_opatom a.mxf"));
    read(&folder, "a.mxf").1.says(&["warning", "frame rate of its timecode is unknown"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn unnamed_channels_are_in_ffmpegs_order() {
    // L R C LFE Cs Ls Rs. Matroska does not keep the names of PCM's channels.
    let folder = Folder::with(&Wav::noise(0x70F, 5000).stored_as(Format::Int(16)));
    ffmpeg(&folder, "-i in.wav -c copy a.mka");
    assert!(
        folder.make("render a.mka --from 6.1 --format f32").0.channels
            == folder.render("--format f32").channels
    );
}
