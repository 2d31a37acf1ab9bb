//! `generate` and `demo`.

use crate::support::*;
use crate::wav::*;

#[test]
fn tones_are_written_unfolded_at_the_levels_of_bs645() {
    let folder = Folder::new();
    for (words, hz, dbfs) in [
        ("alignment", 1000.0, -18.0),
        ("measurement --signal-frequency 400", 400.0, -30.0),
        ("maximum --alignment -20", 1000.0, -11.0),
    ] {
        let (out, _) = folder.make(&format!("generate {words} --seconds 0,5"));
        assert_eq!((out.mask, out.format, out.frames()), (FIVE_ONE, Format::Int(24), 24_000));
        for channel in [0, 1, 2, 4, 5] {
            assert_near(level(&out.channels[channel], hz, 0.2), dbfs, 0.01);
        }
    }
}

#[test]
fn layout_rate_format_and_channel_are_as_asked_and_noise_repeats() {
    let folder = Folder::new();
    let words =
        "generate pink --layout 7.1 --rate 96k --seconds 0.25 --format f32 --signal-channel c";
    let (out, _) = folder.make(words);
    assert_eq!(
        (out.mask, out.rate, out.format, out.frames()),
        (0x63F, 96_000, Format::Float(32), 24_000)
    );
    let sounding: Vec<_> = (0..8).filter(|&index| peak(&out.channels[index]) > 0.0).collect();
    assert_eq!(sounding, [2]);
    assert!(folder.make(words).0 == out);
}

#[test]
fn blits_lasts_one_cycle_keeps_its_lfe_unfiltered_and_folds_to_the_known_level() {
    let folder = Folder::new();
    folder.run("generate blits -o in.wav").succeeds();
    let blits = folder.wav("in.wav");
    assert_eq!(blits.frames(), frame_at(13.4));
    assert_near(level(&blits.channels[3], 2000.0, 11.0), -24.0, 0.01);
    assert_near(level(&folder.render("").channels[0], 2000.0, 11.0), -16.34, 0.01);
}

#[test]
fn what_cannot_be_generated_is_refused() {
    let folder = Folder::new();
    for (words, message) in [
        ("off", "blits"),
        ("pink --rate 4000", "8 to 384 kHz"),
        ("pink --seconds -1", "seconds"),
        ("pink --seconds nan", "seconds"),
        ("pink --layout 9.9", "5.1"),
        ("pink --layout stereo --signal-channel c", "stereo has no C"),
        ("measurement --rate 8000 --signal-frequency 5000", "half"),
    ] {
        folder.refuses(&format!("generate {words} -o out.wav"), &[message]);
    }
    for name in ["sweep.flac", "sweep.aiff"] {
        folder.refuses(&format!("sweep --room 5.1 -o {name}"), &[name, "WAV"]);
    }
    folder.make("generate pink --seconds 0.1 --to mono").1.says(&["warning", "unfolded"]);
    let (_, run) = folder.make("generate alignment --seconds 0.1 --signal-frequency 440");
    run.says(&["warning", "signal-frequency does nothing"]);
}

#[test]
fn the_demo_needs_no_input_runs_twice_and_spares_other_files() {
    let folder = Folder::new();
    folder.run("demo").succeeds();
    // A fourth-order Butterworth at 120 Hz takes 0.21 dB from the LFE's 82.5 Hz.
    assert_has(folder.run("demo").succeeds().text(), &["stereo.wav", "0.7071", "-16.34", "-8.21"]);
    let stereo = folder.wav("fold775-demo/stereo.wav");
    assert_near(level(&stereo.channels[1], 2000.0, 11.0), -16.34, 0.01);

    folder.write("fold775-demo/stereo.wav", "precious");
    folder.refuses("demo", &["stereo.wav", "--force"]);
    assert_eq!(folder.bytes("fold775-demo/stereo.wav"), b"precious");
}
