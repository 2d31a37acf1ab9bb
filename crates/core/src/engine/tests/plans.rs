use super::*;

fn plan(input: &str, bus: Option<&str>, words: &str) -> Plan {
    Plan::new(layout(input), bus.map(layout), &settings(words))
}

#[test]
fn settings_that_contradict_the_input_are_conflicts_with_a_reason() {
    for (input, words, reason) in [
        ("5.1", "from 7.1", "from = 7.1 needs 8 channels, but the input has 6"),
        ("stereo", "from abtq", "from = abtq needs 5 or 6 channels, but the input has 2"),
        ("7.1", "order dts", "order = dts is not defined for 7.1 (8 channels)"),
        (
            "stereo",
            "service language",
            "service = language replaces the centre channel, and stereo has none",
        ),
    ] {
        let plan = plan(input, Some(input), words);
        let [notice] = plan.notices() else { panic!("{:?}", plan.notices()) };
        assert!(notice.is_conflict());
        assert_eq!(notice.to_string(), reason);
        assert_eq!(plan.source, layout(input), "the fallback");
    }
}

#[test]
fn settings_that_do_less_than_they_seem_to_are_noticed() {
    for (input, bus, words, notice) in [
        (
            "5.1",
            Some("stereo"),
            "to 5.1",
            "the 5.1 programme does not fit the stereo output and is folded to it",
        ),
        (
            "5.1",
            Some("5.1"),
            "room 7.1",
            "the 7.1 room does not fit the 5.1 output and is folded to it",
        ),
        (
            "stereo",
            None,
            "dialogue 6",
            "dialogue does nothing, because stereo has no centre channel",
        ),
        ("5.1", None, "trim-c -2", "trim-c does nothing while room is off"),
        ("5.1", None, "to 5.1 listen lost", "listen = lost is silent, because no LFE is dropped"),
    ] {
        let notices: Vec<_> =
            plan(input, bus, words).notices().iter().map(ToString::to_string).collect();
        assert_eq!(notices, [notice]);
    }
    for (bus, words) in
        [("5.1", ""), ("stereo", "to mono"), ("5.1", "to 3/1 trim-c -2"), ("5.1", "to abtq")]
    {
        assert_eq!(plan("5.1", Some(bus), words).notices(), [], "{words}");
    }
}

#[test]
fn a_narrower_source_on_a_wider_bus_is_taken_by_name() {
    let input = Audio::noise("7.1", 0.5, 0.01);
    let output = input.render_on("7.1", "from 5.1 to source");
    assert!(output[Ls] == input[Ls] && output.is_silent(&[Lrs, Rrs]));
}

#[test]
fn the_subwoofer_of_five_one_can_peak_18_db_over_its_inputs() {
    assert_near(
        plan("5.1", None, "to source room 5.1 volume -30").worst_case_feed_db(),
        18.2,
        0.05,
        "feeds",
    );
    assert_near(plan("5.1", None, "").worst_case_fold_db(), 7.66, 0.005, "fold");
}

#[test]
fn only_a_fold_that_the_recommendation_lacks_departs_from_it() {
    for words in
        ["", "surround 0.5", "surround off", "to 5.1 centre 0.5", "to abtq", "to 5.1 lfe drop"]
    {
        assert!(!plan("5.1", None, words).departs_from_recommendation(), "{words}");
    }
    assert!(!plan("7.1", None, "side 0.7071 rear 0.7071").departs_from_recommendation());
    for words in ["centre 0.5", "surround 0.6", "to ltrt", "overload normalise", "lfe mix"] {
        assert!(plan("5.1", None, words).departs_from_recommendation(), "{words}");
    }
}

#[test]
fn the_pan_filter_follows_the_input_order_and_owns_up_to_what_it_lacks() {
    let film = plan("5.1", None, "order film centre 0.5 surround off");
    assert_eq!(film.ffmpeg_pan(), "pan=stereo|c0=1*c0+0.5*c1|c1=0.5*c1+1*c2");
    assert_eq!(film.input_name(R), Some("C"));
    assert!(film.pan_caveats().is_empty());
    assert_eq!(plan("5.1", None, "lfe mix").pan_caveats(), ["the LFE's low-pass"]);
    assert_eq!(
        plan("5.1", None, "to ltrt").pan_caveats(),
        ["the 90 degree shift of the surrounds"]
    );
    assert!(plan("5.1", None, "to ltrt phase90 off").pan_caveats().is_empty());
}
