//! `--with-source` and `--split`.

use crate::channels::table_2;
use crate::ffmpeg::{UNTOUCHED, decoded};
use crate::support::*;
use crate::wav::*;

fn source() -> Wav {
    Wav::parse(&Wav::noise(FIVE_ONE, 70_001).stored_as(Format::Int(24)).to_bytes())
}

#[test]
fn the_source_comes_first_unchanged_and_both_parts_read_back() {
    let folder = Folder::with(&source());
    for flags in [
        "--lfe-filter linear --overload limit --gain -3",
        "--to ltrt",
        "--to mono",
        "--to 3/1",
        "--to abtq",
    ] {
        let (fold, alone) = (folder.render(flags), again(&folder));
        folder.run(&format!("render in.wav -o both.wav --force --with-source {flags}")).succeeds();
        assert!(
            folder.wav("both.wav").channels == [source().channels, fold.channels.clone()].concat(),
            "{flags}"
        );

        let back =
            |list: &str| folder.make(&format!("render both.wav --channels {list} {UNTOUCHED}")).0;
        assert!(back("1-6").channels == source().channels, "{flags}");
        assert!(back(&format!("7-{}", 6 + fold.channels.len())) == alone, "{flags}");
    }
}

#[test]
fn a_source_in_another_order_is_written_in_wav_order() {
    let film = [0, 2, 1, 4, 5, 3].map(|place| source().channels[place].clone());
    let folder = Folder::with(&Wav { channels: film.into(), ..source() });
    let out = folder.render("--order film --with-source");
    assert!(out.channels[..6] == source().channels && out.mask == 0x6000_003F);
    folder.run("render out.wav -o again.wav").succeeds().says(&["stereo on channels 7-8"]);
}

#[test]
fn split_files_hold_a_channel_each_and_read_back_as_stems() {
    let folder = Folder::with(&source());
    for (flags, names) in
        [("", "L R"), ("--to ltrt", "Lt Rt"), ("--to abtq --lfe drop", "A B T Q1 Q2")]
    {
        let whole = folder.render(flags);
        let again = again(&folder);
        folder.run(&format!("render in.wav -o mix.wav --split {flags}")).succeeds();
        let mut names: Vec<_> = names.split(' ').map(|name| format!("mix.{name}.wav")).collect();
        assert!(names.iter().flat_map(|name| folder.wav(name).channels).eq(whole.channels));
        names.reverse();
        assert!(
            folder.make(&format!("render {} {UNTOUCHED}", names.join(" "))).0 == again,
            "{flags}"
        );
    }
}

#[test]
fn several_files_appear_together_or_not_at_all() {
    let folder = Folder::with(&source());
    folder.write("mix.Ro.wav", "precious");
    let words = "render in.wav -o mix.wav --split --with-source";
    folder.refuses(words, &["mix.Ro.wav", "--force"]);
    folder.refuses(&format!("{words} --force --gain 12"), &["would clip"]);
    folder.refuses("render in.wav -o - --split", &["several files"]);
    assert_eq!(folder.bytes("mix.Ro.wav"), b"precious");

    folder.run(&format!("{words} --force")).succeeds();
    let stems: Vec<_> = folder.names().into_iter().filter(|name| name != "in.wav").collect();
    assert_eq!(
        stems,
        ["C", "L", "LFE", "Lo", "Ls", "R", "Ro", "Rs"].map(|it| format!("mix.{it}.wav"))
    );
    let stems = stems.join(" ");
    assert!(
        difference(
            &folder.make(&format!("render {stems}")).0.channels,
            &table_2(&source().channels)
        ) < 1e-6
    );
    folder.refuses(&format!("render {stems} -o mix.wav --split --force"), &["never overwritten"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn ffmpeg_finds_the_source_and_its_downmix() {
    let folder = Folder::with(&source());
    let out = folder.render("--with-source");
    assert!(decoded(&folder, "out.wav") == out.channels);
    let theirs = decoded(&folder, "in.wav -af aformat=dbl,aformat=dbl:channel_layouts=stereo");
    assert!(difference(&decoded(&folder, "out.wav -af pan=stereo|c0=DL|c1=DR"), &theirs) < 1e-6);
}

/// What comes of reading `out.wav` back.
fn again(folder: &Folder) -> Wav {
    folder.run(&format!("render out.wav -o again.wav --force {UNTOUCHED}")).succeeds();
    folder.wav("again.wav")
}

#[test]
fn flac_holds_the_samples_and_the_mask_of_the_wav() {
    let folder = Folder::with(&source());
    for flags in ["", "--to 3/1 --format s16", "--to mono", "--to 7.1", "--with-source"] {
        let wav = folder.render(flags);
        folder.run(&format!("render in.wav -o out.FLAC --force {flags}")).succeeds();
        let tag = format!("WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x{:04X}", wav.mask);
        assert_has(&String::from_utf8_lossy(&folder.bytes("out.FLAC")[..200]), &["fLaC", &tag]);
        let back = folder.make(&format!("render out.FLAC {UNTOUCHED}")).0;
        assert!(back.channels == wav.channels[..back.channels.len()], "{flags}");
    }
    folder.refuses("render in.wav -o new.flac --gain 12", &["would clip"]);
    folder.refuses("render in.wav -o new.flac --format f32", &["s16 and s24"]);
    folder.refuses("render in.wav -o new.flac --to 7.1.4", &["8 channels"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn ffmpeg_reads_our_flac_with_its_layout() {
    let folder = Folder::with(&source());
    for flags in ["--format s16 --to 2/2", "--to 3/1"] {
        let wav = folder.render(flags);
        folder.run(&format!("render in.wav -o out.flac --force {flags}")).succeeds();
        assert!(decoded(&folder, "out.flac") == wav.channels, "{flags}");
        assert_eq!(folder.wav("decoded.wav").mask, wav.mask);
    }
}

#[test]
fn bext_carries_the_loudness_that_was_measured() {
    // EBU Tech 3342, case 1: two tones that are 10 dB apart have a range of 10 LU.
    let tones = [sine(1000.0, -20.0, 20.0), sine(1000.0, -30.0, 20.0)].concat();
    let folder = Folder::with(&Wav::new(0x3, &[&tones, &tones]));
    let out = folder.render("--loudness -23");
    let bext = out.chunk(b"bext").unwrap();
    let field = |offset: usize| f64::from(i16::from_le_bytes([bext[offset], bext[offset + 1]]));
    // The louder tone is 2.6 dB over the mean of the two.
    for (index, expected) in [-23.0, 10.0, -20.4, -20.4, -20.4].into_iter().enumerate() {
        assert_near(field(412 + 2 * index) / 100.0, expected, 0.1);
    }
    assert_eq!(field(346), 2.0);
    assert_eq!(folder.render("--loudness -23 --with-source").chunk(b"bext"), None);
}

#[test]
fn chunks_that_a_render_drops_are_named() {
    let chunks = vec![(*b"axml", b"<a/>".to_vec()), (*b"cart", vec![0; 8])];
    let folder = Folder::with(&Wav { chunks, ..source() });
    folder.make("render in.wav").1.says(&["note", "axml and cart"]);
}
