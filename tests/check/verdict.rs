//! A pass rests on all of the audio, and every report says what it rests on.

use std::fs;

use serde_json::json;

use crate::material::*;
use crate::support::*;

fn programme() -> Mix {
    Mix::programme(1, 4.0, -23.0)
}

#[track_caller]
fn assert_incomplete(delivery: &Delivery, flags: &str, reason: &str) {
    let report = delivery.json(flags);
    assert_eq!((&report["pass"], &report["verdict"]), (&json!(false), &json!("incomplete")));
    assert!(report["incomplete"][0].as_str().unwrap().contains(reason), "{}", report["incomplete"]);
    assert_eq!(delivery.check(flags).status.code(), Some(1));
    for (form, word) in
        [("", "INCOMPLETE: "), ("--html -", ">Incomplete<"), ("--each --csv", ",incomplete,")]
    {
        assert!(delivery.text(&format!("{flags} {form}")).contains(word), "{form}");
    }
}

#[test]
fn audio_that_was_not_read_is_no_pass() {
    let delivery = programme().saved();
    assert_eq!(delivery.json("")["verdict"], "pass");
    let whole = wav(&programme().channels, &[]);
    let half = wav(&programme().channels.map(|it| it.into_iter().take(2 * RATE).collect()), &[]);
    fs::write(delivery.path("mix.wav"), [&half, &whole[half.len()..]].concat()).unwrap();
    assert_incomplete(&delivery, "", "0:02.000 to 0:04.000 follows the end that the header gives");
    fs::write(delivery.path("mix.wav"), whole.repeat(2)).unwrap();
    assert_incomplete(&delivery, "", "follow the end that the header gives");
}

#[test]
fn a_solo_a_mute_or_a_test_signal_is_no_pass() {
    for flags in ["--solo-c", "--mute-ls", "--signal alignment"] {
        assert_incomplete(&programme().saved(), flags, "changed what was measured");
    }
}

#[test]
fn an_ident_that_is_left_out_of_the_loudness_is_still_checked() {
    let delivery = programme().saved();
    let words = "generate blits --layout 5.1 --format f32 -o blits.wav";
    let made = delivery.run(&words.split(' ').collect::<Vec<_>>());
    assert!(made.status.success(), "{made:?}");
    let bytes = fs::read(delivery.path("blits.wav")).unwrap();
    let data = bytes.windows(4).position(|id| id == b"data").unwrap() + 8;
    let samples: Vec<_> =
        bytes[data..].as_chunks().0.iter().map(|it| f32::from_le_bytes(*it)).collect();
    let channels = std::array::from_fn(|at| samples.iter().skip(at).step_by(6).copied().collect());
    let right = Mix { channels, ..Mix::default() }
        .then(&programme(), samples.len() as f32 / 288_000.0 + 2.0);
    assert_eq!(right.saved().json("--spec ebu-r128")["verdict"], "pass");

    let mut swapped = right.clone();
    swapped.channels.swap(L, R);
    let scaled = |channel: usize, factor: f32| {
        let mut mix = right.clone();
        mix.channels[channel].iter_mut().for_each(|sample| *sample *= factor);
        mix
    };
    for (mix, code) in [
        (swapped, "channel-order"),
        (scaled(R, -1.0), "polarity"),
        (scaled(LS, gain(-3.0)), "imbalance"),
    ] {
        let delivery = mix.saved();
        for flags in ["--spec ebu-r128", ""] {
            assert_eq!(delivery.one(flags, code)["severity"], "error", "{code} {flags}");
        }
    }
}

/// One command line for each place that gives `check` a warning.
#[test]
fn every_warning_reaches_the_json_the_csv_and_the_page() {
    let delivery = programme().saved();
    let (mix, path) = (programme(), |name| delivery.path(name));
    let whole = wav(&mix.channels, &[]);
    let mut no_length = whole.clone();
    no_length[4..8].fill(0);
    no_length[64..68].fill(0);
    let files = [
        ("joined.wav", whole.repeat(2)),
        ("no-length.wav", no_length),
        ("nan.wav", wav(&mix.clone().with(L, &[f32::NAN], 1.0, 1.0).channels, &[])),
        ("short.wav", wav(&[noise(1, 1.0)], &[])),
        ("long.wav", wav(&[noise(1, 6.0)], &[])),
        ("empty.toml", b"# nothing".into()),
        ("set.toml", b"room = '5.1'".into()),
    ];
    files.into_iter().for_each(|(name, bytes)| fs::write(path(name), bytes).unwrap());
    assert!(
        delivery
            .run(&["render", "mix.wav", "--dialogue", "3", "--to", "source", "-o", "made.wav"])
            .status
            .success()
    );
    let lines = [
        "joined.wav",
        "no-length.wav",
        "nan.wav",
        "mix.wav --dialogue-file short.wav",
        "mix.wav --dialogue-file long.wav",
        "mix.wav --preset empty.toml",
        "mix.wav --monitor-file set.toml --trim-l -3",
        "mix.wav --solo-ltf",
        "made.wav --dialogue 3",
    ];
    // What is left of a sentence once each form has typeset and quoted it.
    let letters = |text: &str| -> String {
        text.to_lowercase()
            .replace("&quot;", "")
            .chars()
            .filter(|it| it.is_alphanumeric())
            .collect()
    };
    for line in lines {
        for form in ["--json", "--html -", "--each --csv"] {
            let words = format!("check {line} {form}");
            let output = delivery.run(&words.split(' ').collect::<Vec<_>>());
            let [report, said] =
                [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
            let warnings: Vec<_> =
                said.lines().filter_map(|it| it.strip_prefix("warning: ")).collect();
            assert!(!warnings.is_empty(), "{words}: {said}");
            for warning in warnings {
                let warning =
                    warning.strip_prefix(line.split(' ').next().unwrap()).unwrap_or(warning);
                assert!(letters(&report).contains(&letters(warning)), "{words}: {warning}");
            }
        }
    }
}

#[test]
fn a_folder_is_searched_for_every_kind_of_audio_and_the_rest_is_named_in_each_report() {
    let delivery = programme().saved();
    fs::write(delivery.path("notes.pdf"), "").unwrap();
    for form in ["--json", "--csv", "--html=season.html"] {
        let output = delivery.run(&["check", "--each", ".", form]);
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 .pdf"), "{form}");
    }
    assert!(fs::read_to_string(delivery.path("season.html")).unwrap().contains("1 .pdf"));
    let loud = Mix::programme(2, 4.0, -3.0);
    fs::write(delivery.path("loud.wave"), wav(&loud.channels, &[])).unwrap();
    assert_eq!(delivery.run(&["check", "--each", "."]).status.code(), Some(1));
}
