//! Overload and loudness shift.

use super::*;

fn hot(peak: f64) -> Mix {
    Mix::bed(6.0).with_each(&[L, C, Ls], &Sound::tone(300.0, 0.0, 1.0).times(peak).after(2.0))
}

#[test]
fn a_fold_that_overloads_is_found_with_its_peak_and_time() {
    for settings in ["", "to source", "to 7.1"] {
        let finding = hot(0.9).set(settings).one(Code::FoldOverload);
        assert_span(&finding, 2.0, 3.0);
        // 0.9 × (1 + 0.7071 + 0.7071) = 2.173.
        assert_near(finding.value, 6.74, 0.15, "peak");
    }
    // 0.9 × (0.7071 + 1 + 0.5), and 0.9 × (1 + 0.7071).
    assert_near(hot(0.9).set("to mono").one(Code::FoldOverload).value, 5.96, 0.15, "mono");
    assert_near(hot(0.9).set("to 3/0").one(Code::FoldOverload).value, 3.73, 0.15, "3/0");
}

#[test]
fn overload_is_judged_by_the_ceiling_and_after_protection() {
    // −1.7 dBTP.
    hot(0.34).lacks(Code::FoldOverload);
    hot(0.34).set("ceiling -3").one(Code::FoldOverload);
    hot(0.8).set("overload normalise").lacks(Code::FoldOverload);
    hot(0.9).set("overload limit").lacks(Code::FoldOverload);
    Mix::silent("stereo").with_each(&[L, R], &Sound::tone(300.0, -0.1, 2.0)).is_clean();
}

#[test]
fn a_peak_in_the_last_moment_of_a_file_is_found() {
    let mix = Mix::bed(1.0).with_each(&[L, C], &Sound(vec![0.9; 20]).after(1.03));
    assert_span(&mix.one(Code::FoldOverload), 1.0, 1.03);
}

#[test]
fn any_number_of_overloads_makes_a_bounded_list_that_covers_them_all() {
    let times = (0..60).map(|index| f64::from(index) * 4.0 + f64::from(index % 3) * 0.3);
    let mut clicks = Sound(vec![0.0; programme::frames(240.0)]);
    times.clone().for_each(|seconds| clicks.0[programme::frames(seconds + 0.05)] = 0.9);
    let findings = Mix::silent("3/0").with_each(&[L, R, C], &clicks).all(Code::FoldOverload);
    assert_eq!(findings.len(), 20);
    for seconds in times {
        assert!(
            findings
                .iter()
                .any(|finding| (finding.start_s..finding.end_s).contains(&(seconds + 0.05)))
        );
    }
}

#[test]
fn a_fold_that_is_much_louder_or_quieter_than_the_source_is_found() {
    let noise = |seed| Sound::pink(seed, -24.0, 5.0);
    let shifts = |mix: Mix| {
        mix.all(Code::LoudnessShift).iter().map(|finding| finding.value).collect::<Vec<_>>()
    };
    // 2 × 1.7071² against 3, in stereo and in mono.
    let louder = shifts(Mix::silent("5.1").with_each(&[L, R, C], &noise(1)));
    // 0.5 and 0.25 against 1.41.
    let quieter = shifts(Mix::silent("5.1").with(Ls, &noise(1)).with(Rs, &noise(2)));
    assert_eq!((louder.len(), quieter.len()), (2, 2));
    for (found, expected) in [louder, quieter].concat().into_iter().zip([2.88, 2.88, -4.5, -7.51]) {
        assert_near(found, expected, 0.2, "shift");
    }
}

#[test]
fn unrelated_sound_on_every_channel_is_no_shift_in_any_layout() {
    for name in ["mono", "stereo", "quad", "5.0", "7.1", "9.1.6"] {
        let mains = layout(name)
            .speakers()
            .iter()
            .copied()
            .filter(|&speaker| speaker != Lfe)
            .collect::<Vec<_>>();
        let add = |mix: Mix, speaker: Speaker| {
            mix.with(speaker, &Sound::pink(speaker as u64, -30.0, 5.0))
        };
        mains.into_iter().fold(Mix::silent(name), add).is_clean();
    }
}
