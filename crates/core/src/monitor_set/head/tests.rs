use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use proptest::prelude::*;
use realfft::num_complex::Complex64;

use super::direction::directions;
use super::measured::Ear;
use super::*;
use crate::dsp::{db_to_gain, gain_to_db, k_weighting};
use crate::layout::Speaker::*;
use crate::testing::{assert_near, noise, seeded};

const RATE: f64 = 48_000.0;

fn response(taps: &[f64], rate: f64, hz: f64) -> Complex64 {
    let turn = Complex64::cis(-TAU * hz / rate);
    taps.iter().rev().fold(Complex64::default(), |sum, &tap| sum * turn + tap)
}

/// Of pink noise on one loudspeaker, against the same noise on one side of stereo.
fn loudness(ears: &[Vec<f64>; 2]) -> f64 {
    let (mut heard, mut plain) = (0.0, 0.0);
    for hz in (0..240).map(|step| 20.0 * 1000_f64.powf(f64::from(step) / 240.0)) {
        let weight: f64 =
            k_weighting(RATE).iter().map(|it| it.response(RATE, hz).norm_sqr()).product();
        heard += weight * ears.iter().map(|ear| response(ear, RATE, hz).norm_sqr()).sum::<f64>();
        plain += weight;
    }
    10.0 * (heard / plain).log10()
}

/// The built-in head with every response changed.
fn changed_head(change: impl Fn(usize, &mut Ear)) -> Head {
    let mut head = Head::built_in();
    for (direction, ears) in head.ears.iter_mut().enumerate() {
        ears.iter_mut().for_each(|ear| change(direction, ear));
    }
    head
}

/// 60 dB too loud, inverted, with a resonance of 30 dB at 2.5 kHz, and with one far louder direction.
fn dangerous_head() -> Head {
    let peak = crate::monitor_set::Filter::peak(2500.0, 30.0, 2.0).biquad(44_100.0);
    changed_head(|direction, ear| {
        let (gain, mut state) = (if direction == Ls as usize { -1e5 } else { -1e3 }, [0.0; 2]);
        ear.taps.iter_mut().for_each(|tap| *tap = gain * peak.step(&mut state, *tap));
    })
}

#[test]
fn the_built_in_head_has_a_measurement_near_every_loudspeaker() {
    assert_eq!(Head::built_in().note(), None);
    let ears = |_| [0, 1].map(|_| Ear { taps: vec![1.0], delay: 0.0 });
    let level: Vec<_> =
        (0..36).map(|step| direction::unit_vector(10.0 * f64::from(step), 0.0)).collect();
    let note = Head::nearest(RATE, &level, ears).note().unwrap();
    assert!(note.contains("within 15° of Ltf, Rtf, Lts, Rts, Ltr and Rtr;"), "{note}");
}

#[test]
fn corrected_heads_have_flat_bass_at_the_loudness_of_the_rest() {
    let random = changed_head(|direction, ear| ear.taps = noise(direction as u64, 1e-4, 200));
    for (name, head) in
        [("built-in", Head::built_in()), ("dangerous", dangerous_head()), ("random", random)]
    {
        let taps = corrected::design(&head, RATE);
        assert_near(response(&taps[C as usize][0], RATE, 40.0).norm(), USUAL_BASS_GAIN, 0.02, name);
        for (direction, ears) in taps.iter().enumerate() {
            let what = format!("{name}, direction {direction}");
            let bass_gain = FRAC_1_SQRT_2 * db_to_gain(loudness(ears));
            for (ear, hz) in ears.iter().flat_map(|ear| [20.0, 60.0, 120.0].map(|hz| (ear, hz))) {
                let found = response(ear, RATE, hz) / bass_gain;
                assert_near(gain_to_db(found.norm()), 0.0, 0.5, &format!("{what} at {hz} Hz"));
                assert_near(found.arg(), 0.0, hz / 100.0, &format!("{what}'s phase at {hz} Hz"));
            }
        }
    }
}

#[test]
fn every_head_keeps_each_loudspeaker_and_each_pair_near_the_fold() {
    // Clicks, as from the side of each direction.
    let clicks = |ear: fn(f64) -> (f64, f64)| {
        let positions: Vec<_> = directions().map(|(_, position)| position).collect();
        Head::nearest(RATE, &positions, |index| {
            let sides = [1.0, -1.0].map(|side| ear(side * positions[index][1]));
            sides.map(|(gain, delay)| Ear { taps: vec![gain], delay })
        })
    };
    let heads = [
        ("built-in", Head::built_in()),
        ("dangerous", dangerous_head()),
        ("random", changed_head(|at, ear| ear.taps = noise(at as u64, 1e-4, 200))),
        ("delayed", clicks(|side| (1.0, (16.0 - 16.0 * side).round()))),
        ("panned", clicks(|side| ((1.01 + side).sqrt(), 0.0))),
    ];
    // With the power that Table 2 gives them.
    let mixes: [(&[_], f64); 8] = [
        (&[L], 1.0),
        (&[C], 1.0),
        (&[L, R], 2.0),
        (&[Ls], 0.5),
        (&[Ls, Rs], 1.0),
        (&[Lrs, Rrs], 1.0),
        (&[Ltf, Rtf], 2.0),
        (&[Rtr], 0.5),
    ];
    for (name, head) in heads {
        let taps = corrected::design(&head, RATE);
        for (speakers, folded) in mixes {
            let sum = |ear: usize, tap: usize| -> f64 {
                speakers.iter().map(|&speaker| taps[speaker as usize][ear][tap]).sum()
            };
            let ears = [0, 1].map(|ear| (0..taps[0][0].len()).map(|tap| sum(ear, tap)).collect());
            assert_near(
                loudness(&ears),
                10.0 * folded.log10(),
                1.5,
                &format!("{name}, {speakers:?}"),
            );
        }
    }
}

#[test]
fn the_far_ear_is_later_and_quieter_as_on_a_sphere() {
    const RADIUS_M: f64 = 0.0875;
    for rate in [44_100.0, 96_000.0] {
        let taps = corrected::design(&Head::built_in(), rate);
        for ((speaker, [_, left, _]), ears) in directions().zip(&taps) {
            let ratio = |hz| response(&ears[0], rate, hz) / response(&ears[1], rate, hz);
            // Kuhn's delay for low frequencies is 3 a / c times the sine of the angle.
            let lead_ms = 1000.0 * ratio(450.0).arg() / (TAU * 450.0);
            assert_near(lead_ms, 3000.0 * RADIUS_M / 343.0 * left, 0.16, speaker.label());
            let shadow_db = [4000.0, 5000.0, 6000.0].map(|hz| gain_to_db(ratio(hz).norm()));
            assert!(
                shadow_db.iter().sum::<f64>() / 3.0 * left >= 5.0 * left * left - 1e-9,
                "{speaker}"
            );
        }
    }
}

#[test]
fn without_correction_a_head_keeps_its_responses_at_any_rate() {
    let head = changed_head(|direction, ear| ear.delay = 0.25 * direction as f64);
    for rate in [32_000.0, 44_100.0, 48_000.0, 96_000.0] {
        let taps = plain::design(&head, rate);
        let gain = |direction: usize, ear: usize, hz: f64| {
            let Ear { taps: measured, delay } = &head.ears[direction][ear];
            let delayed = Complex64::cis(-TAU * hz * delay / 44_100.0);
            response(&taps[direction][ear], rate, hz) / (response(measured, 44_100.0, hz) * delayed)
        };
        let common = gain(0, 0, 1000.0).norm();
        for (direction, ear, hz) in
            [(0, 1, 300.0), (2, 0, 5000.0), (5, 1, 12_000.0), (13, 0, 2000.0)]
        {
            assert!((gain(direction, ear, hz) / common - 1.0).norm() < 0.01, "{hz} Hz at {rate}");
        }
    }
}

#[test]
fn without_correction_no_head_is_loud() {
    for gain in [1e-4, 1e4] {
        let head = changed_head(|_, ear| ear.taps.iter_mut().for_each(|tap| *tap *= gain));
        assert_near(loudness(&plain::design(&head, RATE)[L as usize]), 0.0, 1.5, "L");
    }
    for ears in &plain::design(&dangerous_head(), RATE) {
        assert!(loudness(ears) < 4.5);
        assert!(ears.iter().all(|ear| response(ear, RATE, 2500.0).norm() < db_to_gain(12.0)));
    }
}

/// One head of 12 directions, 30° apart. netCDF wrote the first: compressed, with an umlaut, a long
/// comment and delays that were never filled in. h5py wrote the second in HDF5's oldest format,
/// which has no checksums: big-endian floats, a whole-numbered rate and cartesian positions.
const SOFA_FILES: [&[u8]; 2] = [
    include_bytes!("../../../../../tests/fixtures/netcdf.sofa"),
    include_bytes!("../../../../../tests/fixtures/h5py.sofa"),
];

#[test]
fn a_sofa_file_gives_the_same_head_however_it_is_stored() {
    for bytes in SOFA_FILES {
        let head = Head::parse(bytes).unwrap();
        assert_eq!(head.sample_rate, 44_100.0);
        for (speaker, measurement) in [(C, 0.0), (L, 1.0), (Ls, 4.0), (Rs, 8.0), (R, 11.0)] {
            let ear = |side| Ear { taps: vec![1.0, measurement / 16.0, side, 0.0], delay: 0.0 };
            assert_eq!(head.ears[speaker as usize], [ear(0.25), ear(-0.25)], "{speaker}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_damaged_sofa_file_is_refused_or_gives_a_usable_head(
        file in 0..SOFA_FILES.len(),
        changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..12),
        end in prop::option::weighted(0.1, any::<prop::sample::Index>()),
    ) {
        let mut bytes = SOFA_FILES[file].to_vec();
        changes.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        bytes.truncate(end.map_or(usize::MAX, |end| end.index(bytes.len())));
        match Head::parse(&bytes) {
            Ok(head) => {
                let taps = plain::design(&head, RATE);
                prop_assert!(taps.iter().flatten().flatten().all(|tap| tap.abs() < 8.0));
            }
            Err(problem) => prop_assert!(problem.starts_with("it") || problem.starts_with("one of")),
        }
    }
}

#[test]
fn files_that_are_no_heads_are_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let refusal = |bytes: &[u8]| {
        std::fs::write(file.path(), bytes).unwrap();
        Head::read(file.path()).unwrap_err()
    };
    assert_eq!(refusal(b"RIFF"), "it is not a SOFA file");
    assert!(refusal(b"\x89HDF\r\n\x1a\n\x02\x08\x08").starts_with("it is damaged"));
    file.as_file().set_len((256 << 20) + 1).unwrap();
    assert_eq!(
        Head::read(file.path()).unwrap_err(),
        "it is over the limit of 256 MiB for a SOFA file"
    );
}
