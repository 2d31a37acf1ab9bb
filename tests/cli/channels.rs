//! Files that hold more than one programme, and `--channels`.

use std::f64::consts::FRAC_1_SQRT_2 as K;

use crate::support::*;
use crate::wav::*;

const SEVEN_ONE: u32 = 0x63F;

/// Table 2's stereo of L R C LFE Ls Rs.
pub fn table_2(source: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let side = |side: usize| {
        let sample = |at: usize| source[side][at] + K * (source[2][at] + source[4 + side][at]);
        (0..source[0].len()).map(sample).collect()
    };
    vec![side(0), side(1)]
}

fn five_one() -> Vec<Vec<f64>> {
    Wav::noise(FIVE_ONE, 12_000).channels
}

fn file(mask: u32, channels: Vec<Vec<f64>>, chunks: &[(&[u8; 4], Vec<u8>)]) -> Folder {
    let chunks = chunks.iter().map(|(id, body)| (**id, body.clone())).collect();
    Folder::with(&Wav { mask, channels, chunks, ..Wav::noise(0x4, 0) })
}

fn with_stereo_last() -> Vec<Vec<f64>> {
    [five_one(), table_2(&five_one())].concat()
}

fn with_stereo_first() -> Vec<Vec<f64>> {
    [table_2(&five_one()), five_one()].concat()
}

fn track_names(names: &str) -> (&'static [u8; 4], Vec<u8>) {
    let tracks: String =
        names.split(',').map(|it| format!("<TRACK><NAME>{it}</NAME></TRACK>")).collect();
    (b"iXML", format!("<BWFXML><TRACK_LIST>{tracks}</TRACK_LIST></BWFXML>").into())
}

fn adm(formats: [u8; 8]) -> (&'static [u8; 4], Vec<u8>) {
    let mut chna = vec![8, 0, 8, 0];
    for (format, track) in formats.into_iter().zip(1..) {
        chna.extend([track, 0]);
        chna.extend(format!("ATU_0000000{track}AT_0001000{format}_01AP_00010003\0").bytes());
    }
    (b"chna", chna)
}

#[track_caller]
fn assert_folds_the_five_one(folder: &Folder, flags: &str) -> Run {
    let (out, run) = folder.make(&format!("render in.wav {flags}"));
    assert!(difference(&out.channels, &table_2(&five_one())) < 1e-6);
    run
}

#[test]
fn the_names_that_a_file_gives_pick_the_programme() {
    let names = || [track_names("L,R,C,LFE,Ls,Rs,Lt,Rt")];
    for (folder, place) in [
        (file(0x6000_003F, with_stereo_last(), &[]), "1-6"),
        (file(0, with_stereo_last(), &names()), "1-6"),
        (file(FIVE_ONE, with_stereo_last(), &names()), "1-6"),
        (file(SEVEN_ONE, with_stereo_last(), &names()), "1-6"),
        (file(0, with_stereo_last(), &[track_names("L,R,C,LFE,Ls,Rs,AD,Timecode")]), "1-6"),
        (file(0, with_stereo_first(), &[adm([1, 2, 1, 2, 3, 4, 5, 6])]), "3-8"),
        (file(0, with_stereo_first(), &[track_names("2.0 L,2.0 R,L,R,C,LFE,Ls,Rs")]), "3-8"),
    ] {
        assert_folds_the_five_one(&folder, "").says(&["note", &format!("5.1 on channels {place}")]);
        assert_folds_the_five_one(&folder, &format!("--channels {place}"));
    }
}

#[test]
fn channels_are_not_guessed_against_their_names() {
    let folder = file(0, with_stereo_first(), &[adm([1, 2, 1, 2, 3, 4, 5, 6])]);
    folder.refuses("render in.wav --channels 1-6 -o a.wav", &["5.1 on channels 3-8", "--from"]);
    folder.refuses("render in.wav --channels 4-9 -o a.wav", &["no channel 9"]);
    folder.refuses("render in.wav --channels 1,1 -o a.wav", &["twice"]);
    assert!(difference(&folder.render("--channels 1-2").channels, &table_2(&five_one())) < 1e-6);
    assert_eq!(folder.render("--from 7.1 --to source").channels.len(), 8);
    assert_has(folder.run("matrix in.wav --channels 5").succeeds().text(), &["mono to stereo"]);

    let names = track_names("EN L,EN R,EN C,EN LFE,EN Ls,EN Rs,DE L,DE R,DE C,DE LFE,DE Ls,DE Rs");
    let other = Wav::on(FIVE_ONE, &[2], &[0.1; 12_000]).channels;
    let two = file(0, [other, five_one()].concat(), &[names]);
    two.refuses(
        "render in.wav -o a.wav",
        &["5.1 on channels 1-6 and 5.1 on channels 7-12", "--channels"],
    );
    assert_folds_the_five_one(&two, "--channels 7-12");
}

#[test]
fn listed_channels_of_a_wide_file_are_taken_in_their_order() {
    let mut channels = vec![vec![0.1; 12_000]; 24];
    for (place, channel) in [19, 2, 7, 23, 0, 11].into_iter().zip(five_one()) {
        channels[place] = channel;
    }
    let folder = file(0, channels, &[]);
    folder.refuses("render in.wav -o a.wav", &["24 channels", "limit is 16", "--channels"]);
    assert_folds_the_five_one(&folder, "--channels 20,3,8,24,1,12").says(&["assuming 5.1"]);
}

#[test]
fn an_unnamed_stereo_mix_is_not_folded_into_itself() {
    // A mix that was made by hand: lower, softly limited, and with a little of its own.
    let extra = Wav::noise(SEVEN_ONE, 12_000).channels.split_off(6);
    let by_hand = table_2(&five_one()).into_iter().zip(extra).map(|(side, own)| {
        side.iter().zip(own).map(|(sample, own)| (2.0 * sample).tanh() / 3.0 + 0.2 * own).collect()
    });
    for (mask, channels, programme) in [
        (0, with_stereo_last(), "1-6"),
        (FIVE_ONE, with_stereo_last(), "1-6"),
        (SEVEN_ONE, five_one().into_iter().chain(by_hand).collect(), "1-6"),
        (0, with_stereo_first(), "3-8"),
    ] {
        let (folder, remedy) = (file(mask, channels, &[]), format!("--channels {programme}"));
        folder.refuses("render in.wav -o out.wav", &["a fold of the others", &remedy]);
        let check = folder.run("check in.wav --json");
        assert_eq!(check.status, Some(1));
        assert_has(check.text(), &["channel-order", &remedy]);
        assert_folds_the_five_one(&folder, &remedy);
    }
}

#[test]
fn true_wide_layouts_are_not_taken_for_a_fold() {
    let own = Wav::noise(SEVEN_ONE, 12_000).channels;
    let mix = |one: usize, other: usize| {
        own[one].iter().zip(&own[other]).map(|(a, b)| K * (a + b)).collect()
    };
    for last_pair in [
        own[6..].to_vec(),
        own[4..6].to_vec(),
        own[..2].to_vec(),
        vec![mix(0, 4), mix(1, 5)],
        vec![vec![0.0; 12_000]; 2],
    ] {
        file(0, [&own[..6], &last_pair].concat(), &[]).render("");
    }
    Folder::with(&Wav::on(SEVEN_ONE, &[0, 1, 2, 3, 4, 5, 6, 7], &sine(1000.0, -24.0, 0.5)))
        .render("");
}

#[test]
fn stems_may_come_with_their_stereo_mix() {
    let folder = Folder::new();
    let names = ["L", "R", "C", "LFE", "L_Surround", "R_Surround", "Lo", "Ro"]
        .map(|it| format!("Show_{it}.wav"));
    for (name, channel) in names.iter().zip(with_stereo_last()) {
        folder.write(name, Wav::new(0x4, &[&channel]).to_bytes());
    }
    let (out, run) =
        folder.make(&format!("render {} {}", names[6..].join(" "), names[..6].join(" ")));
    assert!(difference(&out.channels, &table_2(&five_one())) < 1e-6);
    run.says(&["stereo on channels 7-8"]);
}
