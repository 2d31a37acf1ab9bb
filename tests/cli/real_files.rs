//! Files that other programs wrote, from the folder named by `FOLD775_TEST_FILES`.

use std::path::PathBuf;
use std::{env, fs};

use crate::ffmpeg::{UNTOUCHED, decoded};
use crate::support::*;
use crate::wav::*;

/// A folder with a copy of the file as `in.wav`, whatever kind it is.
fn copy_of(name: &str) -> Folder {
    let files =
        PathBuf::from(env::var_os("FOLD775_TEST_FILES").expect("FOLD775_TEST_FILES is set"));
    let folder = Folder::new();
    folder.write("in.wav", fs::read(files.join(name)).unwrap());
    folder
}

#[test]
#[ignore = "needs the real files and ffmpeg"]
fn every_readable_file_gives_the_samples_that_ffmpeg_finds_under_the_right_mask() {
    for (name, mask) in [
        ("idents/spoken-5.1.wav", 0x3F),
        ("idents/spoken-5.1.flac", 0x3F),
        ("idents/spoken-7.1.flac", 0x63F),
        ("idents/spoken-quad.flac", 0x33),
        ("daw-exports/protools-mono.wav", 0x4),
        ("daw-exports/recorder-odd-size.WAV", 0x4),
        ("bw64/noise_24bit_uneven_data_chunk_size.wav", 0x4),
        ("bw64/rect_24bit_rf64.wav", 0x3),
        ("bw64/rect_32bit.wav", 0x3),
    ] {
        let folder = copy_of(name);
        let (out, run) = folder.make(&format!("render in.wav {UNTOUCHED}"));
        run.has_no_warning();
        assert!(out.mask == mask && out.channels == decoded(&folder, "in.wav"), "{name}");
    }
}

#[test]
#[ignore = "needs the real files and ffmpeg"]
fn the_spoken_ident_folds_as_ffmpeg_folds_it() {
    let folder = copy_of("idents/spoken-5.1.wav");
    let theirs = decoded(&folder, "in.wav -af aformat=dbl,aformat=dbl:channel_layouts=stereo");
    assert!(difference(&folder.render("--format f32").channels, &theirs) < 1e-5);
}

#[test]
#[ignore = "needs the real files"]
fn nuendo_exports_keep_their_layout_and_time_reference() {
    for (layout, mask, channels) in [
        ("5.1", 0x3F, 6),
        ("5.0", 0x37, 5),
        ("lcrs", 0x107, 4),
        ("7.1.4", 0x2D63F, 12),
        ("7.1.2", 0x63F, 10),
    ] {
        let folder = copy_of(&format!("daw-exports/nuendo-{layout}.wav"));
        let (out, run) = folder.make("render in.wav --to source");
        assert_eq!((out.mask, out.channels.len(), out.frames()), (mask, channels, 48_000));
        assert_eq!(run.stderr.contains("read as 7.1.2"), layout == "7.1.2");
        run.has_no_warning();

        let stereo = folder.render("");
        assert_eq!(stereo.chunk(b"bext").unwrap()[338..346], 172_800_000_u64.to_le_bytes());
        assert_has(stereo.ixml(), &["<PROJECT>wavinfo Test Project<", "<TRACK_COUNT>2<"]);
        assert!(!stereo.ixml().contains("LOUDNESS"));
    }
}

#[test]
#[ignore = "needs the real files"]
fn what_cannot_be_folded_is_refused_with_the_reason() {
    for (name, message) in [
        ("daw-exports/nuendo-ambisonic.wav", &["ambiguous", "--from"][..]),
        ("daw-exports/protools-adm.wav", &["needs an ADM renderer"]),
        ("bw64/rect_24bit_nowave.wav", &["not a WAVE file"]),
    ] {
        copy_of(name).refuses("render in.wav -o out.wav", message);
    }
}

#[test]
#[ignore = "needs the real files and ffmpeg"]
fn files_as_they_really_arrive_give_the_whole_fold() {
    for name in [
        "5.1-and-stereo-mask.wav",
        "5.1-and-stereo-ixml.wav",
        "stereo-and-5.1-adm.wav",
        "six-mono-tracks.mov",
        "unfinished.aiff",
        "piped.aiff",
        "id3v1.flac",
        "minimum-block-0.flac",
    ] {
        let out = copy_of(&format!("faults/{name}")).render("");
        let power = out.channels.iter().flatten().map(|sample| sample * sample).sum::<f64>();
        assert_eq!(out.frames(), 12_000, "{name}");
        assert_near(10.0 * (power / 12_000.0).log10(), -20.1, 0.1);
    }
    copy_of("faults/5.1-and-stereo-unnamed.wav")
        .refuses("render in.wav -o out.wav", &["--channels 1-6"]);
    assert_near(peak(&copy_of("faults/24-low-in-32.wav").render("").channels[0]), 0.1, 0.001);
}
