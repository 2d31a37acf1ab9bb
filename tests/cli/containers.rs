//! Files that ffmpeg writes: those that we read ourselves, and those that it decodes for us.

use crate::ffmpeg::{UNTOUCHED, decoded, ffmpeg};
use crate::support::*;
use crate::wav::*;

pub fn picture(seconds: u32) -> String {
    format!("-f lavfi -i color=size=64x64:rate=25:duration={seconds}")
}

fn source() -> Wav {
    Wav::parse(&Wav::noise(FIVE_ONE, 48_000).stored_as(Format::Int(24)).to_bytes())
}

pub fn read(folder: &Folder, words: &str) -> (Wav, Run) {
    folder.make(&format!("render {words} {UNTOUCHED}"))
}

fn without_ffmpeg(folder: &Folder, words: &str) -> Run {
    Run::of(folder.command(words).env("PATH", folder.path("")))
}

#[test]
fn without_ffmpeg_the_message_says_what_to_install() {
    let folder = Folder::with(&source());
    folder.write("film.mov", b"\0\0\0\x14ftypqt  ");
    without_ffmpeg(&folder, "render film.mov -o out.wav")
        .is_refused(&["film.mov", "install ffmpeg"]);
    without_ffmpeg(&folder, "render in.wav -o out.wav").succeeds();
    folder.pipe(&folder.bytes("film.mov"), "check -").is_refused(&["give the file's name"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn wave64_caf_and_every_aiff_layout_need_no_ffmpeg() {
    for (mask, options) in [
        (FIVE_ONE, "-c:a pcm_s24le -f w64"),
        (FIVE_ONE, "-c:a pcm_f32le -f w64"),
        (FIVE_ONE, "-c:a pcm_s24be -f caf"),
        (0x63F, "-c:a pcm_f32le -f caf"),
        (0xF, "-f aiff"),
        (0x10F, "-f aiff"),
    ] {
        // ffmpeg cannot read its own Wave64 unless the audio is a multiple of eight bytes.
        let folder = Folder::with(&Wav::noise(mask, 5004));
        ffmpeg(&folder, &format!("-i in.wav {options} made"));
        without_ffmpeg(&folder, &format!("render made -o out.wav {UNTOUCHED}"))
            .succeeds()
            .has_no_warning();
        let (out, mut expected) = (folder.wav("out.wav"), decoded(&folder, "made"));
        // Core Audio has the sides of 7.1 ahead of the rears.
        if mask == 0x63F {
            expected[4..].rotate_left(2);
        }
        assert!(out.mask == mask && out.channels == expected, "{options}");
        let stream = ffmpeg(&folder, &format!("-i in.wav {options} -"));
        folder.pipe(&stream, &format!("render - -o out.wav --force {UNTOUCHED}")).succeeds();
        assert!(folder.wav("out.wav").channels == expected, "{options} in a pipe");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_mono_track_is_read_with_the_timecode() {
    let folder = Folder::with(&source());
    let tracks = "-filter_complex [1]channelsplit=channel_layout=5.1[a][b][c][d][e][f] -map 0 \
                  -map [a] -map [b] -map [c] -map [d] -map [e] -map [f] -c:a pcm_s24le";
    for (name, options, note) in
        [("a.mov", "-c:v mpeg4", "names of its 6 tracks"), ("a.mxf", "-c:v mpeg2video", "5.1")]
    {
        ffmpeg(
            &folder,
            &format!("{} -i in.wav {tracks} {options} -timecode 09:59:59:20 {name}", picture(1)),
        );
        let (out, run) = read(&folder, name);
        assert!(out.channels == source().channels && out.format == Format::Int(24), "{name}");
        run.says(&[note]);
        let out = read(&folder, &format!("{name} --start 10:00:00:00")).0;
        assert!(out.channels[5] == source().channels[5][9600..]);
        assert_eq!(out.chunk(b"bext").unwrap()[338..346], (48_000 * 36_000_u64).to_le_bytes());
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn coded_audio_is_what_ffmpeg_decodes() {
    let folder = Folder::with(&source());
    for name in ["a.ac3", "a.eac3", "a.mp4", "a.opus", "a.ogg", "-c:a alac a.caf", "-c:a ac3 a.mkv"]
    {
        ffmpeg(&folder, &format!("-i in.wav {name}"));
        let name = name.rsplit(' ').next().unwrap();
        let (out, run) = read(&folder, name);
        run.has_no_warning();
        assert!(
            difference(&out.channels, &decoded(&folder, name)) < 1e-7 && out.mask == FIVE_ONE,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn tracks_are_programmes_and_keep_their_own_length_and_start() {
    let folder = Folder::with(&source());
    let tracks = "-map 0 -map 0 -map 0 -c:a flac -ac:a:0 2 -ac:a:2 2 -ar:a:2 44100";
    ffmpeg(&folder, &format!("-i in.wav {tracks} three.mka"));
    let (out, run) = read(&folder, "three.mka");
    assert!(out.channels == source().channels);
    run.says(&["stereo on channels 1-2, 5.1 on channels 3-8 and stereo on channels 9-10"]);
    assert_eq!(read(&folder, "three.mka --channels 9-10").0.rate, 44_100);
    folder.refuses(
        "render three.mka --channels 2,9 --from stereo -o a.wav",
        &["track 3", "44100 Hz"],
    );

    folder.write("mono.wav", Wav::new(0x4, &[&[0.25; 24_000]]).to_bytes());
    ffmpeg(&folder, "-i mono.wav -itsoffset 0.25 -i mono.wav -map 0 -map 1 -c:a flac late.mka");
    let (out, run) = read(&folder, "late.mka");
    let (sound, silence) = (&[0.25; 24_000][..], &[0.0; 12_000][..]);
    assert!(out.channels == [[sound, silence].concat(), [silence, sound].concat()]);
    run.says(&["warning", "track 1 ends before"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_decoder_that_fails_half_way_is_a_refusal() {
    let folder = Folder::with(&source());
    let picture = format!("{} -c:v mpeg2video", picture(1));
    for (options, name) in
        [("-movflags faststart", "a.mp4"), ("", "a.mka"), (&*picture, "a.mxf"), ("", "a.ac3")]
    {
        ffmpeg(&folder, &format!("-i in.wav {options} {name}"));
        let whole = folder.bytes(name);
        folder.write(name, &whole[..whole.len() / 2 + 7]);
        folder.refuses(&format!("render {name} -o out.wav"), &[name]);
    }
    // A broadcast that goes from stereo to 5.1 would be folded to stereo without a word.
    let [stereo, wide] =
        ["-ac 2", ""].map(|options| ffmpeg(&folder, &format!("-i in.wav {options} -f ac3 -")));
    folder.write("changes.ac3", [stereo, wide].concat());
    folder.refuses("render changes.ac3 -o out.wav", &["changes.ac3", "changes at 0:01.024"]);
}

#[cfg(unix)]
#[test]
#[ignore = "needs ffmpeg"]
fn a_name_stays_a_name() {
    let folder = Folder::with(&source());
    let bytes = ffmpeg(&folder, "-i in.wav -c:a flac -f matroska -");
    for name in ["-i.mka", "concat:a|b", "pipe:0", "a %d; $(b) 'c'.mka"] {
        folder.write(name, &bytes);
        Run::of(folder.command(&format!("render -o out.wav --force {UNTOUCHED} --")).arg(name))
            .succeeds();
        assert!(folder.wav("out.wav").channels == source().channels, "{name}");
    }
    folder.write("list.mka", "ffconcat version 1.0\nfile in.wav\n");
    folder.refuses("render list.mka -o new.wav", &["no audio"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn flac_is_read_whole_with_a_tag_or_loose_limits_and_refused_if_its_rate_changes() {
    let folder = Folder::with(&source());
    ffmpeg(&folder, "-i in.wav a.flac");
    let (file, stream) = (folder.bytes("a.flac"), ffmpeg(&folder, "-i in.wav -f flac -"));
    let tag = [&b"TAGMix"[..], &[0; 122]].concat();
    let loose = [&file[..8], &[0, 0], &file[10..]].concat();
    for bytes in [[&file[..], &tag].concat(), [&stream[..], &tag].concat(), loose] {
        folder.write("b.flac", bytes);
        assert!(read(&folder, "b.flac").0.channels == source().channels);
    }
    let slower = ffmpeg(&folder, "-i in.wav -ar 44100 -f flac -");
    let first_frame = slower[42..].windows(2).position(|it| it == [0xFF, 0xF8]);
    for start in [file, stream] {
        folder.write("b.flac", [&start[..], &slower[42 + first_frame.unwrap()..]].concat());
        folder.refuses("render b.flac -o new.wav", &["sample rate changes at frame 48000"]);
    }
}
