use super::*;
use crate::settings::{Preset, Setting};

#[test]
fn the_centre_folds_at_minus_3_db_and_nothing_is_normalised_or_clipped_unasked() {
    let centre = Audio::tone(RATE, "5.1", &[C], 1000.0, -20.0).render("");
    assert_near(centre.level(L, 1000.0), -23.01, 0.005, "L");
    assert_near(centre.level(R, 1000.0), -23.01, 0.005, "R");
    assert_near(Audio::on(RATE, "5.1", &[L, C, Ls], &[0.9]).render("")[L][0], 2.173, 5e-4, "L");
}

#[test]
fn the_third_channel_of_quad_is_a_surround() {
    let folded = Audio::on(RATE, "quad", &[Ls], &[1.0]).render("");
    assert_near(folded[L][0], FRAC_1_SQRT_2, 5e-5, "L");
    assert!(folded.is_silent(&[R]));
}

#[test]
fn on_a_surround_bus_stereo_comes_out_of_l_and_r_and_mono_out_of_c() {
    let input = Audio::noise("5.1", 0.5, 0.05);
    let stereo = input.render_on("5.1", "");
    assert!(
        stereo.channels[..2] == input.render("").channels && stereo.is_silent(&[C, Lfe, Ls, Rs])
    );
    let mono = input.render_on("5.1", "to mono");
    assert!(mono[C] == input.render("to mono")[C] && mono.is_silent(&[L, R, Lfe, Ls, Rs]));
}

#[test]
fn the_source_passes_bit_for_bit() {
    let mut input = Audio::noise("9.1.6", 2.0, 0.05);
    input.channels.iter_mut().for_each(|channel| channel[7] = -0.0);
    for words in ["to source lfe-filter off", "bypass on room 5.1 volume -20"] {
        assert!(input.render(words).bits() == input.bits(), "{words}");
    }
}

#[test]
fn every_order_brings_each_channel_home() {
    let input = Audio::noise("5.1", 0.5, 0.01);
    for (order, places) in [
        ("smpte", [L, R, C, Lfe, Ls, Rs]),
        ("film", [L, C, R, Ls, Rs, Lfe]),
        ("dts", [L, R, Ls, Rs, C, Lfe]),
        ("aac", [C, L, R, Ls, Rs, Lfe]),
    ] {
        let named = input.render(&format!("order {order} to source lfe-filter off"));
        assert!(
            places
                .iter()
                .zip(&input.channels)
                .all(|(&speaker, channel)| named[speaker] == **channel)
        );
    }
}

#[test]
fn abtq_decodes_to_what_was_encoded() {
    let input = Audio::noise("5.1", 0.5, 0.05);
    let mut encoded = input.render("to abtq lfe-filter off centre 0.5");
    assert!(encoded.channels[..2] == input.render("").channels, "A and B are the stereo fold");
    assert!(encoded.channels[5] == input[Lfe]);
    assert!(input.render_on("5.1", "to abtq lfe-filter off").channels == encoded.channels);

    encoded.layout = Layout::FIVE_ONE;
    let decoded = encoded.render("from abtq to source lfe-filter off");
    let in_a_room = input.render("to abtq lfe-filter off room 5.1 crossover off lfe-gain 0");
    for output in [decoded, in_a_room] {
        let pairs = output.channels.iter().flatten().zip(input.channels.iter().flatten());
        assert!(pairs.into_iter().all(|(found, expected)| (found - expected).abs() < 1e-12));
    }
}

#[test]
fn ltrt_turns_the_surrounds_by_a_quarter_with_no_latency() {
    for rate in RATES {
        let [front, surround] =
            [R, Rs].map(|speaker| Audio::impulse(rate, "5.0", speaker, 0.4).render("to ltrt"));
        assert!(front[R][0] != 0.0 && surround[R][0] != 0.0);
        for hz in sweep(30.0, 20_000.0, 40) {
            let (front, surround) = (front.response(R, hz), surround.response(R, hz));
            assert_near(
                (front / surround).arg().to_degrees(),
                90.0,
                0.2,
                &format!("{hz} Hz at {rate}"),
            );
            assert_near(decibels(front), 0.0, 0.001, "front");
            assert_near(decibels(surround), -3.01, 0.001, "surround");
        }
    }
}

#[test]
fn a_sound_between_front_and_surround_keeps_its_level_on_both_sides_of_ltrt() {
    for (speakers, phase90, expected) in [
        ([L, Ls], "on", 1.76),
        ([R, Rs], "on", 1.76),
        ([L, Ls], "off", -10.67),
        ([R, Rs], "off", 4.65),
    ] {
        let output = Audio::tone(RATE, "5.1", &speakers, 1000.0, 0.0)
            .render(&format!("to ltrt phase90 {phase90}"));
        assert_near(output.level(speakers[0], 1000.0), expected, 0.01, phase90);
    }
}

#[test]
fn decorrelated_feeds_are_flat_keep_the_power_and_differ() {
    let cases: [(&str, Speaker, &str, &[Speaker]); 4] = [
        ("3/1", Cs, "to 3/2", &[Ls, Rs]),
        ("3/1", Cs, "to 3/4", &[Ls, Rs, Lrs, Rrs]),
        ("3/1", Cs, "to source room 7.0 crossover off", &[Ls, Rs, Lrs, Rrs]),
        ("5.0", Rs, "to source room 7.0 crossover off", &[Rs, Rrs]),
    ];
    for (rate, (from, input, words, outputs)) in
        RATES.into_iter().flat_map(|rate| cases.map(|case| (rate, case)))
    {
        let output = Audio::impulse(rate, from, input, 0.1).render(words);
        let band = (300..16_000).step_by(40).map(f64::from);
        let spectra: Vec<Vec<_>> = outputs
            .iter()
            .map(|&to| band.clone().map(|hz| output.response(to, hz)).collect())
            .collect();
        let share_db = -10.0 * (outputs.len() as f64).log10();
        spectra.iter().flatten().for_each(|&bin| assert_near(decibels(bin), share_db, 0.01, words));
        for (index, first) in spectra.iter().enumerate() {
            // White noise, then pink.
            for (second, tilt) in
                spectra[..index].iter().flat_map(|second| [(second, 0), (second, -1)])
            {
                let product = |a: &[Complex64], b: &[Complex64]| -> f64 {
                    band.clone()
                        .zip(a)
                        .zip(b)
                        .map(|((hz, a), b)| hz.powi(tilt) * (a * b.conj()).re)
                        .sum()
                };
                assert_near(product(first, second) / product(first, first), 0.0, 0.15, words);
            }
        }
    }
}

#[test]
fn the_matrix_shown_is_the_matrix_applied_for_every_preset() {
    for ((name, _), to) in
        Preset::list().flat_map(|preset| ["stereo", "5.1", "ltrt2"].map(|to| (preset, to)))
    {
        let mut chosen = settings(&format!("to {to}"));
        Preset::built_in(name).unwrap().apply_to(&mut chosen);
        chosen.set(Setting::Trim(L), 3.0);
        for &from in layout("7.1").speakers() {
            let input = Audio::impulse(16_000.0, "7.1", from, 0.3);
            let mut engine = Engine::new(input.rate, input.layout, None, &chosen).unwrap();
            let (output, shown) = (input.through(&mut engine, &[]), engine.plan().overall());
            for &to in output.layout.speakers() {
                let what = format!("{name}: {from} to {to}");
                assert_near(
                    output.response(to, 40.0).norm(),
                    shown.gain(to, from).abs(),
                    1e-3,
                    &what,
                );
            }
        }
    }
}
