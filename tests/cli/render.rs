//! Levels, lengths and overloads in `render`.

use std::f64::consts::FRAC_1_SQRT_2 as K;

use crate::support::*;
use crate::wav::Format::*;
use crate::wav::*;

/// BS.775-4, Annex 4, Table 2: the format, its mask, and its rows over L R C LS RS.
pub const TABLE_2: [(&str, u32, &[[f64; 5]]); 6] = {
    const L: [f64; 5] = [1.0, 0.0, 0.0, 0.0, 0.0];
    const R: [f64; 5] = [0.0, 1.0, 0.0, 0.0, 0.0];
    const C: [f64; 5] = [0.0, 0.0, 1.0, 0.0, 0.0];
    const S: [f64; 5] = [0.0, 0.0, 0.0, K, K];
    const L_C: [f64; 5] = [1.0, 0.0, K, 0.0, 0.0];
    const R_C: [f64; 5] = [0.0, 1.0, K, 0.0, 0.0];
    [
        ("1/0", 0x4, &[[K, K, 1.0, 0.5, 0.5]]),
        ("2/0", 0x3, &[[1.0, 0.0, K, K, 0.0], [0.0, 1.0, K, 0.0, K]]),
        ("3/0", 0x7, &[[1.0, 0.0, 0.0, K, 0.0], [0.0, 1.0, 0.0, 0.0, K], C]),
        ("2/1", 0x103, &[L_C, R_C, S]),
        ("3/1", 0x107, &[L, R, C, S]),
        ("2/2", 0x33, &[L_C, R_C, [0.0, 0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 0.0, 1.0]]),
    ]
};

/// Each channel of `mask` has a sample of 0.25 in the frame with its index.
pub fn impulses(mask: u32) -> Wav {
    let mut wav = Wav::on(mask, &[0], &[0.0; 64]);
    wav.channels.iter_mut().enumerate().for_each(|(index, channel)| channel[index] = 0.25);
    wav
}

#[test]
fn every_fold_of_table_2_comes_out_under_its_mask_from_either_5_1_mask() {
    for source_mask in [0x3F, 0x60F] {
        let folder = Folder::with(&impulses(source_mask));
        for (to, mask, rows) in TABLE_2 {
            let out = folder.render(&format!("--to {to}"));
            let expected = rows.iter().map(|&[l, r, c, ls, rs]| {
                let gains = [l, r, c, 0.0, ls, rs].into_iter().chain([0.0; 58]);
                gains.map(|gain| gain * 0.25).collect()
            });
            assert_eq!(out.mask, mask);
            assert!(difference(&out.channels, &expected.collect::<Vec<_>>()) < 1e-7, "{to}");
        }
    }
}

#[test]
fn the_centre_is_3_db_down_in_every_sample_format_and_never_normalised() {
    for format in [Int(16), Int(24), Int(32), Float(32), Float(64)] {
        let wav = Wav::on(FIVE_ONE, &[2], &sine(1000.0, -20.0, 0.1)).stored_as(format);
        let out = Folder::with(&wav).render("");
        assert_eq!((out.format, out.rate, out.frames()), (format, RATE, wav.frames()));
        for channel in &out.channels {
            assert_near(level(channel, 1000.0, 0.0), -23.01, 0.005);
        }
    }
}

#[test]
fn the_source_passes_bit_for_bit_in_every_sample_format() {
    for format in [Int(8), Int(16), Int(24), Int(32), Float(32), Float(64)] {
        let mut wav = Wav::noise(FIVE_ONE, 40_001).stored_as(format);
        wav.channels[0][0] = -1.0;
        let folder = Folder::with(&wav);
        let out = folder.render("--to source --lfe-filter off");
        assert!(Wav { chunks: Vec::new(), ..out }.to_bytes() == wav.to_bytes(), "{format:?}");
    }
}

fn hot(format: Format) -> Folder {
    let mut signal = vec![0.0; frame_at(2.0)];
    signal[frame_at(0.5)] = 0.5;
    signal[frame_at(1.25)] = 0.9;
    Folder::with(&Wav::on(FIVE_ONE, &[0, 2, 4], &signal).stored_as(format))
}

#[test]
fn float_keeps_an_overload_and_reports_it() {
    let (out, run) = hot(Float(32)).make("render in.wav");
    assert_near(peak(&out.channels[0]), 2.173, 0.001);
    run.says(&["warning", "overload", "+6.74 dBFS", "0:01.250"]);
}

#[test]
fn an_integer_render_that_would_clip_is_refused_and_each_remedy_works() {
    let folder = hot(Int(24));
    let remedies = ["--overload normalise", "--overload limit", "--volume -6.8", "--format f32"];
    for flags in ["", "--lfe-filter linear"] {
        let words = format!("render in.wav -o out.wav {flags}");
        folder.refuses(&words, &[&["+6.74 dBFS on L", "0:01.250"], &remedies[..]].concat());
    }
    let peak_with = |flags| peak(&folder.render(flags).channels[0]);
    assert_near(peak_with(remedies[0]), 0.9, 1e-6);
    assert!(peak_with(remedies[1]) < 0.92);
    assert_near(peak_with(remedies[2]), 0.993, 0.001);
    assert_near(peak_with(remedies[3]), 2.173, 0.001);
    assert_near(peak_with("--overload clip"), 1.0, 1e-6);
}

#[test]
fn a_subwoofer_feed_that_would_clip_is_refused_too() {
    let folder = Folder::with(&Wav::on(FIVE_ONE, &[3], &sine(40.0, -6.0, 0.5)).stored_as(Int(24)));
    let words = "render in.wav -o out.wav --to source --room 5.1 --overload limit";
    folder.refuses(words, &["on Sub", "--volume"]);
    let (out, run) = folder.make("render in.wav --to source --room 5.1 --overload clip");
    assert_near(peak(&out.channels[3]), 1.0, 1e-6);
    run.says(&["warning", "clipped"]);
}

#[test]
fn an_overload_of_the_programme_is_reported_even_if_the_volume_hides_it() {
    let (_, run) = hot(Int(24)).make("render in.wav --volume -10 --lfe-filter linear");
    run.says(&["warning", "the programme has an overload of +6.74 dBFS on L at 0:01.250"]);
}

#[test]
fn a_dropped_lfe_is_still_filtered_for_whoever_listens_to_it() {
    let folder = Folder::with(&Wav::on(FIVE_ONE, &[3], &sine(240.0, -20.0, 0.4)));
    assert_near(level(&folder.render("--listen lost").channels[3], 240.0, 0.3), -44.1, 0.05);
}

#[test]
fn bounce_programme_leaves_out_the_monitoring_and_says_so() {
    let folder = Folder::with(&Wav::noise(FIVE_ONE, 100));
    let (out, run) = folder.make("render in.wav --bounce programme --room 5.1 --volume -20");
    assert!(out == folder.render(""));
    run.says(&["bounce programme overrides room, volume"]);
}

#[test]
fn a_room_gives_the_lfe_10_db_and_redirects_bass() {
    let render = |channel, hz, dbfs, room| {
        let wav = Wav::on(FIVE_ONE, &[channel], &sine(hz, dbfs, 0.6));
        let out = Folder::with(&wav).render(&format!("--to source --room {room}"));
        out.channels.iter().map(|channel| level(channel, hz, 0.5)).collect::<Vec<_>>()
    };
    assert_near(render(3, 40.0, -30.0, "5.1")[3], -20.0, 0.01);
    let left = render(0, 40.0, -20.0, "5.1");
    assert_near(left[3], -20.53, 0.01);
    assert_near(left[0], -44.61, 0.01);
    assert_near(render(3, 50.0, -20.0, "stereo")[1], -16.02, 0.01);
}

#[test]
fn latency_is_removed_and_the_length_kept() {
    for frames in [0, 1, 100, 255, 256, 257, 5000] {
        let folder = Folder::with(&Wav::noise(FIVE_ONE, frames));
        let plain = folder.render("");
        assert_eq!(plain.frames(), frames);
        let delayed = folder.render("--lfe-filter linear --overload limit");
        assert_eq!(delayed.channels, plain.channels, "{frames} frames");
    }
}

#[test]
fn poisoned_samples_become_silence_and_are_reported() {
    let mut wav = Wav::on(FIVE_ONE, &[3], &sine(50.0, -20.0, 1.0));
    for (channel, poison) in [(0, f64::NAN), (3, f64::INFINITY), (5, -1e30)] {
        wav.channels[channel][100] = poison;
    }
    let (out, run) = Folder::with(&wav).make("render in.wav --to source");
    assert!(out.channels.iter().flatten().all(|sample| sample.abs() < 0.2));
    assert_near(level(&out.channels[3], 50.0, 0.8), -20.0, 0.02);
    run.says(&["warning", "3 samples"]);
}

#[test]
fn a_surround_adds_to_its_front_in_quadrature_in_lt_rt() {
    for (channels, side, in_phase) in [([0, 4], 0, -10.67), ([1, 5], 1, 4.65)] {
        let folder = Folder::with(&Wav::on(FIVE_ONE, &channels, &sine(1000.0, -20.0, 0.6)));
        let gain = |flags| level(&folder.render(flags).channels[side], 1000.0, 0.5) + 20.0;
        assert_near(gain("--to ltrt"), 1.76, 0.08);
        assert_near(gain("--to ltrt --phase90 off"), in_phase, 0.01);
    }
}

#[test]
fn the_third_channel_of_quad_is_a_surround() {
    let out = Folder::with(&impulses(0x33)).render("");
    assert_near(out.channels[0][2], 0.25 * K, 1e-7);
    assert_eq!(out.channels[1][2], 0.0);
}

#[test]
fn every_order_is_written_in_wav_order() {
    for (mask, order, places) in [
        (0x3F, "film", &[0, 2, 1, 5, 3, 4][..]),
        (0x3F, "dts", &[0, 1, 4, 5, 2, 3]),
        (0x3F, "aac", &[1, 2, 0, 5, 3, 4]),
        (0x63F, "smpte", &[0, 1, 2, 3, 6, 7, 4, 5]),
        (0x63F, "film", &[0, 2, 1, 7, 5, 6, 3, 4]),
        (0x70F, "auto", &[0, 1, 2, 3, 5, 6, 4]),
    ] {
        let wav = impulses(mask);
        let out =
            Folder::with(&wav).render(&format!("--order {order} --to source --lfe-filter off"));
        let expected: Vec<_> = places.iter().map(|&place| wav.channels[place].clone()).collect();
        assert_eq!(out.channels, expected, "{order}");
        assert_eq!(out.mask, if mask == 0x70F { 0x13F } else { mask });
    }
}

#[test]
fn settings_that_make_no_sense_together_are_refused() {
    Folder::with(&impulses(0x3F))
        .refuses("render in.wav -o out.wav --from 7.1", &["in.wav", "8", "6"]);
    Folder::with(&impulses(0x63F)).refuses("render in.wav -o out.wav --order dts", &["dts"]);
}

#[test]
fn sixteen_bits_are_dithered_repeatably_where_samples_changed() {
    let mut wav = Wav::noise(FIVE_ONE, 20_000).stored_as(Int(16));
    wav.channels[1].fill(0.0);
    let folder = Folder::with(&wav);
    let (source, exact) = (folder.wav("in.wav"), folder.render("--to 3/1 --format f64"));
    let out = folder.render("--to 3/1");
    assert_eq!(out, folder.render("--to 3/1"));
    assert_eq!(out.channels[..3], source.channels[..3]);
    // Rounding alone would leave 1/12 of a step squared.
    let errors = out.channels[3].iter().zip(&exact.channels[3]).map(|(a, b)| (a - b) * 32768.0);
    assert_near(errors.map(|error| error * error).sum::<f64>() / 20_000.0, 0.25, 0.01);
}

#[test]
fn a_file_that_is_shared_among_threads_gives_the_bytes_and_warnings_of_a_pipe() {
    // Many batches, and a whole number of blocks.
    let mut wav = Wav::noise(FIVE_ONE, 256 * 1000).stored_as(Format::Float(32));
    [3, 100_000, 130_000, 255_999].into_iter().for_each(|at| wav.channels[1][at] = f64::NAN);
    let folder = Folder::with(&wav);
    for flags in ["--format s16 --gain -9", "--to 7.1 --lfe-filter off --start 0.1 --end 5.1"] {
        let file = folder.run(&format!("render in.wav -o - {flags}")).succeeds();
        let pipe = folder.pipe(&wav.to_bytes(), &format!("render - -o - {flags}")).succeeds();
        assert!(file.stdout == pipe.stdout, "{flags}");
        assert_eq!(file.stderr.replace("in.wav", "standard input"), pipe.stderr);
        file.says(&["samples were NaN"]);
    }
}
