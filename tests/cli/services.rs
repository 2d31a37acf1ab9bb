//! The ancillary services of BS.775 (recommends 10, Annex 6), measured in rendered files.

use crate::support::*;
use crate::wav::*;

const MUSIC: f64 = 400.0;
const VOICE: f64 = 1000.0;

/// Music at −20 dBFS on every main channel of `mask`, and `service` as `voice.wav`.
fn folder(mask: u32, seconds: f64, service: &Wav) -> Folder {
    let folder = Folder::with(&Wav::on(mask, &[0, 1, 2, 4, 5], &sine(MUSIC, -20.0, seconds)));
    folder.write("voice.wav", service.to_bytes());
    folder
}

fn voice(seconds: f64) -> Wav {
    Wav::new(0x4, &[&sine(VOICE, -20.0, seconds)])
}

fn render(folder: &Folder, flags: &str) -> Vec<Vec<f64>> {
    folder.render(&format!("--to source --service-file voice.wav --service {flags}")).channels
}

#[test]
fn description_enters_the_centre_and_ducks_the_programme_without_pumping() {
    // Two words, from 1 to 1.5 s and from 1.9 to 2.4 s.
    let word = sine(VOICE, -20.0, 0.5);
    let speech = [&vec![0.0; frame_at(1.0)][..], &word, &vec![0.0; frame_at(0.4)], &word].concat();
    let folder = folder(FIVE_ONE, 4.5, &Wav::new(0x4, &[&speech]));
    for (flags, duck, gain) in
        [("", 9.0, 0.0), ("--duck 15 --service-gain -3 --lfe-filter linear", 15.0, -3.0)]
    {
        let out = render(&folder, &format!("description {flags}"));
        assert_near(level(&out[2], VOICE, 1.4), -20.0 + gain, 0.02);
        assert!(level(&out[0], VOICE, 1.4) < -100.0);
        for (time, lowered) in [(0.9, 0.0), (1.15, duck), (1.8, duck), (2.9, duck), (3.9, 0.0)] {
            for channel in [0, 2, 5] {
                assert_near(level(&out[channel], MUSIC, time), -20.0 - lowered, 0.05);
            }
        }
    }
}

#[test]
fn description_goes_to_both_sides_at_minus_3_db_where_there_is_no_centre() {
    let out = render(&folder(0x3, 0.5, &voice(0.5)), "description");
    out.iter().for_each(|channel| assert_near(level(channel, VOICE, 0.3), -23.01, 0.02));
}

#[test]
fn a_silent_description_changes_no_bit() {
    let folder = folder(FIVE_ONE, 0.5, &Wav::new(0x4, &[&[0.0; 1000]]));
    assert!(render(&folder, "description") == folder.render("--to source").channels);
}

#[test]
fn language_replaces_the_centre_in_every_fold_and_a_short_file_is_padded() {
    let folder = folder(FIVE_ONE, 0.6, &voice(0.3));
    let out = render(&folder, "language");
    assert_near(level(&out[2], VOICE, 0.2), -20.0, 0.01);
    assert!(level(&out[2], MUSIC, 0.2) < -100.0);
    assert_eq!(peak(&out[2][frame_at(0.3)..]), 0.0);
    assert_near(level(&out[0], MUSIC, 0.2), -20.0, 0.01);
    assert_near(level(&render(&folder, "language --to stereo")[1], VOICE, 0.2), -23.01, 0.01);
}

#[test]
fn sap_replaces_the_programme_and_is_placed_by_annex_5() {
    let stereo = Wav::new(0x3, &[&sine(VOICE, -20.0, 0.2), &sine(VOICE, -26.0, 0.2)]);
    for (service, expected) in [(voice(0.2), [0.0, 0.0, 0.1]), (stereo, [0.1, 0.0501, 0.0])] {
        let out = render(&folder(FIVE_ONE, 0.2, &service), "sap");
        for (channel, expected) in out.iter().zip(expected.into_iter().chain([0.0; 3])) {
            assert_near(peak(channel), expected, 1e-4);
        }
    }
}

#[test]
fn dialogue_lowers_all_but_the_centre_and_says_when_there_is_none() {
    let out = folder(FIVE_ONE, 0.2, &voice(0.0)).render("--to source --dialogue 12").channels;
    for (channel, expected) in [(0, -32.0), (2, -20.0), (4, -32.0)] {
        assert_near(level(&out[channel], MUSIC, 0.0), expected, 0.01);
    }
    let stereo = folder(0x3, 0.2, &voice(0.0));
    let (out, run) = stereo.make("render in.wav --dialogue 12");
    assert!(out.channels == stereo.wav("in.wav").channels);
    run.says(&["warning", "centre"]);
}

#[test]
fn drc_halves_or_doubles_the_distance_from_the_reference() {
    // A stereo tone of 1 kHz has the loudness of its peak level (EBU Tech 3341).
    for (dbfs, drc, expected) in
        [(-15.0, 100, -19.0), (-31.0, 100, -27.0), (-27.0, -100, -31.0), (-23.0, 100, -23.0)]
    {
        let folder = Folder::with(&Wav::on(0x3, &[0, 1], &sine(1000.0, dbfs, 8.0)));
        let out = folder.render(&format!("--drc {drc}"));
        assert_near(level(&out.channels[0], 1000.0, 7.9), expected, 0.2);
    }
}

#[test]
fn a_service_file_that_does_not_fit_is_refused_or_cut_with_a_warning() {
    let words = "render in.wav -o out.wav --service sap --service-file voice.wav";
    let with = |service: Wav| folder(FIVE_ONE, 0.5, &service);
    with(Wav { rate: 44_100, ..voice(0.5) }).refuses(words, &["44100 Hz", "48000 Hz"]);
    with(Wav::noise(0x7, 10)).refuses(words, &["voice.wav", "mono or stereo"]);
    with(voice(0.5)).run(words).succeeds().has_no_warning();

    let longer = with(voice(0.501));
    longer.refuses("render in.wav -o out.wav --service sap", &["--service-file"]);
    longer.refuses("render in.wav -o out.wav --service-file voice.wav", &["--service "]);
    longer.run(words).succeeds().says(&["warning", "voice.wav", "cut"]);
    assert_eq!(longer.wav("out.wav").frames(), frame_at(0.5));
}

#[test]
fn a_stereo_file_beside_the_programme_is_placed_by_the_names_of_its_tracks() {
    let mix = Wav::noise(0x3, 144_000);
    let folder = Folder::with(&mix);
    let names = "<BWFXML><TRACK_LIST><TRACK><NAME>R</NAME></TRACK><TRACK><NAME>L</NAME></TRACK>\
                 </TRACK_LIST></BWFXML>";
    let mut reversed = Wav { mask: 0, ..mix };
    reversed.channels.reverse();
    for (chunks, is_swapped) in [(vec![], true), (vec![(*b"iXML", names.into())], false)] {
        reversed.chunks = chunks;
        folder.write("mix.wav", reversed.to_bytes());
        let run = folder.run("check in.wav --stereo-mix mix.wav --json");
        assert_has(run.text(), &[&format!("\"swapped\": {is_swapped}")]);
    }
}
