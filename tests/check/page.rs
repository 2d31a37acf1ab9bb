//! `--html`, and names that must stay text.

use std::fs;

use crate::support::*;

#[test]
fn the_page_has_its_verdict_plots_and_findings_and_needs_nothing_else() {
    let page = Mix::tones(4.0)
        .with(LFE, &tone(2000, -20.0, 1.0), 1.0, 2.0)
        .saved()
        .text("--html - --spec ebu-r128");
    for part in [
        "<strong>Fail</strong> 1 error, 1 warning",
        "Loudness of the source and its folds over time",
        "Fold loss in each third octave",
        "Spectrum of the LFE against 120 Hz",
        r##"<a href="#finding-2""##,
        r#"<li id="finding-2" class="warning">"#,
    ] {
        assert!(page.contains(part), "{part}");
    }
    for foreign in ["<script", "<link", "src=", "url(", "@import", "://", "{{"] {
        assert!(!page.contains(foreign), "{foreign}");
    }
}

#[test]
fn the_page_replaces_a_file_only_when_forced_and_never_the_input() {
    let delivery = Mix::tones(0.5).saved();
    let input = fs::read(delivery.path("mix.wav")).unwrap();
    fs::write(delivery.path("page.html"), "mine").unwrap();
    fs::hard_link(delivery.path("mix.wav"), delivery.path("link.html")).unwrap();
    for flags in [
        "--html page.html",
        "--html ./mix.wav --force",
        "--html link.html --force",
        "--html no/page.html",
    ] {
        assert_eq!(delivery.check(flags).status.code(), Some(2), "{flags}");
    }
    assert_eq!(fs::read(delivery.path("mix.wav")).unwrap(), input);
    assert_eq!(fs::read(delivery.path("page.html")).unwrap(), b"mine");
    assert!(delivery.text("--html page.html --force").contains("PASS"));
    assert!(fs::read(delivery.path("page.html")).unwrap().starts_with(b"<!DOCTYPE html>"));
}

/// Windows allows no such name.
#[cfg(unix)]
#[test]
fn a_files_name_stays_text_everywhere() {
    let name = "<i>\"Tom\" & {{style}} − \u{1B}[31m\u{9B}\n\u{202E}.wav";
    let delivery = Mix::tones(0.5).saved_as(name);
    assert_eq!(delivery.json("")["file"], name);
    let page = delivery.text("--html -");
    assert!(
        page.contains("<h1>&lt;i&gt;&quot;Tom&quot; &amp; {{style}} − ") && !page.contains("<i>")
    );
    for text in [page, delivery.text(""), delivery.text("--json")] {
        assert!(!text.contains(['\u{1B}', '\u{9B}', '\u{202E}']), "{text}");
    }
}
