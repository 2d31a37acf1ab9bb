//! Spectra and fold loss, against arithmetic.

use super::*;
use crate::analysis::bands::band_at;
use crate::analysis::{FLOOR_DB, SPECTRUM_POINTS, spectrum_hz};
use crate::testing::{noise, sine};

fn point(hz: f32) -> usize {
    4 * band_at(hz)
}

#[test]
fn a_sine_reads_its_level_at_every_rate() {
    for rate in [8000.0, 32_000.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0] {
        let tone = |hz: f32, dbfs| Sound(sine(rate, spectrum_hz(point(hz)), dbfs, 3.0));
        let mix = Mix::silent("5.1").with(C, &tone(2000.0, -20.0)).with(L, &tone(315.0, -6.0));
        let spectra = Mix { rate, ..mix.with(Lfe, &tone(80.0, -30.0)) }.report().spectra;
        assert_near(spectra.source[point(2000.0)].into(), -20.0, 0.1, "centre");
        assert_near(spectra.fold[point(2000.0)].into(), -20.0, 0.1, "centre, folded");
        assert_near(spectra.source[point(315.0)].into(), -6.0, 0.1, "left");
        assert_near(spectra.lfe[point(80.0)].into(), -30.0, 0.2, "LFE");
        assert!(spectra.fold[point(80.0)] < -50.0 && spectra.sub == [FLOOR_DB; SPECTRUM_POINTS]);
    }
}

#[test]
fn the_treble_leaves_no_alias_in_the_bass() {
    for (rate, hz) in [(44_100.0, 1000.0), (48_000.0, 1400.0), (48_000.0, 5950.0)] {
        let tone = Sound(sine(rate, hz, 0.0, 3.0)).faded(2.0);
        let spectra = Mix { rate, ..Mix::silent("mono").with(C, &tone) }.report().spectra;
        assert!(spectra.source[..=point(400.0)].iter().all(|&level| level < -74.0), "{spectra:?}");
    }
}

#[test]
fn white_noise_rises_by_3_db_an_octave_across_both_transforms() {
    let mix = Mix::silent("mono").with(C, &Sound(noise(1, 0.5, 48_000 * 30)));
    let spectra = Mix { rate: 48_000.0, ..mix }.report().spectra;
    for point in point(100.0)..SPECTRUM_POINTS {
        let width = spectrum_hz(point + 1) - spectrum_hz(point - 1);
        // Twice the variance, which is a third of the peak's square, spread evenly to 24 kHz.
        let expected = 10.0 * (2.0 * 0.25 / 3.0 * width / 24_000.0).log10();
        assert_near(
            spectra.source[point].into(),
            expected,
            0.7,
            &format!("{} Hz", spectrum_hz(point)),
        );
    }
}

#[test]
fn the_subwoofers_spectrum_shows_the_crossover_and_the_lfe_gain() {
    let mix = Mix::silent("5.1")
        .with(L, &Sound::tone(80.0, -20.0, 4.0))
        .with(Lfe, &Sound::tone(50.0, -30.0, 4.0));
    let sub = mix.set("to source room 5.1").report().spectra.sub;
    assert_near(sub[point(80.0)].into(), -26.02, 0.3, "redirected bass");
    assert_near(sub[point(50.0)].into(), -20.0, 0.4, "LFE");
}

#[test]
fn fold_loss_follows_from_table_2() {
    let noise = |seed| Sound::pink(seed, -20.0, 10.0);
    let silent = || Mix::silent("5.1");
    for (mix, stereo, mono, tolerance) in [
        (silent().with(L, &noise(1)).with(C, &noise(2)), 0.0, 0.0, 0.6),
        (silent().with_each(&[L, R], &noise(1)), 0.0, 3.01, 0.02),
        // 1.7071² against 1.5, and 1.2071² against 0.75.
        (silent().with_each(&[L, Ls], &noise(1)), 2.88, 2.88, 0.02),
        (silent().with(L, &noise(1)).with(Ls, &noise(1).times(-1.0)), -12.43, -12.43, 0.02),
    ] {
        let loss = mix.report().fold_loss;
        for band in band_at(100.0)..=band_at(5000.0) {
            assert_near(loss.stereo[band].unwrap().into(), stereo, tolerance, "stereo");
            assert_near(loss.mono[band].unwrap().into(), mono, tolerance, "mono");
        }
        assert_eq!(loss.stereo[band_at(10000.0)], None);
    }
}

#[test]
fn results_are_finite_at_any_rate_that_a_host_asks_for_and_at_any_level() {
    for (rate, peak) in [(1000.0, 1e5), (1234.5678, 1e-30), (22_050.0, 1e-8), (1_536_000.0, 0.5)] {
        let sound = Sound(noise(1, peak, ((rate * 4.0) as usize).min(600_000)));
        let mix =
            Mix::silent("2.1").with_each(&[L, Lfe], &sound).with(R, &sound.clone().times(-1.0));
        let report = format!("{:?}", Mix { rate, ..mix.set("lfe mix") }.report());
        assert!(!report.contains("NaN") && !report.contains("inf,"), "{report}");
    }
}

#[test]
fn results_do_not_depend_on_the_block_size() {
    let noise = Sound::pink(1, -20.0, 3.0);
    let mix = Mix::bed(3.0).with_each(&[L, Lfe], &noise).with(R, &noise.clone().times(-1.0));
    let whole = mix.report();
    assert!(whole.findings.len() >= 3);
    for block in [1, 77, 1000] {
        assert_eq!(mix.report_in_blocks(block), whole);
    }
}
