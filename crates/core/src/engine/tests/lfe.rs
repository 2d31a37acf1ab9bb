use super::*;

fn impulse_response(rate: f64, speaker: Speaker, filter: &str) -> Audio {
    let seconds = if filter == "steep" { 1.5 } else { 0.2 };
    Audio::impulse(rate, "2.1", speaker, seconds).render(&format!("to source lfe-filter {filter}"))
}

fn assert_band(output: &Audio, stop_from_hz: f64) {
    sweep(10.0, 120.0, 25)
        .for_each(|hz| assert_near(decibels(output.response(Lfe, hz)), 0.0, 0.1, "pass band"));
    for hz in sweep(stop_from_hz, 300.0, 40).chain(sweep(300.0, 20_000.0, 25)) {
        assert!(decibels(output.response(Lfe, hz)) <= -60.0, "{hz} Hz at {}", output.rate);
    }
}

#[test]
fn butterworth_is_3_db_down_at_120_hz_and_leaves_the_mains() {
    for rate in RATES {
        let output = impulse_response(rate, Lfe, "butterworth");
        assert_near(decibels(output.response(Lfe, 120.0)), -3.01, 0.005, "120 Hz");
        assert_near(decibels(output.response(Lfe, 240.0)), -24.1, 0.05, "240 Hz");
        for hz in sweep(20.0, 120.0, 12) {
            assert_near(group_delay_ms(|hz| output.response(Lfe, hz), hz), 4.3, 0.9, "group delay");
        }
        assert!(impulse_response(rate, L, "butterworth") == Audio::impulse(rate, "2.1", L, 0.2));
    }
}

#[test]
fn matched_keeps_lfe_and_mains_in_phase() {
    for rate in RATES {
        let [lfe, main] = [Lfe, L].map(|speaker| impulse_response(rate, speaker, "matched"));
        assert_near(decibels(lfe.response(Lfe, 120.0)), -6.02, 0.005, "120 Hz");
        for hz in sweep(20.0, 1000.0, 12) {
            assert_near(decibels(main.response(L, hz)), 0.0, 1e-6, "mains");
            assert_near((lfe.response(Lfe, hz) / main.response(L, hz)).arg(), 0.0, 1e-6, "phase");
        }
    }
}

#[test]
fn steep_passes_120_hz_and_stops_150() {
    for rate in RATES {
        let output = impulse_response(rate, Lfe, "steep");
        assert_band(&output, 150.0);
        assert_near(group_delay_ms(|hz| output.response(Lfe, hz), 20.0), 6.0, 0.5, "20 Hz");
        assert_near(group_delay_ms(|hz| output.response(Lfe, hz), 120.0), 46.0, 0.5, "120 Hz");
    }
}

#[test]
fn linear_passes_120_hz_stops_180_and_is_in_time_with_the_mains() {
    for rate in RATES {
        let [lfe, main] = [Lfe, L].map(|speaker| impulse_response(rate, speaker, "linear"));
        assert_band(&lfe, 180.0);
        assert_eq!(main[L][latency(&settings("lfe-filter linear"), rate)], 1.0);
        for hz in sweep(10.0, 160.0, 12) {
            assert_near((lfe.response(Lfe, hz) / main.response(L, hz)).arg(), 0.0, 1e-6, "phase");
        }
    }
}

#[test]
fn linear_folds_nothing_down_from_above_its_low_rate() {
    for hz in [2880.0, 2950.0, 3100.0, 6040.0] {
        let output =
            Audio::tone(RATE, "2.1", &[Lfe], hz, 0.0).render("to source lfe-filter linear");
        assert!(gain_to_db(peak(&output[Lfe][24_000..])) < -90.0, "{hz} Hz");
    }
}

#[test]
fn only_linear_and_limit_have_latency_and_together_at_most_40_ms() {
    for rate in [8000.0, 11_025.0, 16_000.0, 22_050.0, 32_000.0, 88_200.0, 384_000.0]
        .into_iter()
        .chain(RATES)
    {
        assert!(
            latency(&settings("lfe-filter linear overload limit"), rate) as f64 <= 0.04 * rate,
            "{rate}"
        );
        assert_eq!(
            latency(
                &settings("lfe-filter steep overload clip room 5.1 delay-l 50 to ltrt drc 100"),
                rate
            ),
            0
        );
    }
}

#[test]
fn a_kept_lfe_keeps_its_level_and_a_mixed_one_gets_its_gain() {
    let input = Audio::tone(RATE, "5.1", &[Lfe], 40.0, -20.0);
    assert_near(input.render("to 5.1").level(Lfe, 40.0), -20.0, 0.005, "kept");
    assert!(
        input.render("").is_silent(&[L, R]) && input.render("to 5.1 lfe drop").is_silent(&[L, Lfe])
    );
    let mixed = input.render("to 5.1 lfe mix");
    assert_near(mixed.level(R, 40.0), -16.02, 0.005, "mixed");
    assert!(mixed.is_silent(&[Lfe, C]));
    assert_near(input.render("to mono lfe mix lfe-gain 0").level(C, 40.0), -20.0, 0.005, "mono");
}
