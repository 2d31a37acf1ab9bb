//! BS.645-2, Annexes 1 to 3.

use Instrument::*;

use super::*;
use crate::meter::scale::Mark;

fn mono(rate: f64) -> Rig {
    Rig::new(rate, "mono", "to source")
}

/// How far under its level a burst reads.
fn shortfall(instrument: Instrument, rate: f64, hz: f64, milliseconds: f64) -> Option<f64> {
    let mut rig = mono(rate);
    rig.play(&[&sine(rate, hz, -9.0, milliseconds / 1000.0)]).finish();
    Some(-9.0 - rig.levels().highest_dbfs(instrument)?)
}

#[test]
fn bs645_every_instrument_reads_the_peak_of_a_steady_sine() {
    for rate in RATES {
        for (hz, tolerance) in [(1000.0, 0.03), (40.0, 0.3), (rate / 8.0, 0.3), (15_000.0, 0.3)] {
            let levels = mono(rate).play(&[&sine(rate, hz, -18.0, 4.0)]).levels();
            for instrument in Instrument::ALL {
                let what = format!("{instrument:?}, {hz} Hz at {rate}");
                assert_reads(levels.now_dbfs(instrument), -18.0, tolerance, &what);
            }
        }
    }
}

#[test]
fn bs645_table_1_integration_times() {
    for rate in RATES {
        // The table gives the VU meter's as "about" 165 ms.
        for (instrument, milliseconds, tolerance) in
            [(Ppm1, 5.0, 0.05), (Ppm2a, 10.0, 0.05), (Ppm2b, 10.0, 0.05), (Vu, 165.0, 0.3)]
        {
            let found = shortfall(instrument, rate, 5000.0, milliseconds);
            assert_reads(found, 2.0, tolerance, &format!("{instrument:?} at {rate}"));
        }
    }
}

#[test]
fn type_2_follows_the_burst_table_of_tech_3205() {
    for rate in RATES {
        for (hz, milliseconds, under, tolerance) in [
            (5000.0, 100.0, 0.0, 0.5),
            (5000.0, 10.0, 2.0, 0.5),
            (5000.0, 5.0, 4.0, 0.75),
            (5000.0, 1.5, 9.0, 1.0),
            (10_000.0, 0.5, 17.0, 2.0),
        ] {
            for instrument in [Ppm2a, Ppm2b] {
                let what = format!("{instrument:?}, {milliseconds} ms at {rate}");
                assert_reads(
                    shortfall(instrument, rate, hz, milliseconds),
                    under,
                    tolerance,
                    &what,
                );
            }
        }
    }
}

#[test]
fn bs645_table_1_fall_times() {
    for rate in RATES {
        for (instrument, db, seconds) in [
            (Ppm1, 20.0, 1.7),
            (Ppm2a, 26.0, 3.0),
            (Ppm2b, 24.0, 2.8),
            (SamplePeak, 20.0, 1.7),
            (TruePeak, 20.0, 1.7),
        ] {
            let levels = mono(rate).tone(&[-9.0], 0.5).silence(seconds).levels();
            let what = format!("{instrument:?} at {rate}");
            assert_reads(levels.now_dbfs(instrument), -9.0 - db, 0.1, &what);
            assert_reads(levels.highest_dbfs(instrument), -9.0, 0.05, &what);
        }
    }
}

#[test]
fn bs645_vu_reaches_99_percent_in_300_ms_and_falls_as_it_rises() {
    for rate in RATES {
        let share = |dbfs: Option<f64>| db_to_gain(dbfs.unwrap_or(SILENT) + 18.0);
        let mut rig = mono(rate);
        assert_near(share(rig.tone(&[-18.0], 0.3).levels().now_dbfs(Vu)), 0.99, 0.002, "rise");
        assert_near(
            share(rig.tone(&[-18.0], 1.0).levels().highest_dbfs(Vu)),
            1.0125,
            0.0025,
            "overshoot",
        );
        assert_near(share(rig.silence(0.3).levels().now_dbfs(Vu)), 0.01, 0.002, "fall");
        assert_eq!(rig.silence(0.2).levels().now_dbfs(Vu), None);
    }
}

#[test]
fn bs645_vu_reads_the_rectified_mean() {
    // A triangle wave's mean is half its peak, and a sine's 2/π.
    let triangle = |frame: i32| 0.5 * (f64::from((frame % 480 - 240).abs()) / 120.0 - 1.0);
    let levels = mono(48_000.0).play(&[&(0..48_000).map(triangle).collect::<Vec<_>>()]).levels();
    assert_reads(levels.now_dbfs(Vu), 20.0 * (0.25 * TAU / 4.0).log10(), 0.02, "triangle");
}

#[test]
fn bs645_slow_mode_rises_and_falls_more_slowly() {
    assert!(shortfall(Ppm2bSlow, 48_000.0, 5000.0, 100.0).unwrap() > 4.0);
    let mut rig = mono(48_000.0);
    let before = rig.tone(&[-9.0], 4.0).silence(4.0).levels().now_dbfs(Ppm2bSlow).unwrap();
    assert_reads(rig.silence(3.8).levels().now_dbfs(Ppm2bSlow), before - 24.0, 0.1, "fall");
}

#[test]
fn bs645_annex_1_alignment_level_on_each_scale() {
    for alignment_dbfs in [-18.0, -20.0] {
        for (instrument, label) in [
            (Vu, "0"),
            (VuFrance, "+2"),
            (Ppm1, "−9"),
            (Ppm2a, "4"),
            (Ppm2b, "TEST"),
            (Ppm2bSlow, "TEST"),
        ] {
            let scale = Scale { instrument, alignment_dbfs };
            assert!(scale.marks().any(|mark| mark == Mark { dbfs: alignment_dbfs, label }));
        }
    }
}

#[test]
fn marks_rise_along_each_scale() {
    for instrument in Instrument::ALL {
        let scale = Scale { instrument, alignment_dbfs: -18.0 };
        let places: Vec<_> = scale.marks().map(|mark| scale.deflection(mark.dbfs)).collect();
        assert!(
            places[0] > 0.0 && places.is_sorted_by(|low, high| high - low > 0.03),
            "{places:?}"
        );
        assert_eq!((scale.deflection(SILENT), scale.deflection(40.0)), (0.0, 1.0));
        assert!(scale.deflection(scale.permitted_dbfs()) < 1.0);
    }
}

#[test]
fn bs645_annex_3_units() {
    // Its example: −6 dBu at a point of +6 dBrs is −12 dBu0s.
    assert_eq!(Unit::Dbfs.express(-30.0, -18.0), -30.0);
    assert_eq!(Unit::Dbu0s.express(-30.0, -18.0), -12.0);
    assert_eq!(Unit::Dbu { dbrs: 6.0 }.express(-30.0, -18.0), -6.0);
}
