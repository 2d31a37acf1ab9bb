//! What `render` records in a file, and how a later run obeys it.

use crate::support::*;
use crate::wav::*;

/// A folder with noise in 5.1 as `in.wav`, and its render with `flags` as `first.wav`.
fn after(flags: &str) -> Folder {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 6000));
    folder.run(&format!("render in.wav -o first.wav {flags}")).succeeds();
    folder
}

fn element<'a>(wav: &'a Wav, name: &str) -> &'a str {
    let (_, after) = wav.ixml().split_once(&format!("<{name}>")).unwrap();
    after.split_once(&format!("</{name}>")).unwrap().0
}

#[test]
fn a_matrixed_file_is_decoded_without_a_flag() {
    let folder = after("--to abtq --lfe-filter off");
    let matrixed = folder.wav("first.wav");
    assert_eq!((matrixed.mask, element(&matrixed, "CHANNELS")), (0, "A B T Q1 Q2 LFE"));
    assert!(difference(&matrixed.channels[..2], &folder.render("").channels) < 1e-6);

    let (decoded, run) = folder.make("render first.wav --to 5.1 --lfe-filter off");
    assert!(difference(&decoded.channels, &folder.wav("in.wav").channels) < 1e-5);
    run.says(&["data channel", "from abtq"]);
    let (raw, _) = folder.make("render first.wav --from 5.1 --to source --lfe-filter off");
    assert!(raw.channels == matrixed.channels);
}

#[test]
fn lt_rt_stays_marked_while_it_stays_stereo() {
    let folder = after("--to ltrt2");
    let (copy, run) = folder.make("render first.wav");
    assert_eq!([element(&copy, "FORMAT"), element(&copy, "CHANNELS")], ["ltrt2", "Lt Rt"]);
    run.says(&["Lt/Rt"]);
    assert_eq!(element(&folder.make("render first.wav --to mono").0, "FORMAT"), "1/0");
}

#[test]
fn the_annex_8_coefficient_travels_until_a_fold_applies_it_and_can_be_overridden() {
    let folder = after("--to source --surround 0.5");
    assert_has(element(&folder.wav("first.wav"), "RECEIVER"), &["<SURROUND>0.5<"]);
    folder.run("render first.wav -o second.wav --to 5.0").succeeds();

    let (stereo, run) = folder.make("render second.wav");
    run.says(&["data channel", "surround 0.5"]);
    assert!(stereo.channels == folder.render("--surround 0.5").channels);
    assert_has(element(&stereo, "APPLIED"), &["<SURROUND>0.5<", "<CENTRE>0.7071<"]);
    assert_eq!(element(&stereo, "RECEIVER").trim(), "");

    let table_2 = folder.render("").channels;
    for flags in ["--surround 0.7071", "--preset bs775"] {
        assert!(folder.make(&format!("render first.wav {flags}")).0.channels == table_2);
    }
}

#[test]
fn only_steep_and_linear_mark_the_lfe_as_band_limited_and_then_it_is_not_filtered_again() {
    for filter in ["butterworth", "matched", "steep", "linear", "off"] {
        let folder = after(&format!("--to source --lfe-filter {filter}"));
        let (first, (second, run)) =
            (folder.wav("first.wav"), folder.make("render first.wav --to source"));
        let is_limited = ["steep", "linear"].contains(&filter);
        assert_eq!(element(&second, "LFE_BAND_LIMITED"), is_limited.to_string(), "{filter}");
        assert_eq!(second.channels[3] == first.channels[3], is_limited, "{filter}");
        assert_eq!(run.stderr.contains("using lfe-filter off"), is_limited, "{filter}");
    }
}

#[test]
fn the_lfe_gain_is_passed_on_and_applied_once() {
    let folder = Folder::with(&Wav::on(FIVE_ONE, &[3], &sine(40.0, -30.0, 0.8)));
    let sub = |words: &str| level(&folder.make(words).0.channels[3], 40.0, 0.6);
    folder.run("render in.wav -o music.wav --to source --preset music").succeeds();
    assert_near(sub("render music.wav --to source --room 5.1"), -30.0, 0.02);

    folder.run("render in.wav -o feeds.wav --to source --room 5.1").succeeds();
    folder.run("render feeds.wav -o copy.wav --to source").succeeds();
    let copy = folder.wav("copy.wav");
    assert!(copy.channels == folder.wav("feeds.wav").channels);
    assert_eq!(
        [element(&copy, "CONTENT"), element(&copy, "CHANNELS")],
        ["feeds", "L R C Sub Ls Rs"]
    );
    assert_near(sub("render copy.wav --to source --room 5.1"), -20.0, 0.02);
    folder.make("render copy.wav").1.says(&["loudspeaker feeds", "warning", "--lfe mix"]);
}

#[test]
fn what_has_been_applied_is_recorded_and_not_applied_again() {
    let flags = "--drc 50 --dialogue 6 --volume -3 --service description --service-file voice.wav";
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 6000));
    folder.write("voice.wav", Wav::noise(0x4, 6000).to_bytes());
    folder.run(&format!("render in.wav -o first.wav {flags}")).succeeds();

    let (second, run) = folder.make("render first.wav");
    assert!(second.channels == folder.wav("first.wav").channels);
    let applied = ["<DRC>50 %<", "<DIALOGUE>6 dB<", "<VOLUME>-3 dB<", "<SERVICE>description<"];
    assert_has(element(&second, "APPLIED"), &applied);
    run.says(&["already applied", "drc 50 %", "service description"]);
    folder.make("render first.wav --drc 20").1.says(&["warning", "drc", "again"]);
}

#[test]
fn text_stays_text_and_is_passed_on() {
    let folder = after("");
    let text = "</TEXT><RECEIVER> & \"é\"\n\u{202E}";
    let with_text =
        |text| Run::of(folder.command("render in.wav -o first.wav --force --text").arg(text));
    with_text(text).succeeds();
    let (second, run) = folder.make("render first.wav");
    assert_eq!(element(&second, "TEXT"), "&lt;/TEXT&gt;&lt;RECEIVER&gt; &amp; \"é\"\n\u{202E}");
    run.says(&["</TEXT><RECEIVER> & \"é\"\\n\\u{202e}"]);
    with_text("\x1b[2J").is_refused(&["control character"]);
}

#[test]
fn data_of_a_later_version_or_for_other_audio_is_ignored_with_a_warning() {
    let folder = after("--to source --surround 0");
    let first = folder.wav("first.wav");
    let later = first.ixml().replace("<VERSION>1<", "<VERSION>7<");
    let later = Wav { chunks: vec![(*b"iXML", later.into())], ..first.clone() };
    let edited = Wav { mask: 0x33, channels: first.channels[..4].into(), ..first };
    for (wav, reason) in [(later, "version 7"), (edited, "the audio has 4")] {
        folder.write("odd.wav", wav.to_bytes());
        let (out, run) = folder.make("render odd.wav");
        run.says(&["warning", "data channel is ignored", reason]);
        assert_has(element(&out, "APPLIED"), &["<SURROUND>0.7071<"]);
    }
}

#[test]
fn the_data_channel_passes_through_a_pipe() {
    let folder = after("--to abtq --surround 0.5");
    folder.pipe(&folder.bytes("first.wav"), "render - -o piped.wav").succeeds().has_no_warning();
    assert!(
        difference(&folder.wav("piped.wav").channels, &folder.render("--surround 0.5").channels)
            < 1e-6
    );
}
