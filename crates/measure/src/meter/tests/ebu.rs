//! The minimum requirements of EBU Tech 3341 and 3342, synthesised.

use super::*;

/// Runs `test` at each rate, with the rate as a label.
fn at_each_rate(test: impl Fn(f64, &str)) {
    RATES.into_iter().for_each(|rate| test(rate, &format!("at {rate} Hz")));
}

fn stereo(rate: f64, steps: &[(f64, f64)]) -> Rig {
    let mut rig = Rig::new(rate, "stereo", "");
    for &(dbfs, seconds) in steps {
        rig.tone(&[dbfs, dbfs], seconds);
    }
    rig
}

#[test]
fn tech_3341_steady_tones() {
    at_each_rate(|rate, what| {
        for dbfs in [-23.0, -33.0] {
            let loudness = stereo(rate, &[(dbfs, 20.0)]).loudness();
            assert_reads(loudness.momentary_lufs, dbfs, 0.1, what);
            assert_reads(loudness.short_term_lufs, dbfs, 0.1, what);
            assert_reads(loudness.integrated_lufs, dbfs, 0.1, what);
        }
    });
}

#[test]
fn tech_3341_gating() {
    let gated = [(-72.0, 10.0), (-36.0, 10.0), (-23.0, 60.0), (-36.0, 10.0), (-72.0, 10.0)];
    let ungated = [(-26.0, 20.0), (-20.0, 20.1), (-26.0, 20.0)];
    at_each_rate(|rate, what| {
        for steps in [&gated[1..4], &gated, &ungated] {
            assert_reads(stereo(rate, steps).loudness().integrated_lufs, -23.0, 0.1, what);
        }
    });
}

#[test]
fn tech_3341_five_channels_with_or_without_lfe() {
    at_each_rate(|rate, what| {
        let without: (_, &[f64]) = ("5.0", &[-28.0, -28.0, -24.0, -30.0, -30.0]);
        for (input, levels) in [without, ("5.1", &[-28.0, -28.0, -24.0, -10.0, -30.0, -30.0])] {
            let loudness = Rig::new(rate, input, "").tone(levels, 20.0).loudness();
            assert_reads(loudness.integrated_lufs, -23.0, 0.1, what);
        }
    });
}

#[test]
fn tech_3341_windows_are_3_s_and_400_ms() {
    at_each_rate(|rate, what| {
        let short_term = |point: LoudnessPoint| point.short_term_lufs[0];
        let momentary = |point: LoudnessPoint| point.momentary_lufs[0];
        let cases: [(_, _, fn(_) -> _); 2] = [
            ([(-20.0, 1.34), (-30.0, 1.66)].repeat(5), 3.0, short_term),
            ([(-20.0, 0.18), (-30.0, 0.22)].repeat(25), 1.0, momentary),
        ];
        for (steps, from_s, curve) in cases {
            let mut rig = stereo(rate, &steps);
            let points: Vec<_> = rig.meters.take_points().filter(|p| p.time_s >= from_s).collect();
            assert!(points.len() >= 90);
            for point in points {
                assert_reads(curve(point).map(f64::from), -23.0, 0.1, what);
            }
        }
    });
}

#[test]
fn tech_3341_maxima_wherever_the_tone_falls() {
    at_each_rate(|rate, what| {
        for delay in (0..20).map(f64::from) {
            let long = stereo(rate, &[(SILENT, 0.15 * delay), (-23.0, 3.0)]).finish();
            assert_reads(long.loudness(Mix::Source).max_short_term_lufs, -23.0, 0.1, what);
            let short = stereo(rate, &[(SILENT, 0.02 * delay), (-23.0, 0.4)]).finish();
            assert_reads(short.loudness(Mix::Source).max_momentary_lufs, -23.0, 0.1, what);
        }
    });
}

#[test]
fn tech_3341_true_peaks() {
    at_each_rate(|rate, what| {
        for (divisor, degrees, amplitude, dbtp) in [
            (4.0, 0.0, 0.5, -6.0),
            (4.0, 45.0, 0.5, -6.0),
            (6.0, 60.0, 0.5, -6.0),
            (8.0, 67.5, 0.5, -6.0),
            (4.0, 45.0, 1.41, 3.0),
        ] {
            let tone = faded_sine(rate, rate / divisor, degrees, amplitude, 0.2);
            let readings = Rig::new(rate, "stereo", "").play(&[&tone, &tone]).finish();
            // Tech 3341 allows +0.2 and −0.4 dB.
            for mix in [Mix::Source, Mix::Stereo] {
                assert_reads(readings.loudness(mix).true_peak_dbtp, dbtp, 0.1, what);
            }
        }
    });
}

#[test]
fn tech_3342_loudness_range() {
    at_each_rate(|rate, what| {
        let cases: [(&[f64], f64); 4] = [
            (&[-20.0, -30.0], 10.0),
            (&[-20.0, -15.0], 5.0),
            (&[-40.0, -20.0], 20.0),
            (&[-50.0, -35.0, -20.0, -35.0, -50.0], 15.0),
        ];
        for (levels, range) in cases {
            let steps: Vec<_> = levels.iter().map(|&dbfs| (dbfs, 20.0)).collect();
            // Tech 3342 allows 1 LU.
            assert_reads(stereo(rate, &steps).loudness().range_lu, range, 0.1, what);
        }
    });
}

#[test]
fn bs1770_weighs_sides_up_and_leaves_the_lfe_out() {
    let integrated = |channel: usize| {
        let mut levels = [SILENT; 8];
        levels[channel] = -20.0;
        Rig::new(48_000.0, "7.1", "").tone(&levels, 1.0).loudness().integrated_lufs
    };
    assert_reads(integrated(6), -21.5, 0.05, "side");
    assert_reads(integrated(4), -23.0, 0.05, "rear");
    assert_eq!(integrated(3), None);
}
