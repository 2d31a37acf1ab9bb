use super::*;

#[test]
fn normalise_makes_the_worst_case_full_scale() {
    let input = Audio::on(RATE, "5.1", &[L, R, C, Ls, Rs], &[1.0]);
    assert_near(input.render("overload normalise")[L][0], 1.0, 1e-12, "stereo");
    assert_near(input.render("overload normalise to mono")[C][0], 1.0, 1e-12, "mono");
    assert_near(
        gain_to_db(input.engine(None, "overload normalise").plan().normalise_gain),
        -7.66,
        0.005,
        "shown",
    );
}

#[test]
fn clip_stops_at_full_scale() {
    assert_eq!(
        Audio::on(RATE, "5.1", &[L, C, Ls], &[0.9, -0.9, 0.0]).render("overload clip")[L],
        [1.0, -1.0, 0.0]
    );
}

#[test]
fn the_limiter_holds_its_ceiling_in_true_peak() {
    for rate in [44_100.0, 48_000.0, 96_000.0] {
        let frames = rate as usize / 2;
        let between_samples: Vec<f64> =
            (0..frames).map(|frame| [1.0, 1.0, -1.0, -1.0][frame % 4]).collect();
        let bursts = noise(1, 4.0, frames).into_iter().enumerate();
        let bursts: Vec<f64> = bursts
            .map(|(frame, sample)| if frame % 9000 < 40 { sample } else { sample / 50.0 })
            .collect();
        let signals = [
            between_samples,
            bursts,
            noise(2, 3.0, frames),
            sine(rate, 40.0, 20.0, 0.5),
            sine(rate, 15_000.0, 6.0, 0.5),
        ];
        for (index, samples) in signals.iter().enumerate() {
            for ceiling in [-1.0, -9.0] {
                let output = Audio::on(rate, "5.1", &[L, C], samples)
                    .render(&format!("overload limit ceiling {ceiling}"));
                let true_peak = output.loudness_and_true_peak(0.0).1;
                assert!(
                    (ceiling - 0.7..ceiling + 0.2).contains(&true_peak),
                    "signal {index} at {rate}: {true_peak}"
                );
            }
        }
    }
}

#[test]
fn the_limiter_is_linked_and_lets_go_bit_for_bit() {
    let mut input = Audio::noise("stereo", 0.25, 2.0);
    input.channels[0][1000] = 4.0;
    let mut engine = input.engine(None, "overload limit");
    let (output, latency) = (input.through(&mut engine, &[]), engine.latency());
    let gain = |speaker: Speaker| output[speaker][1000 + latency] / input[speaker][1000];
    assert!(gain(L) < 0.25);
    assert_near(gain(R), gain(L), 1e-12, "linked");
    for untouched in [0..800, 72_000..90_000] {
        assert!(output[R][latency..][untouched.clone()] == input[R][untouched]);
    }
}

#[test]
fn gain_comes_after_the_fold_and_ahead_of_overload() {
    let input = Audio::on(RATE, "5.1", &[L, C], &[0.25]);
    let folded = 0.25 * (1.0 + FRAC_1_SQRT_2);
    assert_near(input.render("gain -20")[L][0], folded / 10.0, 1e-12, "lowered");
    assert_near(input.render("gain 20")[L][0], folded * 10.0, 1e-12, "raised");
    assert_eq!(input.render("gain 20 overload clip")[L], [1.0]);
    let full = Audio::on(RATE, "5.1", &[L, C, Ls], &[1.0]);
    assert_near(full.render("gain 20 overload normalise")[L][0], 1.0, 1e-12, "normalised");
    assert_eq!(input.render("gain 20 listen source")[L], [0.25]);
}
