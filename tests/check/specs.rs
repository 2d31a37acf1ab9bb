//! Delivery specs, and what a report says that it rests on.

use std::fs;

use ebur128::Mode;
use serde_json::json;

use crate::material::*;
use crate::support::*;

fn held_to(mix: &Mix, spec: &str) -> Delivery {
    let delivery = mix.saved();
    fs::write(delivery.path("mine.toml"), spec).unwrap();
    delivery
}

#[test]
fn each_built_in_spec_has_its_target_and_tolerance() {
    for (lufs, passing, failing) in [
        (-23.2, "ebu-r128 ebu-r128-s1 op-59", ""),
        (-22.6, "ebu-r128-2014 ebu-r128-live atsc-a85", "ebu-r128 arib-tr-b32 op-59"),
        (-23.9, "ebu-r128-live", "ebu-r128-2014"),
        (-25.9, "atsc-a85", "ebu-r128-live arib-tr-b32"),
        (-21.8, "", "atsc-a85"),
    ] {
        let delivery = Mix::programme(1, 2.0, lufs).saved();
        for spec in passing.split_whitespace() {
            assert_eq!(delivery.json(&format!("--spec {spec}"))["pass"], true, "{spec} at {lufs}");
        }
        for spec in failing.split_whitespace() {
            assert_near(&delivery.one(&format!("--spec {spec}"), "loudness")["value"], lufs, 0.05);
        }
    }
}

#[test]
fn the_peak_limit_holds_for_the_source_and_for_the_fold() {
    // The centre adds 0.7071 of itself to the left: −1.5 dBTP, from channels at −6.1.
    let mix =
        Mix::default().with_all(&[L, C], &tone(300, -6.15, 0.3), 1.0).with(R, &[0.0], 1.0, 2.0);
    let (delivery, peak) = (mix.saved(), true_peak_dbtp(&mix.folded(0.5f32.sqrt(), 0.0)));
    let finding = delivery.one("--spec atsc-a85", "true-peak");
    assert_near(&finding["value"], peak, 0.1);
    assert_near(&finding["start_s"], 1.0, 0.11);
    assert!(finding["message"].as_str().unwrap().contains("fold peaks"), "{finding}");
    for flags in ["--spec ebu-r128", "--spec atsc-a85 --overload limit --ceiling -2"] {
        assert!(delivery.all(flags, "true-peak").is_empty(), "{flags}");
    }
    // The limiter's own ceiling is not low enough.
    delivery.one("--spec atsc-a85 --overload limit", "true-peak");

    let hot = Mix::default().with(RS, &tone(500, -1.5, 1.0), 1.0, 2.0).saved();
    assert_eq!(hot.one("--spec atsc-a85", "true-peak")["channels"], json!(["Rs"]));
}

#[test]
fn a_file_limits_range_short_term_loudness_and_the_fold() {
    let mix = Mix::programme(1, 8.0, -30.0).then(&Mix::programme(2, 6.0, -17.0), 8.0);
    let spec = "[source]\nrange = 6\nshort-term = -20\n[fold]\nloudness = -24\ntolerance = 1\n";
    let (delivery, flags) = (held_to(&mix, spec), "--spec mine.toml");
    let range = meter(&mix.channels, Mode::LRA).loudness_range().unwrap();
    assert_near(&delivery.one(flags, "loudness-range")["value"], range, 1.0);
    let loud = delivery.one(flags, "short-term-loudness");
    assert_near(&loud["value"], -17.0, 0.5);
    assert_near(&loud["end_s"], 14.0, 0.11);
    let fold = integrated_lufs(&mix.folded(0.5f32.sqrt(), 0.5f32.sqrt()));
    assert_near(&delivery.one(flags, "loudness")["value"], fold, 0.1);
}

#[test]
fn a_file_waives_a_finding_or_makes_it_an_error() {
    let mix = Mix::tones(4.0).with(LFE, &tone(2000, -20.0, 1.0), 1.0, 2.0);
    let strict = held_to(&mix, "[findings]\nlfe-wideband = \"error\"");
    assert_eq!(strict.check("--spec mine.toml").status.code(), Some(1));
    assert_eq!(strict.one("--spec mine.toml", "lfe-wideband")["severity"], "error");

    let lenient = held_to(&mix, "[findings]\nlfe-wideband = \"waived\"");
    let report = lenient.json("--spec mine.toml");
    assert_eq!((&report["findings"], &report["spec"]), (&json!([]), &json!("mine.toml")));
    assert_eq!(report["waived"][0]["code"], "lfe-wideband");
    assert!(lenient.text("--spec mine.toml").contains("Waived     lfe-wideband"));
}

#[test]
fn without_speech_a_dialogue_spec_falls_back_or_fails() {
    let delivery = Mix::programme(1, 4.0, -23.0).saved();
    assert_eq!(delivery.json("--spec netflix")["pass"], true);
    let message = delivery.one("--spec amazon", "loudness")["message"].to_string();
    assert!(message.contains("No dialogue"), "{message}");
}

#[test]
fn a_printed_spec_is_a_file_that_judges_alike_and_is_never_replaced() {
    let delivery = Mix::programme(1, 2.0, -22.6).saved();
    let list = String::from_utf8(delivery.run(&["specs"]).stdout).unwrap();
    let ids: Vec<_> = list
        .lines()
        .filter_map(|line| line.split(' ').next())
        .filter(|id| !id.is_empty())
        .collect();
    assert_eq!(ids.len(), 11);
    for id in ids {
        fs::write(delivery.path("mine.toml"), delivery.run(&["specs", id]).stdout).unwrap();
        assert_eq!(
            delivery.findings("--spec mine.toml"),
            delivery.findings(&format!("--spec {id}"))
        );
    }
    assert_eq!(delivery.check("--spec mine.toml --html mine.toml --force").status.code(), Some(2));
}

#[test]
fn every_changed_setting_is_in_the_text_the_page_and_the_json() {
    let (delivery, flags) = (Mix::tones(1.0).saved(), "--overload limit --solo-c");
    for report in [delivery.text(flags), delivery.text(&format!("{flags} --html -"))] {
        let report = report.to_lowercase();
        assert!(report.contains("overload limit") && report.contains("solo-c on"), "{report}");
    }
    let report = delivery.json(flags);
    assert_eq!(report["settings"], json!({ "overload": "limit", "solo-c": "on" }));
    assert_eq!(report["range"], json!({ "start_s": 0.0, "end_s": 1.0 }));
}

#[test]
fn the_programme_is_what_render_would_write() {
    let mix = Mix::programme(1, 3.0, -23.0);
    let report = mix.saved().json("--to 3/0 --surround 0 --gain -4");
    let fronts = [L, R, C].map(|channel| mix.channels[channel].clone());
    assert_near(&report["programme"]["integrated_lufs"], integrated_lufs(&fronts) - 4.0, 0.1);
    assert_near(&report["programme"]["true_peak_dbtp"], true_peak_dbtp(&fronts) - 4.0, 0.2);
}
