//! Rooms of a few echoes, whose right corrections are known. The host tests simulate real ones.

use bs775_core::dsp::{Cascade, db_to_gain};
use bs775_core::layout::Speaker::{self, *};
use bs775_core::monitor_set::Filter;
use bs775_core::settings::CrossoverSlope;
use proptest::prelude::*;

use super::*;
use crate::testing::{assert_near, layout, noise, seeded};

const RATE: f64 = 44_100.0;
const LATENCY: usize = 12_345;

/// Each loudspeaker's echoes, as a delay in frames and a gain.
type Echoes<'a> = &'a [(Speaker, &'a [(usize, f64)])];

const PLAIN: Echoes = &[(L, &[(0, 1.0)]), (R, &[(0, 1.0)]), (Lfe, &[(0, 1.0)])];

fn record(room: &str, echoes: Echoes, noise_peak: f64) -> Vec<f64> {
    let (sweep, played) = (Sweep::new(layout(room)), Sweep::samples(RATE));
    let mut recording = noise(1, noise_peak, LATENCY + (sweep.seconds() * RATE) as usize);
    for (speaker, start_s) in sweep.turns() {
        for &(delay, gain) in echoes.iter().filter(|room| room.0 == speaker).flat_map(|room| room.1)
        {
            let heard = &mut recording[LATENCY + delay + (start_s * RATE).round() as usize..];
            heard.iter_mut().zip(&played).for_each(|(sum, sample)| *sum += 0.05 * gain * sample);
        }
    }
    recording
}

fn take(room: &str, recording: &[f64]) -> Result<Take, CalibrationError> {
    let samples: Vec<_> = recording.iter().map(|&sample| sample as f32).collect();
    Take::new(&Sweep::new(layout(room)), &samples, RATE)
}

fn calibrate(room: &str, recording: &[f64], microphone: &Microphone) -> Calibration {
    Calibration::new(
        layout(room),
        &[take(room, recording).unwrap()],
        microphone,
        80.0,
        CrossoverSlope::Db24,
    )
    .unwrap()
}

#[test]
fn levels_delays_and_polarities_are_evened_out() {
    let echoes: Echoes =
        &[(L, &[(0, -0.5)]), (R, &[(441, 1.0)]), (C, &[(100, 1.0)]), (Lfe, &[(0, -2.0)])];
    let found = calibrate("3/0.1", &record("3/0.1", echoes, 1e-4), &Microphone::default());
    let expected =
        [(0.0, 10.0, true), (-6.02, 0.0, false), (-6.02, 7.73, false), (-12.04, 10.0, true)];
    for (found, (trim_db, delay_ms, is_inverted)) in found.corrections.iter().zip(expected) {
        // The LFE's low-pass takes a little of the subwoofer's band.
        let tolerance = if found.speaker == Lfe { 0.4 } else { 0.03 };
        assert_near(found.trim_db, trim_db, tolerance, "trim");
        assert_near(found.delay_ms, delay_ms, tolerance, "delay");
        assert_eq!(found.is_inverted, is_inverted, "{}", found.speaker);
        assert!(found.eq.is_flat());
    }
    assert!(found.crossover_dip_db.is_some_and(|dip| dip.before > 6.0 && dip.after < 0.5));
}

#[test]
fn a_stronger_reflection_does_not_move_the_arrival() {
    let echoes: Echoes = &[(L, &[(0, 1.0)]), (R, &[(0, 0.5), (300, 1.0)])];
    let found = calibrate("stereo", &record("stereo", echoes, 1e-4), &Microphone::default());
    assert!(found.corrections.iter().all(|correction| correction.delay_ms < 0.03));
}

#[test]
fn a_mode_is_cut_a_null_is_left_and_the_microphones_own_peak_is_no_mode() {
    let mut recording = record("stereo", PLAIN, 1e-4);
    let filters = [Filter::peak(60.0, 9.0, 4.0), Filter::peak(150.0, -15.0, 4.0)];
    Cascade::new(filters.map(|filter| filter.biquad(RATE))).process(&mut recording);
    let found = calibrate("stereo", &recording, &Microphone::default());
    let [filter] = found.corrections[0].eq.filters[..] else {
        panic!("{:?}", found.corrections[0].eq)
    };
    assert_near(filter.hz, 60.0, 2.0, "frequency");
    assert_near(filter.gain_db, -9.0, 1.5, "gain");

    let microphone = Microphone::parse("40 1\n52 4\n60 9\n69 4\n90 1\n200 0").unwrap();
    assert!(calibrate("stereo", &recording, &microphone).corrections[0].eq.is_flat());
}

#[test]
fn a_bad_take_is_refused_with_its_cause() {
    let refusal = |room, recording: &[f64]| take(room, recording).err();
    let without = |speaker| {
        let echoes: Vec<_> = PLAIN.iter().copied().filter(|room| room.0 != speaker).collect();
        refusal("2.1", &record("2.1", &echoes, 1e-4))
    };
    for speaker in [R, Lfe] {
        assert_eq!(without(speaker), Some(CalibrationError::Missing(vec![speaker])));
    }
    let no_left: Echoes = &[(R, &[(0, 1.0)]), (C, &[(0, 1.0)])];
    assert_eq!(
        refusal("3/0", &record("3/0", no_left, 1e-4)),
        Some(CalibrationError::Missing(vec![L]))
    );

    let good = record("stereo", PLAIN, 1e-4);
    let clipped: Vec<_> = good.iter().map(|sample| sample.clamp(-0.03, 0.03)).collect();
    assert_eq!(refusal("stereo", &clipped), Some(CalibrationError::Clipped));
    assert_eq!(refusal("stereo", &good[..good.len() - 88_200]), Some(CalibrationError::CutShort));
    assert_eq!(refusal("stereo", &noise(2, 0.1, good.len())), Some(CalibrationError::NoSweeps));
    assert_eq!(refusal("stereo", &vec![0.0; good.len()]), Some(CalibrationError::NoSweeps));
    let noisy = refusal("stereo", &record("stereo", PLAIN, 0.2));
    assert!(matches!(noisy, Some(CalibrationError::Noisy { speaker: L, .. })), "{noisy:?}");
    let wider: Echoes =
        &[(L, &[(0, 1.0), (90, 0.7)]), (R, &[(0, 1.0)]), (C, &[(0, 1.0), (200, 0.9)])];
    assert_eq!(refusal("stereo", &record("3/0", wider, 1e-4)), Some(CalibrationError::NotRepeated));
}

#[test]
fn a_microphone_file_reads_alike_however_it_was_saved() {
    for text in [
        "20 -1.5\n1000 0.5",
        "\"Sens Factor =-1.2dB, SERNO: 7001234\"\n\"Auto-generated 90-degree file\"\n20.0\t-1.5\t3\n1000\t0.5\t0\n",
        "*1000Hz\t-38.2\n\n20,-1.5\n1000,0.5",
        "Hz;dB\n20,0;-1,5\n1000;0,5\n;\n",
        "Hz,dB,Phase,Note\n20,-1.5,0,bass\n1000,0.5,0,",
        "20, −1.5, 0 # bass\n1e3, +0.5, 0",
    ] {
        let microphone = Microphone::parse(text).unwrap();
        for (hz, db) in [(5.0, 1.5), (510.0, 0.5), (9000.0, -0.5)] {
            assert_near(microphone.correction(hz), db_to_gain(db), 1e-12, text);
        }
    }
    for (text, cause) in [
        ("20 0\n10 0", "line 2: the frequencies must rise"),
        ("20 0\n30 zero", "line 2: a row is"),
        ("Hz,dB,Phase\n20,n/a,3\n30,0,2\n40,0,1", "line 2: a row is"),
        ("20\t0\t30\n30\t\t20", "line 2: it has more or fewer"),
        ("20 75\n30 76", "line 1: no microphone"),
        ("20,5,-1,5\n30,5,-1,2", "line 1: a row is"),
        ("Filter 1: ON PK", "fewer than two rows"),
    ] {
        assert!(Microphone::parse(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_microphone_file_is_refused_or_gives_a_bounded_gain(text in "([0-9]{1,3}[ ,;.e-]{1,2}[0-9]\n){0,4}") {
        if let Ok(microphone) = Microphone::parse(&text) {
            prop_assert!([0.0, 50.0, 1e4].iter().all(|&hz| (0.0099..=101.0).contains(&microphone.correction(hz))));
        }
    }
}
