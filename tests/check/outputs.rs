//! The tables, the JSON and the exit status.

use serde_json::{Value, json};

use crate::support::*;

const LOUDNESS_KEYS: [&str; 5] =
    ["integrated_lufs", "range_lu", "max_momentary_lufs", "max_short_term_lufs", "true_peak_dbtp"];

fn centre_at_minus_20() -> Delivery {
    Mix::default().with(C, &tone(1000, -20.0, 4.0), 1.0, 0.0).saved()
}

fn wideband() -> Mix {
    Mix::tones(4.0).with(LFE, &tone(2000, -20.0, 1.0), 1.0, 2.0)
}

#[test]
fn json_holds_the_loudness_of_source_and_folds_and_the_needles_against_alignment() {
    let report = centre_at_minus_20().json("");
    assert_eq!(
        [&report["schema"], &report["layout"], &report["pass"]],
        [&json!(1), &json!("3/2.1"), &json!(true)]
    );
    for (mix, peak) in [("source", -20.0), ("stereo", -23.01), ("mono", -20.0)] {
        for (key, expected) in LOUDNESS_KEYS.into_iter().zip([-23.0, 0.0, -23.0, -23.0, peak]) {
            assert_near(&report[mix][key], expected, 0.1);
        }
    }
    let centre = &report["channels"][C];
    assert_eq!((&centre["name"], &report["channels"][LFE]["vu_db"]), (&json!("C"), &Value::Null));
    for key in ["ppm1_db", "ppm2a_db", "ppm2b_db", "vu_db"] {
        assert_near(&centre[key], -2.0, 0.2);
    }
    assert_near(&centre_at_minus_20().json("--alignment -20")["channels"][C]["ppm1_db"], 0.0, 0.1);
    assert_near(&report["programme_channels"][L]["true_peak_dbtp"], -23.01, 0.1);
}

#[test]
fn the_table_gives_the_same_figures_within_80_columns() {
    let text = centre_at_minus_20().text("");
    let row = |label: &str| {
        text.lines()
            .find_map(|line| line.strip_prefix(label))
            .unwrap()
            .split_whitespace()
            .collect::<Vec<_>>()
    };
    assert_eq!(row("Integrated, LUFS"), ["-23.0"; 3]);
    assert_eq!(row("True peak, dBTP"), ["-20.0", "-23.0", "-20.0"]);
    assert_eq!(row("LFE"), ["-"; 7]);
    assert!(
        text.ends_with("PASS: 1 warning\n") && text.contains("warning: silent-channel"),
        "{text}"
    );
    assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
}

#[test]
fn warnings_pass_errors_give_1_and_refusals_2() {
    let status = |mix: Mix, flags| mix.saved().check(flags).status.code();
    assert_eq!(Mix::tones(2.0).saved().findings(""), [] as [Value; 0]);
    assert_eq!(status(wideband(), ""), Some(0));
    assert_eq!(status(Mix::tones(2.0), "--spec EBU-R128"), Some(1));
    assert_eq!(status(Mix::tones(2.0), "--spec atsc-a85"), Some(0));
    let loud = tone(300, -1.0, 0.2);
    let overloaded = Mix::tones(2.0).with(L, &loud, 1.0, 1.0).with(C, &loud, 1.0, 1.0);
    assert_eq!(overloaded.saved().json("")["pass"], false);
    assert_eq!(status(overloaded, "--json"), Some(1));
    for flags in ["--spec netflox", "--from 7.1", "--json --html -"] {
        assert_eq!(status(Mix::tones(0.1), flags), Some(2), "{flags}");
    }
}

#[test]
fn a_cut_off_file_gets_no_verdict_and_no_page() {
    let delivery = Mix::tones(2.0).saved();
    let bytes = std::fs::read(delivery.path("mix.wav")).unwrap();
    std::fs::write(delivery.path("mix.wav"), &bytes[..bytes.len() / 2]).unwrap();
    let output = delivery.check("--html page.html");
    assert_eq!(
        (output.status.code(), output.stdout.len(), delivery.path("page.html").exists()),
        (Some(2), 0, false)
    );
}

#[test]
fn silent_and_very_short_files_give_nulls() {
    let silence = Mix::default().with(L, &[0.0], 1.0, 1.0);
    for (mix, nulls) in [(silence, 5), (Mix::default(), 5), (Mix::tones(0.05), 4)] {
        let delivery = mix.saved();
        let report = delivery.json("--html page.html");
        for mix in ["source", "stereo", "mono"] {
            assert!(
                LOUDNESS_KEYS[..nulls].iter().all(|key| report[mix].get(key) == Some(&Value::Null)),
                "{report}"
            );
        }
        let is_empty = report["duration_s"] == 0.0;
        let codes = report["findings"]
            .as_array()
            .unwrap()
            .iter()
            .map(|finding| finding["code"].as_str().unwrap());
        assert_eq!(Vec::from_iter(codes), Vec::from_iter(is_empty.then_some("no-audio")));
        for text in
            [delivery.text(""), std::fs::read_to_string(delivery.path("page.html")).unwrap()]
        {
            assert!(
                text.contains(if is_empty { "no-audio" } else { "too quiet or too short" })
                    && !text.contains("NaN")
                    && !text.contains("inf"),
                "{text}"
            );
        }
    }
}

#[test]
fn a_finding_has_its_span_figure_and_advice_and_timecode_where_there_is_a_reference() {
    let finding = &wideband().saved().findings("")[0];
    assert_eq!(
        [&finding["code"], &finding["severity"], &finding["unit"]],
        ["lfe-wideband", "warning", "dBFS"]
    );
    assert_eq!(
        (&finding["band_hz"], &finding["start_timecode"]),
        (&json!([2000.0, 2000.0]), &Value::Null)
    );
    for (key, expected) in [("start_s", 2.0), ("end_s", 3.0), ("value", -20.0)] {
        assert_near(&finding[key], expected, 0.15);
    }
    assert!(finding["advice"].as_str().unwrap().contains("120 Hz"));

    // EBU Tech 3285: the time reference stands 338 bytes into the chunk.
    let mut bext = vec![0; 602];
    bext[338..346].copy_from_slice(&(36_000 * RATE as u64 + RATE as u64 / 2).to_le_bytes());
    let ixml = "<BWFXML><SPEED><TIMECODE_RATE>25/1</TIMECODE_RATE></SPEED></BWFXML>";
    let delivery =
        Mix { chunks: vec![("bext", bext), ("iXML", ixml.into())], ..wideband() }.saved();
    let report = delivery.json("");
    assert_eq!(report["start_timecode"], "10:00:00:12");
    let start = report["findings"][0]["start_timecode"].as_str().unwrap();
    assert!(start.starts_with("10:00:02:") && start.len() == 11, "{start}");
    assert!(delivery.text("").contains(start) && delivery.text("--html -").contains(start));
}
