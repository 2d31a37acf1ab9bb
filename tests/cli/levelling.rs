//! `--loudness`, `--spec` and the true peak of a render, against the `ebur128` crate.

use ebur128::{EbuR128, Mode};

use crate::support::*;
use crate::wav::*;

pub const LEADER_S: f64 = 8.0;

/// The integrated loudness and the true peak from `start` on.
pub fn measure(wav: &Wav, start: f64) -> (f64, f64) {
    let mut meter =
        EbuR128::new(wav.channels.len() as u32, wav.rate, Mode::I | Mode::TRUE_PEAK).unwrap();
    let planes: Vec<_> = wav.channels.iter().map(|channel| &channel[frame_at(start)..]).collect();
    meter.add_frames_planar_f64(&planes).unwrap();
    let peaks = (0..planes.len() as u32).map(|channel| meter.true_peak(channel).unwrap());
    (meter.loudness_global().unwrap(), 20.0 * peaks.fold(0.0, f64::max).log10())
}

/// Six seconds of dull noise in 5.1, with a loud burst every half second.
fn programme() -> Wav {
    let mut wav = Wav::noise(FIVE_ONE, frame_at(6.0)).stored_as(Format::Int(24));
    for channel in &mut wav.channels {
        let mut low = 0.0;
        for (frame, sample) in channel.iter_mut().enumerate() {
            low += 0.2 * (*sample - low);
            *sample = low * if frame % 24_000 < 400 { 2.0 } else { 0.4 };
        }
    }
    wav
}

/// Tone on every channel, a sync pop, and the programme at `LEADER_S`.
pub fn episode(tone_dbfs: f64) -> Wav {
    let mut leader = sine(1000.0, tone_dbfs, 4.0);
    leader.resize(frame_at(LEADER_S - 2.0), 0.0);
    leader.extend(sine(1000.0, tone_dbfs, 0.04));
    leader.resize(frame_at(LEADER_S), 0.0);
    let channels = programme().channels.iter().map(|own| [&leader[..], own].concat()).collect();
    Wav { channels, ..programme() }
}

#[test]
fn the_programme_is_brought_to_the_target_in_any_format() {
    let folder = Folder::with(&programme());
    for (target, flags) in
        [(-23.0, ""), (-31.0, "--to mono"), (-27.0, "--to source --overload normalise")]
    {
        let (out, run) = folder.make(&format!("render in.wav --loudness {target} {flags}"));
        assert_near(measure(&out, 0.0).0, target, 0.02);
        run.says(&[&format!("reached {target:.1} LUFS")]);
    }
}

#[test]
fn a_pipe_and_the_printed_gain_give_the_same_file() {
    let folder = Folder::with(&programme());
    let (expected, run) = folder.make("render in.wav --loudness -23LUFS");
    let piped = folder.pipe(&programme().to_bytes(), "render - -o - --loudness -23").succeeds();
    assert!(Wav::parse(&piped.stdout).channels == expected.channels);
    let gain = run.stderr.split("a gain of ").nth(1).unwrap().split(' ').next().unwrap();
    assert!(folder.render(&format!("--gain {gain}")).channels == expected.channels);
}

#[test]
fn a_loud_target_needs_the_limiter_and_is_met_under_it() {
    let folder = Folder::with(&programme());
    folder.refuses("render in.wav -o out.wav --loudness -12", &["true peak", "--overload limit"]);
    let words = "render in.wav -o out.wav --loudness -9 --overload limit --ceiling -12";
    folder.refuses(words, &["out of reach"]);

    folder.write(
        "loud.toml",
        "version = 1\n[source]\nloudness = -12\ntolerance = 1\ntrue-peak = -2\n",
    );
    for (flags, ceiling) in [("--loudness -12 --overload limit", -1.0), ("--spec loud.toml", -2.0)]
    {
        let (out, run) = folder.make(&format!("render in.wav {flags}"));
        let (lufs, dbtp) = measure(&out, 0.0);
        assert_near(lufs, -12.0, 0.1);
        assert_near(dbtp, ceiling - 0.1, 0.15);
        run.says(&["reached -12.0 LUFS", "the limiter"]);
    }
    folder.refuses("render in.wav --spec loud.toml -o loud.toml --force", &["never overwritten"]);
}

#[test]
fn a_gain_beyond_the_range_of_the_setting_is_given() {
    let folder = Folder::with(&programme());
    let quiet = folder.render("--loudness -60 --format f32");
    assert_near(measure(&quiet, 0.0).0, -60.0, 0.02);
    let folder = Folder::with(&quiet);
    let (out, run) = folder.make("render in.wav --loudness -23");
    assert_near(measure(&out, 0.0).0, -23.0, 0.02);
    run.says(&["a gain of +37."]);
}

#[test]
fn a_file_that_would_fail_its_spec_is_not_written() {
    let folder = Folder::with(&programme());
    folder.write("even.toml", "[source]\nloudness = -23\ntolerance = 1\nshort-term = -24\n");
    folder.refuses("render in.wav -o no.wav --spec even.toml", &["short-term", "--loudness"]);
    folder.refuses("render in.wav -o no.wav --spec ebu-r128 --volume -10", &["Leave out volume"]);
}

#[test]
fn silence_has_no_loudness_to_set() {
    let folder = Folder::with(&Wav::on(FIVE_ONE, &[0], &[0.0; 48_000]));
    folder.refuses("render in.wav -o out.wav --spec ebu-r128", &["too quiet or too short"]);
}

#[test]
fn line_up_is_not_measured_and_comes_out_at_alignment_level() {
    for (tone_dbfs, flags, alignment) in
        [(-18.0, "", -18.0), (-20.0, "--alignment -20 --to mono", -20.0)]
    {
        let folder = Folder::with(&episode(tone_dbfs));
        let (out, run) = folder.make(&format!("render in.wav --spec ebu-r128 {flags}"));
        assert_near(measure(&out, LEADER_S).0, -23.0, 0.05);
        out.channels
            .iter()
            .for_each(|channel| assert_near(level(channel, 1000.0, 2.0), alignment, 0.02));
        run.says(&["measured from 0:08.000", "alignment level"]);
    }
}

#[test]
fn a_true_peak_over_full_scale_gets_a_warning() {
    // At a quarter of the rate and 45 degrees, the samples are 3 dB under the crest.
    let render = |dbtp: f64, start: usize| {
        let crest = |frame: usize| {
            10_f64.powf(dbtp / 20.0) * (std::f64::consts::PI * frame as f64 / 2000.0).sin()
        };
        let burst =
            (0..2000).map(|frame| crest(frame) * [1.0, 1.0, -1.0, -1.0][frame % 4] / 2_f64.sqrt());
        let signal: Vec<_> = std::iter::repeat_n(0.0, start).chain(burst).collect();
        Folder::with(&Wav::on(FIVE_ONE, &[1], &signal)).make("render in.wav --lfe-filter linear").1
    };
    render(0.2, 47_000).says(&["warning", "+0.2 dBTP on R at 0:01.00", "--overload limit"]);
    render(-0.1, 0).has_no_warning();
}

#[test]
fn a_filtered_lfe_is_said() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 100));
    // An octave under its cut-off, a fourth-order Butterworth low-pass lags by 78 degrees.
    folder.make("render in.wav --to source").1.says(&["the LFE is low-passed", "3.6 ms late"]);
    for flags in ["", "--to source --lfe-filter off"] {
        assert!(!folder.make(&format!("render in.wav {flags}")).1.stderr.contains("LFE"));
    }
}

#[test]
fn a_spec_for_the_dialogue_sets_the_dialogue_and_not_the_louder_effects() {
    let noise = Wav::noise(0x3, frame_at(14.0)).channels;
    let speech: Vec<_> = noise[0][..frame_at(8.0)].iter().map(|sample| 0.1 * sample).collect();
    let effects = [&vec![0.0; frame_at(10.0)][..], &noise[1][frame_at(10.0)..]].concat();
    let mix = Wav::new(0x7, &[&effects, &[], &speech]);
    let folder = Folder::with(&mix);
    folder.write("stem.wav", Wav::new(0x4, &[&mix.channels[2]]).to_bytes());

    let (mut out, run) = folder.make("render in.wav --spec netflix --dialogue-file stem.wav");
    run.says(&["reached -27.0 LUFS on the dialogue"]);
    out.channels.iter_mut().for_each(|channel| channel.truncate(speech.len()));
    assert_near(measure(&out, 0.0).0, -27.0, 0.2);
}

#[test]
fn what_is_printed_was_measured_on_what_was_written() {
    let folder = Folder::with(&programme());
    for flags in ["--bypass", "--bounce source"] {
        folder.refuses(&format!("render in.wav -o no.wav --spec ebu-r128 {flags}"), &["as it is"]);
    }
    let (out, run) = folder.make("render in.wav --loudness -23 --volume -10");
    assert_near(measure(&out, 0.0).0, -33.0, 0.02);
    run.says(&["reached -33.0 LUFS"]);

    let (_, run) = folder.make("render in.wav --loudness -14 --overload limit --ceiling -6");
    let figure = |before: &str| -> f64 {
        run.stderr.split(before).nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
    };
    let unlimited = folder.render(&format!("--gain {} --format f32", figure("a gain of ")));
    assert_near(figure("which took "), measure(&unlimited, 0.0).1 + 6.0, 0.5);
}

#[test]
fn unnamed_channels_that_are_plainly_in_film_order_are_refused() {
    let mut film = Wav { mask: 0, ..programme() };
    film.channels[5] = sine(50.0, -20.0, 6.0);
    let folder = Folder::with(&film);
    folder.refuses("render in.wav -o out.wav", &["LFE seems to be in the wrong place", "--order"]);
    assert!(folder.render("--order film") != folder.render("--order wav"));
}
