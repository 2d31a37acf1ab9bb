//! Against ffmpeg: as a second opinion on the folds, and as a writer and reader of files.

use crate::render::TABLE_2;
use crate::support::*;
use crate::wav::*;

pub fn ffmpeg(folder: &Folder, words: &str) -> Vec<u8> {
    let run = Run::of(&mut folder.program("ffmpeg", &format!("-nostdin -v error -y {words}")));
    assert_eq!(run.stderr, "");
    run.succeeds().stdout
}

/// What ffmpeg makes of an input and its options.
pub fn decoded(folder: &Folder, words: &str) -> Vec<Vec<f64>> {
    ffmpeg(folder, &format!("-i {words} -c:a pcm_f64le decoded.wav"));
    folder.wav("decoded.wav").channels
}

pub const UNTOUCHED: &str = "--to source --lfe-filter off";

#[test]
#[ignore = "needs ffmpeg"]
fn table_2_agrees_with_its_float_downmix() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 10_000));
    for (to, mask, _) in TABLE_2 {
        let theirs = decoded(&folder, &format!("in.wav -af aformat=dbl:channel_layouts={mask:#x}"));
        let ours = folder.render(&format!("--to {to}")).channels;
        assert!(difference(&ours, &theirs) < 1e-6, "{to}");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn given_our_pan_filter_it_nulls_against_our_render() {
    for (mask, flags) in [
        (0x3F, ""),
        (0x60F, "--to mono --centre 0.5 --surround -9dB"),
        (0x3F, "--to ltrt2 --phase90 off"),
        (0x3F, "--to abtq --lfe-filter off"),
        (0x3F, "--from abtq --to 5.0"),
        (0x3F, "--order film --lfe mix --lfe-filter off --overload normalise"),
        (0x3F, "--to 3/1 --mute-c --volume -6"),
        (0x63F, "--from 7.1 --to 5.0 --preset dolby-7.1-matrix"),
        (0x2D63F, "--from 7.1.4 --top 0.5"),
        (0x3, "--from stereo --to 5.1"),
    ] {
        let folder = Folder::with(&Wav::noise(mask, 5000).stored_as(Format::Float(64)));
        let pan = folder.run(&format!("matrix --ffmpeg {flags}")).succeeds();
        pan.has_no_warning();
        let theirs = decoded(&folder, &format!("in.wav -af {}", pan.text().replace(' ', "")));
        assert!(difference(&folder.render(flags).channels, &theirs) < 1e-6, "{flags}");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn what_it_writes_into_files_and_pipes_is_read_exactly() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 30_001));
    for options in [
        "pcm_u8 -f wav",
        "pcm_s24le -f wav -rf64 always",
        "pcm_f32le -f wav -write_bext 1",
        "pcm_s8 -f aiff",
        "pcm_s24be -f aiff",
        "pcm_f64be -f aiff",
        "flac -sample_fmt s16 -f flac",
        "flac -sample_fmt s32 -f flac",
    ] {
        ffmpeg(&folder, &format!("-i in.wav -c:a {options} made"));
        let expected = decoded(&folder, "made");
        let (out, run) = folder.make(&format!("render made {UNTOUCHED}"));
        run.has_no_warning();
        assert!(out.channels == expected && out.mask == FIVE_ONE, "{options}");

        let stream = ffmpeg(&folder, &format!("-i in.wav -c:a {options} -"));
        folder.pipe(&stream, &format!("render - -o out.wav --force {UNTOUCHED}")).succeeds();
        assert!(folder.wav("out.wav").channels == expected, "{options} in a pipe");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_flac_file_keeps_its_own_layout_and_is_refused_when_cut_or_damaged() {
    let folder = Folder::with(&Wav::noise(0x107, 30_000).stored_as(Format::Int(16)));
    // It complains of the layout, and then records it in a comment.
    ffmpeg(&folder, "-v quiet -i in.wav lcrs.flac");
    assert_eq!(folder.make("render lcrs.flac --to source").0.mask, 0x107);

    let whole = folder.bytes("lcrs.flac");
    for place in [20, whole.len() / 2, whole.len() - 10] {
        folder.write("bad.flac", &whole[..place]);
        folder.refuses("render bad.flac -o new.wav", &["bad.flac: cut off"]);
        let mut flipped = whole.clone();
        flipped[place.max(30)] ^= 0x10;
        folder.write("bad.flac", flipped);
        folder.refuses("render bad.flac -o new.wav", &["bad.flac"]);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn it_reads_all_that_we_write() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 5001));
    for flags in [
        "--format s16 --text <&>",
        "--format s24 --to mono",
        "--format s32 --to abtq",
        "--format f32 --to 7.1.4",
        "--format f64 --to 9.1.6",
        "--to source --room 5.1 --volume -12",
    ] {
        assert!(folder.render(flags).channels == decoded(&folder, "out.wav"), "{flags}");
    }
}
