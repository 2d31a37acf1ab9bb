//! Layouts, stems, pipes and metadata.

use crate::support::*;
use crate::wav::Format::*;
use crate::wav::*;

#[test]
fn an_assumed_layout_is_said_and_an_ambiguous_one_refused() {
    let unmasked = |mask| Folder::with(&Wav { mask: 0, ..Wav::noise(mask, 100) });
    unmasked(FIVE_ONE).make("render in.wav").1.says(&["assuming 5.1"]);
    let four = unmasked(0x33);
    four.refuses("render in.wav -o out.wav", &["in.wav", "ambiguous", "--from"]);
    assert_eq!(four.render("--from lcrs --to source").mask, 0x107);
}

#[test]
fn bad_input_is_refused_by_name_and_cause() {
    let whole = Wav::noise(FIVE_ONE, 100_000).to_bytes();
    let cut = &whole[..whole.len() - 24];
    let folder = Folder::new();
    folder.write("cut.wav", cut);
    folder.write("notes.wav", "some text");
    folder.refuses("render cut.wav -o out.wav", &["cut.wav: cut off after 99999 of the 100000"]);
    folder.refuses("render notes.wav -o out.wav", &["notes.wav: not a WAVE"]);
    folder.refuses("render absent.wav -o out.wav", &["absent.wav"]);
    folder.refuses("render . -o out.wav", &["folder"]);
    folder.pipe(cut, "render - -o out.wav").is_refused(&["standard input: cut off"]);
    assert_eq!(folder.names(), ["cut.wav", "notes.wav"]);
}

#[test]
fn a_float_file_with_a_long_format_chunk_and_no_extension_is_exact() {
    let wav = Wav::noise(0x3, 100);
    let mut bytes = wav.to_bytes();
    bytes[20..22].copy_from_slice(&[3, 0]);
    bytes[36..38].fill(0);
    bytes[38..60].fill(0xAB);
    let folder = Folder::new();
    folder.write("in.wav", bytes);
    assert_eq!(folder.render("").channels, Wav::parse(&wav.to_bytes()).channels);
}

#[test]
fn pipes_give_the_same_file_with_or_without_a_length() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 70_001).stored_as(Int(24)));
    folder.render("--to mono");
    let (mut source, expected) = (folder.bytes("in.wav"), folder.bytes("out.wav"));
    assert!(folder.pipe(&source, "render - -o - --to mono").succeeds().stdout == expected);

    source[4..8].fill(0xFF);
    source[64..68].fill(0xFF);
    folder.pipe(&source, "render - -o a.wav --to mono").succeeds().has_no_warning();
    let endless = folder.pipe(&source, "render - -o - --to mono").succeeds().stdout;
    folder.pipe(&endless, "render - -o b.wav --to mono").succeeds().has_no_warning();
    assert!(folder.bytes("a.wav") == expected);
    assert!(folder.wav("b.wav").channels == folder.wav("a.wav").channels);
}

#[test]
fn metadata_that_comes_too_late_in_a_pipe_is_reported() {
    let wav = Wav { chunks: vec![(*b"cue ", vec![0; 4])], ..Wav::noise(0x3, 100) };
    let run = Folder::new().pipe(&wav.to_bytes(), "render - -o out.wav").succeeds();
    run.says(&["warning", "\"cue\" chunk follows the audio"]);
}

fn stems() -> Folder {
    let wav = Wav::noise(FIVE_ONE, 3000).stored_as(Int(24));
    let folder = Folder::with(&wav);
    let names = ["Mix.L.wav", "Mix.R.wav", "Mix.C.wav", "mix_lfe.WAV", "Mix.Ls.wav", "Mix.Rs.wav"];
    for (index, (name, channel)) in names.iter().zip(&wav.channels).enumerate() {
        let stem = Wav::new(0x4, &[channel]).stored_as(Int(24)).to_bytes();
        folder.write(name, &stem);
        folder.write(&format!("{index}.wav"), &stem);
    }
    folder
}

#[test]
fn stems_in_any_order_equal_the_interleaved_file() {
    let folder = stems();
    let expected = folder.render("--to source");
    let named = "Mix.Rs.wav mix_lfe.WAV Mix.C.wav Mix.L.wav Mix.Ls.wav Mix.R.wav";
    let (out, run) = folder.make(&format!("render {named} --to source"));
    assert!(out == expected);
    run.says(&["read as 5.1"]);
    let numbered = "0.wav 2.wav 1.wav 4.wav 5.wav 3.wav --from 5.1 --order film";
    assert!(folder.make(&format!("render {numbered} --to source")).0 == expected);
    folder.refuses(&format!("render {named} --order film -o new.wav"), &["--order", "names"]);
}

#[test]
fn a_faulty_set_of_stems_is_refused_with_the_stem_named() {
    let folder = stems();
    folder.write("short.Rs.wav", Wav::noise(0x4, 2999).to_bytes());
    folder.write("slow.Rs.wav", Wav { rate: 44_100, ..Wav::noise(0x4, 3000) }.to_bytes());
    for (last, message) in [
        ("", "Rs missing for 5.1"),
        ("Mix.Ls.wav", "Ls is doubled"),
        ("short.Rs.wav", "short.Rs.wav has 2999 frames"),
        ("slow.Rs.wav", "slow.Rs.wav has 44100 Hz"),
        ("in.wav", "in.wav has 6 channels"),
    ] {
        let five = "Mix.L.wav Mix.R.wav Mix.C.wav mix_lfe.WAV Mix.Ls.wav";
        folder.refuses(&format!("render {five} {last} -o out.wav"), &[message]);
    }
}

#[test]
fn stems_that_start_at_different_times_get_a_warning() {
    let folder = Folder::new();
    for (name, byte) in [("L.wav", 0), ("R.wav", 1)] {
        let chunks = vec![(*b"bext", [vec![0; 338], vec![byte], vec![0; 263]].concat())];
        folder.write(name, Wav { chunks, ..Wav::noise(0x4, 10) }.to_bytes());
    }
    folder.make("render L.wav R.wav").1.says(&["warning: R.wav", "time reference"]);
}

#[test]
fn time_description_and_markers_are_kept_and_what_the_fold_made_untrue_is_not() {
    let mut bext = vec![0; 602];
    bext[..6].copy_from_slice(b"Reel 2");
    bext[338..346].copy_from_slice(&172_800_000_u64.to_le_bytes());
    bext[346] = 2;
    bext[412..414].copy_from_slice(&(-2300_i16).to_le_bytes());
    bext.extend(b"A=PCM,T=Desk\r\n\0\0");
    let (cue, labels) = (vec![1; 28], b"adtllabl\x05\0\0\0\x01\0\0\0A".to_vec());
    let ixml = "<BWFXML><PROJECT>Tides</PROJECT><TRACK_LIST><TRACK_COUNT>6</TRACK_COUNT>\
                </TRACK_LIST></BWFXML>";
    let chunks = vec![
        (*b"bext", bext.clone()),
        (*b"LIST", labels.clone()),
        (*b"cue ", cue.clone()),
        (*b"iXML", ixml.into()),
        (*b"axml", b"<adm/>".into()),
        (*b"chna", vec![0; 4]),
    ];
    let out = Folder::with(&Wav { chunks, ..Wav::noise(FIVE_ONE, 100) }).render("--format s24");

    let new_bext = out.chunk(b"bext").unwrap();
    assert_eq!(new_bext[..348], bext[..348]);
    assert_eq!(new_bext[412..422], [0xFF, 0x7F].repeat(5));
    assert!(
        new_bext[602..].starts_with(b"A=PCM,T=Desk\r\nA=PCM,F=48000,W=24,M=stereo,T=Fold775\r\n")
    );
    assert_eq!([out.chunk(b"cue "), out.chunk(b"LIST")], [Some(&cue[..]), Some(&labels)]);
    assert_eq!([out.chunk(b"axml"), out.chunk(b"chna")], [None, None]);
    assert_has(out.ixml(), &["<PROJECT>Tides</PROJECT>", "<TRACK_COUNT>2<"]);
    assert!(!out.ixml().contains("<TRACK_COUNT>6<"));
}
