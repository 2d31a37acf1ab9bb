use super::*;

/// A 1 kHz tone on `speakers` for some seconds at each level.
fn steps(rate: f64, name: &str, speakers: &[Speaker], levels: &[(f64, f64)]) -> Audio {
    let tones = levels.iter().flat_map(|&(dbfs, seconds)| sine(rate, 1000.0, dbfs, seconds));
    Audio::on(rate, name, speakers, &tones.collect::<Vec<_>>())
}

/// The gain on C at the end.
fn last_gain_db(input: &Audio, words: &str) -> f64 {
    input.render(&format!("to source {words}")).level(C, 1000.0) - input.level(C, 1000.0)
}

/// The peak level of a 1 kHz tone that the profiles read as `level_db`, at the usual dialnorm. The
/// weighting adds 0.23 dB there.
fn tone_dbfs(level_db: f64) -> f64 {
    level_db + 7.0 + 3.01 - 4.0 - 0.23
}

#[test]
fn each_profile_settles_on_its_curve() {
    for (profile, points) in [
        ("film-light", [(-60.0, 6.0), (-45.0, 2.0), (-22.0, 0.0), (-9.0, -6.9)]),
        ("film-standard", [(-37.0, 3.0), (-28.0, 0.0), (-20.0, -3.0), (-12.0, -8.8)]),
        ("music-light", [(-70.0, 12.0), (-51.0, 5.0), (-30.0, 0.0), (-9.0, -6.0)]),
        ("music-standard", [(-60.0, 12.0), (-33.0, 1.0), (-18.0, -4.0), (-12.0, -8.8)]),
        ("speech", [(-55.0, 15.0), (-41.0, 8.0), (-27.0, 0.0), (-16.0, -5.0)]),
        ("none", [(-60.0, 0.0), (-40.0, 0.0), (-20.0, 0.0), (-9.0, 0.0)]),
    ] {
        for (level_db, gain_db) in points {
            let seconds = if gain_db > 0.0 { 50.0 } else { 1.0 };
            let input = steps(16_000.0, "mono", &[C], &[(tone_dbfs(level_db), seconds)]);
            let found = last_gain_db(&input, &format!("receiver line receiver-profile {profile}"));
            assert_near(found, gain_db, 0.2, &format!("{profile} at {level_db}"));
        }
    }
}

#[test]
fn attack_and_release_take_as_long_at_every_rate() {
    let words = "receiver line receiver-profile film-standard";
    let [rest, loud] = [-31.0, -18.0].map(tone_dbfs);
    for rate in RATES {
        let gain_after = |levels: &[(f64, f64)]| {
            let input = steps(rate, "mono", &[C], levels);
            let mut engine = input.engine(None, words);
            input.through(&mut engine, &[]);
            engine.status().receiver_db
        };
        let left = (-1.0_f64).exp();
        assert_near(gain_after(&[(rest, 0.2), (loud, 0.1)]), -4.0 * (1.0 - left), 0.15, "attack");
        assert_near(gain_after(&[(loud, 1.0), (rest, 3.053)]), -4.0 * left, 0.1, "release");
    }
}

#[test]
fn one_gain_from_the_source_is_on_whatever_is_heard_and_never_on_an_export() {
    let input = steps(RATE, "5.1", &[C, Ls], &[(-6.0, 1.0)]);
    let gain = |words: &str, speaker| {
        let [on, off] = ["line", "off"].map(|it| input.render(&format!("{words} receiver {it}")));
        on.level(speaker, 1000.0) - off.level(speaker, 1000.0)
    };
    let whole = gain("to source", Ls);
    assert!(whole < -6.0);
    for (words, speaker) in [("", R), ("to mono gain -10", C), ("listen source room 5.1", C)] {
        assert_near(gain(words, speaker), whole, 0.01, words);
    }
    let exported = settings("receiver rf dialnorm -31 bounce programme").for_bounce();
    assert_eq!(exported, settings("bounce programme"));
    assert_eq!(latency(&settings("receiver rf"), RATE), 0);
}

#[test]
fn dialogue_keeps_its_level_and_a_wrong_dialnorm_cannot_make_it_loud() {
    for (dialnorm, dbfs) in [(-31, -30.0), (-24, -23.0), (-14, -13.0)] {
        let input = steps(16_000.0, "mono", &[C], &[(dbfs, 2.0)]);
        for mode in ["line", "rf"] {
            let words = format!("receiver {mode} receiver-profile speech dialnorm {dialnorm}");
            assert_near(last_gain_db(&input, &words), 0.0, 1e-9, &words);
        }
    }
    let dialogue = steps(16_000.0, "mono", &[C], &[(-24.0, 20.0)]);
    let lifted = last_gain_db(&dialogue, "receiver rf receiver-profile speech dialnorm -1");
    assert_near(lifted, 0.0, 0.1, "with no guard it would be 15 dB");
}

#[test]
fn silence_builds_up_no_boost_for_the_next_start() {
    let input = steps(16_000.0, "mono", &[C], &[(-23.0, 1.0), (-999.0, 20.0), (-23.0, 0.2)]);
    let output = input.render("to source receiver rf receiver-profile speech");
    assert!(gain_to_db(peak(&output[C]) / peak(&input[C])) < 1.0);
}

#[test]
fn protection_holds_the_fold_under_full_scale_and_recovers_slowly() {
    let words = "receiver line receiver-profile none dialnorm -31";
    let status_after = |levels: &[(f64, f64)]| {
        let input = steps(RATE, "5.1", &[L, C, Ls], levels);
        let mut engine = input.engine(None, words);
        (input.through(&mut engine, &[]).level(L, 1000.0), engine.status())
    };
    // The fold is 7.66 dB above each channel.
    let (level, hot) = status_after(&[(-2.0, 0.5)]);
    assert!((-1.5..-0.3).contains(&level), "{level}");
    assert_near(hot.protection_db, level - 5.66, 0.02, "protection");
    assert_eq!(hot.receiver_db, 0.0);
    let later = status_after(&[(-2.0, 0.5), (-30.0, 3.0)]).1;
    assert_near(later.protection_db - hot.protection_db, 3.0, 0.3, "recovery");
    assert_eq!(status_after(&[(-10.0, 0.5)]).1.protection_db, 0.0);
}
