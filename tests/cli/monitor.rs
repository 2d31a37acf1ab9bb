//! Monitor sets and headphones, with ffmpeg as a second opinion.

use crate::ffmpeg::decoded;
use crate::support::*;
use crate::wav::*;

const KEMAR: &str = "/usr/share/libmysofa/default.sofa";

#[test]
fn a_set_of_this_machine_gives_what_its_flags_give() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 3000).stored_as(Format::Float(64)));
    std::fs::create_dir_all(folder.path("config/monitors")).unwrap();
    folder.write("config/monitors/b.toml", "room = 5.1\ncrossover = 100\ntrim-c = -1.5");
    let run =
        |words: &str| Run::of(folder.command(words).env("FOLD775_CONFIG", folder.path("config")));

    let expected =
        folder.render("--to source --volume -20 --room 5.1 --crossover 100 --trim-c -1.5");
    let with_set =
        run("render in.wav -o b.wav --to source --volume -20 --monitor b --trim-l -3").succeeds();
    with_set.says(&["b.toml overrides trim-l"]);
    assert!(folder.wav("b.wav").channels == expected.channels);
    let from_file = folder.render("--to source --volume -20 --monitor-file config/monitors/b.toml");
    assert!(from_file.channels == expected.channels);

    let for_delivery = folder.render("--monitor-file config/monitors/b.toml --bounce programme");
    assert!(for_delivery.channels == folder.render("").channels);
    run("render in.wav -o a.wav --monitor a").is_refused(&["a.toml: there is no such file"]);
}

#[test]
fn outputs_widen_the_file_and_eq_counts_in_the_safe_volume() {
    let folder = Folder::with(&Wav::noise(0x3, 500).stored_as(Format::Float(64)));
    folder.write("far.toml", "room = 'stereo'\noutputs = [4, 3]");
    let (input, output) =
        (folder.wav("in.wav").channels, folder.render("--monitor-file far.toml").channels);
    assert!(output == [vec![0.0; 500], vec![0.0; 500], input[1].clone(), input[0].clone()]);

    folder.write("eq.toml", "room = 'stereo'\neq-r = ['Filter 1: ON PK Fc 90 Hz Gain 4.5 dB Q 3']");
    let matrix = folder.run("matrix --from stereo --monitor-file eq.toml").succeeds();
    assert_has(matrix.text(), &["--volume -4.5 makes it safe", "the EQ"]);
}

#[test]
fn a_set_with_a_bad_file_is_refused_and_nothing_is_written() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 100));
    folder.write("graphic.txt", "GraphicEQ: 20 -1; 40 2");
    folder.write("head.sofa", "<html>");
    for (text, message) in [
        ("room = 5.1\ntrim-l = 40", "line 2: trim-l cannot be \"40\""),
        ("eq = 'graphic.txt'", "graphic.txt: line 1: GraphicEQ is not supported"),
        ("sofa = 'head.sofa'", "head.sofa: it is not a SOFA file"),
    ] {
        folder.write("set.toml", text);
        folder.refuses("render in.wav -o out.wav --monitor-file set.toml", &["set.toml", message]);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_kind_of_filter_agrees_with_its_biquads() {
    let folder = Folder::with(&Wav::noise(0x4, 20_000).stored_as(Format::Float(64)));
    let filters = [
        ("PK Fc 46 Hz Gain -6 dB Q 4", "equalizer=f=46:g=-6:t=q:w=4"),
        ("PK Fc 9000 Hz Gain 3 dB BW Oct 0.5", "equalizer=f=9000:g=3:t=o:w=0.5"),
        ("LSC Fc 105 Hz Gain 5.5 dB Q 0.7", "lowshelf=f=105:g=5.5:t=q:w=0.7"),
        ("HS Fc 8000 Hz Gain -4 dB", "highshelf=f=8000:g=-4:t=s:w=0.9"),
        ("HP Fc 25 Hz", "highpass=f=25:t=q:w=0.7071067811865476"),
        ("LPQ Fc 16000 Hz Q 1.2", "lowpass=f=16000:t=q:w=1.2"),
        ("NO Fc 1000 Hz", "bandreject=f=1000:t=q:w=30"),
        ("AP Fc 300 Hz Q 2", "allpass=f=300:t=q:w=2"),
        ("BP Fc 2000 Hz Q 0.1", "bandpass=f=2000:t=q:w=0.1"),
    ];
    let lines = filters.map(|(ours, _)| format!("Filter: ON {ours}\r\n"));
    folder.write("eq.txt", "Preamp: -7 dB\r\n".to_owned() + &lines.concat());
    folder.write("set.toml", "room = 'mono'\neq-c = 'eq.txt'");
    let chain = filters.map(|(_, theirs)| format!("{theirs}:r=f64")).join(",");
    let theirs = decoded(&folder, &format!("in.wav -af {chain},volume=-7dB:precision=double"));
    assert!(
        difference(&folder.render("--to mono --monitor-file set.toml").channels, &theirs) < 1e-9
    );
}

#[test]
#[ignore = "needs ffmpeg and libmysofa's KEMAR"]
fn without_room_and_correction_a_sofa_file_nulls_against_sofalizer() {
    let folder = Folder::new();
    // Its `speakers` option misplaces the surrounds of 5.0, and it has no low-pass for the LFE.
    let mut noise = Wav::noise(FIVE_ONE, 20_000).stored_as(Format::Float(32));
    noise.channels[3].fill(0.0);
    noise.rate = 44_100;
    folder.write("in.wav", noise.to_bytes());
    let set = "headphones = true\nheadphone-room = 0\nhead-correction = false";
    folder.write("set.toml", format!("{set}\nsofa = '{KEMAR}'"));
    let ours = folder.render("--to source --monitor-file set.toml").channels.concat();
    let filter =
        format!("sofalizer=sofa={KEMAR}:type=time:speakers=FL 30|FR 330|FC 0|BL 110|BR 250");
    let mut theirs = folder.program("ffmpeg", "-nostdin -v error -i in.wav -c:a pcm_f64le -af");
    Run::of(theirs.args([&filter, "theirs.wav"])).succeeds();
    let theirs = folder.wav("theirs.wav").channels.concat();

    // Each has a gain of its own.
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let gain = dot(&ours, &theirs) / dot(&theirs, &theirs);
    let residue: Vec<f64> =
        ours.iter().zip(&theirs).map(|(ours, theirs)| ours - gain * theirs).collect();
    let residue_db = 10.0 * (dot(&residue, &residue) / dot(&ours, &ours)).log10();
    assert!(gain > 0.0 && ours.len() == theirs.len() && residue_db < -110.0, "{residue_db} dB");
}

#[test]
#[ignore = "needs libmysofa's KEMAR"]
fn a_damaged_sofa_file_is_refused_or_plays_at_a_safe_level() {
    let folder = Folder::with(&Wav::noise(0x37, 2000).stored_as(Format::Float(32)));
    folder.write("set.toml", "headphones = true\nsofa = 'head.sofa'");
    let (whole, words) =
        (std::fs::read(KEMAR).unwrap(), "render in.wav -o out.wav -f --monitor-file set.toml");
    folder.write("head.sofa", &whole[..whole.len() / 2]);
    folder.refuses(words, &["head.sofa: it is damaged, cut short"]);
    for start in [40, 700, 9000, 30_000, 600_000] {
        let mut damaged = whole.clone();
        damaged[start..start + 64].fill(0xFF);
        folder.write("head.sofa", damaged);
        match folder.run(words) {
            run if run.status == Some(0) => run.has_no_warning(),
            run => run.is_refused(&["head.sofa: it"]),
        }
    }
}
